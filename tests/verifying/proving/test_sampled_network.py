import random

import pytest

from concordant_core._labels.machine import evaluate
from concordant_core._verifying.proving import sampled_network as module
from concordant_core._verifying.proving.sampled_network import Network

FULL = 2**32 - 1
COLUMNS = [sum(1 << row for row in range(32) if row >> bit & 1) for bit in range(5)]


def table_of(network, literal):
    logic, nodes = network.cone([literal])
    return evaluate(logic, lambda bit: COLUMNS[nodes[bit] - 1], FULL)[0]


@pytest.mark.parametrize("most_bits", [1 << 32, 40])
def test_every_node_has_the_truth_table_that_was_asked_for(monkeypatch, most_bits):
    monkeypatch.setattr(module, "_MOST_BITS", most_bits)
    for seed in range(40):
        rng, network = random.Random(seed), Network()
        known = [(0, 0), *((network.variable(bit, False), COLUMNS[bit]) for bit in range(5))]
        for _ in range(60):
            (a, x), (b, y) = (
                (k ^ 1, t ^ FULL) if rng.random() < 0.5 else (k, t) for k, t in rng.choices(known[-8:], k=2)
            )
            known.append((network.both(a, b), x & y) if rng.random() < 0.4 else (network.xor(a, b), x ^ y))
            assert table_of(network, known[-1][0]) == known[-1][1]
        last, table = known[-1]
        low = table & ~COLUMNS[0]
        assert table_of(network, network.with_zeros(last, {1}, {})) == low | low << 1


def test_two_ways_to_write_a_carry_are_one_node():
    network = Network()
    a, b, c = (network.variable(0, False) for _ in range(3))
    xor, both = network.xor, network.both
    assert xor(c, both(xor(a, c), xor(b, c))) == xor(a, both(xor(a, b), xor(a, c)))
    assert xor(both(a, b), both(a, b ^ 1)) == a
