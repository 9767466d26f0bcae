"""Passing discord, measurement, reset and classical control."""

import pickle
import random
from fractions import Fraction

import pytest

import concordant_core as cc
from tests.support import dense
from tests.support.circuits import gate, load, native, toffoli


def interleaved(gates, rng):
    """Another order of the same circuit, as a transpiler might leave it."""
    gates, order = list(gates), []
    while gates:
        busy, ready = set(), []
        for index, item in enumerate(gates):
            if busy.isdisjoint(item["targets"]):
                ready.append(index)
            busy.update(item["targets"])
        order.append(gates.pop(rng.choice(ready)))
    return order


def test_interleaved_toffolis_fit_in_the_window():
    rng, count = random.Random(0), 14
    triples = [rng.sample(range(count), 3) for _ in range(30)]
    initial = [rng.choice(["0", "1", "mixed:1/4", "mixed:1/4"]) for _ in range(count)]
    gates = interleaved([piece for triple in triples for piece in toffoli(*triple)], rng)
    program = cc.compile(load(native([2] * count, initial, gates)))
    plain = cc.compile(load(native([2] * count, initial, [gate("ccx", *triple) for triple in triples])))
    assert program.report.verdict == "discordant"
    assert all(window["closed"] is not None and window["size"] <= 6 for window in program.report.windows)
    assert program.probabilities() == plain.probabilities()


def ghz(count):
    return load(native([2] * count, None, [gate("h", 0), *(gate("cx", k, k + 1) for k in range(count - 1))]))


def test_a_window_can_last_to_the_measurement():
    program = cc.compile(ghz(6))
    assert program.report.windows == ({"qudits": list(range(6)), "size": 6, "opened": 1, "closed": None},)
    assert program.probabilities() == {"000000": Fraction(1, 2), "111111": Fraction(1, 2)}
    assert program.expectation("XXXXYY") == -1


@pytest.mark.parametrize(("window", "gate_index", "size"), [(3, 3, 4), (0, 1, 2)])
def test_past_the_window_the_gate_block_and_size_are_named(window, gate_index, size):
    circuit = ghz(8)
    for qubit in [*range(8)] * 2:
        circuit.add("ry", qubit, params=["pi/3"]).add("cx", qubit, (qubit + 3) % 8)
    with pytest.raises(cc.DiscordError, match="Try --window 8" if window else "without --window 0") as caught:
        cc.compile(circuit, cc.Config(window=window))
    declined = pickle.loads(pickle.dumps(caught.value)).report.declined
    assert (declined["gate"], declined["size"], declined["qudits"]) == (gate_index, size, list(range(size)))


def test_many_classical_controls_count_as_one_in_a_window():
    circuit = cc.Circuit(31, {"0-29": "mixed:9/10"}).add("h", 30, controls=range(30))
    assert cc.compile(circuit).probability("1", bits=[30]) == Fraction(9, 10) ** 30 / 2


def test_teleportation_closes_its_window():
    circuit = cc.Circuit(3).add("ry", 0, params=["3/10"]).add("h", 1).add("cx", 1, 2).add("cx", 0, 1).add("h", 0)
    first, second = circuit.measure(0), circuit.measure(1)
    program = cc.compile(circuit.add("x", 2, when={second: 1}).add("z", 2, when={first: 1}))
    assert program.expectation("X2") == cc.exact("sin(3/10)")
    assert program.report.windows[0]["closed"] == 8


def test_a_witness_that_rests_on_a_discarded_label_proves_no_discord():
    # Qubit 0 is maximally mixed and alone once its partner is reset, so the state is concordant.
    gates = [gate("cx", 0, 1), gate("reset", 1), gate("ch", 2, 0)]
    spec = native([2, 2, 2], ["mixed", "0", "mixed:1/3"], gates)
    program = cc.compile(load(spec))
    assert dense.Dense(spec).run() is None
    assert (program.report.verdict, program.report.gate) == ("concordant", None)
    dense.assert_close(program.probabilities(), dense.distribution(spec))


def test_a_reset_after_a_measurement_hides_nothing():
    circuit = cc.Circuit(2, ["mixed:1/3", "0"])
    bit = circuit.measure(0)
    assert cc.check(circuit.reset(0).add("h", 0, when={bit: 1})).verdict == "discordant"


def test_a_measurement_before_other_gates_acts_where_it_stands():
    gates = [gate("cx", 1, 0), gate("h", 1), gate("h", 0), gate("measure", 0, bit=0), gate("ch", 2, 1), gate("x", 2)]
    spec = native([2, 2, 2], ["0", "mixed", "mixed:1/3"], gates, bits=1)
    assert dense.Dense(spec).run() is None
    assert cc.check(load(spec)).verdict != "discordant"


def test_long_rotations_in_a_window_are_sampled_without_multiplying_out():
    gates = [gate("ry", q, params=[f"pi*0.{1234567 * (q + 1)}"]) for q in (0, 1)]
    gates += [gate("cz", 0, 1), gate("rx", 0, params=["pi*0.0298311566"]), gate("rx", 1, params=["pi*0.7273849664"])]
    spec = native([2, 2], ["mixed:1/4", "0"], gates)
    dense.assert_sampled_from(cc.compile(load(spec)).counts(20_000, 1), dense.distribution(spec))
