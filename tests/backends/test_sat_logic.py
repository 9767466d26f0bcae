import random

import pytest

from concordant_backends import sat_logic
from tests.support.tables import random_functions


@pytest.mark.parametrize("flat", [2, 24])
def test_the_solver_finds_a_row_of_each_table_that_has_one(monkeypatch, flat):
    monkeypatch.setattr(sat_logic, "_FLAT", flat)
    for seed in range(20):
        logic = sat_logic.SatLogic()
        bits = [logic.test(bit, 1) for bit in range(5)]
        for literal, table in random_functions(random.Random(seed), logic, bits):
            assert logic.satisfy([literal], 1000) is bool(table)
            if table:
                assert table >> sum(bool(logic.value(bit)) << place for place, bit in enumerate(bits)) & 1


def test_a_short_sum_cancels_in_any_order():
    logic = sat_logic.SatLogic()
    a, b, c = (logic.test(bit, 1) for bit in range(3))
    assert logic.xor(logic.xor(logic.xor(a, b), c), logic.xor(c ^ 1, a)) == b ^ 1
