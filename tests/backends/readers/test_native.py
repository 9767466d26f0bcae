import json
from fractions import Fraction

import pytest

import concordant_core as cc
from concordant_core._circuit.quantum.channels import kraus_terms
from tests.support.circuits import gate, native


def json_lines(*gates, **more):
    head = json.dumps(native([2, 3], None, [], **more))[:-1].replace('"gates": []', '"gates": [\n@]')
    return head.replace("@", ",\n".join(map(json.dumps, gates))) + "}"


def test_channels_are_those_that_python_builds():
    operators = [[[1, 0], [0, 1]], [[0, 1], [1, 0]]]
    read = cc.loads(
        json_lines(
            gate("amplitude_damp", 0, params=[0.36, "1/4"]),
            gate("depolarize", 1, params=["1/3"], when={"0": 1}),
            {"kraus": operators, "weights": ["3/4", 0.25], "targets": [0]},
            {"paulis": {"Y": "1/8"}, "targets": [0]},
            bits=1,
            measure=[],
        )
    )
    built = cc.Circuit([2, 3])
    built.add_bits("bits", 1)
    built.add_channel("amplitude_damp", 0, params=["9/25", "1/4"])
    built.add_channel("depolarize", 1, params=["1/3"], when={0: 1})
    built.add_kraus(operators, 0, weights=["3/4", "1/4"]).add_pauli_noise({"Y": "1/8"}, 0)
    for ours, theirs in zip(read.operations, built.operations, strict=True):
        assert (ours.qudits, ours.conditions) == (theirs.qudits, theirs.conditions)
        assert kraus_terms(ours.action) == kraus_terms(theirs.action)


def test_a_readout_error_has_a_probability_or_a_table():
    flips = {"name": "readout_error", "bits": [0], "params": [0.1]}
    decays = {"name": "readout_error", "bits": [0], "table": [[1, 0], ["1/4", "3/4"]]}
    first, second = cc.loads(json_lines(flips, decays, bits=1, measure=[])).operations
    assert first.action.table[0] == (Fraction(9, 10), Fraction(1, 10))
    assert second.action.table == ((1, 0), (Fraction(1, 4), Fraction(3, 4)))


def test_a_whole_number_may_be_spelled_as_a_decimal():
    text = json.dumps(
        native([2.0, 3.0], [1.0, 0.0], [{"permutation": [2.0, 0, 1], "targets": [1.0]}]) | {"version": 1.0}
    )
    assert cc.compile(cc.loads(text.replace("3.0", "3e0"))).probabilities() == {"12": 1}


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        (json_lines(gate("x", 0), gate("cx", 0, 0)), 3, "repeated"),
        (json_lines(gate("h", 1)), 2, "acts on qubits"),
        (json_lines(gate("x", 0), gate("x", 2)), 3, "no qudit 2"),
        (json_lines(gate("x", True)), 2, "whole number"),
        (json_lines(gate("x", 0.5)), 2, "whole number"),
        (json_lines(gate("x", 0, control=[1])), 2, "no key 'control'"),
        (json_lines(gate("x", 0, controls=[1], control_values=[3])), 2, "cannot have the value 3"),
        (json_lines({"matrix": [[0.7071, 0.7071], [0.7071, -0.7072]], "targets": [0]}), 2, "not unitary"),
        (json_lines({"permutation": [0, 0, 1], "targets": [1]}), 2, "each of the numbers"),
        (json_lines({"name": "phase_oracle", "function": "q0 & q1"}), 2, "qubits only"),
        (json_lines(gate("measure", 0, bit=0)), 2, "no classical bit"),
        (json_lines(gate("reset", 0, when={"256": -1})), 2, "no classical bit 256"),
        (json_lines(measure=[{"qudit": 0, "basis": [[1, 1], [1, 0]]}]), 2, "not orthogonal"),
        (json_lines(gate("x", 0), gate("bit_flip", 0, params=[1.5])), 3, "not a probability"),
        (json_lines(gate("bit_flip", 0)), 2, "needs the key 'params'"),
        (json_lines(gate("bitflip", 0, params=[0])), 2, "did you mean 'bit_flip'"),
        (json_lines(gate("Measure", 0, bit=0), bits=1), 2, "unknown gate 'Measure'; did you mean 'measure'"),
        (json_lines(gate("Reset", 0, state="+")), 2, "did you mean 'reset'"),
        (json_lines(gate("DEPOLARIZE", 0, params=[0])), 2, "did you mean 'depolarize'"),
        (json_lines({"name": "ReadoutError", "bits": [0], "params": [0]}), 2, "did you mean 'readout_error'"),
        (json_lines({"name": "Phase_Oracle", "function": "q0"}), 2, "did you mean 'phase_oracle'"),
        (json_lines({"Name": "measure", "targets": [0], "bit": 0}), 2, "needs the key 'name'"),
        (json_lines(gate("mz", 0, bit=0)), 2, "unknown gate 'mz'"),
        (json_lines(gate("mine", 0, permutation=[1, 0])), 2, "no key 'name'"),
        (json_lines(gate("bit_flip", 0, params=[0], controls=[1])), 2, "no key 'controls'"),
        (json_lines(gate("pauli_channel", 0, params=[0.5, 0.5, 0.5])), 2, "more than 1"),
        (json_lines({"kraus": [[[1, 0], [0, 0]]], "targets": [0]}), 2, "do not sum to the identity"),
        (json_lines({"paulis": {"X": 0.5}, "targets": [1]}), 2, "does not fit"),
        (json_lines({"name": "readout_error", "bits": [0], "params": []}, bits=1), 2, "one probability"),
        (json.dumps(native([2], [{"probs": ["1/2", "1/3"]}])), 1, "sum to 5/6"),
        (json.dumps(native([2]) | {"version": 2}), 1, "version"),
        ('{"format": "concordant-circuit",\n"dims": [2,]}', 2, "not valid JSON"),
        ('{"dims": [2],\n"dims": [2]}', 2, "repeated"),
    ],
)
def test_faults_are_named_with_their_line(text, line, message):
    with pytest.raises(cc.InputError, match=f"<text>:{line}(:[0-9]+)?: .*{message}"):
        cc.loads(text)
