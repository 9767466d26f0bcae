"""Random nests of allocations, frees and renamings, against Qualtran's classical simulator on every input."""

import random

import numpy as np
from qualtran import QAny, Register, Side
from qualtran.bloqs import basic_gates as gates
from qualtran.bloqs.mcmt import And

from concordant_qualtran import verify_bloq


def random_bloq(bloq_of, rng, before, after, depth):
    moves = rng.choices(["cnot", "allocate", "free", "and", "inner"], [2, 1, 1, 2, 2 * bool(depth)], k=rng.randrange(5))
    seed = rng.random()

    def build(bb, x):
        own, wires = random.Random(seed), list(bb.split(x))
        for move in moves:
            own.shuffle(wires)
            if move == "allocate" or len(wires) < 3:
                wires.append(bb.add(own.choice([gates.ZeroState(), gates.OneState()])))
            elif move == "free":
                bb.free(wires.pop())
            elif move == "cnot":
                wires[:2] = bb.add(gates.CNOT(), ctrl=wires[0], target=wires[1])
            elif move == "and":
                pair, both = bb.add(And(1, 0), ctrl=np.array(wires[:2]))
                both, wires[2] = bb.add(gates.CNOT(), ctrl=both, target=wires[2])
                wires[:2] = bb.add(And(1, 0).adjoint(), ctrl=pair, target=both)
            else:
                inner = random_bloq(bloq_of, own, 2, own.randint(2, 3), depth - 1)
                wires[:2] = bb.split(bb.add(inner, x=bb.join(wires[:2])))
        wires += [bb.allocate(1) for _ in range(after - len(wires))]
        own.shuffle(wires)
        for wire in wires[after:]:
            bb.free(wire)
        return {"x": bb.join(wires[:after])}

    return bloq_of(build, Register("x", QAny(before), side=Side.LEFT), Register("x", QAny(after), side=Side.RIGHT))


def test_just_the_inputs_that_qualtran_can_run_are_clean_and_have_its_outputs(bloq_of):
    rng, seen = random.Random(2), []
    for _ in range(40):
        bloq, table = random_bloq(bloq_of, rng, width := rng.randint(2, 3), rng.randint(2, 6), 2), {}
        for x in range(2**width):
            try:
                (table[x],) = bloq.call_classically(x=x)
            except ValueError:
                assert verify_bloq(bloq, assume=f"old(x) == {x}").counterexample.fails == "clean"
            seen.append(x in table)
        if table:
            claim = " or ".join(f"old(x) == {old} and x == {new}" for old, new in table.items())
            assert verify_bloq(bloq, claim, assume=" or ".join(f"old(x) == {old}" for old in table))
    assert min(seen.count(True), seen.count(False)) > 40
