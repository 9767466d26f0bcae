"""The paper's state-blind procedure, and the circuits that `generate` makes for it."""

import json
import random
from collections import Counter
from fractions import Fraction
from itertools import combinations, permutations, product

import numpy as np
import pytest

import concordant_core as cc
from concordant_core.interfaces.finders import inner
from tests.support import dense
from tests.support.circuits import BELL, ROTATION

each_finder = pytest.mark.parametrize(
    "config", [cc.Config(trust_promise=True, finder=name) for name in ("slices", "lbf")]
)


@each_finder
def test_the_two_exceptional_gates_are_ambiguous(config):
    bell = cc.check(cc.Circuit(2, "mixed").add("x", 0).add_matrix(BELL, 0, 1), config)
    assert (bell.verdict, bell.gate) == ("undecided", 1)
    assert "local-basis ambiguity at gate 1" in bell.reason
    assert bell.competing_bases == (("X", "X"), ("Y", "Y"), ("Z", "Z"))
    turned = cc.check(cc.Circuit(2).add_matrix([[1, -1], [1, 1]], 1, controls=[0]), config)
    assert turned.competing_bases == (("Z", "X"), ("Z", "Z"))


@each_finder
def test_a_kept_promise_gives_the_right_state_and_is_only_assumed(config):
    for seed in range(3):
        text = cc.generate([2, 3], depth=2, blocks=[3, 3], seed=seed)
        program = cc.compile(cc.loads(text), config)
        assert (program.report.verdict, program.report.methods) == ("assumed", {"promise": 2})
        assert not any(name.startswith("diagnoser") for name in program.report.calls)
        dense.assert_close(program.probabilities(), dense.distribution(json.loads(text)))
    program = cc.compile(cc.Circuit(2, "mixed:1/3").add_matrix(ROTATION, 0, 1), config)
    assert program.probability("01") == Fraction(2, 9)


@each_finder
def test_a_broken_promise_goes_unnoticed_but_is_never_called_concordant(config):
    circuit = cc.Circuit(2, ["mixed:1/3", "mixed:1/4"]).add_matrix(ROTATION, 0, 1)
    assert (cc.check(circuit, config).verdict, cc.check(circuit).verdict) == ("assumed", "discordant")


@each_finder
def test_a_window_carries_an_ambiguous_gate(config):
    program = cc.compile(cc.Circuit(2).add("h", 0).add("cx", 0, 1).add("cx", 0, 1), config)
    assert (program.report.verdict, program.report.windows[0]["closed"]) == ("undecided", 2)
    assert program.probabilities() == {"00": Fraction(1, 2), "10": Fraction(1, 2)}


def test_a_gate_past_the_limit_is_undecided():
    report = cc.check(cc.loads(cc.generate([4, 4], depth=1, blocks=[8, 8])), cc.Config(trust_promise=True))
    assert report.verdict == "undecided"
    assert "--limit promise-dimension" in report.reason


def test_one_gate_can_be_analysed_from_given_bases():
    cnot = [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 0, 1], [0, 0, 1, 0]]
    plain = cc.analyse_gate(cnot, [2, 2], ["x", "x"])
    assert (plain.ambiguous, plain.names, plain.permutation) == (False, (("X", "X"),), (0, 3, 2, 1))
    assert len(cc.analyse_gate(cnot, [2, 2], ["x", "z"]).bases) == 3
    assert cc.analyse_gate(ROTATION, [2, 2]).classes == ((0,), (1, 2), (3,))


@pytest.mark.parametrize(("dims", "size"), [([2, 2, 2], 2), ([2, 2, 2], 3), ([3, 2, 3], 2)])
def test_generated_circuits_are_concordant_and_seeded(dims, size):
    texts = [cc.generate(dims, gate_size=size, depth=5, degeneracy=0.9, seed=seed) for seed in (0, 1, 2, 0)]
    assert texts[0] == texts[3] != texts[1]
    assert all(dense.Dense(json.loads(text)).run() is None for text in texts)
    assert any(cc.check(cc.loads(text)).calls.get("finder") for text in texts)


def partitions(labels):
    if not labels:
        yield []
    for count in range(len(labels)):
        for others in combinations(labels[1:], count):
            rest = [x for x in labels[1:] if x not in others]
            yield from ([(labels[0], *others), *more] for more in partitions(rest))


def two_qubit_gates(block_of):
    """D B for each of the 15 ways to cut the labels into blocks, and each of the 24 permutations."""
    for blocks, table in product(partitions([0, 1, 2, 3]), permutations(range(4))):
        rows = [[cc.exact(0)] * 4 for _ in range(4)]
        for block in blocks:
            for x, column in zip(block, block_of(len(block)), strict=True):
                for y, entry in zip(block, column, strict=True):
                    rows[table[y]][x] = entry
        yield blocks, table, rows


def generic_block(rng, size):
    """Gram–Schmidt would need roots, so this is a product of reflections in long random vectors."""
    columns = [[cc.exact(int(r == c)) for r in range(size)] for c in range(size)]
    for _ in range(size):
        mirror = [cc.exact(f"{rng.randint(1, 99)} + {rng.randint(1, 99)}*i") for _ in range(size)]
        shares = [2 * inner(mirror, column) / inner(mirror, mirror) for column in columns]
        columns = [[x - s * m for x, m in zip(c, mirror, strict=True)] for c, s in zip(columns, shares, strict=True)]
    return columns


def test_a_generic_two_qubit_gate_is_ambiguous_just_if_a_pair_lands_on_an_edge():
    rng, seen, config = random.Random(0), Counter(), cc.Config(finder="lbf")
    for blocks, table, rows in two_qubit_gates(lambda size: generic_block(rng, size)):
        on_edge = any(len(block) == 2 and table[block[0]] ^ table[block[1]] != 3 for block in blocks)
        assert cc.analyse_gate(rows, [2, 2], config=config).ambiguous == on_edge, (blocks, table)
        seen[on_edge] += 1
    assert seen == {True: 144, False: 216}


def test_any_two_qubit_gate_is_ambiguous_just_if_its_columns_say_so():
    texts = {
        1: [["1"], ["i"]],
        2: [["0 1", "i 0"], ["1/2+i/2 1/2+i/2", "1/2+i/2 -1/2-i/2"],
            ["1/2+i/2 1/2-i/2", "1/2-i/2 1/2+i/2"], ["3/5 4/5", "-4/5 3/5"]],
        3: [["1 0 0", "0 3/5 4/5", "0 -4/5 3/5"], ["1/3 2/3 2/3", "2/3 1/3 -2/3", "2/3 -2/3 1/3"]],
        4: [[" ".join(f"{(-1) ** (r & c).bit_count()}/2" for r in range(4)) for c in range(4)],
            [" ".join(f"{1 - 2 * (r == c)}/2" for r in range(4)) for c in range(4)]],
    }  # fmt: skip
    rng, seen = random.Random(0), Counter()
    for _, _, rows in two_qubit_gates(lambda size: [list(map(cc.exact, c.split())) for c in rng.choice(texts[size])]):
        states = np.array([[complex(x) for x in row] for row in rows]).T.reshape(4, 2, 2)
        tangles = np.abs(np.linalg.det(states))
        marginals = [(s @ s.conj().T, s.T @ s.conj()) for s in states[np.isclose(tangles, 0)]]
        apart = any(
            not np.allclose(a @ b, b @ a) for x, y in combinations(marginals, 2) for a, b in zip(x, y, strict=True)
        )
        bell = np.allclose(tangles, 1 / 2)
        assert cc.analyse_gate(rows, [2, 2]).ambiguous == (apart or bell), rows
        seen[apart, bell] += 1
    assert seen.keys() == {(False, False), (True, False), (False, True)}
