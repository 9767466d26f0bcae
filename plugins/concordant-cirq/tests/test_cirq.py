import random
from fractions import Fraction
from functools import reduce

import cirq
import numpy as np
import pytest
import sympy

import concordant_core as cc
from concordant_cirq import ConcordantSampler, from_cirq

A, B, C = cirq.LineQubit.range(3)
T = cirq.LineQid(3, dimension=3)
SHIFT, CLOCK = cirq.XPowGate(dimension=3), cirq.ZPowGate(dimension=3)
FOURIER = cirq.MatrixGate(np.vander(np.exp(2j * np.pi * np.arange(3) / 3), increasing=True) / 3**0.5, qid_shape=(3,))


class Roughly(cirq.testing.SingleQubitGate):
    """A user's gate, whose decomposition drops a phase and rounds the angle."""

    def __init__(self, turn, digits=17):
        self.turn, self.digits = turn, digits

    def _unitary_(self):
        return cirq.unitary(cirq.X**self.turn)

    def _decompose_(self, qubits):
        return (cirq.X ** round(self.turn, self.digits)).on(*qubits), cirq.global_phase_operation(-1j)


OPERATIONS = [
    cirq.H(A), cirq.Y(B), cirq.S(C), cirq.T(A), cirq.X(B) ** 0.5, cirq.CNOT(A, B), cirq.CZ(C, A), cirq.CCX(C, A, B),
    cirq.CSWAP(B, A, C), cirq.ISWAP(A, C), cirq.rx(0.3).on(A), cirq.rz(np.pi / 3).on(B), cirq.ZZ(A, B) ** 0.25,
    SHIFT(T), CLOCK(T) ** -1, FOURIER(T), SHIFT(T).controlled_by(A, control_values=[0]),
    cirq.X(A).controlled_by(T, control_values=[2]), cirq.H(B).controlled_by(T, C, control_values=[(0, 2), 1]),
    cirq.X(A).controlled_by(B).controlled_by(T, control_values=[(1, 2)]),
    cirq.rz(np.pi / 2).controlled(control_values=[0]).on(A, B), cirq.global_phase_operation(1j).controlled_by(T),
    cirq.PhasedXZGate(x_exponent=0.5, z_exponent=0.3, axis_phase_exponent=0.25).on(C),
    cirq.QubitPermutationGate([1, 2, 0]).on(A, B, C), cirq.H(A).with_tags("kept"), cirq.X(A) * cirq.Z(B),
    cirq.CircuitOperation(cirq.FrozenCircuit(cirq.H(A), cirq.S(A)), repetitions=2), cirq.reset(A), cirq.reset(T),
]  # fmt: skip
AWKWARD = [
    Roughly(0.1234).on(A).controlled_by(B), cirq.DiagonalGate([0.1, 0.2, np.pi, 1e-11]).on(B, A),
    cirq.PhasedXZGate(x_exponent=0.1234, z_exponent=0.3, axis_phase_exponent=0.7).on(C).controlled_by(A),
    cirq.FSimGate(0.123456789, 0.3).on(A, B).controlled_by(C), cirq.UniformSuperpositionGate(3, 2).on(A, B),
    cirq.PhasedISwapPowGate(phase_exponent=0.1234, exponent=0.5).on(A, B), cirq.qft(A, B, C),
    cirq.PauliStringPhasor(cirq.X(A) * cirq.Y(B), exponent_neg=0.1234).controlled_by(C),
]  # fmt: skip


def agree(operations, rng, seed):
    weights = {q: [rng.randrange(3) for _ in range(q.dimension - 1)] + [1] for q in (A, B, C, T)}
    probs = {q: [Fraction(w, sum(row)) for w in row] for q, row in weights.items()}
    rho = np.diag(reduce(np.kron, [np.array(row, float) for row in probs.values()])).astype(complex)
    circuit = cirq.Circuit(operations)
    result = cirq.DensityMatrixSimulator(dtype=np.complex128).simulate(
        circuit, qubit_order=list(probs), initial_state=rho
    )
    expected = np.diag(result.final_density_matrix).real
    initial = {q: {"probs": row} for q, row in probs.items()}
    exact = cc.compile(from_cirq(circuit, initial)).probabilities()
    assert np.allclose(
        [float(exact.get("".join(map(str, x)), 0)) for x in np.ndindex(2, 2, 2, 3)], expected, atol=1e-12
    )
    shots = (
        ConcordantSampler(initial, seed)
        .run(circuit + cirq.measure(*probs, key="m"), repetitions=40_000)
        .measurements["m"]
    )
    assert np.allclose(np.bincount(shots @ [12, 6, 3, 1], minlength=24) / 40_000, expected, atol=0.015)


@pytest.mark.parametrize("operation", OPERATIONS + AWKWARD)
def test_each_operation_between_changes_of_basis(operation):
    turns = [cirq.X(q) ** 0.5 if q.dimension == 2 else FOURIER(q) for q in operation.qubits]
    agree([*turns, operation, *turns], random.Random(1), 1)


@pytest.mark.parametrize("seed", range(20))
def test_random_circuits_agree_with_the_density_matrix(seed):
    rng = random.Random(seed)
    agree(rng.choices(OPERATIONS, k=5), rng, seed)


def test_sweeps_masks_repeated_keys_and_classical_control_match_cirqs_simulator():
    t = sympy.Symbol("t")
    circuit = cirq.Circuit(
        cirq.X(A) ** t,
        SHIFT(T) ** 2,
        cirq.measure(A, B, key="pair", invert_mask=(True,)),
        cirq.X(C).with_classical_controls("pair"),
        cirq.measure(A, C, key="pair"),
        cirq.measure(T, key="trit", invert_mask=(True,)),
    )
    sweep = cirq.Points(t, [0, 1])
    sampler = ConcordantSampler()
    assert isinstance(sampler, cirq.Sampler)
    assert sampler.run_sweep(circuit, sweep, 3) == cirq.Simulator().run_sweep(circuit, sweep, 3)


def test_wide_controls_stay_symbolic_and_seeds_repeat():
    qubits = cirq.LineQubit.range(101)
    circuit = cirq.Circuit(
        cirq.X(qubits[100]).controlled_by(*qubits[:100], control_values=[1] + [0] * 99),
        cirq.measure(qubits[0], qubits[100], key="m"),
    )
    first, again = (ConcordantSampler({qubits[0]: "mixed"}, seed=2).run(circuit, repetitions=99) for _ in range(2))
    assert first == again
    assert first.histogram(key="m").keys() == {0, 3}


@pytest.mark.parametrize(
    ("operation", "message"),
    [
        (cirq.MatrixGate(cirq.testing.random_unitary(2, random_state=1)).on(A), "not recognisably exact"),
        (cirq.UniformSuperpositionGate(2**8 + 1, 9).on(*cirq.LineQubit.range(9)), "limit"),
        (cirq.KrausChannel(cirq.kraus(cirq.amplitude_damp(0.1)), key="k").on(A), "records which"),
        (cirq.X(A).with_classical_controls("never"), "'never'.*not been measured"),
        (cirq.CircuitOperation(cirq.FrozenCircuit(cirq.X(A)), repetitions=10**12), "limit"),
        (
            cirq.CircuitOperation(
                cirq.FrozenCircuit(cirq.measure(A, key="m")), repeat_until=cirq.KeyCondition(cirq.MeasurementKey("m"))
            ),
            "repeat_until is not supported: the number of rounds depends on measurements",
        ),
        (Roughly(0.1234, digits=2).on(A), "not recognisably exact"),
        (cirq.X(A) ** sympy.Symbol("t"), "no values"),
    ],
)
def test_what_cannot_be_exact_is_refused(operation, message):
    with pytest.raises(cc.InputError, match=message):
        from_cirq(cirq.Circuit(operation))


@pytest.mark.parametrize("kind", [cirq.testing.PhaseUsingCleanAncilla, cirq.testing.PhaseUsingDirtyAncilla])
def test_a_gate_may_allocate_ancillas(kind):
    qubits = cirq.LineQubit.range(8)
    gate = kind(phase_state=1, target_bitsize=8, **({"theta": 0.1234} if "Clean" in kind.__name__ else {}))
    circuit = cirq.Circuit(cirq.H(qubits[-1]), gate.on(*qubits), cirq.H(qubits[-1]))
    expected = abs(cirq.final_state_vector(circuit, dtype=complex)) ** 2
    found = cc.compile(from_cirq(circuit, [0] * 8)).probabilities()
    assert np.allclose([float(found.get(f"{x:08b}", 0)) for x in range(256)], expected, atol=1e-12)


def test_the_limits_are_the_configs():
    circuit = cirq.Circuit(cirq.ISWAP(A, B), cirq.X(A).controlled_by(T, control_values=[(1, 2)]), cirq.measure(A))
    for limits in (cc.Limits(dimension=5), cc.Limits(gates=2)):
        with pytest.raises(cc.LimitError):
            ConcordantSampler(config=cc.Config(limits=limits)).run(circuit)
    wide = cirq.Circuit(cirq.MatrixGate(np.eye(200)[::-1], qid_shape=[200]).on(cirq.LineQid(0, 200)))
    wide += cirq.measure(*wide.all_qubits(), key="m")
    with pytest.raises(cc.LimitError):
        ConcordantSampler().run(wide)
    sampler = ConcordantSampler(config=cc.Config(limits=cc.Limits(finder_dimension=200)))
    assert sampler.run(wide).measurements["m"].tolist() == [[199]]


def test_measurements_are_signed_as_in_cirqs_simulators():
    circuit = cirq.Circuit(cirq.X(A), cirq.measure(A, B, key="m"))
    ours, theirs = (sampler.run(circuit).measurements["m"] for sampler in (ConcordantSampler(), cirq.Simulator()))
    assert (ours.dtype, (1 - 2 * ours).tolist()) == (theirs.dtype, [[-1, 1]])


@pytest.mark.parametrize("seeded", [int, np.int64, np.random.RandomState, np.random.default_rng])
def test_any_seed_fixes_the_sequence_of_runs(seeded):
    def two_runs():
        sampler = ConcordantSampler("mixed", seeded(5))
        return [sampler.run(cirq.Circuit(cirq.measure(A)), repetitions=64) for _ in range(2)]

    first, second = two_runs()
    assert first != second
    assert [first, second] == two_runs()
