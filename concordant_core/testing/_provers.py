"""The contract of provers, against truth tables."""

from __future__ import annotations

import random
from fractions import Fraction
from itertools import product

from concordant_core._circuit.classical.logic import Logic, Node, evaluate
from concordant_core._config.config import Config
from concordant_core._config.hooks import Backend
from concordant_core._labels.machine import (
    AND,
    ONE,
    RELEASE,
    SIGN,
    UNREAD,
    XOR,
    Machine,
    Moment,
    Question,
    Trajectory,
)
from concordant_core.testing._contract import Subject

_ROWS, _STEPS = 8, 12


def check_prover(backend: str | Backend, config: Config | None = None) -> None:
    """Check that what the prover calls impossible is so, that its failures are real, and that it repeats itself."""
    subject, rng, answers = Subject("prover", backend, config), random.Random(0), 0
    for _ in range(60):
        answers += _check_decision(subject, _logic(rng), rng.choice([Fraction(1, 2048), Fraction(1, 16)]))
        answers += _check_screening(subject, _question(rng))
    subject.require(answers, "it must settle something, and not decline every small question")


def _logic(rng: random.Random) -> Logic:
    """Random gates. Some outputs compare two sides of the distributive law, and so are impossible."""
    nodes = [Node("is", bit, 1) for bit in range(rng.randint(1, 6))]

    def earlier() -> int:
        return rng.randrange(2, 2 * len(nodes) + 2)

    def gate(operator: str, left: int, right: int) -> int:
        nodes.append(Node(operator, left, right))
        return 2 * len(nodes)

    for _ in range(rng.randrange(20)):
        gate(rng.choice(["and", "xor"]), earlier(), earlier())
    outputs = []
    for _ in range(rng.randint(1, 4)):
        a, b, c = earlier(), earlier(), earlier()
        apart = gate("xor", gate("and", a, b), gate("and", a, c))
        outputs.append(gate("xor", apart, gate("and", a, gate("xor", b, c if rng.random() < 0.7 else earlier()))))
    return Logic(tuple(nodes), tuple(outputs))


def _check_decision(subject: Subject, logic: Logic, effort: Fraction) -> bool:
    decision = subject.create().decide(logic, effort)
    subject.require(decision == subject.create().decide(logic, effort), "decide must repeat its answer", logic)
    if decision is None:
        return False
    table = [evaluate(logic, bits.__getitem__, 1) for bits in product((0, 1), repeat=len(logic.digits()))]
    never = {place for place in range(len(logic.outputs)) if not any(row[place] for row in table)}
    subject.require(never.issuperset(decision.impossible), "an impossible output must always be 0", logic, decision)
    if decision.witness is not None:
        reached = evaluate(logic, lambda bit: int(bit in decision.witness), 1)
        subject.require(any(reached), "a witness must set an output", logic, decision)
    return bool(decision.impossible) or decision.witness is not None


def _question(rng: random.Random) -> Question:
    import numpy as np

    free = range(UNREAD + 1, _ROWS)
    code = []
    for _ in range(_STEPS):
        kind = rng.choice([XOR, AND, AND, RELEASE])
        code.append((kind, *rng.sample(free, 3), rng.randrange(2)))
    machine = Machine(_ROWS, np.array(code, np.intc), free[:3], (ONE,), ((), ((free[0], 1),)))
    rows = rng.sample([SIGN, *free], 2)
    nodes = (*(Node("is", Moment.END * _ROWS + row, 1) for row in rows), Node("and", 2, 4))
    return Question(machine, [Logic(nodes, (6,))])


def _check_screening(subject: Subject, question: Question) -> bool:
    screening = subject.create().screen(question)
    subject.require(screening == subject.create().screen(question), "screen must repeat its answer")
    if screening is None or screening.failure is None:
        return False
    subject.require(
        _fails(question, screening.failure), "a failure must fail a check", question.machine.code, screening
    )
    return True


def _fails(question: Question, trajectory: Trajectory) -> bool:
    inputs = [int(place in trajectory.inputs) for place in range(len(question.machine.inputs))]
    return any(question.faults(inputs, lambda: (int(coin in trajectory.coins) for coin in range(_STEPS)), 1))
