"""The state in which an observable is taken, where the program's own is not that one or a user may expect another."""

from __future__ import annotations

from concordant_core._base.errors import UndecidedError
from concordant_core._carrying.driver import carry_through
from concordant_core._circuit.circuit import Circuit, with_operations
from concordant_core._circuit.operations import Assignment, Measurement, ReadoutError
from concordant_core._circuit.quantum.channels import Channel
from concordant_core._circuit.quantum.observables import Operators
from concordant_core._circuit.storage.table import Operations
from concordant_core._config.config import Config
from concordant_core._program.state import FinalState
from concordant_core._proof.bases.finding import Finding
from concordant_core._proof.closing import observed_at
from concordant_core._states.bases import BasisTable

_WITHOUT_READOUT = (
    "the mean is that of the qudits, so it leaves out the noise on the recorded results; "
    "to count that noise, ask for the probability of an event, such as a parity of the results"
)
_AFTER_MEASURING = "noise follows the last measurements, so the mean is taken after them and that noise, and not before"


def notes_on_means(circuit: Circuit) -> list[str]:
    """What noise around the last measurements does, or fails to do, to the mean of an observable."""
    notes: dict[str, None] = {}
    noisy = False
    for action, *_ in reversed(circuit.operations):
        if isinstance(action, ReadoutError):
            notes[_WITHOUT_READOUT] = None
        elif isinstance(action, Measurement) and noisy:
            notes[_AFTER_MEASURING] = None
        elif isinstance(action, Channel):
            noisy = True
        elif not isinstance(action, Measurement | Assignment):
            break
    return list(notes)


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
        raise UndecidedError(f"this observable sees coherence that cannot be simulated. {findings.declined['reason']}")
    return state
