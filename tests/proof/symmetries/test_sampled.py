import json
import math
import random
from fractions import Fraction

import pytest

import concordant_core as cc
from tests.support import circuits, dense
from tests.support.paths import DATA

NO_SOLVER = cc.Config(diagnosers=["eastin", "exhaustive"])


def multiplier(n, gates=1):
    """An accumulator gains a·b and loses b·a. Each of the last gates keeps concordance just if it is 0 again."""
    a, b, total = range(n), range(n, 2 * n), range(2 * n, 3 * n)

    def product(x, y):
        places = [(i, j, k) for i in range(n) for j in range(n - i) for k in reversed(range(i + j, n))]
        return [(total[k], [x[i], y[j], *total[i + j : k]]) for i, j, k in places]

    circuit = cc.Circuit(3 * n + 1, {f"0-{2 * n - 1}": "mixed:1/3", 3 * n: "mixed:1/4"})
    for qubit, controls in product(a, b) + product(b, a)[::-1]:
        circuit.add("x", qubit, controls=controls)
    for k in range(gates):
        circuit.add("ch", total[-1 - k], 3 * n)
    return circuit


def test_a_multipliers_ancillas_are_assumed_where_the_solver_gives_up():
    config = cc.Config(options={"diagnoser.sat": {"conflicts": 1000}})
    undecided = cc.check(multiplier(12), config)
    assert (undecided.verdict, undecided.sampled) == ("undecided", None)
    assert "--sample-symmetries" in undecided.reason
    program = cc.compile(multiplier(12), config.replace(sample_symmetries=10**5))
    report = program.report
    assert (report.verdict, report.methods["sampled"], report.sampled["gates"]) == ("assumed", 1, [undecided.gate])
    assert math.log(2e6) / 10**5 <= report.sampled["total_variation"] < 1.5e-4
    assert program.sample(40_000, 1).array()[:, -1].mean() == pytest.approx(1 / 4, abs=0.01)


def test_a_symmetry_that_is_proved_is_not_sampled():
    report = cc.check(multiplier(3), cc.Config(sample_symmetries=100))
    assert (report.verdict, report.sampled) == ("concordant", None)


def test_the_bounds_of_several_gates_add():
    sampled = cc.check(multiplier(12, gates=3), NO_SOLVER.replace(sample_symmetries=10**4)).sampled
    least = sum(math.log(k * (k + 1) / (1 - sampled["confidence"])) for k in (1, 2, 3)) / 10**4
    assert len(sampled["gates"]) == 3
    assert least <= sampled["total_variation"] < 1.05 * least


def test_the_bound_holds_for_the_needle_although_its_symmetry_is_false():
    """The last gate entangles qubits 61 and 62 just if qubit 60 is 1, and then 62 is 1 half the time."""
    circuit = cc.load(DATA / "needle_hit.json")
    assert cc.check(circuit).verdict == "discordant"
    program = cc.compile(circuit, NO_SOLVER.replace(sample_symmetries=10**5))
    *reversible, hit, _, _ = circuit.operations[:-3]
    bits = [*hit.action.control_values]
    for gate, (*controls, target), _, _ in reversed(reversible):
        bits[target] ^= tuple(bits[c] for c in controls) == gate.control_values
    needle = math.prod(Fraction(2 - bit, 3) for bit in bits)
    assert program.report.verdict == "assumed"
    assert 0 < needle < program.report.sampled["total_variation"]
    assert not program.sample(10_000, 1).array()[:, [0, 2]].any()


def needle(chance):
    """One input in 2^14, which a search among the possible ones misses. Each of its bits has this chance."""
    bias = {"0-13": f"mixed:{chance}", 15: "+"}
    return cc.Circuit(17, bias).add("x", 14, controls=range(14)).add("ccx", 14, 15, 16)


def test_trajectories_come_from_the_state_and_so_find_a_likely_needle():
    config = cc.Config(diagnosers=[], sample_symmetries=2000)
    assert cc.check(needle("4/5"), config.replace(sample_symmetries=0)).verdict == "undecided"
    report = cc.check(needle("4/5"), config)
    assert (report.verdict, report.sampled) == ("discordant", None)
    assert report.evidence["witnesses"]


def test_a_needle_near_the_bound_is_missed_for_some_seeds_and_then_is_within_it():
    chance, verdicts = Fraction(3, 5) ** 14, []
    for seed in range(10):
        config = cc.Config(diagnosers=[], sample_symmetries=1000, symmetry_seed=seed)
        program = cc.compile(needle("3/5"), config)
        verdicts.append(program.report.verdict)
        assert cc.check(needle("3/5"), config).verdict == verdicts[-1]
        error = abs(program.probability("1", [16]) - chance / 2)
        assert 0 < error < program.report.sampled["total_variation"] if program.report.sampled else error == 0
    assert set(verdicts) == {"assumed", "discordant"}


def test_equal_products_of_different_probabilities_are_no_witness():
    """The swap within the class takes the input (0, 0) to (1, 1), and 1/3 · 2/3 = 2/3 · 1/3."""
    circuit = cc.Circuit(2, ["mixed:1/3", "mixed:2/3"]).add("cx", 0, 1)
    circuit.add("h", 0, controls=[1], control_values=[0])
    assert cc.check(circuit).verdict == "concordant"
    assert cc.check(circuit, cc.Config(diagnosers=[], sample_symmetries=1000)).verdict == "assumed"


@pytest.mark.parametrize("family", ["clifford", "reversible", "wide"])
def test_with_no_diagnoser_small_circuits_keep_their_outcomes_and_never_gain_a_proof(family):
    config, assumed = cc.Config(diagnosers=[], sample_symmetries=50_000), 0
    for seed in range(40):
        spec = circuits.FAMILIES[family](random.Random(seed))
        program = cc.compile(circuits.load(spec), config)
        if program.report.sampled:
            assumed += 1
            assert program.report.verdict in ("assumed", "undecided")
            dense.assert_close(program.probabilities(), dense.distribution(spec))
    assert assumed


def test_with_hidden_wires_a_symmetry_is_accepted_but_a_witness_proves_nothing():
    def verdict(*last):
        circuit = cc.Circuit(4, {"0,2,3": "mixed:1/4"}).add_channel("bit_flip", 0, params=[0.1])
        circuit.add("ccx", 0, 2, 1).add("cx", 2, 0).add("ccx", 0, 2, 1)
        for control in last:
            circuit.add("cx", control, 1)
        return cc.check(circuit.add("ch", 1, 3), cc.Config(diagnosers=[], counters=[], sample_symmetries=1000)).verdict

    # Qubit 1 is now a copy of qubit 2, whatever the noise did.
    assert (verdict(2), verdict(0)) == ("assumed", "undecided")


def test_discord_after_a_sampled_symmetry_is_not_called_proved():
    circuit = needle("1/2").add("cx", 15, 16)
    report = cc.check(circuit, cc.Config(diagnosers=[], sample_symmetries=1000))
    assert (report.verdict, report.gate, report.evidence, report.sampled["gates"]) == ("undecided", 2, None, [1])


def test_every_form_of_the_report_has_the_bound_and_no_value_is_called_exact(cli, folder):
    flags = (DATA / "needle_hit.json", "--diagnosers", "exhaustive", "--sample-symmetries", "1e4")
    checked = cli("check", *flags, "--json")
    assert (checked.status, checked.json["verdict"], checked.json["sampled"]["total_variation"]) == (
        0,
        "assumed",
        0.00146,
    )
    sentence = "With confidence 0.999999, the state and its outcomes are within 0.00146"
    assert sentence in cli("check", *flags).out
    assert cli("report", *flags, "--out", "r.html").status == cli("compile", *flags, "--out", "p.json").status == 0
    assert sentence in (folder / "r.html").read_text()
    saved = cli("probs", "p.json", "--bits", "1", "--json")
    assert saved.json["sampled"] == checked.json["sampled"]
    assert saved.json["probabilities"]["0"] == {"exact": None, "assumed": "1/2", "value": 0.5}
    shown = cli("probs", "p.json", "--bits", "1")
    assert (shown.out.splitlines()[0], sentence in shown.err) == ("0 0.5 1/2 (assumed)", True)
    program = json.loads((folder / "p.json").read_text())
    program["report"]["verdict"] = "concordant"
    (folder / "p.json").write_text(json.dumps(program))
    assert cli("sample", "p.json").status == 2


def test_verify_never_rests_on_a_sampled_symmetry():
    config = cc.Config(diagnosers=[], sample_symmetries=1000)
    assert cc.check(needle("1/2"), config).verdict == "assumed"
    assert cc.verify(needle("1/2"), "q16 == 0", phase="any", config=config).verified is not True


def test_a_question_about_the_start_rests_on_no_test_that_the_report_lacks():
    """Qubit 15 is maximally mixed, but not beside a record of its start. That shows only on the needle."""
    circuit = cc.Circuit(16, {"0-13,15": "mixed"}).add("x", 14, controls=range(14)).add("ch", 14, 15)
    program = cc.compile(circuit, cc.Config(diagnosers=["eastin"], sample_symmetries=100))
    assert (program.report.verdict, program.event_probability("q15 != old(q15)")) == ("concordant", Fraction(1, 2**15))


def test_digits_that_rest_on_a_sampled_symmetry_are_not_given_as_proved_bounds(cli):
    circuit = needle("1/3")
    for k in range(1, 12):
        circuit.add("ry", k, params=[f"1/{k * k + 100}"])
    cc.compile(circuit, cc.Config(diagnosers=[], sample_symmetries=1000)).save("p.json")
    (entry,) = (
        cli("probs", "p.json", "--outcome", "0" * 17, "--limit", "terms=4", "--json").json["probabilities"].values()
    )
    assert (entry.keys(), entry["assumed"][:5]) == ({"exact", "value", "assumed"}, "from ")
