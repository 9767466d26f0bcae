import random

import pytest

import concordant_core as cc
from concordant_core._circuit.classical import arithmetic, logic
from concordant_core._circuit.classical.arithmetic import logic_of
from concordant_core._circuit.classical.expression_size import check_size
from tests.circuit.classical.test_arithmetic import DIMS, random_expression


def test_nothing_is_refused_that_would_be_built(monkeypatch):
    rng, counts = random.Random(0), []
    monkeypatch.setattr(arithmetic, "check_work", counts.append)
    for _ in range(400):
        expression, _ = random_expression(rng, 3)
        counts[:] = [1]
        logic_of(expression, 1, DIMS.__getitem__)
        with cc.Config(limits=cc.Limits(expression=counts[-1])).active():
            check_size(expression, DIMS.__getitem__)


@pytest.mark.parametrize(
    "event", ["q[:1000] * q[1000:]", "q[:64] ** 100", "q[:64] * (2**30000 - 1)", "q % 3**600", "1 << q[:40]"]
)
def test_a_large_event_or_claim_is_refused_before_any_logic_is_built(monkeypatch, event):
    circuit = cc.Circuit(2000, "mixed")
    program = cc.compile(circuit)
    monkeypatch.delattr(logic.LogicBuilder, "_once")
    with pytest.raises(cc.LimitError, match=r"event: .* --limit expression=N"):
        program.event_probability(event)
    with pytest.raises(cc.LimitError, match=r"--claim: .* --limit expression=N"):
        cc.verify(circuit, event)
