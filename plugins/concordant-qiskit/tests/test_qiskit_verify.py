import pytest
from qiskit import synthesis, transpile
from qiskit.transpiler import CouplingMap

import concordant_core as cc
from concordant_qiskit import from_qiskit


def routed(circuit, gate, level):
    line = CouplingMap.from_line(circuit.num_qubits + 2)
    basis = ["rz", "sx", "x", gate]
    return transpile(circuit, basis_gates=basis, coupling_map=line, optimization_level=level, seed_transpiler=5)


@pytest.mark.parametrize(("gate", "level"), [("cx", 1), ("ecr", 2), ("cz", 2)])
@pytest.mark.parametrize("circuit", [synthesis.adder_ripple_c04(5, "half"), synthesis.synth_qft_full(5)])
def test_a_routed_circuit_against_its_original(circuit, gate, level):
    transpiled = routed(circuit, gate, level)
    assert transpiled.layout.final_index_layout() != list(range(circuit.num_qubits))
    assert cc.verify(from_qiskit(transpiled), against=from_qiskit(circuit))
    transpiled.s(transpiled.layout.final_index_layout()[1])
    assert cc.verify(from_qiskit(transpiled), against=from_qiskit(circuit)).verified is False
