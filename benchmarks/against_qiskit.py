"""Reversible arithmetic on mixed inputs."""

from functools import partial

import numpy as np

import concordant_core as cc
from benchmarks import circuits, peers
from benchmarks.measuring import (
    CONCORDANT,
    Setting,
    assert_same_bits,
    faster,
    figure,
    process,
    row,
    write_shots,
    writing,
)

MIXED = "mixed:1/4"


def _rate(work: str, rate: float, peer: str, theirs: float) -> None:
    row(work, f"{figure(rate)} shots/s", f"{peer}, {figure(theirs)} shots/s", f"{figure(rate / theirs)}× faster")


def _sampling(setting: Setting, path, shots: int, peer_shots: int) -> None:
    program = cc.compile(cc.load(path, MIXED))
    write_shots(program, shots)
    for name, peer in (("Aer MPS", peers.aer_mps(path)), ("DDSIM", peers.ddsim(path))):
        assert_same_bits(program.sample(10_000, 1).array(), peer(peer_shots))
        ours, theirs = setting.medians(partial(write_shots, program, shots), partial(peer, peer_shots))
        _rate(f"{path.name}, sampling", shots / ours, name, peer_shots / theirs)


def sampling(setting: Setting) -> None:
    adder = setting.public("adder_n433.qasm", lambda: circuits.adder_text(433))
    aer, aer_shots = peers.aer_mps(adder), 60
    _sampling(setting, adder, 2**22, aer_shots)
    for shots in (10**6, 10**7):
        words = [
            *CONCORDANT,
            "sample",
            adder,
            "--initial",
            f"all={MIXED}",
            "--shots",
            shots,
            "--out",
            setting.folder / "shots.b8",
        ]
        memory = process(words)
        words[-1].unlink()
        whole, theirs = setting.medians(writing(words[-1], *words), partial(aer, aer_shots))
        _rate(
            f"{adder.name}, whole process, {shots:,} shots, {memory:.0f} MB",
            shots / whole,
            "Aer MPS",
            aer_shots / theirs,
        )
    _sampling(setting, setting.public("gf2^16_mult.qasm", lambda: circuits.multiplier_text(16)), 2**24, 300)


def exact(setting: Setting) -> None:
    path = setting.public("gf2^4_mult.qasm", lambda: circuits.multiplier_text(4))
    peer = peers.aer_density_matrix(path)

    def ours():
        return cc.compile(cc.load(path, MIXED)).probabilities()

    found = ours()
    assert np.allclose([float(found.get(format(k, "012b")[::-1], 0)) for k in range(4096)], peer(), atol=1e-12)
    mine, theirs = setting.medians(ours, peer)
    faster(f"{path.name}, exact distribution from the file", mine, "Aer density matrix", theirs)
