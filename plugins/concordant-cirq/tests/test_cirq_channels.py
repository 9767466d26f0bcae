import random
from fractions import Fraction

import cirq
import numpy as np
import pytest

import concordant_core as cc
from concordant_cirq import ConcordantSampler, from_cirq

A, B, C = QUBITS = cirq.LineQubit.range(3)
T = cirq.LineQid(3, dimension=3)
ONE_QUBIT = [
    cirq.bit_flip(0.1), cirq.phase_flip(0.2), cirq.depolarize(0.3), cirq.asymmetric_depolarize(0.1, 0.2, 0.3),
    cirq.amplitude_damp(0.19), cirq.generalized_amplitude_damp(0.8, 0.3), cirq.phase_damp(0.36),
    cirq.amplitude_damp(0.23796462709189137), cirq.H.with_probability(0.25), cirq.rx(0.3).with_probability(0.5),
    cirq.amplitude_damp(0.5).with_probability(0.5), cirq.KrausChannel.from_channel(cirq.amplitude_damp(0.3)),
    cirq.MixedUnitaryChannel([(0.9, np.eye(2)), (0.1, cirq.unitary(cirq.S))]),
    cirq.StatePreparationChannel(np.array([0.6, 0.8])),
]  # fmt: skip
TWO_QUBITS = [
    cirq.depolarize(0.1, n_qubits=2), cirq.asymmetric_depolarize(error_probabilities={"XI": 0.1, "ZY": 0.2}),
    cirq.bit_flip(0.25).controlled(), cirq.CNOT.with_probability(0.3), cirq.ParallelGate(cirq.amplitude_damp(0.1), 2),
]  # fmt: skip


def assert_same_state(circuit, noise=None, observables=()):
    qudits = sorted(circuit.all_qubits())
    simulator = cirq.DensityMatrixSimulator(dtype=np.complex128, noise=noise)
    rho = simulator.simulate(circuit).final_density_matrix
    program = cc.compile(from_cirq(circuit, noise=noise))
    found = program.probabilities()
    outcomes = ["".join(map(str, digits)) for digits in np.ndindex(cirq.qid_shape(qudits))]
    assert np.allclose([float(found.get(outcome, 0)) for outcome in outcomes], rho.diagonal(), rtol=0, atol=1e-10)
    for letters in observables:
        mean = np.trace(rho @ cirq.unitary(cirq.DensePauliString(letters)))
        assert float(program.expectation(letters)) == pytest.approx(mean.real, abs=1e-10)


@pytest.mark.parametrize("channel", ONE_QUBIT + TWO_QUBITS, ids=range(len(ONE_QUBIT + TWO_QUBITS)))
@pytest.mark.parametrize("gates", [(cirq.I, cirq.X), (cirq.H, cirq.X**0.5)], ids=["z", "xy"])
def test_each_channel(channel, gates):
    circuit = cirq.Circuit(gates[0](A), gates[1](B), channel.on(*[B, A][: cirq.num_qubits(channel)]))
    assert_same_state(circuit, observables=[a + b for a in "IXYZ" for b in "IXYZ"])


@pytest.mark.parametrize("seed", range(8, 28))
def test_seeded_noisy_circuits_agree_with_cirqs_density_matrix(seed):
    rng = random.Random(seed)
    gates = rng.choices([cirq.X, cirq.H, cirq.S, cirq.CNOT, cirq.CZ, cirq.CCX, *rng.sample(TWO_QUBITS, 2)], k=3)
    circuit = cirq.Circuit(gate.on(*rng.sample(QUBITS, cirq.num_qubits(gate))) for gate in gates)
    assert_same_state(circuit, rng.choice(ONE_QUBIT[:7]))


def test_a_thermal_noise_model_and_leakage():
    model = cirq.devices.ThermalNoiseModel(
        {A, B}, {cirq.XPowGate: 25.0, cirq.CXPowGate: 40.0}, 1e-3, 4e-3, 2e-3, require_physical_tag=False
    )
    assert_same_state(cirq.Circuit(cirq.X(A), cirq.CNOT(A, B), cirq.X(B) ** 0.5), model, ["ZY"])

    class Leak(cirq.Gate):
        def _qid_shape_(self):
            return (3,)

        def _kraus_(self):
            return np.diag([1, 0.9**0.5, 1]), 0.1**0.5 * np.outer([0, 0, 1], [0, 1, 0])

    program = cc.compile(from_cirq(cirq.Circuit(cirq.XPowGate(dimension=3).on(T), Leak().on(T))))
    assert program.probabilities() == {"1": Fraction(9, 10), "2": Fraction(1, 10)}
    assert "rounded floats" in program.report.notes[0]


def test_named_channels_are_exact_with_no_note():
    # Cirq's parameter is the chance of an error, and not of a maximally mixed state.
    circuit = cirq.Circuit(cirq.depolarize(0.03).on(A), cirq.asymmetric_depolarize(0.1, 0.2, 0.3).on(B))
    program = cc.compile(from_cirq(circuit))
    assert (program.probability("11"), program.report.notes) == (Fraction(2, 100) * Fraction(3, 10), ())


def test_confusion_maps_and_noise_around_measurements_agree_with_cirqs_simulator():
    pair = np.eye(6)[[1, 2, 0, 5, 4, 3]] * 0.7 + 0.05
    maps = {(2, 0): pair, (1,): np.array([[0.9, 0.1], [0.3, 0.7]])}
    circuit = cirq.Circuit(
        cirq.X(A),
        cirq.measure(A, B, T, key="m", confusion_map=maps, invert_mask=(True, True)),
        cirq.X(C).with_classical_controls(cirq.BitMaskKeyCondition("m", bitmask=1)),
        cirq.measure(A, C, key="n"),
    )
    noise = cirq.devices.InsertionNoiseModel(
        {cirq.OpIdentifier(cirq.XPowGate, A): cirq.bit_flip(0.2).on(A)}, require_physical_tag=False
    )
    sampler = ConcordantSampler(seed=1, noise=noise)
    ours = sampler.run(circuit, repetitions=100_000).multi_measurement_histogram(
        keys="mn", fold_func=lambda x: tuple(np.hstack(x))
    )
    theirs = cirq.Simulator(seed=1, noise=noise).run(circuit, repetitions=1500)
    for outcome, count in theirs.multi_measurement_histogram(
        keys="mn", fold_func=lambda x: tuple(np.hstack(x))
    ).items():
        expected = ours[outcome] * 0.015
        assert abs(count - expected) < 4.5 * expected**0.5
    assert any("before its invert mask" in note for note in sampler.reports[0].notes)


def test_overlapping_confusion_maps_are_refused():
    gate = cirq.measure(A, B, confusion_map={(0,): np.eye(2), (0, 1): np.eye(4)})
    with pytest.raises(cc.InputError, match="overlap"):
        from_cirq(cirq.Circuit(gate))


@pytest.mark.parametrize("noise", [cirq.bit_flip(1), cirq.X])
@pytest.mark.parametrize(
    "moments",
    [[[cirq.measure(A, B)]], [[cirq.X(A)], [cirq.measure(A, B)]], [[cirq.measure(A), cirq.X(B)], [cirq.measure(B)]]],
)
def test_the_samplers_noise_is_that_of_with_noise(moments, noise):
    # On each of these circuits, the `noise=` of one of Cirq's simulators gives something else.
    circuit = cirq.Circuit(map(cirq.Moment, moments))
    expected = cirq.DensityMatrixSimulator().run(circuit.with_noise(noise))
    assert ConcordantSampler(noise=noise).run(circuit) == expected


def test_the_sampler_logs_each_note_once(caplog):
    sampler = ConcordantSampler(noise=cirq.KrausChannel.from_channel(cirq.amplitude_damp(0.3)))
    for _ in range(2):
        sampler.run(cirq.Circuit(cirq.measure(A)))
    assert caplog.messages == [f"note: {note}" for note in sampler.reports[0].notes] != []
