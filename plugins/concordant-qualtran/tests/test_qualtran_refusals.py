"""What cannot be converted is refused by name, and what can is converted once."""

import attrs
import cirq
import numpy as np
import pytest
import sympy
from qualtran import Adjoint, Bloq, BQUInt, CBit, CompositeBloq, QBit, QUInt, Signature
from qualtran.bloqs import arithmetic as ar
from qualtran.bloqs import basic_gates as gates
from qualtran.bloqs import bookkeeping
from qualtran.bloqs.mcmt import And
from qualtran.cirq_interop import CirqGateAsBloq

import concordant_core as cc
from concordant_qualtran import from_qualtran, verify_bloq

N = sympy.Symbol("n")


@pytest.mark.parametrize(
    ("bloq", "message"),
    [
        (ar.Add(QUInt(N)), "Add cannot be converted: the register 'a' is symbolic"),
        (ar.AddK(QUInt(4), N), "AddK.* cannot be converted"),
        (And(N, 1), "control values are symbolic"),
        (gates.Rz(N), "symbolic parameters"),
        (ar.Product(2, 2), "Product cannot be converted: it has no decomposition"),
        (bookkeeping.ArbitraryClifford(2), "ArbitraryClifford.* no decomposition"),
        (bookkeeping.Cast(QBit(), CBit(), allow_quantum_to_classical=True), "between qubits and classical bits"),
        (bookkeeping.Free(QBit(), dirty=True), "more dirty qubits than it borrows"),
        (Adjoint(gates.MeasureZ()), "no decomposition"),
        (CirqGateAsBloq(cirq.depolarize(0.1)), "no decomposition"),
        (CirqGateAsBloq(cirq.MatrixGate(cirq.testing.random_unitary(2, random_state=1))), "cannot be converted"),
        (cirq.X, "expected a bloq"),
    ],
    ids=lambda value: type(value).__name__,
)
def test_a_refusal_says_what_is_in_the_way(bloq, message):
    with pytest.raises(cc.InputError, match=message):
        from_qualtran(bloq)


def test_a_refusal_names_the_bloqs_around_the_one_at_fault(bloq_of):
    def outer(bb, x):
        return {"x": bb.add(bookkeeping.ArbitraryClifford(2), x=x)}

    with pytest.raises(cc.InputError, match=r"the bloq ArbitraryClifford.* \(in outer\)"):
        from_qualtran(bloq_of(outer, x=QUInt(2)))


def test_a_symbolic_range_is_not_dropped(bloq_of):
    with pytest.raises(cc.InputError, match="symbolic"):
        verify_bloq(bloq_of(lambda bb, x: {"x": x}, x=BQUInt(3, N)))


def test_a_wire_that_goes_nowhere_is_refused():
    whole = gates.CNOT().as_composite_bloq()
    with pytest.raises(cc.InputError, match="not connected"):
        from_qualtran(CompositeBloq(whole.connections[:-1], whole.signature))


def test_a_subclass_is_not_taken_for_its_base():
    class Idle(gates.XGate):
        def build_composite_bloq(self, bb, q):
            return {"q": q}

    assert verify_bloq(Idle(), "q == old(q)")


def test_a_leaf_with_a_tensor_is_converted_with_a_note():
    class Root(Bloq):
        signature = Signature.build(q=1)

        def my_tensors(self, incoming, outgoing):
            import quimb.tensor

            return [quimb.tensor.Tensor(np.array([[0, 1], [1j, 0]]), [(outgoing["q"], 0), (incoming["q"], 0)])]

    found = verify_bloq(Root(), "q != old(q)", phase="q / 2")
    assert found
    assert "the bloq Root has no decomposition, and is taken to be its tensor" in found.notes


@attrs.frozen
class Doubling(Bloq):
    depth: int
    calls: list = attrs.field(eq=False)
    signature = Signature.build(q=1)

    def build_composite_bloq(self, bb, q):
        self.calls.append(self.depth)
        for _ in range(2):
            q = bb.add(Doubling(self.depth - 1, self.calls) if self.depth else gates.XGate(), q=q)
        return {"q": q}


def test_each_distinct_bloq_is_decomposed_once_and_a_limit_is_met_before_any_expansion():
    assert len(from_qualtran(Doubling(9, calls := [])).operations) == 2**10
    assert sorted(calls) == list(range(10))
    with pytest.raises(cc.LimitError, match="number of gates"):
        from_qualtran(Doubling(60, []))
    with pytest.raises(cc.LimitError, match="depth of decompositions"):
        from_qualtran(Doubling(200, []))
