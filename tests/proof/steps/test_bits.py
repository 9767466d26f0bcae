"""Assignments and readout errors."""

from fractions import Fraction

import concordant_core as cc


def test_an_assignment_reads_the_bits_as_they_were():
    circuit = cc.Circuit(3, ["mixed:1/4", "1", "mixed:1/3"])
    a, b, c = map(circuit.measure, range(3))
    total = cc.Expression.apply("+", cc.Expression.of_bits([a, b]), 1)
    assert cc.compile(circuit.assign([a, b], total, when={c: 1})).probabilities() == {
        "010": Fraction(1, 2),
        "110": Fraction(1, 6),
        "111": Fraction(1, 4),
        "001": Fraction(1, 12),
    }


def test_a_readout_error_follows_its_table_also_on_bits_that_were_never_written():
    circuit = cc.Circuit(1, "1")
    first, second = circuit.add_bits("c", 2)
    circuit.add_readout_error([["1/2", "1/4", "1/8", "1/8"], [0, 1, 0, 0], [0, 0, 1, 0], [1, 0, 0, 0]], first, second)
    circuit.add_readout_error("1/10", circuit.measure(0))
    found = cc.compile(circuit)
    assert list(found.probabilities([0, 1]).values()) == [Fraction(1, n) for n in (2, 4, 8, 8)]
    assert found.probability("0", bits=[2]) == Fraction(1, 10)
