"""Gates and channels whose matrices would not fit in memory."""

from fractions import Fraction

import cirq
import numpy as np
import pytest

import concordant_core as cc
from concordant_cirq import ConcordantSampler, from_cirq

A = cirq.LineQubit(0)


class Opaque(cirq.Gate):
    """A gate that must not be asked for a wide matrix, nor for a mixture once it is `armed`."""

    armed = False

    def __init__(self, size):
        self.size = size

    def _num_qubits_(self):
        return self.size

    def _has_mixture_(self):
        assert not self.armed
        return True

    def _unitary_(self):
        assert self.size < 8, "a wide matrix was asked for"
        return NotImplemented


class And(cirq.Gate):
    def _num_qubits_(self):
        return 3

    def _unitary_(self):
        return cirq.unitary(cirq.CCX)


class MeasuredUncompute(cirq.Gate):
    def _num_qubits_(self):
        return 3

    def _decompose_(self, qubits):
        *controls, target = qubits
        yield cirq.H(target), cirq.measure(target, key=str(target))
        yield cirq.CZ(*controls).with_classical_controls(str(target)), cirq.reset(target)

    def __pow__(self, exponent):
        return And() if exponent == -1 else NotImplemented


class AllOnes(Opaque):
    """Flips its last qubit if all the others are 1, by a ladder of ancillas, as Qualtran's arithmetic does."""

    def _decompose_with_context_(self, qubits, context):
        first, *others, target = qubits
        ancillas = context.qubit_manager.qalloc(len(others))
        ladder = list(zip([first, *ancillas], others, ancillas, strict=False))
        yield (And().on(*rung) for rung in ladder)
        yield cirq.CNOT(ancillas[-1], target)
        yield (MeasuredUncompute().on(*rung) for rung in reversed(ladder))


class LongWayRound(cirq.Gate):
    """An X gate, by way of 40 ancillas."""

    def _num_qubits_(self):
        return 1

    def _decompose_with_context_(self, qubits, context):
        return [cirq.X.on_each(context.qubit_manager.qalloc(40))] * 2, cirq.X(*qubits)


class AlsoAMatrix(LongWayRound):
    def _unitary_(self):
        return cirq.unitary(cirq.X)


class Nested(cirq.Gate):
    def _num_qubits_(self):
        return 1

    def _decompose_(self, qubits):
        return LongWayRound().on(*qubits)


class Endless(Nested):
    def _decompose_(self, qubits):
        return self.on(*qubits)


class BareAction(cirq.Gate):
    def _num_qubits_(self):
        return 9

    def _has_kraus_(self):
        return True

    def _apply_channel_(self, args):
        return args.target_tensor


def on_line(gate):
    return cirq.Circuit(gate.on(*cirq.LineQubit.range(cirq.num_qubits(gate))))


@pytest.mark.parametrize("controls", [0, 1, 30])
def test_a_wide_gate_that_measures_its_ancillas_goes_by_its_parts(controls):
    gate, qubits = AllOnes(16), cirq.LineQubit.range(controls + 16)
    circuit = on_line(cirq.ControlledGate(gate, controls) if controls else gate)
    circuit += cirq.measure(qubits[0], qubits[-2], qubits[-1], key="m")
    gate.armed = True
    sampler = ConcordantSampler({**dict.fromkeys(qubits[:-1], 1), qubits[0]: "mixed", qubits[-2]: "mixed"}, seed=1)
    assert sampler.run(circuit, repetitions=99).histogram(key="m").keys() == {0b000, 0b010, 0b100, 0b111}
    assert any("inverse of a gate" in note for note in sampler.reports[0].notes) == bool(controls)


def test_a_controlled_uncomputation_keeps_superpositions():
    qubits = cirq.LineQubit.range(4)
    turns = cirq.H.on_each(qubits[:3])
    circuit = cirq.Circuit(turns, cirq.ControlledGate(AllOnes(3)).on(*qubits), turns)
    expected = cirq.Circuit(turns, cirq.X(qubits[3]).controlled_by(*qubits[:3]), turns).final_state_vector()
    found = cc.compile(from_cirq(circuit)).probabilities()
    assert np.allclose([float(found.get(f"{x:04b}", 0)) for x in range(16)], abs(expected) ** 2)


@pytest.mark.parametrize(
    ("gate", "outcome"),
    [(LongWayRound(), "1"), (Nested(), "1"), (cirq.inverse(Nested()), "1"), (cirq.ParallelGate(Nested(), 2), "11"),
     (Nested().controlled(control_values=[0]), "01"), (AlsoAMatrix(), "1")],
)  # fmt: skip
def test_a_narrow_gate_with_many_ancillas_is_not_multiplied_out(gate, outcome):
    converted = from_cirq(on_line(gate))
    assert cc.compile(converted).probabilities() == {outcome: 1}
    assert (len(converted.operations) == 1) == isinstance(gate, AlsoAMatrix)


def test_pauli_noise_and_a_controlled_phase_have_any_width():
    noise = cirq.asymmetric_depolarize(error_probabilities={"X" * 40: 0.25})
    assert cc.compile(from_cirq(on_line(noise))).probability("1" * 40) == Fraction(1, 4)
    phase = cirq.ControlledOperation(cirq.LineQubit.range(40), cirq.global_phase_operation(-1), [1] + [0] * 39)
    assert cc.compile(from_cirq(cirq.Circuit(cirq.H(A), phase, cirq.H(A)))).probability("1" + "0" * 39) == 1


@pytest.mark.parametrize(
    "gate",
    [Opaque(40), cirq.ControlledGate(Opaque(40)), cirq.bit_flip(0.1).controlled(40), Opaque(40).with_probability(0.5),
     Nested().with_probability(0.5), cirq.depolarize(0.1, 7).with_probability(0.5), BareAction(), Endless()],
    ids=range(8),
)  # fmt: skip
def test_what_needs_a_wide_matrix_is_refused(gate):
    with pytest.raises(cc.LimitError, match="past the limit"):
        from_cirq(on_line(gate))


def test_a_measurement_that_undoes_no_gate_is_refused_under_a_control():
    class Measures(Opaque):
        def _decompose_(self, qubits):
            return cirq.measure(qubits[0], key="m")

    with pytest.raises(cc.InputError, match="'m' stands under a control"):
        from_cirq(on_line(cirq.ControlledGate(Measures(20))))
