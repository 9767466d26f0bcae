import json
import random
from fractions import Fraction

import pytest
import stim

import concordant_core as cc
from concordant_core.interfaces.finders import Algebra
from tests.support import circuits, dense, evidence
from tests.support.circuits import BELL, ROTATION, SURD, gate, load, native


def outcome(report):
    return report.verdict, report.gate


@pytest.mark.parametrize("diagnoser", ["eastin", "affine", "exhaustive", "sat"])
@pytest.mark.parametrize(
    ("second", "verdict"), [(Fraction(1, 3), "concordant"), (Fraction(10**30 + 1, 3 * 10**30), "discordant")]
)
def test_a_difference_below_any_float_is_seen(diagnoser, second, verdict):
    circuit = cc.Circuit(2, ["mixed:1/3", f"mixed:{second}"]).add_matrix(ROTATION, 0, 1)
    assert cc.check(circuit, cc.Config(diagnosers=[diagnoser])).verdict == verdict


@pytest.mark.parametrize("diagnoser", ["eastin", "affine", "exhaustive", "sat"])
@pytest.mark.parametrize(("third", "verdict"), [("1/7", "concordant"), ("1/8", "discordant")])
def test_products_of_odds_can_coincide(diagnoser, third, verdict):
    rows = [[5 * (r == c) for c in range(8)] for r in range(8)]
    rows[1][1], rows[1][6], rows[6][1], rows[6][6] = 3, -4, 4, 3
    circuit = cc.Circuit(3, ["mixed:1/3", "mixed:1/4", f"mixed:{third}"]).add_matrix(rows, 0, 1, 2)
    assert cc.check(circuit, cc.Config(diagnosers=[diagnoser])).verdict == verdict


def test_irrational_odds_that_coincide_are_never_called_different():
    # Odds of sqrt(2), sqrt(2) and 2.
    rows = [[5 * (r == c) for c in range(8)] for r in range(8)]
    rows[1][1], rows[1][6], rows[6][1], rows[6][6] = 3, -4, 4, 3
    circuit = cc.Circuit(3, ["mixed:2 - sqrt(2)", "mixed:2 - sqrt(2)", "mixed:2/3"]).add_matrix(rows, 0, 1, 2)
    assert cc.check(circuit).verdict == "concordant"
    assert cc.check(circuit, cc.Config(diagnosers=["sat"])).verdict == "undecided"


@pytest.mark.parametrize(
    ("initial", "before", "basis"),
    [
        (["mixed:1/5", "mixed"], [], "x"),
        (["mixed", "mixed:1/5"], [], "z"),
        (["mixed", "mixed:1/5"], [gate("cx", 0, 1)], "y"),
    ],
)
def test_the_state_settles_the_bell_gate_in_each_of_its_three_ways(initial, before, basis):
    measure = [{"qudit": q, "basis": basis} for q in (0, 1)]
    spec = native([2, 2], initial, [*before, {"matrix": BELL, "targets": [0, 1]}], measure=measure)
    program = cc.compile(load(spec))
    assert program.report.verdict == "concordant"
    assert sorted(program.probabilities().values()) == [Fraction(1, 10)] * 2 + [Fraction(2, 5)] * 2


def test_evidence_tells_apart_bases_of_one_name_and_different_dimensions():
    spec = native([2, 3], ["+", "0"], [gate("sum", 0, 1)])
    report = cc.check(load(spec))
    evidence.recheck(spec, report.to_json())
    assert "entangled" in report.reason


def test_the_recheck_of_evidence_can_fail():
    spec = native([2, 2], ["mixed:1/3", "0"], [gate("ch", 0, 1)])
    report = json.loads(json.dumps(cc.check(load(spec)).to_json()))
    evidence.recheck(spec, report)
    report["evidence"]["operators"][1] = report["evidence"]["operators"][0]
    with pytest.raises(AssertionError, match="commute"):
        evidence.recheck(spec, report)


def test_a_cubic_basis():
    # The projector onto sum |v,v>, over the eigenvectors v of a matrix with an irreducible cubic, is rational.
    config = cc.Config()
    finder, algebra = config.create("finder", "slices"), Algebra(config)
    matrix = algebra.matrix([[0, 1, 0], [1, 0, 1], [0, 1, 1]])
    values = algebra.eigenvalues(matrix)
    assert sorted(round(float(value), 6) for value in values) == [-1.24698, 0.445042, 1.801938]
    assert (sum(values), values[0] * values[1] * values[2]) == (1, -1)
    vectors = [[1, x, x * x - 1] for x in values]
    pairs = [[a * b for a in v for b in v] for v in vectors]
    rows = [[sum(p[r] * p[c] / sum(x * x for x in p) for p in pairs) for c in range(9)] for r in range(9)]
    assert all(x.rational() is not None for row in rows for x in row)
    for spaces in finder.find([algebra.matrix(rows)], (3, 3), algebra):
        assert len(spaces) == 3
        assert all(space.commutes(matrix) and space.trace() == 1 for space in spaces)


def test_gates_with_hundreds_of_controls_stay_symbolic():
    circuit = cc.Circuit(302, {"all": "mixed:99/100", 300: "-", 301: "+"})
    circuit.add("x", 300, controls=[*range(300), 301]).measure(301, basis="x")
    program = cc.compile(circuit)
    assert program.report.methods == {"direct": 1}
    assert program.probability("1") == Fraction(99, 100) ** 300


def test_superposed_controls_of_any_number():
    def flipped(initial, target):
        circuit = cc.Circuit(201, {"all": initial, 200: target})
        for qubit in range(200):
            circuit.add("h", qubit)
        return outcome(cc.check(circuit.add("x", 200, controls=range(200))))

    assert flipped("0", "0") == ("discordant", 200)
    assert flipped("0", "+") == flipped("mixed", "0") == ("concordant", None)
    assert flipped("mixed:1/3", "0") == flipped("mixed:1/3", "-") == ("discordant", 200)


@pytest.mark.parametrize("target", ["0", "-", "+", "mixed:1/5"])
def test_discord_that_is_proved_on_part_of_a_wide_gate_is_real(target):
    controls = [{"probs": ["2/3", "1/3"], "basis": basis} for basis in "xyxx"]
    spec = native([2] * 6, [*controls, "mixed:1/4", target], [gate("x", 5, controls=list(range(5)))])
    report = cc.check(load(spec), cc.Config(limits=cc.Limits(finder_dimension=8)))
    assert report.gate == dense.Dense(spec).run() == (None if target == "+" else 0)
    if target != "+":
        assert report.evidence["projected"] == [[2, 1], [3, 1]]
        evidence.recheck(spec, report.to_json())


def test_oracles_on_several_clean_qubits():
    circuit = cc.Circuit(202, {"all": "mixed", "0,1": "+"})
    first, second = (" & ".join(f"q{k}" for k in range(start, start + 100)) for start in (2, 102))
    program = cc.compile(circuit.add_oracle(f"q0 & {first} ^ q1 & ~({second})"))
    assert program.expectation("X0") == -program.expectation("X1") == 1 - Fraction(2, 2**100)
    assert outcome(cc.check(circuit.add_oracle(f"(q0 | q1) & {first}"))) == ("discordant", 1)


def test_a_solver_past_its_budget_is_undecided_and_says_what_to_raise():
    circuit = cc.Circuit(43, {"0-39": "mixed:1/3", 41: "+"}).add("x", 40, controls=range(40)).add("ccx", 40, 41, 42)
    report = cc.check(circuit, cc.Config(options={"diagnoser.sat": {"conflicts": 0}}))
    assert outcome(report) == ("undecided", 1)
    assert "diagnoser.sat.conflicts" in report.reason
    assert outcome(cc.check(circuit)) == ("discordant", 1)


def test_the_fourier_transform_of_a_basis_state_on_60_qubits():
    value, count = 0x9E3779B97F4A7C1, 60
    circuit = cc.Circuit(count, [value >> k & 1 for k in range(count)])
    for target in range(count):
        circuit.add("h", target)
        for control in range(target + 1, count):
            circuit.add("cp", control, target, params=[f"pi/2^{control - target}"])
    program = cc.compile(circuit)
    turn = sum(Fraction(value >> k & 1, 2**k) for k in range(count))
    assert program.report.verdict == "concordant"
    assert program.expectation("Y0") == cc.exact(f"sin(pi*{turn})")


def test_a_long_sum_of_phases_is_undecided_and_names_the_limit():
    circuit = cc.Circuit([3])
    for k in range(1, 9):
        circuit.add("fourier", 0).add_matrix([[1, 0, 0], [0, f"exp(i/{3**k})", 0], [0, 0, f"exp(i/{7**k})"]], 0)
    report = cc.check(circuit, cc.Config(limits=cc.Limits(terms=64)))
    assert report.verdict == "undecided"
    assert "--limit terms=" in report.reason


def test_a_wide_clifford_circuit_agrees_with_stim():
    rng, count = random.Random(3), 120
    lines = [f"X_ERROR({0.5 if q % 2 else 0.05}) {q}" for q in range(count)]
    for _ in range(500):
        a, b = rng.sample(range(rng.randrange(2), count, 2), 2)
        lines.append(rng.choice([f"CX {a} {b}", f"CZ {a} {b}", f"S {a}", f"H {a}" if a % 2 else f"X {a}"]))
    text = "\n".join([*lines, "M " + " ".join(map(str, range(count)))])
    program = cc.compile(cc.loads(text))
    theirs = stim.Circuit(text).compile_sampler(seed=1).sample(40_000)
    assert program.report.methods["eastin"] > 10
    for bits in (rng.sample(range(0, count, 2), 3) for _ in range(10)):
        counts = {}
        for row in theirs[:, bits].astype(int).astype(str):
            counts["".join(row)] = counts.get("".join(row), 0) + 1
        dense.assert_sampled_from(counts, program.probabilities(bits))


def test_a_report_names_the_gate_its_line_and_its_qudits():
    text = json.dumps(native([2, 2, 2], None, [gate("h", 2), gate("x", 1), gate("cx", 2, 0)]), indent=0)
    report = cc.check(cc.loads(text))
    assert (report.gate, report.qudits) == (2, (2, 0))
    assert text.split("\n")[report.line] == '"name": "cx",'


def test_the_same_seed_gives_the_same_shots_for_every_field_and_finder():
    circuit = circuits.load(native([2, 2], ["mixed:1/4", "mixed"], [{"matrix": SURD, "targets": [0, 1]}]))
    configs = (cc.Config(), cc.Config(field="sympy", algebraic="companion", finder="lbf"))
    first, second = (cc.compile(circuit, config).sample(500, 1).packed() for config in configs)
    assert (first == second).all()
