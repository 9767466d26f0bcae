"""Windows whose gates wait, and samples from enclosures of their probabilities."""

import json
import pickle
from dataclasses import replace
from fractions import Fraction
from math import prod

import pytest

import concordant_core as cc
from concordant_core._api.program import question_of
from concordant_core._carrying.windows.postponed import Postponed
from concordant_core._labels.digits import all_labels
from concordant_core._numbers.vectors import standard_basis
from concordant_core._sampling import enclosures
from concordant_core._sampling.enclosures import Enclosure
from tests.support import dense
from tests.support.circuits import gate, load, native, toffoli
from tests.support.deep_circuits import layers

IMPATIENT = cc.Config(limits=cc.Limits(window_work=1))


def test_a_deep_variational_circuit_is_sampled_and_its_values_are_bounded(tmp_path):
    spec = native([2] * 4, ["mixed:1/4", "0", "mixed:1/3", "+"], layers(4, 12))
    program = cc.compile(load(spec))
    counts = program.counts(200_000, 1)
    dense.assert_sampled_from(counts, dense.distribution(spec))
    assert [(window["qudits"], window["closed"]) for window in program.report.windows] == [([0, 1, 2, 3], None)]
    program.save(tmp_path / "p.json")
    assert cc.load_program(tmp_path / "p.json").counts(200_000, 1) == counts
    with pytest.raises(cc.UndecidedError, match=r"too long to write out.*digits=15"):
        program.probabilities()
    dense.assert_close(program.probabilities(digits=15), dense.distribution(spec), 1e-13)
    with pytest.raises(cc.InputError, match="no classical circuit"):
        program.to_qasm()


def test_a_concordant_qubit_with_a_long_basis_is_sampled():
    gates = [gate(name, 0, params=[f"0.{3**k}"]) for k, name in enumerate(["rx", "ry"] * 4)]
    spec = native([2], ["mixed:1/4"], gates)
    program = cc.compile(load(spec))
    assert program.report.verdict == "concordant"
    dense.assert_sampled_from(program.counts(100_000, 1), dense.distribution(spec))


# Outcomes of probability 0 and biases of exactly 1/2 and 1/4, which no enclosure can pin down; and a qutrit.
EDGES = [
    native([2] * 3, None, [gate("h", 0), gate("cx", 0, 1), gate("cx", 1, 2), gate("ry", 2, params=["pi/3"])]),
    native([2, 3], ["mixed:1/3", "0"], [gate("fourier", 1, controls=[0]), gate("h", 0), gate("sum", 0, 1)]),
    native([2] * 2, ["+", "0"], [gate("cx", 0, 1), gate("rx", 1, params=["pi/2^45"]), gate("cx", 0, 1)]),
    native([2] * 3, ["mixed:1/5", "+", "1"], [gate("ch", 0, 1), *layers(3, 1)]),
]


def waiting(spec):
    program = cc.compile(load(spec), IMPATIENT)
    (block,) = program._state.postponed
    return program, block, {place: standard_basis(dimension) for place, dimension in enumerate(block.dims)}


@pytest.mark.parametrize("spec", EDGES)
def test_the_error_bound_holds_with_few_bits(spec, monkeypatch):
    _, block, bases = waiting(spec)
    monkeypatch.setattr(enclosures, "_GUARD_BITS", 0)
    weights, table = enclosures._weights(block, bases, 17), block.exact.ensemble.outcomes(bases)
    for row, labels in zip(weights, block.labels, strict=True):
        pairs = zip(row.flatten(), table[labels], strict=True)
        assert max(abs(weight**0.5 - float(p) ** 0.5 * 2**17) for weight, p in pairs) <= 2


@pytest.mark.parametrize("spec", [EDGES[0], *EDGES[2:]])
def test_the_coins_multiply_to_the_exact_probabilities(spec):
    _, block, bases = waiting(spec)
    law, table = Enclosure(block, bases), block.exact.ensemble.outcomes(bases)

    def chance(index, bits):
        case = index, bits[:-1]
        one = Fraction(law.digits(256).get(case, 0), 2**256) * law._second.get(case, 1)
        return one if bits[-1] else 1 - one

    for index, labels in enumerate(block.labels):
        for bits, p in zip(all_labels(block.dims), table[labels], strict=True):
            drawn = prod(chance(index, bits[: k + 1]) for k in range(len(bits)))
            assert -Fraction(1, 2**250) < drawn - p < Fraction(1, 2**250)


@pytest.mark.parametrize("spec", EDGES)
def test_coins_that_run_out_of_digits_get_more_and_give_the_same_shots(spec):
    program = waiting(spec)[0]
    dense.assert_sampled_from(program.counts(50_000, 2), dense.distribution(spec))
    job = question_of(program).job(64, 2, 1)
    shallow = pickle.loads(pickle.dumps(replace(job, plan=replace(job.plan, depth=2))))
    for start in range(0, 640, 64):
        assert (next(shallow.chunks(start, start + 64)) == next(job.chunks(start, start + 64))).all()


def test_waiting_gates_are_carried_out_when_their_block_must_shrink(monkeypatch):
    gates = [piece for k in range(6) for piece in toffoli(k, k + 1, k + 2)]
    initial = ["mixed:1/4"] * 8
    config, caught_up, catch_up = cc.Config(window=3, limits=cc.Limits(window_work=400)), [], Postponed.hand_on
    monkeypatch.setattr(Postponed, "hand_on", lambda self, at: caught_up.extend(self._groups(at)) or catch_up(self, at))
    program = cc.compile(load(native([2] * 8, initial, gates)), config)
    plain = cc.compile(load(native([2] * 8, initial, [gate("ccx", k, k + 1, k + 2) for k in range(6)])))
    assert caught_up
    assert {window["size"] for window in program.report.windows} == {3}
    assert program.probabilities() == plain.probabilities()


def test_catching_up_has_a_limit():
    spec = native([2] * 3, ["mixed:1/3"] * 3, [*layers(3, 2), gate("measure", 2, bit=0), *layers(3, 2)], bits=1)
    with pytest.raises(cc.DiscordError, match=r"--limit window-work.*--limit amplitudes=64"):
        cc.compile(load(spec), cc.Config(limits=cc.Limits(window_work=1, amplitudes=8)))


def fourier_transform(count, pair):
    gates = []
    for j in range(count):
        gates += [gate("h", j), *(gate("cp", *pair(j, k), params=[f"pi/2^{k - j}"]) for k in range(j + 1, count))]
    return gates


@pytest.mark.parametrize("pair", [lambda j, k: (j, k), lambda j, k: (k, j)], ids=["control first", "target first"])
def test_classical_controls_stay_outside_a_window_that_they_would_overflow(pair):
    initial = ["0", "mixed:1/4", "mixed:1/3", "1", "mixed:1/5", "mixed:1/7"]
    measure = [{"qudit": q, "basis": "xy"[q % 2]} for q in range(6)]
    spec = native([2] * 6, initial, fourier_transform(6, pair), measure=measure)
    program = cc.compile(load(spec), cc.Config(window=2))
    assert {window["size"] for window in program.report.windows} == {1}
    dense.assert_close(program.probabilities(), dense.distribution(spec))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda data: data["deferrals"][0][0].pop(), "frames of its own|from outside"),
        (lambda data: data["deferrals"].append(data["deferrals"][0]), "frames of its own"),
        (lambda data: data["deferrals"][0][1][0][1].append(0), "twice|does not fit"),
        (lambda data: data["deferrals"][0][1][0][2].append([99, 0]), "below"),
        (lambda data: data["gates"][0][2][0][0].__setitem__(1, "2"), "not unitary"),
        (lambda data: data.pop("gates"), "missing"),
    ],
)
def test_an_altered_block_is_refused(tmp_path, change, message):
    waiting(EDGES[0])[0].save(tmp_path / "p.json")
    data = json.loads((tmp_path / "p.json").read_text())
    change(data)
    (tmp_path / "p.json").write_text(json.dumps(data))
    with pytest.raises(cc.InputError, match=message):
        cc.load_program(tmp_path / "p.json")
