import random

import pytest

from concordant_core._circuit.classical.logic import evaluate
from concordant_core._networks import sampled_network as module
from concordant_core._networks.sampled_network import Network
from tests.support.tables import COLUMNS, FULL, random_functions


def table_of(network, literal):
    logic, nodes = network.cone([literal])
    return evaluate(logic, lambda bit: COLUMNS[nodes[bit] - 1], FULL)[0]


@pytest.mark.parametrize("most_bits", [1 << 32, 40])
def test_every_node_has_the_truth_table_that_was_asked_for(monkeypatch, most_bits):
    monkeypatch.setattr(module, "_MOST_BITS", most_bits)
    for seed in range(40):
        rng, network = random.Random(seed), Network()
        known = random_functions(rng, network, [network.variable(bit, False) for bit in range(5)])
        assert [table_of(network, literal) for literal, _ in known] == [table for _, table in known]
        last, table = known[-1]
        low = table & ~COLUMNS[0]
        assert table_of(network, network.substituted(last, {1: 0})) == low | low << 1


def test_two_ways_to_write_a_carry_are_one_node():
    network = Network()
    a, b, c = (network.variable(0, False) for _ in range(3))
    xor, both = network.xor, network.both
    assert xor(c, both(xor(a, c), xor(b, c))) == xor(a, both(xor(a, b), xor(a, c)))
    assert xor(both(a, b), both(a, b ^ 1)) == a


def test_added_samples_keep_the_old_ones_and_meet_what_is_fixed():
    network = Network()
    a, b = (network.variable(0, False) for _ in range(2))
    just_a = network.both(a, network.xor(a, b))
    old = network.sample(just_a)
    network.add_samples(2, {a >> 1: 0b10, b >> 1: 0b01}, {a >> 1: 0b01})
    assert network.sample(just_a) == 0b01 << 256 | old
