from fractions import Fraction

import pytest

import concordant_core as cc


def test_too_many_outcomes_are_refused_unless_few_can_occur():
    with pytest.raises(cc.LimitError, match="--bits"):
        cc.compile(cc.Circuit(400, "mixed")).probabilities()
    circuit = cc.Circuit(400, {0: "mixed:1/3"})
    for qubit in range(1, 400):
        circuit.add("cx", 0, qubit)
    assert cc.compile(circuit).probabilities() == {"0" * 400: Fraction(2, 3), "1" * 400: Fraction(1, 3)}
