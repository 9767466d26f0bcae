"""The control flow that came after Cirq 1.7."""

import cirq
import pytest
import sympy

import concordant_core as cc
from concordant_cirq import ConcordantSampler, from_cirq

pytestmark = pytest.mark.skipif(not hasattr(cirq, "While"), reason="needs a later Cirq")
A, B, C = cirq.LineQubit.range(3)
M, T = sympy.symbols("m t")
PLACES = [
    lambda operation: operation,
    lambda operation: operation.with_tags("tag"),
    lambda operation: cirq.If("m", operation),
    lambda operation: operation.with_classical_controls("m"),
    lambda operation: cirq.If("m", cirq.X(C), operation),
    lambda operation: cirq.CircuitOperation(cirq.FrozenCircuit(operation)),
]


@pytest.mark.parametrize("start", [cirq.I, cirq.X])
def test_if_agrees_with_cirqs_simulator(start):
    circuit = cirq.Circuit(
        start(A),
        cirq.measure(A, key="m"),
        cirq.If("m", cirq.X(B), cirq.If(sympy.Eq(M, 1), cirq.CNOT(B, C))),
        cirq.If(sympy.Eq(M, 0), cirq.X(C)),
        cirq.measure(B, C, key="n"),
    )
    assert ConcordantSampler().run(circuit) == cirq.Simulator().run(circuit)


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize("condition", ["m", M > 0])
def test_while_is_refused_as_a_loop(place, condition):
    with pytest.raises(cc.InputError, match=r"While .* rounds depends on measurements"):
        from_cirq(cirq.Circuit(cirq.measure(A, key="m"), place(cirq.While(condition, cirq.X(B)))))


def test_while_that_measures_is_refused_as_a_loop():
    circuit = cirq.Circuit(cirq.measure(A, key="m"), cirq.While("m", cirq.H(A), cirq.measure(A, key="m")))
    with pytest.raises(cc.InputError, match=r"While .* rounds depends on measurements"):
        ConcordantSampler(noise=cirq.bit_flip(0.1)).run(circuit)


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize("values", [{}, {"t": 1}])
def test_a_symbol_that_is_set_during_a_run_is_refused_for_that(place, values):
    circuit = cirq.Circuit(cirq.measure(A, key="m"), place(cirq.SetVariable(T, M)), cirq.X(B) ** T)
    with pytest.raises(cc.InputError, match="changes the symbol t during a run"):
        ConcordantSampler().run(circuit, values)
