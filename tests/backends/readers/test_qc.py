import random
from fractions import Fraction

import pytest

import concordant_core as cc
from tests.support.reading import assert_refused, outcomes, scanned_runs

HALF, QUARTER = Fraction(1, 2), Fraction(1, 4)


def test_a_repeated_operand_of_z_counts_once():
    assert outcomes(".v a, b\n.i b\n.c 1\nBEGIN\nH a\nZ a b a\nH a\nEND", {"inputs": 1}) == {"01": 1}


def test_every_wire_is_an_input_unless_a_line_lists_them():
    assert outcomes(".v a b\nBEGIN\ntof a b\nEND") == dict.fromkeys(["00", "01", "10", "11"], QUARTER)
    assert outcomes(".v a b\n.i\nBEGIN\ntof a b\nEND") == {"00": 1}


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("X a; H b; cz a b; H b", {"11": 1}),
        ("H a; T^4 a; H a; X^0 b", {"10": 1}),
        ("H a\nRz(3pi/2^2) a\nT a\nH a", {"10": 1}),
        ("H a\nRz(-pi/2^3)^2 a\nT a\nH a", {"00": 1}),
        ("H a\nRz(0.5) a\nRz( -5e-1 ) a\nH a", {"00": 1}),
        ("Rx(pi/2^1) a; S a; H a", {"00": 1}),
        ("Ry(1.5707963267948966) a; H a", {"00": 1}),
        ("Ry(2*pi/3) b", {"00": QUARTER, "01": 3 * QUARTER}),
        ("tof a' b", {"01": 1}),
    ],
)
def test_feynmans_gates_powers_and_semicolons(body, expected):
    assert outcomes(f".v a b; .i; .ov 0 0\nBEGIN; {body}; END;") == expected


def test_an_unknown_directive_and_unused_constants_get_notes():
    unknown, constants = cc.loads(".v a\n.q a\n.c 0\nBEGIN\nEND").notes
    assert unknown.startswith("line 2: the directive '.q'")
    assert "inputs stay free" in constants


@pytest.mark.parametrize("seed", range(5))
def test_the_scanner_reads_what_the_parser_does(seed):
    rng = random.Random(seed)
    menu = ["H {}", "tof {}, {},{} {}", "Z {0} {1} {0}", "Z {} {} {}", "T*^2 {}", "Rz(pi / 4) {}", "X {}; cz {} {}"]
    menu += ["swap {} {}", "tof {}' {}", "Rx(0.7853981633974483) {}"]
    body = [rng.choice(menu).format(*rng.sample(["a", "H", "1", "END", "x[0]"], 4)) for _ in range(200)]
    head = ".v a H 1 END x[0]\nBEGIN\n" + "\n".join(body)
    for tail in ("\nEND\n", "\ntof a a\nEND\n", "\nswap a\nEND\n", "\nEND\nH a\n"):
        assert scanned_runs(head + tail) > 10


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        (".v a\nBEGIN\ntof a a\nEND", 3, "repeated"),
        (".v a\nBEGIN twice(a)\nEND", 2, "subcircuits"),
        (".v a b\nBEGIN\nRz(pi) a b\nEND", 3, "takes 1 operand"),
        (".v a b\nBEGIN\ncz a\nEND", 3, "takes 2 operands"),
        (".v a\nBEGIN\nRz(tau) a\nEND", 3, "not an angle"),
        (".v a\nBEGIN\nH(1) a\nEND", 3, "unknown gate"),
        (".v a\nBEGIN\nX a'\nEND", 3, "cannot be negated"),
        (".v a\nBEGIN\nT^99999999999 a\nEND", 3, "past the limit"),
        (".v a\nBEGIN\nEND X a", 3, "after END"),
    ],
)
def test_faults_are_named_with_their_line(text, line, message):
    assert_refused(text, line, message)
