import random
from itertools import count

from concordant_core._circuit.classical.logic import LogicBuilder
from concordant_core._circuit.quantum.states import certain
from concordant_core._labels.computing import computed
from concordant_core._labels.history import History
from tests.support.tables import COLUMNS, FULL, random_functions

BITS = History([certain(2)] * 5)


def test_the_steps_compute_each_output():
    for seed in range(60):
        rng, builder = random.Random(seed), LogicBuilder()
        known = rng.sample(random_functions(rng, builder, [builder.test(bit, 1) for bit in range(5)], 20), 3)
        steps, outputs = computed(builder.finish([literal for literal, _ in known]), BITS, int, count(5).__next__)
        wires = [*COLUMNS, *[0] * 20]
        for (target,), _, controls, values in steps:
            met = FULL
            for control, value in zip(controls, values, strict=True):
                met &= wires[control] if value else ~wires[control]
            wires[target] ^= met
        found = [FULL * each if isinstance(each, bool) else wires[each[0]] ^ FULL * (1 - each[1]) for each in outputs]
        assert found == [table for _, table in known]


def test_a_chain_of_one_operator_takes_one_wire():
    builder = LogicBuilder()
    logic = builder.finish([builder.every([builder.test(bit, 1) for bit in range(5)])])
    (step,), outputs = computed(logic, BITS, int, count(5).__next__)
    assert (step.controls, outputs) == ((0, 1, 2, 3, 4), [(5, 1)])
