"""The suite that the tox matrix runs: under the backends that the environment chose, or else under each in turn."""

import json
import os
import random
import subprocess
import sys
from itertools import product
from unittest import mock

import pytest

import concordant_core as cc
from concordant_core import testing
from concordant_core._config.config import registry_of
from tests.conftest import CHOSEN
from tests.support import circuits, dense
from tests.support.circuits import SURD, gate, native
from tests.support.differential import trial
from tests.support.paths import EXAMPLES

with mock.patch.dict(os.environ, CHOSEN):
    BASE = cc.Config.discover()
EVERY = product(("flint", "sympy"), ("interval", "companion"), ("slices", "lbf"))
CONFIGS = [BASE] if CHOSEN else [cc.Config(field=f, algebraic=a, finder=b) for f, a, b in EVERY]
each_config = pytest.mark.parametrize("config", CONFIGS, ids=lambda c: f"{c.field}-{c.algebraic}-{c.finder}")


def is_chosen(kind, name):
    variable = f"CONCORDANT_{kind.upper()}"
    return not CHOSEN or name in CHOSEN.get(variable, CHOSEN.get(variable + "S", "")).split(",")


@pytest.mark.parametrize(
    ("kind", "name"),
    [
        (kind, name)
        for kind, name in registry_of(BASE).entries
        if kind not in ("reader", "executor") and is_chosen(kind, name)
    ],
)
def test_each_backend_keeps_its_contract(kind, name):
    # The other contracts need irrational numbers, which a plugin's field is free to lack.
    config = BASE if BASE.field in ("flint", "sympy") else BASE.replace(field="flint")
    getattr(testing, f"check_{kind}")(name, config)


def traced(circuit, config):
    """Compile, and collect the modules whose code ran."""
    modules = set()
    sys.setprofile(lambda frame, event, arg: modules.add(frame.f_globals.get("__name__")))
    try:
        return cc.compile(circuit, config), modules
    finally:
        sys.setprofile(None)


@each_config
def test_the_chosen_backends_do_the_work_and_no_others(config):
    spec = native([2, 2], ["mixed:1/4", "mixed"], [{"matrix": circuits.BELL, "targets": [1, 0]}, gate("h", 0)])
    cc.check(circuits.load(spec), config)
    program, modules = traced(circuits.load(spec), config)
    dense.assert_close(program.probabilities(), dense.distribution(spec))
    for (kind, name), entry in registry_of(config).entries.items():
        if kind in ("field", "algebraic", "finder") and (name != getattr(config, kind) or kind != "algebraic"):
            assert (entry.module() in modules) == (name == getattr(config, kind)), (kind, name)


@each_config
def test_later_gates_work_on_an_irrational_basis(config):
    gates = [
        {"matrix": SURD, "targets": [0, 1]},
        gate("ch", 2, 0),
        gate("y", 1, controls=[2]),
        gate("t", 0),
        gate("h", 0),
    ]
    spec = native([2, 2, 2], ["mixed:1/4", "mixed", "mixed:1/3"], gates)
    if cc.check(circuits.load(spec), config).verdict == "undecided" and config.field not in ("flint", "sympy"):
        pytest.skip("this field has no irrational numbers")
    program, modules = traced(circuits.load(spec), config)
    assert program.report.verdict == "concordant"
    assert registry_of(config).find("algebraic", config.algebraic).module() in modules
    dense.assert_close(program.probabilities(), dense.distribution(spec))


@each_config
def test_random_circuits_match_the_reference(config):
    verdicts = {trial(family, seed, config)[0] for family in ("clifford", "promised", "algebraic") for seed in range(5)}
    assert {"concordant", "discordant"} <= verdicts


@each_config
def test_the_papers_bell_gate_has_three_competing_bases(config):
    analysis = cc.analyse_gate(circuits.BELL, [2, 2], config=config)
    assert analysis.ambiguous
    assert analysis.names == (("X", "X"), ("Y", "Y"), ("Z", "Z"))


def clifford_ground(dimension, count, gates, names):
    """Gates at random among maximally mixed qudits, which biased ones keep adding into."""
    rng, circuit = random.Random(1), cc.Circuit([dimension] * count, "mixed")
    skewed = {"probs": [f"{k + 1}/{dimension * (dimension + 1) // 2}" for k in range(dimension)]}
    circuit.set_initial({f"0-{count // 2 - 1}": skewed})
    for _ in range(gates):
        name, (a, b) = rng.choice(names), rng.sample(range(count // 2, count), 2)
        circuit.add(name, *((rng.choice([a, rng.randrange(count // 2)]), b) if name in ("cx", "sum") else (a,)))
    return circuit


def scrambled_ancilla(count):
    rng, circuit = random.Random(2), cc.Circuit(count + 3, {f"0-{count - 1}": "mixed:1/3", count + 1: "+"})
    for _ in range(3 * count):
        circuit.add("ccx", *rng.sample(range(count), 3))
    circuit.add("ccx", 0, 1, count).add("cx", 0, 1).add("ccx", 0, 1, count).add("cx", 0, count)
    return circuit.add("ccx", count, count + 1, count + 2)


GROUNDS = {
    "eastin": lambda: clifford_ground(2, 400, 3000, ["h", "s", "cx", "cx"]),
    "affine": lambda: clifford_ground(3, 200, 600, ["fourier", "shift", "sum", "sum"]),
    "exhaustive": lambda: scrambled_ancilla(12),
    "sat": lambda: scrambled_ancilla(80),
}


@pytest.mark.parametrize("name", [name for name in GROUNDS if name in BASE.diagnosers])
def test_each_diagnoser_alone_on_its_own_ground(name):
    circuit = GROUNDS[name]()
    report = cc.check(circuit, BASE.replace(diagnosers=[name]))
    assert report.verdict == "concordant"
    assert report.methods.keys() == {"direct", name}
    assert cc.check(circuit, BASE.replace(diagnosers=[])).verdict == "undecided"


def parities_twice():
    """Products of parities are made, and then unmade term by term."""
    rng, circuit = random.Random(3), cc.Circuit(41, {"0-39": "mixed"})
    for _ in range(6):
        left, right = rng.sample(range(20), 12), rng.sample(range(20, 40), 12)
        moves = [(q, side[0]) for side in (left, right) for q in side[1:]]
        for qubits in (*moves, (left[0], right[0], 40), *moves, *product(left, right, [40])):
            circuit.add("c" * (len(qubits) - 1) + "x", *qubits)
    return circuit


PROVER_GROUNDS = {
    "random": (lambda: cc.Circuit(90, "mixed").add("ccx", 0, 1, 2), "q == old(q)", False),
    "polynomial": (parities_twice, "q == old(q)", True),
    "bdd": (lambda: cc.load(EXAMPLES / "adder.qasm", {"a,b": "mixed"}), "total >= a | old(b)", True),
    "sat": (lambda: cc.load(EXAMPLES / "planted_fault.qasm", {"a,b": "mixed"}), "(b - a) % 2**64 == old(b)", False),
}


@pytest.mark.parametrize("name", [name for name in PROVER_GROUNDS if name in BASE.provers])
def test_each_prover_alone_on_its_own_ground(name):
    make, claim, expected = PROVER_GROUNDS[name]
    result = cc.verify(make(), claim, config=BASE.replace(provers=[name]))
    assert (result.verified, result.provers) == (expected, [name])
    assert cc.verify(make(), claim, config=BASE.replace(provers=[])).verified is None


def test_the_field_sympy_needs_no_flint():
    spec = native([2, 2], ["mixed:1/4", "mixed"], [{"matrix": SURD, "targets": [0, 1]}, gate("t", 0)])
    code = (
        "import sys; sys.modules['flint'] = None; import concordant_core as cc\n"
        "from concordant_core import testing; testing.check_field('sympy')\n"
        "for finder, algebraic in (('slices', 'interval'), ('lbf', 'companion')):\n"
        "    config = cc.Config(field='sympy', finder=finder, algebraic=algebraic)\n"
        "    program = cc.compile(cc.loads(sys.argv[1]), config)\n"
        "    print(program.report.verdict, sum(program.probabilities().values()), program.report.calls['field'] > 0)"
    )
    environment = os.environ | {"SYMPY_GROUND_TYPES": "python"}
    done = subprocess.run(
        [sys.executable, "-c", code, json.dumps(spec)], env=environment, capture_output=True, text=True
    )
    assert done.stdout == "concordant 1 True\n" * 2, done.stderr
