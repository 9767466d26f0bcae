import random

import pytest

import concordant_core as cc
from concordant_core._numbers.gaussian.rationals import from_numerals, from_values, numeral, over, values_of


def test_numerals_are_read_as_the_parser_reads_them():
    texts = ["0", "-0", "007", "-3/4", "2*i", "-2/6*i", "+5*i", "1/2-3/8*i", "4+6/9*i", "-1/3+0*i", "9" * 99]
    assert values_of(from_numerals(texts)) == list(map(cc.exact, texts))
    assert values_of(from_values(list(map(cc.exact, texts)))) == list(map(cc.exact, texts))


@pytest.mark.parametrize(
    "entry",
    ["", "1\n2", "1\n", "1/0", "1/2/3", "1+2", "1*i+2", "1 2*i", "1.5", "i", "1+i", "٣", "1\r", "9" * 100, 1, None],
)
def test_anything_else_is_left_to_the_parser(entry):
    assert from_numerals(["1", entry, "2"]) is None


def test_unrelated_denominators_are_not_multiplied_together():
    assert from_numerals([f"1/{10**90 + k}" for k in range(200)]) is None


def test_a_numeral_is_the_exact_text_without_spaces():
    rng = random.Random(0)
    for _ in range(300):
        parts = rng.randint(-6, 6), rng.randint(-6, 6), rng.randint(1, 6)
        assert over(*parts) == cc.exact("({} + {}*i)/{}".format(*parts))
        assert numeral(*parts) == str(over(*parts)).replace(" ", "")


def test_numerals_with_every_part_are_read_like_the_others():
    texts = ["-1/2-3/8*i", "4/1+6/9*i", "-10/3+1/7*i", "9" * 99 + "/2-1/" + "7" * 99 + "*i"]
    for entries in (texts, texts[1:], [*texts, "0/2+01/3*i"]):
        assert values_of(from_numerals(entries)) == list(map(cc.exact, entries))


@pytest.mark.parametrize("entry", ["1/2+3/4*i 1/2+3/4*i", "1/2+3/4*i ", "1/2+3/0*i", "1/2+-3/4*i", "1/2+3/4", ""])
def test_a_fault_among_numerals_with_every_part_is_left_to_the_parser(entry):
    assert from_numerals(["1/2+3/4*i", entry]) is None
