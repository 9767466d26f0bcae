import random
import re
from fractions import Fraction

import pytest

import concordant_core as cc
from tests.support.reading import assert_refused, outcomes, scanned_runs

HALF = Fraction(1, 2)


def test_names_can_look_like_gates_and_v_is_the_root_of_not():
    text = ".variables t2 T2 v\n.constants 1-0\n.begin\nv t2 v\nv t2 v\nt3 -T2 v t2\n.end# done"
    assert outcomes(text) == {"001": HALF, "111": HALF}
    assert outcomes(text, {"inputs": 1, "v": 1}) == {"110": 1}


def test_buses_name_their_wires_and_never_hide_a_wire():
    text = ".variables a b c\n.constants 000\n.outputbus n c\n.inputbus n b a\n"
    text += ".inputbus a b c\n.inputbus z y\n.begin\n.end"
    assert outcomes(text, {"n": 1}) == {"110": 1}
    assert outcomes(text, {"n[0]": 1}) == {"010": 1}
    assert outcomes(text, {"a": 1}) == {"100": 1}
    assert outcomes(text, {"inputbus_a": 1}) == {"011": 1}
    assert outcomes(text, {"outputbus_n": 1}) == {"001": 1}
    renamed, ignored = cc.loads(text).notes
    assert "'inputbus_a'" in renamed
    assert "'.inputbus z'" in ignored


@pytest.mark.parametrize(("line", "note"), [(".constant 0", "line 2: .*'.constant'"), (".inputs 0", ".*no .constants")])
def test_what_might_have_meant_a_constant_gets_a_note(line, note):
    (found,) = cc.loads(f".variables a\n{line}\n.begin\n.end").notes
    assert re.match(note, found)


@pytest.mark.parametrize("seed", range(5))
def test_the_scanner_reads_what_the_parser_does(seed):
    rng = random.Random(seed)
    menu = [
        "t1 {}",
        "T2 {} {}",
        "t {} {} {} {}",
        "t3 -{} {} {}",
        "f3 {} {} {}",
        "p {} {} {}",
        "v+ {} {}",
        "v {} {} # c",
    ]
    body = [rng.choice(menu).format(*rng.sample(["a", "b", "t1", "v", "-x"], 4)) for _ in range(200)]
    head = ".variables a b t1 v -x\n.define v x y\nt2 y x\nt1 y\n.enddefine\n.begin\n" + "\n".join(body)
    for tail in ("\n.end\n", "\nt2 a a\n.end\n", "\nt3 a b\n.end\n", "\n.end\nt1 a\n"):
        assert scanned_runs(head + tail) > 10


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        (".variables a b\n.begin\nt2 a c\n.end", 3, "'c' is not declared"),
        (".variables a b\n.begin\nt3 a b\n.end", 3, "takes 3"),
        (".variables a b\n.begin\nt2 a -b\n.end", 3, "cannot be negated"),
        (".variables a b\n.begin\nt2 a b", 3, "ends before .end"),
        (".variables a\n.module m", 2, "'.module' is not supported"),
        (".variables a\n.begin\n.constants 1\n.end", 3, "not supported here"),
    ],
)
def test_faults_are_named_with_their_line(text, line, message):
    assert_refused(text, line, message)
