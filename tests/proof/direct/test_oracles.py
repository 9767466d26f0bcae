import random
from itertools import product

from concordant_core._circuit.classical.formulas import ALWAYS
from concordant_core._proof.direct.oracles import factors
from concordant_core.interfaces.provers import LogicBuilder
from tests.support.tables import random_functions

QUANTUM = {0, 1, 2}


def is_negated(parts, bits):
    negated = False
    for gate, qubits, switch in parts:
        count, labels = len(gate.control_values), [bits[qubit] for qubit in qubits]
        ((_, entry),) = gate.columns[int("".join(map(str, labels[count:])), 2)]
        negated ^= switch.holds(dict(enumerate(bits))) and tuple(labels[:count]) == gate.control_values and entry == -1
    return negated


def test_the_factors_give_the_phase_but_for_a_function_of_the_classical_qubits(monkeypatch):
    monkeypatch.setattr("concordant_core._proof.direct.oracles._DENSE_QUBITS", 2)
    switches = set()
    for seed in range(60):
        rng, builder = random.Random(seed), LogicBuilder()
        tests = [builder.test(bit, value := rng.randrange(2)) ^ value ^ 1 for bit in range(5)]
        literal, table = random_functions(rng, builder, tests, 12)[-1]
        parts = list(factors(builder.finish([literal]), QUANTUM))
        switches.update(switch for _, _, switch in parts)
        for classical in product((0, 1), repeat=2):
            rows = [(*quantum, *classical) for quantum in product((0, 1), repeat=3)]
            wanted = [table >> sum(bit << place for place, bit in enumerate(row)) & 1 for row in rows]
            assert len({is_negated(parts, row) ^ sign for row, sign in zip(rows, wanted, strict=True)}) == 1
    assert switches > {ALWAYS}
    assert all(QUANTUM.isdisjoint(switch.digits()) for switch in switches)
