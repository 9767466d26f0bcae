from concordant_core._counting.estimates import wilson


def test_the_interval_is_wilsons():
    estimate = wilson(81, 263, 0.95)
    assert (round(estimate.low, 4), round(estimate.high, 4)) == (0.2553, 0.3662)
    assert wilson(0, 20, 0.95).low == 0 < wilson(0, 20, 0.95).high
