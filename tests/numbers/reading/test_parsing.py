import pytest

import concordant_core as cc


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("__import__('os')", "__import__"),
        ("9^9^9^9", "limit"),
        ("1e99999999999", "limit"),
        ("(" * 500 + "1" + ")" * 500, "limit"),
        ("1/0", "division by zero"),
        ("pi", "pi may only"),
        ("sqrt(1 + sqrt(2))", "rational"),
        ("1 +", "the end"),
        ("٣", "expected a number"),
    ],
)
def test_bad_numbers_are_refused(text, message):
    with pytest.raises(cc.InputError, match=message):
        cc.exact(text)
