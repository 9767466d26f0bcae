import pytest

from concordant_core._circuit.classical.registers import named_registers, parts_of


def test_names_spell_only_whole_registers():
    names = ["a[1]", "a[0]", "gap[0]", "gap[2]", "twice[0]", "twice[1]", "twice[1]", "carry", "x", "x", "$0"]
    assert named_registers(names) == {"a": [1, 0], "carry": [7]}


@pytest.mark.parametrize(
    ("positions", "wanted"),
    [
        (range(7), {"a": [0, 1, 2, 3], "both": [3, 4], "b[0]": [5], "outcome[6]": [6]}),
        ([3, 0, 1], {"a[3]": [0], "a[0:2]": [1, 2]}),
    ],
)
def test_whole_registers_come_before_slices(positions, wanted):
    registers = {"a": [0, 1, 2, 3], "b": [5, None], "both": [3, 4], "outcome": range(7)}
    assert list(parts_of(registers, positions)) == list(wanted.items())
