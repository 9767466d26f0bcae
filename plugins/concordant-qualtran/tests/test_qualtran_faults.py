"""Right decompositions are proved, and each planted fault is found."""

import numpy as np
import pytest
from qualtran import (
    QGF,
    BQUInt,
    CBit,
    Controlled,
    CtrlSpec,
    CUInt,
    QAny,
    QBit,
    QGFPoly,
    QInt,
    QIntOnesComp,
    QUInt,
    Register,
    Side,
)
from qualtran.bloqs import arithmetic as ar
from qualtran.bloqs import basic_gates as gates
from qualtran.bloqs import mod_arithmetic as mod
from qualtran.bloqs.gf_arithmetic.gf2_multiplication import GF2MulMBUC, GF2Multiplication, Parity
from qualtran.bloqs.mcmt import And
from qualtran.bloqs.qft import QFTTextBook

from concordant_core import InputError
from concordant_qualtran import verify_bloq

IF_SET = CtrlSpec(CBit())


def fails(*arguments, **options):
    return verify_bloq(*arguments, **options).counterexample.fails


def test_a_wide_adder_is_proved_and_a_rarely_wrong_claim_is_not():
    adder = ar.Add(QUInt(32))
    found = verify_bloq(adder, "b == old(a + b) % 2**32")
    assert (found.verified, found.inputs) == (True, 2**64)
    assert verify_bloq(adder, "b == old(a + b + (a == 123456789)) % 2**32").counterexample.old["a"] == 123456789


def test_a_dirty_free_is_found_although_a_second_one_would_cancel_it_on_a_shared_qubit(bloq_of):
    def leak(bb, x):
        x, spare = bb.add(gates.CNOT(), ctrl=x, target=bb.allocate(1))
        bb.free(spare)
        return {"x": x}

    inner = bloq_of(leak, x=QBit())

    def twice(bb, x):
        return {"x": bb.add(inner, x=bb.add(inner, x=x))}

    found = verify_bloq(bloq_of(twice, x=QBit()))
    assert (found.counterexample.fails, found.counterexample.old) == ("clean", {"x": 1})
    assert "gate 0 is in twice > leak > CNOT" in found.notes


@pytest.mark.parametrize("effect", [gates.ZeroEffect(), gates.OneEffect()], ids=str)
@pytest.mark.parametrize("state", [gates.ZeroState(), gates.OneState()], ids=str)
def test_an_effect_must_be_certain(bloq_of, state, effect):
    def pair(bb):
        bb.add(effect, q=bb.add(state))
        return {}

    assert verify_bloq(bloq_of(pair)).verified is (state.bit == effect.bit)


def test_an_input_that_is_freed_must_be_zero_even_if_an_output_takes_its_name(bloq_of):
    def replace(bb, x):
        bb.free(x)
        return {"x": bb.allocate(2)}

    assert fails(bloq_of(replace, x=QAny(2))) == "clean"
    assert verify_bloq(bloq_of(replace, x=QAny(2)), "x == 0", assume="old(x) == 0")


@pytest.mark.parametrize(
    ("toggles", "dirty", "answer"),
    [("tbtb", True, None), ("btb", True, "claim"), ("tbt", True, "clean"), ("tbtb", False, "clean")],
)
def test_a_borrowed_qubit_holds_anything_and_must_be_given_back(bloq_of, toggles, dirty, answer):
    def copy(bb, x, y):
        spare = bb.allocate(1, dirty=True)
        for toggle in toggles:
            if toggle == "b":
                x, spare = bb.add(gates.CNOT(), ctrl=x, target=spare)
            else:
                spare, y = bb.add(gates.CNOT(), ctrl=spare, target=y)
        bb.free(spare, dirty=dirty)
        return {"x": x, "y": y}

    found = verify_bloq(bloq_of(copy, x=QBit(), y=QBit()), "y == old(x ^ y)")
    assert (found.counterexample.fails if found.counterexample else found.verified) == (answer or True)


@pytest.mark.parametrize("swapped", [False, True])
def test_a_borrowed_value_may_be_given_back_on_another_wire(bloq_of, swapped):
    def exchange(bb, x):
        spare = bb.allocate(1, dirty=True)
        if swapped:
            x, spare = bb.add(gates.TwoBitSwap(), x=x, y=spare)
        bb.free(x, dirty=True)
        return {"x": spare}

    assert verify_bloq(bloq_of(exchange, x=QBit())).verified is swapped


@pytest.mark.parametrize("undone", [(0, 0), (0, 1), (1, 0), (1, 1)])
@pytest.mark.parametrize("done", [(0, 0), (1, 0), (1, 1)])
def test_a_wrong_uncomputation_is_a_fault_of_the_phase(bloq_of, done, undone):
    def pair(bb, ctrl):
        ctrl, target = bb.add(And(*done), ctrl=ctrl)
        return {"ctrl": bb.add(And(*undone).adjoint(), ctrl=ctrl, target=target)}

    bloq = bloq_of(pair, Register("ctrl", QBit(), shape=(2,)))
    assert verify_bloq(bloq) if done == undone else fails(bloq) == "phase"


def test_an_uncomputation_of_the_negation_and_a_global_phase_count_unless_they_are_waived(bloq_of):
    def negated(bb, ctrl):
        ctrl, target = bb.add(And(), ctrl=ctrl)
        return {"ctrl": bb.add(And().adjoint(), ctrl=ctrl, target=bb.add(gates.XGate(), q=target))}

    for bloq in (bloq_of(negated, Register("ctrl", QBit(), shape=(2,))), gates.GlobalPhase(exponent=0.5)):
        assert fails(bloq) == "phase"
        assert verify_bloq(bloq, exact_phase=False)
    assert verify_bloq(gates.GlobalPhase(exponent=0.5), phase="1 / 2")
    assert verify_bloq(gates.TGate(), phase="q / 4")


def test_a_control_reaches_computation_and_uncomputation():
    adder = Controlled(ar.Add(QUInt(3)), CtrlSpec())
    assert verify_bloq(adder, "b == old(b + ctrl * a) % 8")


@pytest.mark.parametrize("corrected", [False, True])
def test_a_measurement_in_x_needs_its_correction(bloq_of, corrected):
    def erase(bb, x):
        x, copy = bb.add(gates.CNOT(), ctrl=x, target=bb.allocate(1))
        result = bb.add(gates.MeasureX(), q=copy)
        if corrected:
            result, x = bb.add(gates.ZGate().controlled(IF_SET), ctrl=result, q=x)
        bb.add(gates.Discard(), c=result)
        return {"x": x}

    bloq = bloq_of(erase, x=QBit())
    assert verify_bloq(bloq) if corrected else fails(bloq) == "phase"


@pytest.mark.parametrize("measured", [False, True])
def test_throwing_a_copy_away_spoils_superpositions(bloq_of, measured):
    def peek(bb, x):
        x, copy = bb.add(gates.CNOT(), ctrl=x, target=bb.allocate(1))
        bb.add(gates.Discard(), c=bb.add(gates.MeasureZ(), q=copy)) if measured else bb.add(gates.DiscardQ(), q=copy)
        return {"x": x}

    assert fails(bloq_of(peek, x=QBit())) == "phase"
    assert verify_bloq(bloq_of(peek, x=QBit()), "x == old(x)", phase="any")


def test_classical_bits_are_inputs_outputs_and_controls(bloq_of):
    assert verify_bloq(gates.MeasureZ(), "c == old(q)", phase="any")
    assert verify_bloq(Parity(3), ["parity == popcount(old(x)) % 2", "x == old(x)"])
    adder = ar.AddK(QUInt(3), 3).controlled(CtrlSpec(CUInt(2), cvs=1))
    assert verify_bloq(adder, "x == old(x + 3 * (ctrl == 1)) % 8")
    assert fails(adder, "x == old(x + 3 * (ctrl == 2)) % 8") == "claim"

    def exchange(bb, a, b):
        return {"a": b, "b": a}

    assert verify_bloq(bloq_of(exchange, a=CBit(), b=CBit()), "a == old(b) and b == old(a)")


def test_renaming_under_a_classical_control_happens_only_if_it_is_set(bloq_of):
    def rotate(bb, x):
        return {"x": bb.join(np.roll(bb.split(x), 1))}

    claim = "x == old(x >> 1 | x[0] << 2 if ctrl else x)"
    assert verify_bloq(bloq_of(rotate, x=QAny(3)).controlled(IF_SET), claim)


def test_a_product_is_uncomputed_by_measurement(bloq_of):
    field = QGF(2, 4)

    def there_and_back(bb, x, y):
        return bb.add_d(GF2MulMBUC(field), **bb.add_d(GF2Multiplication(field), x=x, y=y))

    assert verify_bloq(bloq_of(there_and_back, x=field, y=field))
    assert fails(GF2MulMBUC(field)) == "phase"


@pytest.mark.parametrize(
    ("bloq", "claim"),
    [
        (mod.ModAdd(4, 13), "y == old(x + y) % 13"),
        (mod.ModDbl(QUInt(4), 13), "x == old(2 * x) % 13"),
        (mod.ModDbl(QUInt(4), 13).adjoint(), "old(x) == 2 * x % 13"),
    ],
    ids=["type", "attribute", "adjoint"],
)
def test_a_modular_bloq_is_right_only_in_its_range(bloq, claim):
    found = verify_bloq(bloq, claim)
    assert found
    assert "old(x) < 13" in found.assumed
    assert max(verify_bloq(bloq, claim, in_range=False).counterexample.old.values()) >= 13


@pytest.mark.parametrize(
    ("dtype", "holds", "too_strong"),
    [
        (BQUInt(3, 5), "x[1] < 5", "x[1] < 4"),
        (QGF(3, 2), "x[1] < 9", "x[1] < 8"),
        (QIntOnesComp(3), "x[1][:] != 7", "x[1] != -3"),
        (QGFPoly(1, QGF(3, 1)), "x[1][:2] < 3 and x[1][2:] < 3", "x[1] != 10"),
    ],
    ids=["bounded", "field", "ones", "polynomial"],
)
def test_just_the_values_of_a_type_are_assumed(bloq_of, dtype, holds, too_strong):
    def idle(bb, x):
        return {"x": x}

    bloq = bloq_of(idle, Register("x", dtype, shape=(2,)))
    assert verify_bloq(bloq, holds)
    assert fails(bloq, holds, in_range=False) == fails(bloq, too_strong) == "claim"


def test_an_uncomputing_bloq_needs_to_be_told_its_input():
    undo = ar.OutOfPlaceAdder(4).adjoint()
    assert verify_bloq(undo).verified is False
    assert verify_bloq(undo, assume="old(c == a + b)")


def test_the_bloqs_own_ancilla_register_keeps_its_name(bloq_of):
    def both(bb):
        bb.free(bb.add(gates.OneState()))
        return {"ancilla": bb.allocate(1)}

    found = verify_bloq(bloq_of(both, Register("ancilla", QBit(), side=Side.RIGHT))).counterexample
    assert found.new == {"ancilla": 0, "ancilla_": 1}


def test_a_counter_example_quotes_the_claim_as_it_was_written():
    found = verify_bloq(ar.Negate(QInt(4)), "x == -old(x)").counterexample
    assert (found.reason, found.old, found.new) == ("'x == -old(x)' is false", {"x": -8}, {"x": -8})


def test_assumptions_are_reported_as_written_and_must_leave_an_input():
    found = verify_bloq(ar.Negate(QInt(4)), "x == -old(x)", assume="old(x) > -8")
    assert (found.verified, found.assumed, found.inputs) == (True, ["old(x) > -8"], 15)
    with pytest.raises(InputError):
        verify_bloq(mod.ModAdd(4, 13), assume="old(x) == 14")


def test_phases_are_followed_through_a_fourier_transform_and_back(bloq_of):
    def increment(bb, x):
        digits = bb.split(bb.add(QFTTextBook(3), q=x))
        digits = [bb.add(gates.ZPowGate(exponent=0.5**k), q=digit) for k, digit in enumerate(digits)]
        return {"x": bb.add(QFTTextBook(3).adjoint(), q=bb.join(digits, QUInt(3)))}

    found = verify_bloq(bloq_of(increment, x=QUInt(3)), "x == old(x + 1) % 8")
    assert (found.verified, found.checked[-1]) == (True, "the phase up to a global one")
    assert verify_bloq(bloq_of(increment, x=QUInt(3)), exact_phase=True).verified is None
    assert fails(bloq_of(increment, x=QUInt(3)), "x == old(x - 1) % 8") == "claim"
