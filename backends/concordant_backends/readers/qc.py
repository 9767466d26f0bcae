"""The `.qc` format of T-par and Feynman."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

from concordant_backends.readers.lines import Lines, declare, set_inputs, wire
from concordant_core import Circuit, InputError
from concordant_core.interfaces.readers import Gate, Operation, Source, named_gate, quoted

_GATES = {
    "h": "h", "x": "x", "y": "y", "z": "z", "zd": "z", "p": "s", "p*": "sdg", "s": "s", "s*": "sdg",
    "t": "t", "t*": "tdg", "tof": "x", "cnot": "x", "not": "x", "swap": "swap",
}  # fmt: skip


class QcReader:
    def recognises(self, text: str) -> bool:
        return re.search(r"(?im)^[ \t]*\.v\s", text[:100_000]) is not None

    def read(self, source: Source) -> Circuit:
        circuit, header = Circuit(), dict[str, list[str]]()
        wires: dict[str, int] | None = None
        operations: list[Operation] = []
        ended = False
        with Lines(source) as lines:
            for line in lines:
                word, *rest = line.replace(",", " ").split() or [line]
                key = word.lower()
                if ended:
                    raise InputError(f"found {quoted(word)} after END")
                if key == "begin" and (rest or wires is not None):
                    raise InputError("subcircuits (BEGIN with a name, or inside another) are not supported")
                if key == "begin":
                    wires = _start(circuit, header, source)
                elif wires is None:
                    if key not in (".v", ".i", ".o", ".c", ".ol"):
                        raise InputError(f"{quoted(word)} is not supported before BEGIN")
                    header.setdefault(key, []).extend(rest)
                elif key == "end":
                    ended = True
                else:
                    operations.append(Operation(*_gate(word, rest, wires), lines.number))
            if not ended:
                raise InputError(f"the file ends before {'BEGIN' if wires is None else 'END'}")
        return circuit.extend(operations)


def _start(circuit: Circuit, header: Mapping[str, list[str]], source: Source) -> dict[str, int]:
    if not header.get(".v"):
        raise InputError(".v must list the wires before BEGIN")
    wires = declare(circuit, header[".v"], source)
    inputs = {wire(name, wires) for name in header.get(".i", ())}
    others = [k for k in range(len(wires)) if k not in inputs]
    constants = header.get(".c", [])
    if set(constants) - {"0", "1"} or ("1" in constants and len(constants) != len(others)):
        raise InputError(f".c must have a 0 or 1 for each of the {len(others)} wires that are not inputs")
    ones = {k for k, constant in zip(others, constants, strict=False) if constant == "1"}
    set_inputs(circuit, ["mixed" if k in inputs else str(int(k in ones)) for k in range(len(wires))])
    return wires


def _gate(word: str, operands: Sequence[str], wires: Mapping[str, int]) -> tuple[Gate, tuple[int, ...]]:
    if word.lower() not in _GATES:
        raise InputError(f"unknown gate {quoted(word)}: the gates are H X Y Z Zd P P* S S* T T* tof cnot swap")
    gate = named_gate(_GATES[word.lower()])
    qubits = tuple(wire(name, wires) for name in operands)
    if gate.name == "z":
        qubits = tuple(dict.fromkeys(qubits))
    if len(qubits) < len(gate.dims):
        raise InputError(f"the gate {word} needs at least {len(gate.dims)} operand(s)")
    return gate.controlled((1,) * (len(qubits) - len(gate.dims))), qubits
