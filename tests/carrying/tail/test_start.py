"""Circuits that end in a tail."""

import random
from fractions import Fraction

import pytest
from qiskit import QuantumCircuit
from qiskit.quantum_info import Statevector

import concordant_core as cc
from tests.support import dense
from tests.support.circuits import gate, load, native, toffoli
from tests.support.deep_circuits import anything, layers, methods
from tests.support.differential import only_tail


def statevector(count, gates):
    circuit = QuantumCircuit(count)
    for step in gates:
        getattr(circuit, step["name"])(*map(float, step.get("params", ())), *step["targets"])
    return Statevector(circuit)


def test_a_pure_circuit_of_14_qubits_is_answered():
    gates = layers(14, 16)
    program, state = cc.compile(load(native([2] * 14, None, gates))), statevector(14, gates)
    assert methods(program) == ["tail"]
    expected = {outcome[::-1]: p for outcome, p in state.probabilities_dict().items()}
    dense.assert_close(program.probabilities(digits=15), expected, 1e-14)
    ends = {outcome[::-1]: p for outcome, p in state.probabilities_dict([0, 6, 13]).items()}
    dense.assert_sampled_from(program.counts(50_000, 1, bits=[0, 6, 13]), ends)


def test_a_window_that_was_chosen_bounds_a_tail_too():
    circuit = load(native([2] * 8, None, layers(8, 10)))
    assert cc.Config().window == 6
    assert methods(cc.compile(circuit, cc.Config().replace(sampler="numpy"))) == ["tail"]
    with pytest.raises(cc.DiscordError, match="or leaving out --window"):
        cc.compile(circuit, cc.Config(window=6))
    with pytest.raises(cc.DiscordError, match="--limit amplitudes=256"):
        cc.compile(circuit, cc.Config(limits=cc.Limits(amplitudes=128)))
    with pytest.raises(cc.DiscordError, match="without --window 0"):
        cc.compile(circuit, cc.Config(window=0))


@pytest.mark.parametrize("count", [2, 5])
def test_any_angles_among_measurements_resets_and_channels_are_answered(count):
    spec = anything(random.Random(count), count, 80)
    program = cc.compile(load(spec), cc.Config(limits=cc.Limits(exact_work=10**5)))
    dense.assert_sampled_from(program.counts(50_000, 1), dense.distribution(spec))
    dense.assert_close(program.probabilities(digits=15), dense.distribution(spec), 1e-13)


def test_short_values_are_exact():
    gates = [*(gate("h", q) for q in range(8)), *(gate("cz", q, (q + 1) % 8) for q in range(8))]
    spec = native([2] * 8, None, [*gates, gate("t", 0), *gates])
    with only_tail():
        law = cc.compile(load(spec)).probabilities()
    dense.assert_close(law, dense.distribution(spec))
    assert sum(law.values()) == 1


def test_a_tail_starts_where_windows_stop_if_the_whole_circuit_is_too_wide():
    """Transpiled Toffolis on many thermal qubits steer a pocket, which is then measured in the middle."""
    logic = [(k % 30, (k + 1) % 30, (k + 3) % 30) for k in range(60)]
    pocket = [step | {"targets": [30 + q for q in step["targets"]]} for step in layers(7, 8)]
    late = [gate("cx", 0, 30), *pocket, gate("measure", 33, bit=0), gate("h", 33, when={"0": 1}), *pocket]
    initial, measure = ["mixed:1/4"] * 30 + ["0"] * 7, [0, 30, 33, {"bit": 0}]
    gates = [*(step for on in logic for step in toffoli(*on)), *late]
    program = cc.compile(load(native([2] * 37, initial, gates, bits=1, measure=measure)))
    assert methods(program)[-1] == "tail"
    assert len(methods(program)) > 1
    plain = cc.compile(load(native([2] * 30, initial[:30], [gate("ccx", *on) for on in logic])))
    narrow = [step | {"targets": [max(q - 29, 0) for q in step["targets"]]} for step in late]
    control = f"mixed:{plain.probability('1', [0])}"
    expected = dense.distribution(native([2] * 8, [control, *"0" * 7], narrow, bits=1, measure=[0, 1, 4, {"bit": 0}]))
    dense.assert_sampled_from(program.counts(20_000, 1), expected)
    dense.assert_close(program.probabilities(digits=15), expected, 1e-13)


def test_readout_errors_and_events_follow_the_measurements():
    gates = layers(8, 8)
    circuit = load(native([2] * 8, None, gates))
    circuit.add_bits("c", 8)
    for qubit in range(8):
        circuit.measure(qubit, qubit)
    program = cc.compile(circuit.add_noise("measure", "bit_flip", ["1/10"]))
    both = statevector(8, gates).probabilities([2, 5])
    equal = (both[0] + both[3]) * 0.82 + (both[1] + both[2]) * 0.18
    assert abs(float(program.event_probability("c[2] == c[5]", digits=15)) - equal) < 1e-13
    estimate = program.event_estimate("c[2] == c[5]", 20_000, 1, confidence=0.9999)
    assert estimate.low < equal < estimate.high


def test_verify_proves_nothing_false_about_a_bit_that_a_tail_records():
    circuit = load(native([2] * 8, None, layers(8, 8)))
    circuit.add_bits("c", 1)
    circuit.measure(3, 0)
    with only_tail():
        assert cc.verify(circuit.add("h", 3), ["c == 0"], phase="any").verified is not True


def test_wide_depolarizing_and_qutrits():
    gates = [gate("fourier", 0), gate("sum", 0, 1), gate("h", 2), gate("depolarize", 0, 1, 2, params=["1/3"])]
    spec = native([3, 3, 2], None, [*gates, gate("sum", 0, 1), gate("fourier", 0), gate("h", 2)])
    with only_tail():
        law = cc.compile(load(spec)).probabilities()
    dense.assert_close(law, dense.distribution(spec))
    assert all(isinstance(p, Fraction) for p in law.values())
