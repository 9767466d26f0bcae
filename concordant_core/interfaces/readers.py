"""Readers: from the text of a file to a circuit."""

from __future__ import annotations

from typing import Protocol

from concordant_core._base.errors import quoted
from concordant_core._circuit.circuit import Circuit
from concordant_core._circuit.noise_rules import RELABEL
from concordant_core._circuit.operations import (
    Action,
    Assignment,
    Condition,
    Measurement,
    Operation,
    Oracle,
    ReadoutError,
    Reset,
)
from concordant_core._circuit.quantum.channels import CHANNELS, Channel, kraus_channel, named_channel, pauli_noise
from concordant_core._circuit.quantum.gates import Gate
from concordant_core._circuit.quantum.library import GATES, GateSpec, named_gate, unknown_gate
from concordant_core._circuit.quantum.states import State, make_basis, make_state
from concordant_core._circuit.source import Source
from concordant_core._numbers.angles import Angle
from concordant_core._numbers.reading.quantities import Quantity

__all__ = [
    "CHANNELS", "GATES", "RELABEL", "Action", "Angle", "Assignment", "Channel", "Condition", "Gate", "GateSpec",
    "Measurement", "Operation", "Oracle", "Quantity", "Reader", "ReadoutError", "Reset", "Source", "State",
    "kraus_channel", "make_basis", "make_state", "named_channel", "named_gate", "pauli_noise", "quoted", "unknown_gate",
]  # fmt: skip


class Reader(Protocol):
    """A backend of the kind `reader`. Bad input is an `InputError` with its line; the core adds the file."""

    def recognises(self, text: str) -> bool:
        """Whether the text looks like this format. It settles a shared or missing file ending."""

    def read(self, source: Source) -> Circuit:
        """The circuit. The run's limits are in force, and `source.limits` has them."""
