"""Where an Aer `NoiseModel` puts its errors."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from qiskit import circuit as qk
from qiskit.circuit.library import PauliGate

from concordant_core import InputError
from concordant_core.interfaces.readers import Operation
from concordant_qiskit._errors import quantum_error, readout_error

_NEVER_NOISY = ("barrier", "kraus", "roerror", "quantum_channel")


def _tag(operation: Any) -> str:
    """What Aer looks an instruction up by. For a delay and most gates that is the label, if there is one."""
    if isinstance(operation, PauliGate):
        return str(operation.params[0])
    by_label = isinstance(operation, qk.Gate | qk.Delay) and operation.name not in ("diagonal", "multiplexer")
    return str((by_label and operation.label) or operation.name)


def _width(channels: Sequence[Operation]) -> int:
    return max((max(channel.qudits) + 1 for channel in channels), default=0)


class Noise:
    """The errors of a model, which may be `None`, and of error instructions. Each is made exact when first used."""

    def __init__(self, model: Any, notes: list[str]) -> None:
        if model is not None and not hasattr(model, "noise_instructions"):
            raise InputError(f"noise_model must be a NoiseModel of Aer, not {type(model).__name__}")
        self._model, self._notes = model, notes
        # By tag and qubits. An error for all qubits has none, and gives way to a local one.
        self._quantum: dict[tuple[str, tuple[int, ...]], Mapping[str, Any]] = {}
        self._readout: dict[tuple[int, ...], Any] = {}
        self._exact: dict[str, list[Operation]] = {}
        self._delays: dict[tuple[Any, ...], list[Operation]] = {}
        for error in model.to_dict()["errors"] if model is not None else ():
            for qubits in map(tuple, error.get("gate_qubits", [()])):
                if error["type"] == "roerror":
                    self._readout[qubits] = error["probabilities"]
                else:
                    self._quantum.update({(tag, qubits): error for tag in error["operations"]})
        self._tags = {tag for tag, _ in self._quantum}
        if any(len(qubits) > 1 for qubits in self._readout):
            notes.append("as in Aer, which measures one qubit at a time, a readout error on several never acts")

    def knows(self, operation: Any) -> bool:
        """Whether the model has errors for this instruction as a whole, on some qubits."""
        return _tag(operation) in self._tags

    def follows_gates(self) -> bool:
        return bool(self._tags)

    def of(self, operation: Any, qubits: Sequence[int]) -> list[Operation]:
        """The model's error for an instruction. It comes before a measurement, and after anything else."""
        if self._model is None or operation.name in _NEVER_NOISY:
            return []
        if (tag := _tag(operation)) != getattr(operation, "label", None):
            self.pass_over(operation, tag)
        error = self._error(operation, qubits)
        if error is None and self._tags and isinstance(operation, qk.Gate | qk.AnnotatedOperation):
            note = f"the gate {operation.name!r} got no noise: it is no basis gate of the model, so transpile first"
            if operation.name not in self._model.basis_gates and note not in self._notes:
                self._notes.append(note)
        found = [] if error is None else self._placed(error, qubits)
        return found + self._relaxation(operation, qubits[0]) if isinstance(operation, qk.Delay) else found

    def fits(self, operation: Any, qubits: Sequence[int]) -> bool:
        """Whether the instruction has enough qubits for its error."""
        error = self._error(operation, qubits)
        return error is None or _width(self._channels(error)) <= len(qubits)

    def pass_over(self, operation: Any, instead: str) -> None:
        """Note any error for the instruction's name or label, when Aer looks for that of something else."""
        for name in sorted(self._tags & {operation.name, getattr(operation, "label", "")} - {instead}):
            note = f"as in Aer, the error for {name!r} does not act where that instruction runs as {instead}"
            if note not in self._notes:
                self._notes.append(note)

    def readout(self, qubit: int, bit: int) -> Iterator[Operation]:
        if (table := self._readout.get((qubit,), self._readout.get(()))) is not None:
            yield readout_error(table, [bit], self._notes)

    def instruction(self, operation: Any, qubits: Sequence[int]) -> list[Operation]:
        """An error that was appended to a circuit."""
        # Its public definition comes from an eigendecomposition, which drops any probability below 1e-8.
        error = operation._quantum_error  # noqa: SLF001
        return self._placed({"id": error.id} if error.id in self._exact else error.to_dict(), qubits)

    def _error(self, operation: Any, qubits: Sequence[int]) -> Mapping[str, Any] | None:
        tag = _tag(operation)
        return self._quantum.get((tag, tuple(qubits))) or self._quantum.get((tag, ()))

    def _channels(self, error: Mapping[str, Any]) -> list[Operation]:
        if error["id"] not in self._exact:
            self._exact[error["id"]] = quantum_error(error, self._notes)
        return self._exact[error["id"]]

    def _placed(self, error: Mapping[str, Any], qubits: Sequence[int]) -> list[Operation]:
        if _width(channels := self._channels(error)) > len(qubits):
            raise InputError(f"the noise model has an error on more qubits than the {len(qubits)} of its instruction")
        return [Operation(channel.action, tuple(qubits[k] for k in channel.qudits)) for channel in channels]

    def _relaxation(self, delay: Any, qubit: int) -> list[Operation]:
        """`from_backend` keeps the relaxation during delays as a transpiler pass, which has no public name."""
        if (key := (delay.duration, delay.unit, qubit)) not in self._delays:
            self._delays[key] = []
            if (passes := self._model._pass_manager()) is not None:  # noqa: SLF001
                if not isinstance(delay.duration, int | float):
                    raise InputError(f"the noise of a delay needs its duration as a number, not {delay.duration}")
                alone = qk.QuantumCircuit(qubit + 1)
                alone.append(delay, [qubit])
                for added in passes.run(alone).data:
                    if added.name not in ("delay", "quantum_channel"):
                        raise InputError(f"the noise model adds {added.name!r} to a delay, which is not supported")
                    if added.name == "quantum_channel":
                        self._delays[key] += self.instruction(added.operation, [qubit])
        return self._delays[key]
