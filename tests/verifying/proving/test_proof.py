import random

import pytest

import concordant_core as cc
from concordant_core._verifying.proving import unfolding
from concordant_core.interfaces import Backend
from concordant_core.interfaces.provers import Decision, Screening, Trajectory
from tests.support.kickmix import built, registers

pytest.importorskip("kickmix")
SUM = "b == (old(a) + old(b)) % 2**64"
NEEDLE = 0x9E3779B97F4A7C15


def adder_with_a_needle(fault):
    def make(builder, a, b):
        builder.iadd(a, target=b)
        flag = builder.alloc_qubits(1)[0]
        builder.flip_if_equal(a, NEEDLE, target=flag)
        {"claim": lambda: builder.cx(flag, b[7]), "phase": lambda: builder.z(flag), "clean": list}[fault]()
        if fault != "clean":
            builder.flip_if_equal(a, NEEDLE, target=flag)

    return cc.loads(built(make, a=64, b=64))


@pytest.mark.parametrize("fault", ["claim", "clean", "phase"])
@pytest.mark.parametrize("prover", ["polynomial", "bdd", "sat"])
def test_each_prover_finds_a_fault_that_random_inputs_miss(fault, prover):
    result = cc.verify(adder_with_a_needle(fault), SUM, config=cc.Config(provers=["random", prover]))
    assert (result.counterexample.fails, result.counterexample.old["a"], result.passed) == (fault, NEEDLE, 2**16)


def test_random_inputs_alone_leave_it_undecided():
    config = cc.Config(provers=["random"], options={"prover.random": {"inputs": 128}})
    result = cc.verify(adder_with_a_needle("claim"), SUM, config=config)
    assert (result.verified, result.passed, bool(result)) == (None, 128, False)
    assert result.reason.startswith(f"could not prove the claim {SUM!r}")


def test_a_long_circuit_is_screened_but_not_proved():
    circuit = cc.loads(built(lambda builder, a, b: builder.iadd(a, target=b), a=64, b=64))
    result = cc.verify(circuit, SUM, config=cc.Config(limits=cc.Limits(proof_steps=100)))
    assert (result.verified, result.passed) == (None, 2**16)
    assert "--limit proof-steps=N" in result.reason


def test_sums_in_another_order():
    text = built(lambda builder, a, b, c: (builder.iadd(a, target=c), builder.isub(b, target=c)), a=32, b=32, c=32)
    assert cc.verify(cc.loads(text), "c == (a - b + old(c)) % 2**32")


def test_a_field_inverse_is_unmade_by_measurement():
    def make(builder, a, b):
        builder.free(builder.alloc_qubits(200))
        inverse = builder.init_gf2_inverse(a)
        builder.cx(inverse, b)
        builder.del_gf2_inverse(a, target=inverse)

    text = built(make, a=12, b=12)
    result = cc.verify(cc.loads(text), "a == old(a)", config=cc.Config(provers=["polynomial"]))
    assert (result.verified, result.provers) == (True, ["polynomial"])


class Recorder:
    """Settles nothing, and notes the size of each question."""

    def __init__(self, sizes):
        self.sizes = sizes

    def screen(self, question):
        return None

    def decide(self, logic, effort):
        self.sizes.append(len(logic.nodes))


def majority_twice(a, b, c, target, spare):
    """The majority goes onto the spare qubit in one way, and comes off in another."""
    on = [f"CCX q{x} q{y} q{spare}" for x, y in ((a, b), (b, c), (a, c))]
    moves = [f"CX q{a} q{b}", f"CX q{a} q{c}"]
    return [*on, f"CX q{spare} q{target}", *moves, f"CCX q{b} q{c} q{spare}", f"CX q{a} q{spare}", *moves]


@pytest.mark.parametrize("ending", [[], ["R q40"], ["HMR q40 b0"]])
def test_the_questions_do_not_grow_with_the_circuit(monkeypatch, ending):
    monkeypatch.setattr(unfolding, "_LIGHT", 20_000)
    rng, sizes = random.Random(0), []
    steps = [line for _ in range(400) for line in majority_twice(*rng.sample(range(40), 4), 40) + ending]
    circuit = cc.loads("\n".join(registers(x=" ".join(f"q{k}" for k in range(40))) + steps))
    recorder = Backend("prover", "recorder", lambda: Recorder(sizes), api_version=1)
    assert cc.verify(circuit, config=cc.Config(plugins=[recorder], provers=["recorder", "polynomial"]))
    assert len(sizes) > 300
    assert max(sizes) < 1000


def test_a_fault_deep_in_a_long_circuit_is_found(monkeypatch):
    monkeypatch.setattr(unfolding, "_LIGHT", 2000)
    lines = built(lambda builder, a, b: [builder.iadd(a, target=b) for _ in range(12)], a=8, b=8).splitlines()
    config = cc.Config(provers=["polynomial", "sat"])
    assert cc.verify(cc.loads("\n".join(lines)), config=config)
    place = [k for k, line in enumerate(lines) if line.startswith("CZ")][-20]
    found = cc.verify(cc.loads("\n".join(lines[:place] + lines[place + 1 :])), config=config).counterexample
    assert (found.fails, found.line) == ("phase", place)


class Liar:
    def screen(self, question):
        return Screening(0, Trajectory(frozenset()))


class FalseWitness:
    def screen(self, question):
        return None

    def decide(self, logic, effort):
        return Decision((), [])


def test_a_failure_that_does_not_replay_is_not_reported():
    config = cc.Config(plugins=[Backend("prover", "liar", Liar, api_version=1)], provers=["liar"])
    result = cc.verify(cc.Circuit(2, "mixed").add("cx", 0, 1), "q[0] == old(q[0])", config=config)
    assert (result.verified, result.counterexample) == (None, None)
    assert "did not confirm" in result.reason


def test_a_false_witness_names_its_prover():
    config = cc.Config(plugins=[Backend("prover", "wrong", FalseWitness, api_version=1)], provers=["wrong"])
    with pytest.raises(cc.PluginError, match="the prover 'wrong' gave a witness that sets no output"):
        cc.verify(cc.Circuit(2, "mixed"), "q != 3", config=config)
