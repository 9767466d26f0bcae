import pytest

import concordant_core as cc

PROVERS = [None, ["polynomial"], ["bdd"], ["sat"]]


def under_rare_guard(coins, body, value=0):
    head = f'OPENQASM 3; include "stdgates.inc"; qubit q; qubit[{coins}] r; bit[{coins}] c; h r; c = measure r;'
    return cc.loads(f"{head} if (c == {value}) {{ {body} }} reset r;", {"q": "mixed"})


@pytest.mark.parametrize(
    ("coins", "angle", "provers"), [(24, "8*pi/31", None), *((6, "8*pi/7", provers) for provers in PROVERS)]
)
def test_many_negated_conditions_do_not_overflow_the_counter(coins, angle, provers):
    config = cc.Config(provers=provers) if provers else None
    found = cc.verify(under_rare_guard(coins, f"x q; p({angle}) q; x q;"), config=config).counterexample
    assert (found.fails, found.old["q"], found.new["c"]) == ("phase", 1, 0)


@pytest.mark.parametrize("numerator", range(1, 14))
def test_nor_do_they_block_the_proof_of_a_phase_that_every_input_gets(numerator):
    turn = f"p({numerator}*pi/7) q;"
    assert cc.verify(under_rare_guard(24, f"x q; {turn} x q; {turn}"))


def test_a_sign_under_many_negated_conditions_is_not_multiplied_out():
    assert cc.verify(under_rare_guard(60, "z q;")).counterexample.new["c"] == 0
    assert cc.verify(under_rare_guard(60, "z q; x q; z q; x q;", 1))
