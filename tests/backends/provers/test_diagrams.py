import pytest

import concordant_core as cc
from tests.support.kickmix import built

pytest.importorskip("kickmix")


def test_parities_of_products_are_given_up_before_one_operation_runs_for_ever():
    text = built(lambda builder, x, y, z: builder.ixor_gf2_mul(x, y, target=z), x=32, y=32, z=32)
    config = cc.Config(provers=["bdd"], options={"prover.bdd": {"nodes": 2**19}})
    assert cc.verify(cc.loads(text), "z ^ old(z) != 0xdeadbeef", config=config).verified is None
