"""RevLib's `.real` format."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from concordant_backends.readers.line_formats import Lines, declare, set_inputs, wire
from concordant_backends.readers.rows import Rows
from concordant_backends.readers.scanner import Plain, Scanner, Shape
from concordant_backends.readers.sniffing import first_line_with
from concordant_core import Circuit, InputError
from concordant_core.interfaces.readers import Gate, Source, named_gate, quoted

# These cannot change the state. `.garbage` names no wires for us, because many published files have it reversed.
_REMARKS = {".version", ".outputs", ".garbage", ".cost", ".description"}
_SETTINGS = {".numvars", ".variables", ".constants", ".inputs"}
_BUSES = {".inputbus", ".outputbus", ".state"}
_BLOCKS = {".begin", ".end", ".define", ".enddefine", ".module", ".endmodule"}
_GATE = re.compile(r"(t|f|pi|p|v\+|v)([0-9]{0,9})")
_TARGETS = {"t": ("x", 1), "f": ("swap", 2), "v": ("sx", 1), "v+": ("sxdg", 1)}
Call: TypeAlias = "tuple[Gate | Definition, tuple[int, ...]]"


@dataclass(eq=False)
class Definition:
    """A `.define`, with its number of gates and the depth of the definitions within it."""

    name: str
    wires: Mapping[str, int]
    calls: list[Call] = field(default_factory=list)
    size: int = 0
    depth: int = 0


class RealReader:
    def recognises(self, text: str) -> bool:
        return first_line_with(r"\.(?i:numvars|variables)\b", text) is not None

    def read(self, source: Source) -> Circuit:
        reading = _Reading(source)
        with reading.lines as lines:
            for line in lines:
                reading.statement(*line.split())
            return reading.circuit()


class _Reading:
    def __init__(self, source: Source) -> None:
        self.lines = Lines(source)
        self._source, self._rows, self._circuit = source, Rows(source), Circuit()
        self._header: dict[str, Sequence[str]] = {}
        self._buses: list[tuple[str, Sequence[str]]] = []
        self._defined: dict[str, Definition] = {}
        self._defining: Definition | None = None
        self._wires: Mapping[str, int] = {}
        self._ended = False
        # Calls of empty definitions add no rows, and still take time.
        self._expanded = 0

    def circuit(self) -> Circuit:
        if not self._ended:
            raise InputError(f"the file ends before {'.end' if self._wires else '.begin'}")
        _name_buses(self._circuit, self._buses, self._wires)
        self._circuit.expanded.update(self._defined)
        return self._rows.add_to(self._circuit)

    def statement(self, word: str, *rest: str) -> None:
        word = word.lower()
        if self._ended:
            raise InputError(f"found {quoted(word)} after .end")
        if word in _REMARKS:
            return
        if word in _BUSES:
            self._buses.append((word[1:], rest))
        elif self._defining and word == ".enddefine":
            self._defined[self._defining.name], self._defining = self._defining, None
        elif self._wires and word == ".end":
            self._ended, self.lines.scanner = True, None
        elif not word.startswith(".") and self._defining:
            self._define(self._defining, _calls(word, rest, self._defining.wires, self._defined))
        elif not word.startswith(".") and self._wires:
            self._add(_calls(word, rest, self._wires, self._defined))
        elif self._wires or self._defining or not word.startswith("."):
            raise InputError(f"{quoted(word)} is not supported here")
        else:
            self._directive(word, rest)

    def _directive(self, word: str, rest: Sequence[str]) -> None:
        if word in _SETTINGS:
            if word in self._header and word != ".inputs":
                raise InputError(f"{word} is given twice")
            self._header[word] = rest
        elif word == ".define" and len(rest) > 1:
            self._defining = Definition(rest[0].lower(), {operand: k for k, operand in enumerate(rest[1:])})
            if len(self._defining.wires) < len(rest) - 1:
                raise InputError("an operand is repeated")
        elif word == ".begin" and not rest:
            self._wires = _start(self._circuit, self._header, self._source)
            self.lines.scanner = Scanner(self._source, self._rows, self._wires.get, self._meaning)
        elif word in _BLOCKS:
            raise InputError(f"{quoted(word)} is not supported here")
        else:
            self.lines.note_unknown(word, self._circuit)

    def _meaning(self, shape: Shape) -> Plain | None:
        names = {str(k): k for k in range(len(shape) - 1)}
        try:
            (gate, _), *more = _calls((shape[0] or "").lower(), list(names), names, self._defined)
        except InputError:
            return None
        return Plain(gate, len(names)) if isinstance(gate, Gate) and not more and not any(shape[1:]) else None

    def _define(self, definition: Definition, calls: Sequence[Call]) -> None:
        definition.calls += calls
        for inner, _ in calls:
            size, depth = (1, 0) if isinstance(inner, Gate) else (max(inner.size, 1), inner.depth + 1)
            definition.size, definition.depth = definition.size + size, max(definition.depth, depth)
        self._source.limits.check("gates", definition.size, "the number of gates")
        self._source.limits.check("nesting", definition.depth + 1, "the depth of definitions")

    def _add(self, calls: Sequence[Call]) -> None:
        self._expanded += sum(inner.size for inner, _ in calls if isinstance(inner, Definition))
        self._source.limits.check("gates", self._expanded, "the number of gates")
        self._expand(calls, range(len(self._wires)))

    def _expand(self, calls: Sequence[Call], qubits: Sequence[int]) -> None:
        for inner, operands in calls:
            mapped = [qubits[k] for k in operands]
            if isinstance(inner, Definition):
                self._expand(inner.calls, mapped)
            else:
                self._rows.add(inner, mapped, self.lines.number)


def _start(circuit: Circuit, header: Mapping[str, Sequence[str]], source: Source) -> dict[str, int]:
    if not header.get(".variables"):
        raise InputError(".variables must come before .begin")
    wires = declare(circuit, header[".variables"], source)
    if list(header.get(".numvars", [str(len(wires))])) != [str(len(wires))]:
        raise InputError(f".numvars does not match the {len(wires)} names of .variables")
    constants = "".join(header.get(".constants", "-" * len(wires)))
    if len(constants) != len(wires) or set(constants) - set("01-"):
        raise InputError(f".constants must have one of 0, 1 or - for each of the {len(wires)} variables")
    if ".constants" not in header and {"0", "1"}.difference(wires).intersection(header.get(".inputs", ())):
        circuit.notes.append(".inputs labels some wires 0 or 1, but there is no .constants, so all are free inputs")
    set_inputs(circuit, ["mixed" if constant == "-" else constant for constant in constants])
    return wires


def _name_buses(circuit: Circuit, buses: Sequence[tuple[str, Sequence[str]]], wires: Mapping[str, int]) -> None:
    """A bus has its own name, unless that means something else already. Then its kind goes in front."""
    renamed, faulty = [], []
    for kind, words in sorted(buses, key=lambda bus: bus[0]):
        if len(words) < 2 or not all(name in wires for name in words[1:]):
            faulty.append(f".{kind} {' '.join(words[:1])}")
            continue
        name, qubits = words[0], tuple(wires[name] for name in words[1:])
        if tuple(circuit.registers.get(name, qubits)) != qubits:
            renamed.append(name := f"{kind}_{name}")
        if name not in circuit.registers:
            circuit.name_qudits(name, qubits)
    if renamed:
        circuit.notes.append(f"a bus whose name is taken has its kind in front, as in {quoted(renamed[0])}")
    if faulty:
        circuit.notes.append(f"a bus with anything but declared wires is ignored, such as {quoted(faulty[0])}")


def _calls(word: str, names: Sequence[str], wires: Mapping[str, int], defined: Mapping[str, Definition]) -> list[Call]:
    negative = [name not in wires and name.startswith("-") for name in names]
    operands = tuple(wire(name[minus:], wires) for name, minus in zip(names, negative, strict=True))
    if len(set(operands)) != len(operands):
        raise InputError("an operand is repeated")
    if word in defined:
        inner = defined[word]
        if len(operands) != len(inner.wires) or any(negative):
            raise InputError(f"the gate {quoted(word)} takes {len(inner.wires)} operands, none of them negated")
        return [(inner, operands)]
    gate = _GATE.fullmatch(word)
    if gate is None:
        raise InputError(f"unknown gate {quoted(word)}: the gates are tN, fN, p, pi, v and v+")
    if gate[2] and int(gate[2]) != len(operands):
        raise InputError(f"the gate {word} takes {gate[2]} operands, not {len(operands)}")
    if gate[1] in _TARGETS:
        parts = [(*_TARGETS[gate[1]], len(operands))]
    elif len(operands) == 3:
        parts = [("x", 1, 3), ("x", 1, 2)][:: 1 if gate[1] == "p" else -1]
    else:
        raise InputError(f"a Peres gate takes 3 operands, not {len(operands)}")
    calls: list[Call] = []
    for name, targets, count in parts:
        if count < targets or any(negative[count - targets : count]):
            raise InputError(f"the gate {word} needs {targets} target(s), and a target cannot be negated")
        values = [1 - minus for minus in negative[: count - targets]]
        calls.append((named_gate(name).controlled(values), operands[:count]))
    return calls
