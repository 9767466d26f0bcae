"""One instruction that is not control flow, with the noise that goes with it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from qiskit import circuit as qk
from qiskit.circuit import library

from concordant_core.interfaces.readers import Measurement, Operation, Reset, make_basis, make_state, named_gate
from concordant_qiskit._errors import kraus_error, readout_error
from concordant_qiskit._gates import comes_from, has_amplitudes, preparation
from concordant_qiskit._noise import Noise
from concordant_qiskit._unitaries import Unitaries

_Z, _RESET = make_basis("z", 2), Reset(make_state(0, 2))


def has_parts(operation: Any) -> bool:
    """Whether to go through the definition as through a circuit, in which each part gets its own noise."""
    if isinstance(operation, library.Initialize | library.Isometry) or operation.name == "quantum_channel":
        return False
    is_no_gate = isinstance(operation, qk.Instruction) and not isinstance(operation, qk.Gate)
    return (is_no_gate or type(operation) is qk.Gate) and operation.definition is not None


def operations_of(
    operation: Any, qubits: Sequence[int], clbits: Sequence[int], noise: Noise, notes: list[str]
) -> Iterator[Operation]:
    if isinstance(operation, qk.Measure):
        yield from noise.of(operation, qubits)
        yield Operation(Measurement(_Z, clbits[0]), (qubits[0],))
        yield from noise.readout(qubits[0], clbits[0])
    elif isinstance(operation, library.Initialize) and not has_amplitudes(operation):
        yield from _initialized_by_gates(operation, qubits, noise, notes)
    elif noise.follows_gates() and _has_open_controls(operation):
        yield from _between_flips(operation, qubits, noise, notes)
    else:
        yield from _alone(operation, qubits, clbits, noise, notes)
        yield from noise.of(operation, qubits)


def _alone(
    operation: Any, qubits: Sequence[int], clbits: Sequence[int], noise: Noise, notes: list[str]
) -> Iterator[Operation]:
    """An instruction without the model's error after it."""
    if isinstance(operation, qk.Reset):
        yield Operation(_RESET, (qubits[0],))
    elif isinstance(operation, library.Initialize):
        yield from (Operation(_RESET, (qubit,)) for qubit in qubits)
        prepare = operation.definition.data[-1].operation
        gates = Unitaries(notes).synthesised(prepare, lambda: preparation(operation.params), qubits)
        yield from (Operation(*placed) for placed in gates)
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


def _initialized_by_gates(operation: Any, qubits: Sequence[int], noise: Noise, notes: list[str]) -> Iterator[Operation]:
    """Aer prepares a state that is given as a string or an integer by resets and gates, and each is noisy."""
    noise.pass_over(operation, "its resets and gates")
    for qubit in qubits:
        yield from operations_of(qk.Reset(), [qubit], (), noise, notes)
    gates = operation.definition.data[-1].operation.definition
    for gate in gates.data:
        yield from operations_of(gate.operation, [qubits[gates.find_bit(*gate.qubits).index]], (), noise, notes)


def _has_open_controls(operation: Any) -> bool:
    """Aer runs no plain `ControlledGate`, so only the library's own classes count."""
    if not isinstance(operation, qk.ControlledGate) or type(operation) is qk.ControlledGate:
        return False
    return bool(operation.ctrl_state != 2**operation.num_ctrl_qubits - 1)


def _between_flips(operation: Any, qubits: Sequence[int], noise: Noise, notes: list[str]) -> Iterator[Operation]:
    """Aer runs an open control as a closed one between two X gates. All three have its label, and are noisy."""
    closed, flip, flips = operation.to_mutable(), library.XGate(label=operation.label), []
    closed.ctrl_state = None
    if not operation.label:
        noise.pass_over(operation, f"{closed.name} between X gates")
    for qubit in (qubits[k] for k in range(operation.num_ctrl_qubits) if not operation.ctrl_state >> k & 1):
        flips.append(Operation(named_gate("x"), (qubit,)))
        if noise.fits(flip, [qubit]):
            flips += noise.of(flip, [qubit])
        else:
            note = f"the error for {operation.label!r} is too wide for the X gates of an open control, which got none"
            notes += {note}.difference(notes)
    yield from flips
    yield from operations_of(closed, qubits, (), noise, notes)
    yield from flips
