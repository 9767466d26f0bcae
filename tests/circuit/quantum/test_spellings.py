import pytest

from concordant_core.interfaces.readers import GATES, unknown_gate

KNOWN = [*GATES, "majority", "adder_8_bit", "amplitude_damp"]


@pytest.mark.parametrize(
    ("name", "meant"),
    [
        ("H", "h"),
        ("Toffoli", "ccx"),
        ("S_DAG", "sdg"),
        ("majorty", "majority"),
        ("amplitude_damping", "amplitude_damp"),
    ],
)
def test_a_hint_names_the_same_gate(name, meant):
    assert str(unknown_gate(name, KNOWN)).endswith(f"did you mean {meant!r}?")


@pytest.mark.parametrize(
    "name",
    ["cccz", "ccy", "iswap", "ryy", "cxx", "mcphase", "ccphase", "c3sqrtz", "c2sqrtx", "adder_4_bit", "majority_dg"],
)
def test_a_different_gate_gets_no_hint(name):
    assert str(unknown_gate(name, KNOWN)) == f"unknown gate {name!r}"
