"""Reversible arithmetic on mixed inputs."""

from functools import partial

import numpy as np

import concordant_core as cc
from benchmarks import circuits, peers
from benchmarks.measuring import (
    SAMPLE,
    Setting,
    assert_same_bits,
    faster,
    process,
    rate,
    timed,
    write_shots,
    writing,
)

MIXED = "mixed:1/4"


def _sampling(setting: Setting, path, shots: int, peer_shots: int) -> dict[str, float]:
    """Also gives each peer's shots a second. They are slow, so each runs once."""
    program, rates = cc.compile(cc.load(path, MIXED)), {}
    write_shots(program, shots)
    for name, peer in (("Aer MPS", peers.aer_mps(path)), ("DDSIM", peers.ddsim(path))):
        (ours,) = setting.medians(partial(write_shots, program, shots))
        found, theirs = timed(partial(peer, peer_shots))
        assert_same_bits(program.sample(10_000, 1).array(), found)
        rates[name] = peer_shots / theirs
        rate(f"{path.name}, sampling", shots / ours, name, rates[name])
    return rates


def sampling(setting: Setting) -> None:
    adder, out = setting.public("adder_n433.qasm", lambda: circuits.adder_text(433)), setting.folder / "shots.b8"
    aer = _sampling(setting, adder, 2**22, 60)["Aer MPS"]
    for shots in (10**6, 10**7):
        words = [*SAMPLE, adder, "--initial", f"all={MIXED}", "--shots", shots, "--out", out]
        memory = process(words)
        out.unlink()
        (whole,) = setting.medians(writing(out, *words))
        rate(f"{adder.name}, whole process, {shots:,} shots, {memory:.0f} MB", shots / whole, "Aer MPS", aer)
    _sampling(setting, setting.public("gf2^16_mult.qasm", lambda: circuits.multiplier_text(16)), 2**24, 300)


def exact(setting: Setting) -> None:
    path = setting.public("gf2^4_mult.qasm", lambda: circuits.multiplier_text(4))
    peer = peers.aer_density_matrix(path)

    def ours():
        return cc.compile(cc.load(path, MIXED)).probabilities()

    found, (wanted, theirs) = ours(), timed(peer)
    assert np.allclose([float(found.get(format(k, "012b")[::-1], 0)) for k in range(4096)], wanted, atol=1e-12)
    (mine,) = setting.medians(ours)
    faster(f"{path.name}, exact distribution from the file", mine, "Aer density matrix", theirs)
