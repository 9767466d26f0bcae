"""Converted bloqs against Qualtran's own simulators."""

import random

import cirq
import numpy as np
import pytest
from qualtran import (
    QGF,
    Adjoint,
    BloqBuilder,
    Controlled,
    CtrlSpec,
    QAny,
    QBit,
    QFxp,
    QInt,
    QIntOnesComp,
    QUInt,
    Register,
    Side,
)
from qualtran.bloqs import arithmetic as ar
from qualtran.bloqs import basic_gates as gates
from qualtran.bloqs import bookkeeping, mcmt
from qualtran.bloqs import mod_arithmetic as mod
from qualtran.bloqs.arithmetic.sorting import BitonicMerge
from qualtran.bloqs.data_loading import QROM
from qualtran.bloqs.gf_arithmetic import GF2Multiplication
from qualtran.bloqs.qft import QFTTextBook
from qualtran.cirq_interop import CirqGateAsBloq

import concordant_core as cc
from concordant_core.interfaces.readers import Measurement, Reset
from concordant_qualtran import from_qualtran, verify_bloq

PARTS = bookkeeping.Partition(7, (Register("a", QUInt(2), shape=(2,)), Register("b", QBit(), shape=(3,))))
CLASSICAL = [
    ar.Add(QUInt(3), QUInt(5)),
    ar.Subtract(QInt(3), QInt(4)),
    ar.OutOfPlaceAdder(3),
    ar.SignExtend(QInt(3), QInt(5)),
    ar.SignExtend(QIntOnesComp(3), QIntOnesComp(5)),
    ar.LessThanEqual(3, 2),
    ar.XorK(QFxp(4, 2, signed=True), 5),
    BitonicMerge(2, 2),
    mod.ModAdd(4, 13),
    GF2Multiplication(QGF(2, 3)),
    QROM.build_from_data(np.array([[5, 1, 6], [2, 7, 0]])),
    mcmt.MultiAnd((1, 0, 0, 1)),
    bookkeeping.Split(QUInt(4)),
    bookkeeping.Join(QInt(4)),
    bookkeeping.Cast(QInt(3), QUInt(3)),
    PARTS,
    PARTS.adjoint(),
    gates.IntState(11, 5),
    ar.XorK(QUInt(3), 6).controlled(CtrlSpec(QUInt(2), cvs=1)),
]


def random_value(register, rng):
    domain = list(
        range(2**register.bitsize) if isinstance(register.dtype, QAny) else register.dtype.get_classical_domain()
    )
    if not register.shape:
        return rng.choice(domain)
    return np.array([rng.choice(domain) for _ in register.all_idxs()]).reshape(register.shape)


def equations(registers, values, pattern):
    for register in registers:
        for index in register.all_idxs():
            value = values[register.name][index] if index else values[register.name]
            yield f"{pattern.format(register.name + ''.join(f'[{k}]' for k in index))} == {int(value)}"


@pytest.mark.parametrize("bloq", CLASSICAL, ids=lambda bloq: type(bloq).__name__)
def test_registers_hold_the_numbers_that_qualtran_gives(bloq):
    rng, claims, lefts, rights = random.Random(1), [], list(bloq.signature.lefts()), list(bloq.signature.rights())
    for _ in range(6):
        old = {register.name: random_value(register, rng) for register in lefts}
        new = dict(zip((register.name for register in rights), bloq.call_classically(**old), strict=True))
        given = " and ".join(equations(lefts, old, "old({})")) or "1"
        claims.append(f"not ({given}) or {' and '.join(equations(rights, new, '{}'))}")
    assert verify_bloq(bloq, claims)
    # The last input does occur, and is shown as Qualtran has it.
    found = verify_bloq(bloq, f"not ({given})").counterexample
    assert found.fails == "claim"
    assert all(found.old[each.name] == int(old[each.name]) for each in lefts if not each.shape)
    assert all(found.new[each.name] == int(new[each.name]) for each in rights if not each.shape)


def unitary_of(bloq):
    """The converted gates multiplied out by Cirq, on the bloq's qubits in Qualtran's order.

    Every measurement that uncomputes is given the result 1, so every correction is made.
    """
    circuit, operations = from_qualtran(bloq), []
    for gate, qudits, _, _ in circuit.operations:
        if isinstance(gate, Measurement | Reset):
            branch = np.array([[1, -1], [0, 0]]) if isinstance(gate, Measurement) else np.eye(2)
            operations.append(cirq.MatrixGate(branch, unitary_check=False).on(cirq.LineQubit(*qudits)))
            continue
        matrix = np.array([[complex(entry / gate.scale()) for entry in row] for row in gate.rows()])
        made = cirq.MatrixGate(matrix)
        made = cirq.ControlledGate(made, control_values=gate.control_values) if gate.control_values else made
        operations.append(made.on(*map(cirq.LineQubit, qudits)))
    own = [q for each in bloq.signature for q in circuit.registers[each.name][:: 1 if each.shape else -1]]
    order = [cirq.LineQubit(q) for q in [*circuit.registers.get("ancilla", ()), *own]]
    return cirq.Circuit(operations).unitary(order, order)[: 2 ** len(own), : 2 ** len(own)]


def rotated_by_renaming():
    bb = BloqBuilder()
    x = bb.split(bb.add_register("x", 3))
    x[0] = bb.add(gates.TGate(), q=x[0])
    return bb.finalize(x=bb.join(np.roll(x, 1)))


def around_zero(state, effect, gate):
    bb = BloqBuilder()
    spare, q = bb.add(gate, ctrl=bb.add(state), target=bb.add_register("q", 1))
    bb.add(effect, q=spare)
    return bb.finalize(q=q)


UNITARY = [
    gates.YGate(), gates.CYGate(), gates.CHadamard(), gates.CZ(), gates.Toffoli(), gates.TwoBitCSwap(),
    gates.SGate().adjoint(), gates.TGate().adjoint(), gates.Rz(np.pi / 8), gates.Rx(0.3), gates.YPowGate(0.25),
    gates.CZPowGate(1 / 64), gates.Swap(2), gates.Identity(2), QFTTextBook(3), CirqGateAsBloq(cirq.ISWAP),
    CirqGateAsBloq(cirq.MatrixGate(np.array([[0, 1j], [1, 0]]))),
    Controlled(CirqGateAsBloq(cirq.MatrixGate(np.array([[0, 1j], [1, 0]]))), CtrlSpec()),
    Controlled(gates.TGate(), CtrlSpec(QUInt(2), cvs=2)),
    Controlled(gates.GlobalPhase(exponent=0.25), CtrlSpec(cvs=0)), Controlled(gates.TwoBitCSwap(), CtrlSpec()),
    rotated_by_renaming(), around_zero(gates.OneState(), gates.OneEffect(), gates.CYGate()),
    around_zero(gates.MinusState(), gates.MinusEffect(), gates.CHadamard()),
    around_zero(gates.PlusState(), gates.MinusEffect(), gates.CNOT()),
]  # fmt: skip


@pytest.mark.parametrize("bloq", UNITARY, ids=lambda bloq: type(bloq).__name__)
def test_gates_have_qualtrans_tensors_with_their_global_phases(bloq):
    assert np.allclose(unitary_of(bloq), bloq.tensor_contract())


@pytest.mark.parametrize("leaf", [gates.Ry(np.pi / 3), gates.CYGate(), gates.SGate()], ids=str)
def test_the_adjoint_of_a_leaf_is_its_inverse(leaf):
    assert np.allclose(unitary_of(Adjoint(leaf)), leaf.tensor_contract().conj().T)


def test_a_circuit_serves_the_rest_of_concordant():
    circuit = from_qualtran(ar.OutOfPlaceAdder(3))
    assert {name: len(qubits) for name, qubits in circuit.registers.items()} == {"a": 3, "b": 3, "c": 4}
    assert cc.compile(circuit).event_probability("c == 13") == cc.exact("2/64")
    assert cc.verify(from_qualtran(ar.Add(QUInt(4))), "b == old(a + b) % 16").checked[1].endswith("clean wires")


def test_one_name_may_be_an_input_and_an_output_of_other_widths(bloq_of):
    def widen(bb, x):
        return {"x": bb.join([*bb.split(x), bb.add(gates.OneState())], QInt(4))}

    wider = bloq_of(widen, Register("x", QInt(3), side=Side.LEFT), Register("x", QInt(4), side=Side.RIGHT))
    found = verify_bloq(wider, "x == 2 * old(x) + 1")
    assert (found.verified, found.inputs) == (True, 8)
    assert verify_bloq(wider.adjoint(), "x == old(x) >> 1", assume="old(x[0])")
    assert verify_bloq(wider.adjoint()).counterexample.fails == "clean"


@pytest.mark.parametrize(
    "claim",
    ["old(x) == y", "old ( 'x' ) == \"y\"", "old(x)[2] == y[-1] == (y < 0)", "y[:] == old(x) % 32", "old(x[:]) < 8"],
)
def test_a_whole_register_is_signed_and_its_digits_are_not(claim):
    assert verify_bloq(ar.SignExtend(QInt(3), QInt(5)), claim)


def test_arrays_are_indexed_by_element_and_then_by_digit():
    assert verify_bloq(PARTS, ["a[0] == old(x) >> 5", "a[1][0] == old(x[3])", "b[0] == old(x[2])"])
    assert verify_bloq(PARTS.adjoint(), ["old(a)[1] == x[3:5]", "old(a[1])[1] == x[4]"])
    for claim, message in (("a == 0", "is an array"), ("a[2] == 0", r"a\[0\] to a\[1\]"), ("x == 0", "only an input")):
        with pytest.raises(cc.InputError, match=message):
            verify_bloq(PARTS, claim)
