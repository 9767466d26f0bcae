"""Noise between gates: a repetition code beside Stim, and an adder beside the peers that have Toffoli gates."""

from functools import partial
from pathlib import Path

import stim

import concordant_core as cc
from benchmarks import circuits, peers
from benchmarks.measuring import (
    SAMPLE,
    Setting,
    assert_same_bits,
    faster,
    rate,
    row,
    share,
    timed,
    write_shots,
    writing,
)

DISTANCE, ROUNDS, SHOTS = 25, 100, 2**20
_RATES = (
    "after_clifford_depolarization",
    "before_round_data_depolarization",
    "before_measure_flip_probability",
    "after_reset_flip_probability",
)
# The time that Stim takes to hand shots to Python is scaled up from this share of them.
_SCALE = 16


def _code(setting: Setting, rounds: int) -> Path:
    rates = dict.fromkeys(_RATES, 0.001)
    circuit = stim.Circuit.generated("repetition_code:memory", distance=DISTANCE, rounds=rounds, **rates)
    return setting.write(f"code_{rounds}.stim", str(circuit))


def _parities(bits):
    """The changes of each check from round to round, which show the noise far better than the checks do."""
    return bits[:, DISTANCE - 1 :] ^ bits[:, : 1 - DISTANCE]


def repetition_code(setting: Setting) -> None:
    path, out = _code(setting, ROUNDS), setting.folder / "shots.b8"
    name = f"Repetition code, distance {DISTANCE}, {ROUNDS} rounds"
    program, (sampler, batch) = cc.compile(cc.load(path)), peers.best_stim(path)
    assert_same_bits(_parities(program.sample(20_000, 1).array()), _parities(sampler.sample(20_000)))
    write_shots(program, SHOTS)
    ours, theirs, written = setting.medians(
        partial(write_shots, program, SHOTS),
        partial(peers.stim_shots, sampler, SHOTS // _SCALE, batch),
        partial(peers.stim_writing, sampler, SHOTS),
    )
    faster(f"{name}, sampling 2^20 shots", ours, f"Stim, batches of {batch} (scaled)", _SCALE * theirs)
    faster("The same", ours, "Stim's sample_write", written)

    def whole(file: Path, shots: int):
        return writing(out, *SAMPLE, file, "--shots", shots, "--out", out)

    ours, theirs, written = setting.medians(
        whole(path, 4 * SHOTS),
        writing(out, *peers.STIM_SCRIPT, path, out, batch, 4 * SHOTS),
        writing(out, *peers.STIM_WRITING_SCRIPT, path, out, 4 * SHOTS),
    )
    faster(f"{name}, 2^22 shots, whole process", ours, f"Stim, batches of {batch}", theirs)
    faster("The same", ours, "Stim's sample_write", written)
    long, short = setting.medians(whole(_code(setting, 10 * ROUNDS), SHOTS // 8), whole(path, SHOTS // 8))
    share(f"The same, {10 * ROUNDS:,} rounds, 2^17 shots", long, f"{ROUNDS} rounds", short)


def adder(setting: Setting) -> None:
    path = setting.public("adder_n433.qasm", lambda: circuits.adder_text(433))
    program = cc.compile(cc.load(path, "mixed:1/4").add_noise("gates", "depolarize", ["1/1000"]))
    name, shots = f"{path.name}, depolarizing 1/1000 after every gate, sampling", 4 * SHOTS
    bits = program.sample(SHOTS // 16, 1).array()
    (ours,) = setting.medians(partial(write_shots, program, shots))
    for peer_name, peer in (("Aer MPS", peers.aer_mps), ("DDSIM", peers.ddsim)):
        found, theirs = timed(partial(peer(path, 0.001), 30))
        assert_same_bits(bits, found)
        rate(name, shots / ours, peer_name, len(found) / theirs)
    if setting.clifft is None:
        row(name, "", "Clifft was not run; see --clifft")
        return
    version, found, theirs = peers.clifft(setting.clifft, path, 0.001, setting.folder / "clifft.npy")
    assert_same_bits(bits, found)
    rate(name, shots / ours, f"Clifft {version}", theirs)
