import pytest

from tests.support.reading import assert_refused, outcomes


@pytest.mark.parametrize("a", [0, 1])
@pytest.mark.parametrize("b", [0, 1])
def test_a_constant_and_a_toffoli_make_nand(a, b):
    text = ".v a,b,c\n.i a,b\n.o c\n.c 1\nBEGIN\n# first\nT3 a,b,c\nEND"
    assert outcomes(text, {"a": a, "b": b}) == {f"{a}{b}{1 - a * b}": 1}


def test_two_roots_make_a_not():
    assert outcomes(".v a,b\n.i\n.c 1,0\nBEGIN\nV a,b\nV a,b\nV+ b,a\nV b,a\nEND") == {"11": 1}


@pytest.mark.parametrize(
    ("gate", "message"), [("t3 a,b", "takes 3 operands"), ("T a", "unknown gate"), ("f1 a", "at least 2")]
)
def test_faults_are_named_with_their_line(gate, message):
    assert_refused(f".v a,b\nBEGIN\nt1 a\n{gate}\nEND", 4, message)
