import random
from functools import reduce
from operator import and_, or_

import pytest

from concordant_core.interfaces.provers import FALSE, LogicBuilder, evaluate
from tests.support.tables import COLUMNS, FULL, random_functions


def tables(builder, literals):
    return evaluate(builder.finish(literals), COLUMNS.__getitem__, FULL)


@pytest.fixture(params=range(10))
def built(request):
    rng, builder = random.Random(request.param), LogicBuilder()
    return rng, builder, random_functions(rng, builder, [builder.test(bit, 1) for bit in range(5)], 30)


def test_every_literal_has_the_table_that_was_asked_for(built):
    _, builder, known = built
    for literal, table in known:
        logic = builder.finish([literal])
        assert evaluate(logic, COLUMNS.__getitem__, FULL) == [table]
        assert sum(logic.holds({bit: row >> bit & 1 for bit in range(5)}) << row for row in range(32)) == table


def test_and_and_or_of_any_number_in_any_order(built):
    rng, builder, known = built
    for count in range(6):
        literals, wanted = zip(*rng.sample(known, count), strict=True) if count else ((), ())
        found = [builder.every(literals), builder.any_of(literals)]
        assert tables(builder, found) == [reduce(and_, wanted, FULL), reduce(or_, wanted, 0)]
        assert found == [builder.every(reversed(literals)), builder.any_of(reversed(literals))]


@pytest.mark.parametrize("width", [0, 3, 9])
def test_a_total_is_the_sum_modulo_its_width(built, width):
    rng, builder, known = built
    terms = [(literal, table, rng.randrange(40)) for literal, table in rng.sample(known, 9)]
    bits = builder.total([(literal, amount) for literal, _, amount in terms], width)
    for row in range(32):
        number = sum(amount for _, table, amount in terms if table >> row & 1) % 2**width
        assert sum((table >> row & 1) << place for place, table in enumerate(tables(builder, bits))) == number
        assert tables(builder, [builder.spell(bits[::-1], number)])[0] >> row & 1


def test_two_ways_to_fix_a_bit(built):
    _, builder, known = built
    other, images = LogicBuilder(), {1: FALSE}
    for literal, table in known:
        low, logic = table & ~COLUMNS[0], builder.finish([literal])
        found = other.include(logic, lambda bit, value: other.test(bit, value) if bit else FALSE)
        assert tables(other, [found[logic.outputs[0]]]) == [low | low << 1]
        assert tables(builder, [builder.substituted(literal, images)]) == [low | low << 1]
