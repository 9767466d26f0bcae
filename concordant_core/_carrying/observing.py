"""The final state for an observable, where a program's own was cut for another measurement."""

from __future__ import annotations

from concordant_core._carrying.routes import carry_through
from concordant_core._circuit.circuit import Circuit, with_operations
from concordant_core._circuit.observables import Operators
from concordant_core._circuit.table import Operations
from concordant_core._config import Config
from concordant_core._errors import UndecidedError
from concordant_core._program.state import FinalState
from concordant_core._proof.closing import observed_at
from concordant_core._proof.finding import Finding
from concordant_core._states.bases import BasisTable


def state_for(circuit: Circuit, operators: Operators, config: Config) -> FinalState:
    """A state with the right mean of this product of Hermitian matrices, from a measurement in their eigenbases."""
    measured = with_operations(circuit, Operations(circuit.operations[: observed_at(circuit.operations)]))
    finding = Finding(config, BasisTable())
    bits = []
    for qudit, rows in operators.items():
        basis = finding.eigenbasis([rows], finding.table.standard(len(rows)))
        bits.append(measured.measure(qudit, basis=basis.vectors))
    state, findings = carry_through(measured.set_outputs(bits), config, None)
    if state is None:
        assert findings.declined is not None
        raise UndecidedError(f"this observable sees coherence that the outcomes do not. {findings.declined['reason']}")
    return state
