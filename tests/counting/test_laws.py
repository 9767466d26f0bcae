import math
from fractions import Fraction

import pytest

import concordant_core as cc
from tests.support.circuits import gate, load, native


def test_too_many_outcomes_are_refused_unless_few_can_occur():
    with pytest.raises(cc.LimitError, match="--bits"):
        cc.compile(cc.Circuit(400, "mixed")).probabilities()
    circuit = cc.Circuit(400, {0: "mixed:1/3"})
    for qubit in range(1, 400):
        circuit.add("cx", 0, qubit)
    assert cc.compile(circuit).probabilities() == {"0" * 400: Fraction(2, 3), "1" * 400: Fraction(1, 3)}


def split(source, target, kept, passed):
    """Share an excitation between two qubits in this proportion."""
    rows = [[f"sqrt({kept})", f"-sqrt({passed})"], [f"sqrt({passed})", f"sqrt({kept})"]]
    return [{"matrix": rows, "targets": [target], "controls": [source]}, gate("cx", target, source)]


def chain(low, high):
    return [each for k in range(low + 1, high) for each in split(k - 1, k, 1, high - k)]


def tree(low, high):
    if (middle := (low + high) // 2) == low:
        return []
    return [*split(low, middle, middle - low, high - middle), *tree(low, middle), *tree(middle, high)]


def alone(place, count):
    return "0" * place + "1" + "0" * (count - place - 1)


@pytest.mark.parametrize(("shape", "count"), [(chain, 22), (chain, 70), (tree, 70)])
def test_a_w_state_has_as_many_outcomes_as_qubits(shape, count):
    program = cc.compile(load(native([2] * count, None, [gate("x", 0), *shape(0, count)])))
    assert program.probabilities() == {alone(k, count): Fraction(1, count) for k in range(count)}


def test_a_sparse_law_with_unrelated_angles_has_proved_digits():
    angles = [f"2.{7 * k + 601}" for k in range(30)]
    circuit, expected, left = cc.Circuit(31).add("x", 0), {}, 1.0
    for k, angle in enumerate(angles):
        circuit.add("ry", k + 1, params=[angle], controls=[k]).add("cx", k + 1, k)
        expected[alone(k, 31)] = left * math.cos(float(angle) / 2) ** 2
        left -= expected[alone(k, 31)]
    law = cc.compile(circuit).probabilities(digits=15)
    assert {o: float(p) for o, p in law.items()} == pytest.approx(expected | {alone(30, 31): left}, abs=1e-14)


@pytest.mark.parametrize(("superposed", "limit", "fits"), [(2, 120, True), (2, 119, False), (0, 29, False)])
def test_the_limit_on_a_sparse_law_counts_what_superposed_qubits_add(superposed, limit, fits):
    circuit = load(native([2] * (30 + superposed), ["1", *"0" * 29, *"+" * superposed], chain(0, 30)))
    program = cc.compile(circuit, cc.Config(limits=cc.Limits(outcomes=limit)))
    if fits:
        assert list(program.probabilities().values()) == [Fraction(1, limit)] * limit
    else:
        with pytest.raises(cc.LimitError, match="--bits"):
            program.probabilities()
