import random
from fractions import Fraction

import numpy as np
import pytest

import concordant_core as cc
from concordant_core._labels.history import History
from concordant_core._labels.steps import NOT, Step
from concordant_core._sampling import assembling, folding, lowering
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


def by_netlist(history, wires):
    netlist, number = Netlist.of(history, wires), 0
    rows = np.zeros((netlist.rows, 64), bool)
    for operation in netlist.operations:
        if isinstance(operation, Coin):
            rows[operation.row], number = coin_bits(operation.probability, number), number + 1
        else:
            target, controls, values = operation
            rows[target] ^= (rows[list(controls)] == np.array(values)[:, None]).all(axis=0)
    return np.packbits(rows[[row for output in netlist.outputs for row in output]].T, axis=1, bitorder="little")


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
def test_a_plan_draws_the_bits_of_the_netlist_with_its_coins_in_order(seed, monkeypatch):
    rng = random.Random(seed)
    if seed % 3:
        for module, name in ((lowering, "_STRIDE"), (folding, "_STRETCH"), (assembling, "_STRIDE")):
            monkeypatch.setattr(module, name, rng.randint(1, 9))
    history = random_history(rng, rng.randint(2, 14), rng.randint(0, 40), (2,) if seed % 2 else (2, 2, 2, 3, 4, 5))
    wires = rng.choices(range(len(history.dims)), k=rng.randint(1, 5))
    plan = make_plan(history, wires)
    assert (SAMPLER.run(plan, 7, 0, 1) == by_netlist(history, wires)).all()
    assert_rows_are_written_first(plan)


def test_nots_swaps_moves_constants_and_dead_steps_take_no_instruction():
    biased, zero = (Fraction(2, 3), Fraction(1, 3)), (Fraction(1), Fraction(0))
    history = History([biased, biased, biased, zero, zero])
    history.steps += [Step((0,), NOT), Step((0, 1), SWAP), Step((3,), NOT, (1,), (1,)), Step((2,), NOT, (0,), (1,))]
    history.steps += [Step((0,), NOT, (3, 4), (1, 1)), Step((0,), NOT, (3, 4), (1, 0))]
    plan = make_plan(history, [0, 3])
    assert plan.instructions[:, 0].tolist() == [COIN, COIN, XOR]
    assert (SAMPLER.run(plan, 7, 0, 1) == by_netlist(history, [0, 3])).all()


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
