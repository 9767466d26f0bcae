from fractions import Fraction

import pytest

import concordant_core as cc
from concordant_core import testing
from tests.support.fuzzing import DATA
from tests.support.kickmix import registers

SAMPLE = (DATA / "formats/sample.kmx").read_text()


def test_the_reader_keeps_its_contract():
    testing.check_reader("kmx", SAMPLE, {f"{k:03b}": Fraction(1, 8) for k in range(8)})


@pytest.mark.parametrize("text", [SAMPLE, "X q0", "\n  # note\n\tNEG\n", 'INFO_TAG "a"\nCX q0 q1', "BIT_STORE1 b0"])
def test_the_format_is_recognised_by_its_content(text):
    assert list(map(str, cc.loads(text).operations.rows)) == list(
        map(str, cc.loads(text, reader="kmx").operations.rows)
    )


def test_stim_is_not_taken_for_it():
    assert cc.compile(cc.loads("X 0\nR 1\nM 0 1")).probabilities() == {"10": 1}


def test_registers_have_their_names_or_else_their_ids():
    text = 'APPEND_TO_REGISTER q1 r2\nAPPEND_TO_REGISTER q0 r1\nREGISTER r1 "old"\nREGISTER r1 "a\\B\\Q\\P\\n" # "b"'
    assert cc.loads(text).registers == {"r0": (), 'a\\"#\n': (0,), "r2": (1,)}


def test_an_exponent_is_read_exactly():
    tenths = "\n".join([*registers(a="q0"), *["Z_POW q0 0.1"] * 10])
    assert cc.verify(cc.loads(tenths), phase="a")
    assert cc.verify(cc.loads(tenths + "\nZ_POW q0 -0." + "0" * 60 + "1"), phase="a").verified is False


def test_prints_change_nothing_but_count_their_ids():
    circuit = cc.loads("DEBUG_PRINT\nDEBUG_PRINT q2 b0 r0 if b1\nX q0")
    assert cc.compile(circuit).probabilities() == {"100": 1}
    assert circuit.notes == ["the file has no registers, so an outcome has every qubit"]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("H q0", "unknown instruction 'H'"),
        ("cx q0 q1", "write it as CX"),
        ("CX q0", "CX takes two qubits, not 'q0'"),
        ("CX q0 q1 q2", "CX takes two qubits"),
        ("CCX q0 q1 q00", "different qubits"),
        ("X 0", "expected a qubit such as q0 but found '0'"),
        ("X q-1", "expected a qubit"),
        ("X q٣", "expected a qubit"),
        ("X q0 if q1", "expected a bit"),
        ("X q0 if b0 if b1", "X takes a qubit"),
        ("HMR q0", "a qubit and a bit"),
        ("NEG q0", "no operands"),
        ("Z_POW q0 1e-3", "an exponent such as 0.25"),
        ("Z_POW q0 0,5", "an exponent such as 0.25"),
        ("PUSH_CONDITION", "needs 'if' and a bit"),
        ("POP_CONDITION if b0", "takes no condition"),
        ("APPEND_TO_REGISTER q0 r0 if b0", "no condition"),
        ('REGISTER r0 "a#b"', r"\\P for #"),
        ('REGISTER r0 "a\\t"', "is no escape"),
        ('X q0 "a"', "no quoted text"),
        ('"a"', "unknown instruction"),
        ("INFO_TAG", "takes quoted text"),
        ("X q999999999999", "--limit qudits="),
        ("REGISTER r999999999999", "--limit qudits="),
    ],
)
def test_a_bad_line_is_named(line, message):
    with pytest.raises(cc.InputError, match=f"^<text>:3: .*{message}"):
        cc.loads(f"X q0\n\n{line}\nX q0\n")


def test_two_registers_cannot_share_a_name():
    with pytest.raises(cc.InputError, match=r"^<text>:2: two registers are called 'a'"):
        cc.loads('REGISTER r0 "a"\nREGISTER r1 "a"')
