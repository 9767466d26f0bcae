import pytest

import concordant_core as cc
from concordant_core.interfaces.diagnosers import History
from tests.backends.counters.histories import flip


@pytest.mark.parametrize(("second", "same"), [("1/sqrt(2)", True), ("1/sqrt(3)", False)])
def test_irrational_weights_are_compared_by_value_and_not_by_their_factors(second, same):
    """Odds of x, y and xy make the inputs 1, 1, 0 and 0, 0, 1 equally likely."""
    odds = [cc.exact("1/sqrt(5)"), cc.exact(second), cc.exact("1/sqrt(10)")]
    history = History([(1 / (1 + x), x / (1 + x)) for x in odds] + [(1 - odds[0], odds[0])])
    flip(history, 3, 0)
    flip(history, 3, 2)
    found = cc.Config().create("diagnoser", "exhaustive").compare(history, (0, 1, 2), (1, 1, 0), (0, 0, 1))
    assert found.same is same
