from fractions import Fraction
from itertools import product
from math import comb, prod

import numpy as np
import pytest

import concordant_core as cc
from concordant_core._program.batches import batch_biases, batch_size, spelt_out
from concordant_core._program.jobs import make_job
from concordant_core._sampling.assembling import make_plan
from concordant_core.interfaces.samplers import BATCH
from tests.support.histories import rare_coins, repetition_code


def chance(hits, biases):
    """The probability of these hits, by the definition in `Plan`."""
    size, levels = len(hits), len(hits).bit_length() - 1
    (some, several, many), gap = biases[:3], prod(biases[3 : 3 + levels])
    members = {i for i, hit in enumerate(hits) if hit}
    pairs = sum({i, j} == members for i, j in product(range(size), repeat=2))
    found = (1 - some) * (not members) + some * (1 - several) * gap * (len(members) == 1)
    found += some * several * (1 - many) * gap * prod(biases[3 + levels : 3 + 2 * levels]) * pairs
    misses = (biases[3 + 2 * levels + 4 * i + min(sum(hits[:i]), 3)] for i in range(size))
    return found + some * several * many * prod(1 - p if hit else p for hit, p in zip(hits, misses, strict=True))


@pytest.mark.parametrize(("bias", "size"), [(Fraction(1, 64), 4), (Fraction(2, 1001), 8)])
def test_the_members_are_exactly_independent_coins_of_the_bias(bias, size):
    biases = [Fraction(*ratio) for ratio in batch_biases(bias, size)]
    assert all(0 <= each < 1 for each in biases)
    for hits in product((0, 1), repeat=size):
        assert chance(hits, biases) == prod(bias if hit else 1 - bias for hit in hits)


def test_only_rare_fractions_of_modest_length_are_batched():
    sizes = [batch_size(Fraction(1, n)) for n in (2, 63, 64, 1000, 10**9, 10**100)]
    assert (sizes, batch_size(Fraction(0)), batch_size(cc.exact("sqrt(2)/1000"))) == ([0, 0, 4, 32, 64, 0], 0, 0)


def test_the_hits_have_their_binomial_law():
    bias, count, shots = Fraction(1, 128), 15, 2**23
    job = make_job(make_plan(rare_coins([bias] * count), range(count)), cc.Config(sampler="numba"), shots, 1, 1)
    assert np.bincount(job.plan.instructions[:, 0])[[1, BATCH + 2, BATCH + 3]].tolist() == [3, 4, 8]
    found = {int.from_bytes(outcome, "little"): n for outcome, n in job.count(0, shots).items()}
    for outcome in (x for x in range(2**count) if x.bit_count() < 3):
        mean = float(shots * bias ** outcome.bit_count() * (1 - bias) ** (count - outcome.bit_count()))
        assert abs(found[outcome] - mean) < 5 * mean**0.5
    mean = float(shots * comb(count, 3) * bias**3 * (1 - bias) ** (count - 3))
    assert abs(sum(n for x, n in found.items() if x.bit_count() == 3) - mean) < 5 * mean**0.5


@pytest.mark.parametrize("rate", [Fraction(1, 64), Fraction(1, 256), Fraction(1, 1024)])
def test_a_batch_spelt_out_gives_the_same_shots(rate):
    history, data, checks = repetition_code(19, rate=rate)
    plan = make_plan(history, data + checks)
    plain = spelt_out(plan)
    assert plain.instructions[:, 0].max() < BATCH <= plan.instructions[:, 0].max()
    samplers = [cc.Config().create("sampler", name) for name in ("numpy", "numba")]
    first, *others = (sampler.run(each, 5, 3, 3001) for sampler in samplers for each in (plain, plan))
    assert first.any()
    assert all((shots == first).all() for shots in others)


def test_without_noise_rare_inputs_are_drawn_as_they_always_were():
    program = cc.compile(cc.Circuit(64, "mixed:1/1000"))
    released = [[5, 41], [8, 18], [12, 1], [16, 3], [19, 60], [28, 61], [95, 6]]
    assert np.argwhere(program.sample(100, 1).array()).tolist() == released
