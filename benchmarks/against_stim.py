"""The Clifford workload: 1,000 qubits, 100,000 gates, 2^20 shots."""

import random
import sys
from dataclasses import replace
from functools import partial

import numba
import numpy as np
import stim

import concordant_core as cc
from benchmarks import circuits, peers
from benchmarks.measuring import CONCORDANT, Setting, assert_same_bits, command, faster, seconds, share, write_shots

QUBITS, GATES, SHOTS = 1000, 100_000, 2**20
_STIM_SCRIPT = """import stim, sys
sampler, batch = stim.Circuit.from_file(sys.argv[1]).compile_sampler(), int(sys.argv[3])
with open(sys.argv[2], "wb") as out:
    for _ in range(int(sys.argv[4]) // batch):
        out.write(sampler.sample(batch, bit_packed=True))
"""


@numba.njit
def _xors(pairs, rows, blocks):
    for _ in range(blocks):
        for k in range(len(pairs)):
            source, target = rows[pairs[k, 0]], rows[pairs[k, 1]]
            for w in range(len(target)):
                target[w] ^= source[w]


def bare_loop(gates: list[tuple]):
    """One XOR for each two-qubit gate and word, with no random bits and no output, at its best block width."""
    pairs = np.array([gate[1:] for gate in gates if len(gate) == 3], np.uint32)

    def run(width: int) -> None:
        _xors(pairs, np.ones((QUBITS, width), np.uint64), SHOTS // 64 // width)

    run(512)
    best = min((16, 32, 64, 128, 256, 512), key=lambda width: seconds(lambda: run(width)))
    return lambda: run(best)


def _check(gates: list[tuple], in_x: list[bool], program, sampler) -> None:
    """The workload's bits are all close to unbiased, so the two must also agree bit for bit on a pure input."""
    assert_same_bits(program.sample(4096, 1).array(), sampler.sample(4096))
    pure = circuits.stim_text(gates, in_x, random.Random(1).choices([0, 1], k=QUBITS))
    assert (cc.compile(cc.loads(pure)).sample(1).array() == stim.Circuit(pure).compile_sampler().sample(1)).all()


def run(setting: Setting) -> None:
    for layered in (False, True):
        _workload(setting, layered)


def against_the_limit(setting: Setting, one, two, gates: list[tuple]) -> None:
    # These are short, so the machine's noise needs more runs to even out.
    ours, threaded, bare = replace(setting, repeats=5 * setting.repeats).medians(one, two, bare_loop(gates))
    share("The same", ours, "bare XOR loop", bare)
    faster("The same, two threads", threaded, "one thread", ours)


def _workload(setting: Setting, layered: bool) -> None:
    name, (gates, in_x) = "Layered Clifford" if layered else "Clifford", circuits.clifford(QUBITS, GATES, layered)
    path, out = setting.write("clifford.stim", circuits.stim_text(gates, in_x)), setting.folder / "shots.b8"
    program, (sampler, batch) = cc.compile(cc.load(path)), peers.best_stim(path)
    _check(gates, in_x, program, sampler)
    write_shots(program, SHOTS)
    one, two = (partial(write_shots, program, SHOTS, threads) for threads in (1, 2))
    ours, theirs = setting.medians(one, lambda: peers.stim_shots(sampler, SHOTS, batch))
    faster(f"{name} workload, sampling, one thread", ours, f"Stim, batches of {batch}", theirs)
    if not layered:
        against_the_limit(setting, one, two, gates)
    ours, theirs = setting.medians(
        command(*CONCORDANT, "sample", path, "--shots", SHOTS, "--out", out),
        command(sys.executable, "-c", _STIM_SCRIPT, path, out, batch, SHOTS),
    )
    faster(f"{name} workload, whole process", ours, "Stim", theirs)
