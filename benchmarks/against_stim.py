"""The Clifford workload: 1,000 qubits, 100,000 gates, 2^20 shots."""

import random
from dataclasses import replace
from functools import partial

import numba
import numpy as np
import stim

import concordant_core as cc
from benchmarks import circuits, peers
from benchmarks.measuring import (
    SAMPLE,
    Setting,
    assert_same_bits,
    faster,
    seconds,
    share,
    write_shots,
    writing,
)

QUBITS, GATES, SHOTS = 1000, 100_000, 2**20
# Stim's time for sampling alone is scaled up from this share of the shots.
_SCALE = 16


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

    run(128)
    best = min((32, 64, 128, 256), key=lambda width: seconds(lambda: run(width)))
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
    ours, threaded, bare = replace(setting, repeats=3 * setting.repeats).medians(one, two, bare_loop(gates))
    share("The same", ours, "bare XOR loop", bare)
    faster("The same, two threads", threaded, "one thread", ours)


def _workload(setting: Setting, layered: bool) -> None:
    name, (gates, in_x) = "Layered Clifford" if layered else "Clifford", circuits.clifford(QUBITS, GATES, layered)
    path, out = setting.write("clifford.stim", circuits.stim_text(gates, in_x)), setting.folder / "shots.b8"
    program, (sampler, batch) = cc.compile(cc.load(path)), peers.best_stim(path)
    _check(gates, in_x, program, sampler)
    write_shots(program, SHOTS)
    one, two = (partial(write_shots, program, SHOTS, threads) for threads in (1, 2))
    ours, theirs, written = setting.medians(
        one,
        partial(peers.stim_shots, sampler, SHOTS // _SCALE, batch),
        partial(peers.stim_writing, sampler, SHOTS // _SCALE),
    )
    faster(f"{name} workload, sampling, one thread", ours, f"Stim, batches of {batch} (scaled)", _SCALE * theirs)
    faster("The same", ours, "Stim's sample_write (scaled)", _SCALE * written)
    if layered:
        return
    against_the_limit(setting, one, two, gates)
    ours, theirs = setting.medians(
        writing(out, *SAMPLE, path, "--shots", SHOTS, "--out", out),
        writing(out, *peers.STIM_SCRIPT, path, out, batch, SHOTS),
    )
    faster(f"{name} workload, 2^20 shots, whole process", ours, "Stim", theirs)
