import random
from collections import Counter
from fractions import Fraction

import pytest

import concordant_core as cc
from tests.support import circuits, dense

FORMS = [
    "{} == {}", "{} + {} > {}", "{} or {} and not {}", "{} == 1 and {} == 0", "({} ^ {}) & 1", "{} != 0 or {} < {}",
    "popcount(3 * {} + {}) == 1", "{} <= {} <= {}",
]  # fmt: skip


def reference(native, old):
    """The dense law of every qudit and bit at the end, and of the qudits `old` at the start, by their names."""
    dims, bits, items = native["dims"], native.get("bits", []), native["measure"]
    measured = [item["qudit"] for item in items if "qudit" in item]
    items = items + [{"qudit": q} for q in range(len(dims)) if q not in measured]
    names = [f"q{item['qudit']}" if "qudit" in item else f"bits[{item['bit']}]" for item in items]
    copies = [circuits.gate("measure", q, bit=len(bits) + k) for k, q in enumerate(old)]
    longer = native | {"bits": bits + [dims[q] for q in old], "gates": copies + native["gates"]}
    law = dense.distribution(longer | {"measure": items + [{"bit": copy["bit"]} for copy in copies]})
    return names + [f"old(q{q})" for q in old], law


def random_test(rng, names):
    """An expression, and the same as a function of an outcome of the reference."""
    form, chosen = rng.choice(FORMS), [rng.randrange(len(names)) for _ in range(3)]
    return form.format(*(names[k] for k in chosen)), lambda outcome: eval(
        form.format(*(outcome[k] for k in chosen)), {"popcount": int.bit_count}
    )


@pytest.mark.parametrize("family", ["clifford", "reversible", "qudits", "dynamic", "angles", "noisy_reversible"])
def test_events_agree_with_the_density_matrix(family, monkeypatch):
    answered = 0
    for seed in range(10):
        rng = random.Random(seed)
        monkeypatch.setattr("concordant_core._counting.events._FEW_OUTCOMES", 2**12 if seed % 2 else 1)
        native = circuits.FAMILIES[family](rng)
        old = [q for q in range(len(native["dims"])) if rng.random() < 0.3][:2]
        for q in old:
            native["initial"][q] = {"probs": ["1/3", "2/3"] + [0] * (native["dims"][q] - 2)}
        names, law = reference(native, old)
        (event, is_event), (given, is_given) = random_test(rng, names), random_test(rng, names)
        kept = {outcome: p for outcome, p in law.items() if is_given(outcome)}
        total, table = sum(kept.values()), Counter()
        try:
            program = cc.compile(circuits.load(native))
            found = program.event_probability(event)
            assert float(found) == pytest.approx(sum(p for o, p in law.items() if is_event(o)), abs=1e-10), seed
            if total < 1e-12:
                with pytest.raises(cc.InputError, match="never holds"):
                    program.probabilities(given=given)
                continue
            for outcome, p in kept.items():
                table[outcome[: len(program.dims)]] += p / total
            dense.assert_close(program.probabilities(given=given), table)
            likeliest = max(table, key=table.get)
            assert float(program.probability(likeliest, given=given)) == pytest.approx(table[likeliest]), seed
            dense.assert_sampled_from(program.counts(4000, seed, given=given), table)
            wanted = sum(p for outcome, p in kept.items() if is_event(outcome)) / total
            assert float(program.event_probability(event, given=given)) == pytest.approx(wanted, abs=1e-10), seed
            estimate = program.event_estimate(event, 4000, seed, given=given)
            dense.assert_sampled_from({1: estimate.hits, 0: estimate.kept - estimate.hits}, {1: wanted, 0: 1 - wanted})
            answered += 1
        except (cc.DiscordError, cc.UndecidedError):
            pass
    assert answered >= 5


def test_old_is_the_real_start_where_the_compiler_leans_on_a_symmetry():
    program = cc.compile(cc.Circuit(2, "mixed").add("h", 0).add("cx", 0, 1))
    assert program.report.verdict == "concordant"
    assert program.event_probability("q0 == old(q0)") == Fraction(1, 2)
    assert program.event_probability("q0 ^ q1 == old(q1)") == 1
    assert program.event_probability("q1 == old(q1)") == Fraction(1, 2)


def test_a_promise_does_not_cover_the_record_of_the_start():
    turn = [[5, 0, 0, 0], [0, 3, -4, 0], [0, 4, 3, 0], [0, 0, 0, 5]]
    program = cc.compile(cc.Circuit(2, "mixed:1/3").add_matrix(turn, 0, 1), cc.Config(trust_promise=True))
    assert program.report.verdict == "assumed"
    assert program.event_probability("q1 == old(q1)") == 1 - Fraction(4, 9) * Fraction(16, 25)


def test_a_record_that_spoils_a_symmetry_leaves_the_verdict_alone():
    circuit = cc.Circuit(2, "mixed").add("h", 0).add("cx", 0, 1).add("t", 1).add("h", 0)
    program = cc.compile(circuit, cc.Config(window=0))
    with pytest.raises(cc.UndecidedError, match=r"old\(\)") as caught:
        program.event_probability("q == old(q)")
    assert caught.value.report.verdict == "concordant"


def test_a_program_keeps_its_circuit_as_it_was():
    circuit = cc.Circuit(1, "mixed:1/3").add("x", 0)
    program = cc.compile(circuit)
    circuit.add("x", 0).set_initial("0")
    assert program.event_probability("q0 > old(q0)") == Fraction(2, 3)


def herald(size):
    circuit = cc.Circuit(size, "mixed:1/4")
    for qubit in range(1, size):
        circuit.add("cx", 0, qubit)
    return cc.compile(circuit)


def test_a_condition_can_leave_a_short_table_of_a_wide_outcome():
    rare = Fraction(1, 3**100 + 1)
    assert herald(100).probabilities(given="q[1:] == 0") == {"0" * 100: 1 - rare, "1" + "0" * 99: rare}
    with pytest.raises(cc.LimitError, match="--bits"):
        herald(100).probabilities(given="q[1] == 0")


@pytest.mark.parametrize("bits", [[], [9, 0], "0-6", "0-7", "q"])
def test_the_same_shots_are_kept_in_every_form(bits):
    program, ask = herald(10), {"bits": bits, "given": "q[9] != q[0]"}
    shots = program.sample(3000, 5, **ask)
    assert 600 < len(shots) < 900
    assert shots.counts() == program.counts(3000, 5, threads=2, **ask)
    assert b"".join(batch.packed().tobytes() for batch in program.stream(3000, 5, **ask)) == shots.packed().tobytes()
    dense.assert_sampled_from(shots.counts(), program.probabilities(bits, given=ask["given"]))


def test_a_rare_condition_is_not_called_impossible():
    program = herald(100)
    assert program.counts(100, 1, given="q == 0") == {}
    with pytest.raises(cc.UndecidedError, match="none of the 100 shots"):
        program.event_estimate("q0", 100, 1, given="q == 0")
    for draw in (program.counts, program.sample, program.estimate):
        with pytest.raises(cc.InputError, match="given: the condition never holds"):
            draw(100, 1, given="q[5] > q[6] > 0")


def test_many_qubits_measured_across_their_basis():
    circuit = cc.Circuit(40, "mixed:1/4")
    for qubit in range(40):
        circuit.add_matrix([[3, -4], [4, 3]], qubit)
    one = Fraction(3, 4) * Fraction(16, 25) + Fraction(1, 4) * Fraction(9, 25)
    assert cc.compile(circuit).event_probability("popcount(q) == 1") == 40 * one * (1 - one) ** 39


def test_values_of_registers():
    circuit = cc.Circuit()
    circuit.add_qudits("a", [3, 3])
    circuit.add_qudits("b", 3)
    program = cc.compile(circuit)
    assert program.values("12011") == {"a": 7, "b": 6}
    assert program.values("112", "b[1],b[2],a[0]") == {"b[1:3]": 3, "a[0]": 2}


@pytest.mark.parametrize("size", [2, 7], ids=["postponed", "wider than a window"])
def test_an_event_whose_exact_value_is_too_long_gets_proved_digits(size):
    rng, gates = random.Random(size), []
    for _ in range(28 // size):
        for q in range(size):
            gates += [circuits.gate(name, q, params=[f"{rng.randrange(1, 30000)}/9973"]) for name in ("ry", "rz")]
            gates.append(circuits.gate("cx", q, (q + 1) % size))
    initial = [{"probs": ["1/3", "2/3"]}] + [0] * (size - 1)
    native = circuits.native([2] * size, initial, gates, measure=[{"qudit": q} for q in range(size)])
    _, law = reference(native, [0])
    kept = {outcome: p for outcome, p in law.items() if outcome[0] != outcome[-1]}
    wanted = sum(p for outcome, p in kept.items() if outcome[1] == "1") / sum(kept.values())
    program, given = cc.compile(circuits.load(native), cc.Config(limits=cc.Limits(terms=64))), "q0 != old(q0)"
    event = program.event_probability("q & 2", given=given, digits=15)
    for bounds in (event, program.probabilities([1], given=given, digits=15)["1"]):
        assert 0 < bounds.high - bounds.low < 1e-15
        assert bounds.value == pytest.approx(wanted, abs=1e-12)
    estimate = program.event_estimate("q & 2", 4000, 1, given=given)
    dense.assert_sampled_from({1: estimate.hits, 0: estimate.kept - estimate.hits}, {1: wanted, 0: 1 - wanted})
