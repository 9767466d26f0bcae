"""One instruction that is not control flow, with the noise that goes with it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from qiskit import circuit as qk
from qiskit.circuit import library

from concordant_core.interfaces.readers import Measurement, Operation, Reset, make_basis, make_state
from concordant_qiskit._errors import kraus_error, readout_error
from concordant_qiskit._gates import comes_from, preparation
from concordant_qiskit._noise import Noise
from concordant_qiskit._unitaries import Unitaries

_Z, _RESET = make_basis("z", 2), Reset(make_state(0, 2))


def has_parts(operation: Any, noise: Noise) -> bool:
    """Whether to go through the definition as through a circuit, in which each part gets its own noise."""
    if isinstance(operation, qk.ControlledGate) and type(operation) is not qk.ControlledGate:
        # Aer runs an open control as a closed one between two X gates, and all three are noisy.
        is_open = operation.ctrl_state != 2**operation.num_ctrl_qubits - 1
        return is_open and noise.follows_gates() and not noise.knows(operation)
    composite = type(operation) in (qk.Gate, qk.Instruction) or getattr(operation, "num_clbits", 0) > 0
    return composite and operation.definition is not None


def operations_of(
    operation: Any, qubits: Sequence[int], clbits: Sequence[int], noise: Noise, notes: list[str]
) -> Iterator[Operation]:
    if isinstance(operation, qk.Measure):
        yield from noise.of(operation, qubits)
        yield Operation(Measurement(_Z, clbits[0]), (qubits[0],))
        yield from noise.readout(qubits[0], clbits[0])
        return
    if isinstance(operation, qk.Reset):
        yield Operation(_RESET, (qubits[0],))
    elif isinstance(operation, library.Initialize):
        yield from _initialize(operation, qubits, notes)
    elif operation.name == "quantum_channel":
        yield from noise.instruction(operation, qubits)
    elif operation.name == "kraus":
        yield Operation(kraus_error(operation.params, notes), tuple(qubits))
    elif operation.name == "roerror":
        yield readout_error(operation.params, clbits, notes)
    elif comes_from(operation, "qiskit_aer.library.save_instructions"):
        notes += {f"Aer's {operation.name} saves nothing here"}.difference(notes)
    else:
        yield from (Operation(*placed) for placed in Unitaries(notes).expand(operation, qubits))
    yield from noise.of(operation, qubits)


def _initialize(operation: Any, qubits: Sequence[int], notes: list[str]) -> Iterator[Operation]:
    yield from (Operation(_RESET, (qubit,)) for qubit in qubits)
    unitaries, prepare = Unitaries(notes), operation.definition.data[-1].operation
    if len(operation.params) > 1 and not isinstance(operation.params[0], str):
        gates = unitaries.synthesised(prepare, lambda: preparation(operation.params), qubits)
    else:
        gates = list(unitaries.expand(prepare, qubits))
    yield from (Operation(*placed) for placed in gates)
