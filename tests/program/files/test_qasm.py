import random

import pytest
import qiskit.qasm2
from qiskit.quantum_info import Statevector

import concordant_core as cc
from tests.support import circuits, dense


def by_qiskit(text):
    circuit = qiskit.qasm2.loads(text)
    sources = {
        circuit.find_bit(i.clbits[0]).index: circuit.find_bit(i.qubits[0]).index for i in circuit.data if i.clbits
    }
    found = {}
    for index, p in enumerate(Statevector(circuit.remove_final_measurements(inplace=False)).probabilities()):
        outcome = "".join(
            str(index >> sources[bit] & 1) if bit in sources else "0" for bit in range(circuit.num_clbits)
        )
        found[outcome] = found.get(outcome, 0) + p
    return found


@pytest.mark.parametrize("family", ["clifford", "reversible", "algebraic", "angles", "wide", "dynamic"])
def test_the_exported_circuit_has_the_same_outcomes_in_qiskit(family):
    """Every circuit is exported and compared, unless it is of one of the two kinds that the manual excepts."""
    exported = 0
    for seed in range(200):
        spec = circuits.FAMILIES[family](random.Random(seed))
        program = cc.compile(circuits.load(spec))
        if set(spec["dims"]) != {2} or any(window["closed"] is None for window in program.report.windows):
            with pytest.raises(cc.InputError, match=r"only qubits|no classical circuit"):
                program.to_qasm()
            continue
        dense.assert_close(by_qiskit(program.to_qasm()), dense.distribution(spec))
        if (exported := exported + 1) == 20:
            return
    pytest.fail(f"only {exported} of these circuits can be exported")


def test_what_has_no_equivalent_circuit_is_refused():
    for circuit, cause in (
        (cc.Circuit([3]), "only qubits"),
        (cc.Circuit(2).add("h", 0).add("cx", 0, 1), "no classical circuit"),
    ):
        with pytest.raises(cc.InputError, match=cause):
            cc.compile(circuit).to_qasm()
