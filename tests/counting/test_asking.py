import pytest

import concordant_core as cc
from tests.backends.counters.histories import only
from tests.support.paths import EXAMPLES


@pytest.mark.parametrize(("counter", "options"), [("enumerate", {}), ("affine", {}), ("bdd", {"nodes": 600})])
def test_past_the_budget_an_estimate_is_offered(counter, options):
    program = only(counter, cc.load(EXAMPLES / "adder.qasm", "mixed:1/4"), **options)
    with pytest.raises(cc.UndecidedError, match="--estimate"):
        program.probabilities([216])
    estimate = program.estimate(100_000, 1, bits=[216])["1"]
    assert estimate.low < 0.3 < estimate.high < estimate.low + 0.006
