"""Steered qubits whose phases have too many values for a window."""

import cmath
import math
import random

import numpy as np
import pytest

import concordant_core as cc
from concordant_core._carrying import routes
from tests.support import dense
from tests.support.circuits import gate, load, native, transpiled_phase
from tests.support.differential import only_steered_tail

RELATED, UNRELATED = ["0.1", "0.25", "-0.3"], ["0.137", "0.291", "-0.713"]
# Exact forms are given up soon, so that digits come quickly.
HASTY = cc.Config(limits=cc.Limits(exact_work=100_000))


def methods(program):
    return {entry["method"] for entry in program.report.carried_on}


def transform(count, inverse, swaps, spelling="plain"):
    """With its swaps, the discrete Fourier transform of a number whose top bit is qubit 0."""
    pieces = []
    for j in range(count):
        pieces.append([gate("h", j)])
        for k in range(j + 1, count):
            angle, pair = f"{'-' * inverse}pi/2^{k - j}", (j, k) if spelling == "control first" else (k, j)
            pieces.append(
                [gate("cp", *pair, params=[angle])] if spelling == "plain" else transpiled_phase(*pair, angle)
            )
    pieces += [[gate("swap", j, count - 1 - j)] for j in range(count // 2) if swaps]
    return [each for piece in (pieces[::-1] if inverse else pieces) for each in piece]


def chance_after_transform(initial, outcome, inverse, swaps):
    """The transform of a product is a product: each qubit gives one factor."""
    initial, outcome = (
        (initial, outcome) if swaps else (initial[::-1], outcome) if inverse else (initial, outcome[::-1])
    )
    turns = (int(outcome, 2) % 2 ** (k + 1) / 2 ** (k + 1) for k, state in enumerate(initial) if state == "+")
    return math.prod(1 + math.cos(2 * math.pi * x) for x in turns) / 2 ** len(initial)


@pytest.mark.parametrize("swaps", [False, True])
@pytest.mark.parametrize("inverse", [False, True])
def test_a_measured_fourier_transform_of_a_wide_product(inverse, swaps):
    initial = list("+1+" * 11)
    program = cc.compile(load(native([2] * len(initial), initial, transform(len(initial), inverse, swaps))), HASTY)
    assert methods(program) == {"pulled back", "steered", "tail"}
    outcomes = list(program.counts(2000, 1))
    chances = [chance_after_transform(initial, outcome, inverse, swaps) for outcome in outcomes]
    # For outcomes drawn evenly, the median would be near 2^-57.
    assert sorted(chances)[len(chances) // 2] > 2**-30
    assert float(program.probability(outcomes[0], digits=25)) == pytest.approx(chances[0], rel=1e-6)


@pytest.mark.parametrize("listed", [False, True])
@pytest.mark.parametrize("spelling", ["plain", "control first", "target first"])
@pytest.mark.parametrize("inverse", [False, True])
def test_a_transform_holds_one_qubit_at_a_time_however_it_is_spelt(inverse, spelling, listed, tmp_path):
    gates = [gate("ry", 0, params=["0.7"]), *transform(5, inverse, True, spelling)]
    spec = native([2] * 5, ["0", "+", "mixed:1/4", "+i", "+"], gates)
    with only_steered_tail(routes.pulled_back_hastily, listed):
        program = cc.compile(load(spec), HASTY.replace(window=2))
        counts = program.counts(20_000, 1)
        program.save(tmp_path / "p.json")
        assert cc.load_program(tmp_path / "p.json").counts(20_000, 1) == counts
    assert [window["size"] for window in program.report.windows] == [1]
    dense.assert_sampled_from(counts, expected := dense.distribution(spec))
    dense.assert_close(program.probabilities(digits=15), expected)


def test_a_result_that_steers_is_not_taken_for_a_constant():
    gates = [gate("ch", 0, 1), gate("measure", 1, bit=0), gate("p", 2, params=["1.1"], when={"0": 1})]
    spec = native([2] * 3, ["+", "0", "+"], [*gates, gate("cp", 1, 2, params=["0.4"]), gate("h", 2)], bits=1)
    with only_steered_tail(None):
        program = cc.compile(load(spec))
    assert methods(program) == {"steered", "tail"}
    dense.assert_close(program.probabilities(), dense.distribution(spec))


def tree_of_couplings(count, sizes, branching):
    """Each spin from 2 on, with the earlier one that it is coupled to and the size, in no order."""
    rng = random.Random(count)
    bonds = [(k, rng.randrange(1, k) if branching else k - 1, rng.choice(sizes)) for k in range(2, count + 2)]
    return rng.sample(bonds, count)


def trace_of(bonds):
    """Spins that are 1 a quarter of the time are summed out from the leaves."""
    weights = {spin: [0.75, 0.25] for spin in range(1, len(bonds) + 2)}
    for spin, parent, size in sorted(bonds, reverse=True):
        same, own = cmath.exp(-0.5j * float(size)), weights.pop(spin)
        weights[parent] = [w * (own[k] * same + own[1 - k] / same) for k, w in enumerate(weights[parent])]
    return sum(weights[1])


def one_clean_qubit(bonds, parities=False):
    circuit = cc.Circuit(len(bonds) + 2, {"all": "mixed:1/4", 0: "+"})
    for spin, parent, size in bonds:
        if parities:
            circuit.add("cx", parent, spin).add("rz", spin, params=[size], controls=[0]).add("cx", parent, spin)
        else:
            circuit.add("rzz", parent, spin, params=[size], controls=[0])
    circuit.measure(0, basis="x")
    return circuit


@pytest.mark.parametrize(
    ("count", "branching", "parities"), [(39, False, False), (45, False, False), (60, True, False), (60, False, True)]
)
def test_couplings_of_one_unit_have_exact_values_in_any_order(count, branching, parities):
    bonds = tree_of_couplings(count, RELATED, branching)
    circuit = one_clean_qubit(sorted(bonds) if parities else bonds, parities)
    law = cc.compile(circuit, cc.Config(counters=["sweep"])).probabilities()
    assert float(law["0"] - law["1"]) == pytest.approx(trace_of(bonds).real, abs=1e-13)


@pytest.mark.parametrize(("count", "sizes"), [(39, UNRELATED), (120, UNRELATED), (400, RELATED)])
@pytest.mark.parametrize("branching", [False, True])
def test_couplings_past_a_window_have_proved_digits(count, sizes, branching):
    bonds = tree_of_couplings(count, sizes, branching)
    program, trace = cc.compile(one_clean_qubit(bonds), HASTY), trace_of(bonds)
    assert methods(program) == {"steered", "tail"}
    expected = {"0": (1 + trace.real) / 2, "1": (1 - trace.real) / 2}
    dense.assert_close(program.probabilities(digits=15), expected, 1e-13)
    dense.assert_sampled_from(program.counts(50_000, 1), expected)
    assert float(program.expectation("Y0", digits=15)) == pytest.approx(trace.imag, abs=1e-13)


def test_a_steered_qubit_that_is_measured_before_the_end():
    circuit = one_clean_qubit(bonds := tree_of_couplings(15, RELATED, False)).reset(0)
    found = cc.compile(circuit).probability("0", digits=15)
    assert float(found) == pytest.approx((1 + trace_of(bonds).real) / 2, abs=1e-13)


def test_a_transform_that_other_ways_reach_keeps_its_export_and_its_state(tmp_path):
    def compiled(count):
        return cc.compile(load(native([2] * count, list("+1+" * 5)[:count], transform(count, False, False))))

    assert compiled(10).to_qasm().startswith("OPENQASM 2")
    compiled(13).save(tmp_path / "p.json")
    assert float(cc.load_program(tmp_path / "p.json").expectation("Z0", digits=10)) == pytest.approx(1)


def test_a_wide_counter_on_a_wide_grid_gives_way_to_a_tail():
    rng, side = random.Random(0), 10
    pairs = [(k, k + 1) for k in range(side**2) if (k + 1) % side] + [(k, k + side) for k in range(side**2 - side)]
    sizes = {pair: rng.choice(RELATED) for pair in pairs}
    program = cc.compile(one_clean_qubit([(b + 1, a + 1, size) for (a, b), size in sizes.items()]), HASTY)
    assert methods(program) == {"steered", "tail"}
    # A transfer matrix, with an axis for the latest spin of each column.
    front, signs = np.ones([1] * side), np.array([[1, -1], [-1, 1]])
    for k in range(side**2):
        above, left = (np.exp(-0.5j * float(sizes.get((k - back, k), 0)) * signs) for back in (side, 1))
        front = np.tensordot(front, above[: len(front)] * [0.75, 0.25], (0, 0)) * left[: front.shape[-1]]
    assert float(program.expectation("X0", digits=15)) == pytest.approx(front.sum().real, abs=1e-13)
