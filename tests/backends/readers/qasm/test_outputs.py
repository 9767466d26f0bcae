from fractions import Fraction

import pytest

import concordant_core as cc
from tests.backends.readers.qasm.support import outcomes
from tests.support.paths import QASM3

COINS = QASM3 + "qubit[2] q; bit[2] c; h q; c = measure q;"


@pytest.mark.parametrize(
    ("body", "results"),
    [
        ("output bit r; r = c[0] & c[1];", ["0", "0", "0", "1"]),
        ("output bit[2] r = c; bit later = 1;", ["00", "10", "01", "11"]),
        ("output bool r; r = c > 2;", ["0", "0", "0", "1"]),
        ("output uint[3] r; r = 5;", ["101"] * 4),
        ("output int[3] r; r = c - 2;", ["011", "111", "000", "100"]),
        ("output angle[2] r; if (c == 3) r = pi;", ["00", "00", "00", "01"]),
        ("output uint[2] a; output bit b; output bool d; a = c; b = 1;", ["0010", "1010", "0110", "1110"]),
        ("output uint[2] r; r = 1; if (c == 0) end; r = 2;", ["10", "01", "01", "01"]),
        ("output uint[2] r; r = 1; end; r = 2;", ["10"] * 4),
        ("output uint[2] r; for int i in [0:2] { if (c == i) end; r += 1; }", ["00", "10", "01", "11"]),
        ("output uint[2] r; { uint[2] r = 3; }", ["00"] * 4),
        ("output int r; r = -c[0];", ["0" * 32, "1" * 32] * 2),
    ],
)
def test_an_outcome_is_the_outputs_in_their_order(body, results):
    assert outcomes(COINS + body) == {result: Fraction(results.count(result), 4) for result in results}


def test_outputs_are_the_outcome_though_nothing_is_measured():
    assert outcomes(QASM3 + "qubit[3] q; h q; output bit[2] r; r[1] = 1;") == {"01": 1}


def test_an_output_with_no_width_is_noted():
    assert cc.loads(COINS + "output uint n;").notes == ["the output 'n' has no width, and was given 32 bits"]


def test_events_name_outputs_and_other_registers():
    program = cc.compile(cc.loads(COINS + "output uint[3] n; n = c; n += 2;"))
    assert program.event_probability("n == c + 2") == 1


def test_qiskits_order_parts_the_outputs(cli, folder):
    (folder / "a.qasm").write_text(COINS + "output uint[3] n; output bit b; n = 3;")
    assert cli("probs", "a.qasm", "--bit-order", "qiskit").out.startswith("0 011 ")
