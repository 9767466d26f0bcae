"""What `.qc` and `.tfc` share: a header that starts with `.v`, and gates between `BEGIN` and `END`."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from concordant_backends.readers.line_formats import Lines, declare, set_inputs, wire
from concordant_backends.readers.rows import Rows
from concordant_backends.readers.scanner import Plain, Scanner, Shape, Syntax
from concordant_backends.readers.sniffing import first_line_with
from concordant_core import Circuit, InputError
from concordant_core.interfaces.readers import Gate, Source, quoted

# These only say which wires are read, and what to call or expect of them.
_OUTPUTS = (".o", ".ol", ".ov")
_SYNTAX = Syntax(spaces=" \t,")
_WORD = re.compile(r"(?:[^\s,(]|\([^()]*\)|\()+")


class Call(NamedTuple):
    """A gate, which takes any further operands as controls in front, and how many times it is applied."""

    gate: Gate
    times: int = 1


# From a gate's name, its number of operands, and the notes to add to.
GateTable: TypeAlias = Callable[[str, int, list[str]], Call]


def first_gate(text: str) -> str | None:
    """The first word after `BEGIN`, or `None` if there is no `.v`."""
    if not first_line_with(r"\.[vV]\s", text):
        return None
    match = re.search(r"(?im)^[ \t]*begin\b(?:[\s;]|#.*)*+(\S*)", text)
    return match[1] if match else ""


def read(source: Source, gates: GateTable) -> Circuit:
    reading = _Reading(source, gates)
    with reading.lines as lines:
        for line in lines:
            for statement in line.split(";"):
                if words := _WORD.findall(statement) if "(" in statement else statement.replace(",", " ").split():
                    reading.statement(*words)
        return reading.circuit()


class _Reading:
    def __init__(self, source: Source, gates: GateTable) -> None:
        self.lines = Lines(source)
        self._source, self._gates, self._rows, self._circuit = source, gates, Rows(source), Circuit()
        self._header: dict[str, list[str]] = {}
        self._wires: Mapping[str, int] = {}
        self._ended = False

    def circuit(self) -> Circuit:
        if not self._ended:
            raise InputError(f"the file ends before {'END' if self._wires else 'BEGIN'}")
        return self._rows.add_to(self._circuit)

    def statement(self, word: str, *rest: str) -> None:
        key = word.lower()
        if self._ended:
            raise InputError(f"found {quoted(word)} after END")
        if key.startswith("begin(") or (key == "begin" and (rest or self._wires)):
            raise InputError("subcircuits (BEGIN with a name, or inside another) are not supported")
        if key == "begin":
            self._wires = _start(self._circuit, self._header, self._source)
            self.lines.scanner = Scanner(self._source, self._rows, self._qubit, self._meaning, _SYNTAX)
        elif key == "end" and self._wires:
            if rest:
                raise InputError(f"found {quoted(rest[0])} after END")
            self._ended, self.lines.scanner = True, None
        elif self._wires:
            self._gate(word, rest)
        elif key in (".v", ".i", ".c"):
            self._header.setdefault(key, []).extend(rest)
        elif not key.startswith("."):
            raise InputError(f"{quoted(word)} is not supported before BEGIN")
        elif key not in _OUTPUTS:
            self.lines.note_unknown(word, self._circuit)

    def _qubit(self, word: str) -> int | None:
        return None if "(" in word else self._wires.get(word)

    def _meaning(self, shape: Shape) -> Plain | None:
        count, notes = len(shape) - 1, list[str]()
        try:
            gate, times = self._gates(shape[0] or "", count, notes)
        except InputError:
            return None
        if times != 1 or notes or any(shape[1:]) or count < len(gate.dims):
            return None
        return Plain(gate.controlled((1,) * (count - len(gate.dims))), count)

    def _gate(self, word: str, operands: Sequence[str]) -> None:
        gate, times = self._gates(word, len(operands), self._circuit.notes)
        negative = [name not in self._wires and name.endswith("'") for name in operands]
        pairs = [
            (wire(name[:-1] if no else name, self._wires), no) for name, no in zip(operands, negative, strict=True)
        ]
        if gate.name == "z":
            pairs = list(dict.fromkeys(pairs))
        controls = len(pairs) - len(gate.dims)
        if controls < 0:
            raise InputError(f"the gate {quoted(word)} needs at least {len(gate.dims)} operand(s)")
        if any(no for _, no in pairs[controls:]):
            raise InputError("a target cannot be negated")
        if times:
            gate = gate.controlled([1 - no for _, no in pairs[:controls]])
            self._rows.add(gate, [qubit for qubit, _ in pairs], self.lines.number)
        if times > 1:
            self._rows.repeat(len(self._rows) - 1, len(self._rows), times - 1)


def _start(circuit: Circuit, header: Mapping[str, list[str]], source: Source) -> dict[str, int]:
    if not header.get(".v"):
        raise InputError(".v must list the wires before BEGIN")
    wires = declare(circuit, header[".v"], source)
    inputs = {wire(name, wires) for name in header.get(".i", wires)}
    others = [k for k in range(len(wires)) if k not in inputs]
    constants = header.get(".c", [])
    if set(constants) - {"0", "1"} or ("1" in constants and len(constants) != len(others)):
        raise InputError(f".c must have a 0 or 1 for each of the {len(others)} wires that are not inputs")
    if len(constants) > len(others):
        circuit.notes.append(f".c has {len(constants)} zeros, but {len(others)} wires are not inputs; inputs stay free")
    ones = {k for k, constant in zip(others, constants, strict=False) if constant == "1"}
    set_inputs(circuit, ["mixed" if k in inputs else str(int(k in ones)) for k in range(len(wires))])
    return wires
