import random
from collections import defaultdict
from fractions import Fraction

import numpy as np
import pytest

import concordant_core as cc
from concordant_backends.counters.graphs import Graph
from concordant_core._labels import lowering
from concordant_core._labels.draws import draw_input
from concordant_core._labels.history import History
from concordant_core._labels.steps import NOT, Step
from concordant_core._sampling import assembling, folding
from concordant_core._sampling.assembling import make_plan
from concordant_core.interfaces.counters import Coin, Netlist
from concordant_core.interfaces.samplers import AND, ASSIGN, BATCH, COIN, XOR, random_words
from tests.support.histories import SWAP, random_history, repetition_code

SAMPLER = cc.Config().create("sampler", "numpy")


def coin_bits(bias, number):
    """A lane is 1 if the binary fraction that its random bits spell is below the bias."""
    words = [int(random_words(7, number, round_, np.zeros(1, np.uint64))[0]) for round_ in range(24)]
    fractions = (Fraction(int("".join(str(word >> lane & 1) for word in words), 2), 2**24) for lane in range(64))
    return np.array([fraction < bias for fraction in fractions])


def shots_of(operations, outputs):
    rows, number = defaultdict(lambda: np.zeros(64, bool)), 0
    for operation in operations:
        if isinstance(operation, Coin):
            rows[operation.row], number = coin_bits(operation.probability, number), number + 1
        else:
            target, controls, values = operation
            rows[target] ^= np.all([rows[row] == value for row, value in zip(controls, values, strict=True)], axis=0)
    return np.packbits(np.transpose([rows[row] for output in outputs for row in output]), axis=1, bitorder="little")


def needed_operations(history, wires):
    """The coins and flips that the wires depend on, with no use of the lowering."""
    inputs = zip(history.inputs, history.rows, strict=True)
    every = [operation for distribution, rows in inputs for operation in draw_input(distribution, rows, -1)]
    every += [flip for step in history.steps for flip in history.flips(step)]
    live, kept = {row for wire in wires for row in history.rows[wire]}, []
    for operation in reversed(every):
        if operation[0] in live:
            kept.append(operation)
            live = live - {operation.row} if isinstance(operation, Coin) else live.union(operation[1])
    return kept[::-1]


def step_by_step(history, wires):
    return shots_of(needed_operations(history, wires), [history.rows[wire] for wire in wires])


def assert_rows_are_written_first(plan):
    written = {0}
    for kind, target, a, b in plan.instructions.tolist():
        drawn = kind == COIN or kind >= BATCH
        read = set() if drawn else {a, b} if kind >= AND and kind & ASSIGN else {target, a, b}
        assert read <= written
        assert 0 < target < plan.rows
        written.add(target)
    assert set(plan.outputs.tolist()) <= written


@pytest.mark.parametrize("seed", range(60))
def test_a_plan_and_a_netlist_draw_the_bits_of_the_steps_with_their_coins_in_order(seed, monkeypatch):
    rng = random.Random(seed)
    if seed % 3:
        for module, name in (
            (lowering, "_STRIDE"),
            (lowering, "_STRETCH"),
            (folding, "_STRETCH"),
            (assembling, "_STRIDE"),
        ):
            monkeypatch.setattr(module, name, rng.randint(1, 9))
    history = random_history(rng, rng.randint(2, 14), rng.randint(0, 40), (2,) if seed % 2 else (2, 2, 2, 3, 4, 5))
    wires = rng.choices(range(len(history.dims)), k=rng.randint(1, 5))
    plan = make_plan(history, wires)
    wanted, netlist = step_by_step(history, wires), Netlist.of(history, wires)
    assert (SAMPLER.run(plan, 7, 0, 1) == wanted).all()
    assert (shots_of(netlist.operations, netlist.outputs) == wanted).all()
    assert_rows_are_written_first(plan)


def test_nots_swaps_moves_constants_and_dead_steps_take_no_instruction():
    biased, zero = (Fraction(2, 3), Fraction(1, 3)), (Fraction(1), Fraction(0))
    history = History([biased, biased, biased, zero, zero])
    history.steps += [Step((0,), NOT), Step((0, 1), SWAP), Step((3,), NOT, (1,), (1,)), Step((2,), NOT, (0,), (1,))]
    history.steps += [Step((0,), NOT, (3, 4), (1, 1)), Step((0,), NOT, (3, 4), (1, 0))]
    plan = make_plan(history, [0, 3])
    assert plan.instructions[:, 0].tolist() == [COIN, COIN, XOR]
    assert (SAMPLER.run(plan, 7, 0, 1) == step_by_step(history, [0, 3])).all()


@pytest.mark.parametrize("seed", range(20))
def test_counters_get_the_inputs_wire_by_wire_and_then_the_steps(seed, monkeypatch):
    """They order their variables by this, and another order has made a decision diagram explode."""
    rng = random.Random(seed)
    history = random_history(rng, rng.randint(2, 14), rng.randint(0, 40), (2, 2, 3, 4, 5))
    wires = rng.choices(range(len(history.dims)), k=3)
    found, outputs = Graph(history, wires), [history.rows[wire] for wire in wires]
    plain = Netlist(history.row_count + 1, needed_operations(history, wires), outputs)
    monkeypatch.setattr(Netlist, "of", lambda *_: plain)
    assert vars(found) == vars(Graph(history, wires))


def test_a_netlist_keeps_a_flip_with_many_controls_whole():
    history = History([(Fraction(2, 3), Fraction(1, 3))] * 5, [Step((0,), NOT, (1, 2, 3, 4), (0, 1, 0, 1))])
    assert Netlist.of(history, [0]).operations[5:] == [(0, (1, 2, 3, 4), (0, 1, 0, 1))]


def test_the_rows_in_use_do_not_grow_with_the_rounds():
    short, long = (repetition_code(rounds) for rounds in (20, 400))
    assert make_plan(long[0], long[1]).rows == make_plan(short[0], short[1]).rows < 50
    recorded = make_plan(long[0], long[2])
    assert recorded.rows > 800 > 50 > recorded.working_rows
    assert_rows_are_written_first(recorded)


def test_a_qudit_takes_no_rows_before_its_first_use():
    history = History([(Fraction(1, 3),) * 3] * 200)
    history.steps += [Step((0,), (1, 2, 0), (wire,), (2,)) for wire in range(1, 200)]
    assert make_plan(history, [0]).rows < 10
