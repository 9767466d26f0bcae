import random
from collections import Counter
from fractions import Fraction

import pytest

import concordant_core as cc
from concordant_backends.readers.kickmix import building
from tests.support.kickmix import OPERANDS, random_lines, registers

kickmix = pytest.importorskip("kickmix")
# A register with qubits and bits, one that shares a qubit with it, and qubits and bits in none.
HEAD = registers(a="q0 b0 q1", b="q2 q1", c="b1 b2")
CERTAIN = [name for name in OPERANDS if name not in ("HMR", "R")]


def both_forms(text, tmp_path):
    kickmix.Circuit(text).to_file(tmp_path / "a.kmb", "kmb")
    return cc.loads(text), cc.load(tmp_path / "a.kmb")


def simulated(text, start, shots):
    """Each shot's outcome and phase, by the kickmix package."""
    circuit, simulator = kickmix.Circuit(text), kickmix.Simulator(shots, seed=1)
    simulator.use_same_registers_as(circuit)
    for shot in range(shots):
        for name, value in start.items():
            simulator.write_within_shot(name, shot, value)
    simulator.do(circuit)
    digits = [row for name in start for row in simulator.read_across_shots(name)]
    return [("".join(str(int(row[k])) for row in digits), simulator.read_shot_phase(k)) for k in range(shots)]


def random_start(rng):
    a = rng.randrange(8)
    start = {"a": a, "b": rng.randrange(2) | a >> 2 << 1, "c": rng.randrange(4)}
    sizes = {"a": 3, "b": 2, "c": 2}
    return start, {f"{name}[{k}]": value >> k & 1 for name, value in start.items() for k in range(sizes[name])}


@pytest.mark.parametrize("seed", range(25))
def test_outcomes_are_those_of_the_kickmix_package(seed, tmp_path, monkeypatch):
    monkeypatch.setattr(building, "_CHUNK", 7)
    rng = random.Random(seed)
    text = "\n".join([*HEAD, *random_lines(rng, 5, 4, 40, [*OPERANDS, "HMR", "BIT_STORE1"])])
    start, initial = random_start(rng)
    theirs = Counter(outcome for outcome, _ in simulated(text, start, 2048))
    for circuit in both_forms(text, tmp_path):
        program = cc.compile(circuit.set_initial(initial))
        assert program.report.verdict == "concordant"
        ours = program.probabilities()
        assert theirs.keys() == ours.keys()
        assert all(abs(theirs[outcome] / 2048 - ours[outcome]) < 0.05 for outcome in ours)


@pytest.mark.parametrize("seed", range(25))
def test_phases_are_those_of_the_kickmix_package(seed, tmp_path):
    rng = random.Random(seed)
    text = "\n".join([*HEAD, *random_lines(rng, 5, 4, 40, [*CERTAIN, "Z_POW", "BIT_STORE1"])])
    start, initial = random_start(rng)
    ((_, phase),) = simulated(text, start, 1)
    for circuit in both_forms(text, tmp_path):
        circuit.set_initial(initial)
        assert cc.verify(circuit, clean="none", phase=f"{int(8 * phase)} / 8")
        assert cc.verify(circuit, clean="none", phase=f"{int(8 * phase) + 1} / 8").verified is False


def test_registers_are_mixed_unless_they_are_set_and_other_qubits_are_0():
    text = "\n".join([*registers(k="b3", x="q1"), "CX q1 q0 if b3", "SWAP q0 q1"])
    assert cc.compile(cc.loads(text)).probabilities() == {"00": Fraction(1, 2), "10": 0.25, "11": 0.25}
    assert cc.compile(cc.loads(text, {"k": "mixed:1/3", "x": 1})).probabilities() == {
        "00": Fraction(2, 3),
        "11": Fraction(1, 3),
    }


def test_a_conditional_measurement_shows_no_discord():
    text = "\n".join([*registers(k="b0", x="q0"), "HMR q0 b1 if b0"])
    assert cc.check(cc.loads(text, {"x": "mixed:1/4"})).verdict == "concordant"


def test_a_measurement_is_really_in_the_x_basis():
    text = "\n".join([*registers(k="b0", x="q0"), "Z q0", "HMR q0 b0 if b0"])
    assert cc.compile(cc.loads(text, {"x": "+", "k": 1})).probabilities() == {"10": 1}
    assert cc.compile(cc.loads(text, {"x": "-", "k": 1})).probabilities() == {"00": 1}


def test_noise_spares_classical_inputs_and_global_phases():
    circuit = cc.loads("\n".join([*registers(k="b0", x="q0"), "NEG"]), {"k,x": 0})
    circuit.add_noise("measure", "bit_flip", ["1/4"]).add_noise("gates", "depolarize", ["1/2"])
    assert cc.compile(circuit).probabilities() == {"00": 0.75, "01": 0.25}


@pytest.mark.parametrize("name", ["r0", "r1", "r2", "r1_", "q", "q1", "b", "b0", "result", "condition", "inputs"])
def test_a_register_may_have_a_name_that_the_reader_would_use(name, tmp_path):
    text = f'APPEND_TO_REGISTER q0 r0\nREGISTER r0 "{name}"\nAPPEND_TO_REGISTER q1 r1\nAPPEND_TO_REGISTER b0 r1\nX q1'
    other = "r1_" if name == "r1" else "r1"
    for circuit in both_forms(text, tmp_path):
        assert cc.verify(circuit, claims=[f"{name} == old({name})", f"{other} == old({other}) ^ 1"])
        assert cc.compile(circuit.set_initial({name: 1, other: 0})).probabilities() == {"110": 1}
        assert ["is called r1_" in note for note in circuit.notes] == [True] * (name == "r1")
