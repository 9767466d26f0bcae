import random
from fractions import Fraction

from concordant_backends.counters.graphs import Graph
from concordant_core.interfaces.counters import History
from tests.backends.counters.histories import FAIR, flip, random_gates


def test_a_circuit_and_its_inverse_leave_no_gates():
    history, gates = (
        History([(FAIR, FAIR)] * 7 + [(Fraction(0), Fraction(1))]),
        random_gates(random.Random(0), 8, 60, 4),
    )
    for gate in gates + gates[::-1]:
        flip(history, *gate)
    graph = Graph(history, range(8))
    assert not graph.gates
    assert graph.outputs == [[2 * node] for node in graph.coins] + [[1]]
