import pytest

import concordant_core as cc
from tests.support.kickmix import registers

# The sign is wrong where both inputs and both results are 1.
LINES = [*registers(a="q0 q1"), "HMR q2 b0", "HMR q2 b1", "PUSH_CONDITION if b0", "CZ q0 q1 if b1"]


@pytest.mark.parametrize("inputs", [256, 2**13, 2**17])
def test_the_failure_has_the_coins_of_its_lane(inputs):
    config = cc.Config(provers=["random"], options={"prover.random": {"inputs": inputs}})
    found = cc.verify(cc.loads("\n".join(LINES)), config=config).counterexample
    assert (found.old, [each["line"] for each in found.measured]) == ({"a": 3}, [4, 5])


def test_a_long_circuit_gets_fewer_inputs():
    config = cc.Config(options={"prover.random": {"work": 100 * 640}})
    circuit = cc.Circuit(1, "mixed")
    for _ in range(100):
        circuit.add("x", 0)
    assert cc.verify(circuit, config=config).passed in (576, 640)
