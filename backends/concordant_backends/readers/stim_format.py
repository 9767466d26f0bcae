"""Stim's circuit format: its unitary gates, measurements, resets, and bit flips on the inputs."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple, cast

from concordant_backends.readers.lines import Lines
from concordant_backends.readers.stim_gates import pauli_root, stim_gate
from concordant_core import Circuit, InputError
from concordant_core.interfaces.readers import (
    Condition,
    Gate,
    Measurement,
    Operation,
    Quantity,
    Reset,
    Source,
    make_basis,
    make_state,
    named_gate,
    quoted,
)

_LINE = re.compile(r"([A-Za-z][A-Za-z0-9_]*)(?:\[[^\]]*\])?(?:\(([^()]*)\))?(?:\s+(.*))?")
_NUMBERS = re.compile(r"[0-9\s]*", re.ASCII)
_RECORD = re.compile(r"rec\[-([0-9]{1,18})\]", re.I)
_COLLAPSE = re.compile(r"(M?)(R?)([XYZ]?)")
_ANNOTATIONS = {"TICK", "DETECTOR", "OBSERVABLE_INCLUDE", "QUBIT_COORDS", "SHIFT_COORDS"}
_RESETS = {"z": "0", "x": "+", "y": "+i"}
_FEEDBACK = {"cx": (0,), "cy": (0,), "cz": (0, 1), "XCZ": (1,), "YCZ": (1,)}


class Measure(NamedTuple):
    qubit: int
    basis: str
    inverted: bool
    line: int


class Feedback(NamedTuple):
    operation: Operation
    back: int


@dataclass
class Block:
    times: int = 1
    items: list[Operation | Measure | Feedback | Block] = field(default_factory=list)
    nested_size: int = 0
    records: int = 0

    def size(self) -> int:
        return self.times * (len(self.items) + self.nested_size)


class StimReader:
    def recognises(self, text: str) -> bool:
        first = re.search(r"(?m)^[ \t]*([^#\s][^#\n]*)", text[:100_000])
        match = _LINE.fullmatch(first[1].strip()) if first and ";" not in first[1] else None
        name = match[1].upper() if match else "?"
        return bool(name in _ANNOTATIONS or name in ("REPEAT", "X_ERROR") or _is_collapse(name) or stim_gate(name))

    def read(self, source: Source) -> Circuit:
        parser = _Parser(source)
        with Lines(source) as lines:
            if source.text.count(" ") + source.text.count("\t") > source.limits.gates:
                _count_targets(lines, source)
            for line in lines:
                parser.read(line, lines.number)
            if len(parser.blocks) > 1:
                raise InputError("a REPEAT block has no closing }")
            circuit = Circuit(max(parser.touched | parser.flips.keys() | {parser.highest}) + 1)
        (main,) = parser.blocks
        states = {p: make_state({"probs": [1 - p, p]}, 2) for p in set(parser.flips.values())}
        circuit.set_initial({qubit: states[p] for qubit, p in parser.flips.items()})
        if main.records:
            circuit.add_bits("rec", main.records)
        operations: list[Operation] = []
        _expand(main, operations, 0)
        return circuit.extend(operations)


def _count_targets(lines: Lines, source: Source) -> None:
    """A line can hold any number of gates, so a file with very many words is counted before it is built."""
    total = 0
    for line in lines:
        name, *targets = line.split()
        if gate := stim_gate(name.upper()):
            total += len(targets) // (len(gate.dims) + len(gate.control_values))
        elif name[0] in "MRmr":
            total += len(targets)
        source.limits.check("gates", total, "the number of gates")


def _is_collapse(name: str) -> bool:
    return name[0] in "MR" and _COLLAPSE.fullmatch(name) is not None


class _Parser:
    def __init__(self, source: Source) -> None:
        self.limits = source.limits
        self.blocks = [Block()]
        self.touched: set[int] = set()
        self.flips: dict[int, Fraction] = {}
        self.highest = -1
        self._met: dict[tuple[str, int], Gate] = {}
        self._named: dict[str, int] = {}

    def read(self, line: str, number: int) -> None:
        name, *words = line.split()
        if (gate := self._met.get((name, len(words)))) and None not in (qubits := tuple(map(self._named.get, words))):
            # One gate that has been met before, on qubits that have: nearly every line of a large file.
            return self.blocks[-1].items.append(Operation(gate, cast("tuple[int, ...]", qubits), number))
        if line == "}":
            return self._close()
        match = _LINE.fullmatch(line)
        if match is None:
            raise InputError(f"{quoted(line)} is not a Stim instruction")
        name, argument, targets = match[1].upper(), match[2], match[3] or ""
        if (gate := stim_gate(name)) and argument is None:
            return self._gates(name, gate, targets, number)
        if name == "REPEAT":
            return self._open(targets)
        if name in _ANNOTATIONS:
            if name == "QUBIT_COORDS":
                self.highest = max([self.highest, *self._qubits(targets)])
            return None
        if name == "X_ERROR" and argument is not None:
            return self._flip(argument, self._qubits(targets))
        if argument is not None and (gate or _is_collapse(name)):
            raise InputError(f"{name} with an argument, such as a rate of noise, is not supported")
        if _is_collapse(name):
            return self._collapse(name, targets, number)
        if name in ("SPP", "SPP_DAG") and argument is None:
            return self._pauli_roots(name, targets, number)
        raise InputError(f"the instruction {quoted(match[1])} is not supported")

    def _open(self, rest: str) -> None:
        match = re.fullmatch(r"([0-9]{1,20})\s*\{", rest)
        if match is None or not int(match[1]):
            raise InputError("REPEAT takes a positive count and then {")
        self.limits.check("nesting", len(self.blocks), "the depth of REPEAT blocks")
        self.blocks.append(Block(int(match[1])))

    def _close(self) -> None:
        if len(self.blocks) == 1:
            raise InputError("this } closes nothing")
        block, outer = self.blocks.pop(), self.blocks[-1]
        if block.items:
            outer.items.append(block)
            outer.nested_size += block.size() - 1
            outer.records += block.times * block.records
            self.limits.check("gates", outer.size(), "the number of gates")
            self.limits.check("qudits", outer.records, "the number of measurements")

    def _qubits(self, targets: str) -> list[int]:
        words = targets.split()
        if not _NUMBERS.fullmatch(targets) or max(map(len, words), default=0) > 18:
            wrong = next((w for w in words if not _NUMBERS.fullmatch(w) or len(w) > 18), targets)
            raise InputError(f"the target {quoted(wrong)} is not supported here")
        qubits = list(map(int, words))
        if qubits and max(qubits) >= self.limits.qudits:
            self.limits.check("qudits", max(qubits) + 1, "the number of qubits")
        return qubits

    def _gates(self, name: str, gate: Gate, targets: str, number: int) -> None:
        items, arity = self.blocks[-1].items, len(gate.dims) + len(gate.control_values)
        if "[" in targets and gate.name in _FEEDBACK:
            return self._feedback(name, gate, targets.split(), number)
        qubits = self._qubits(targets)
        self.touched.update(qubits)
        if len(qubits) == arity:
            self._met[name, arity] = gate
            self._named.update(zip(targets.split(), qubits, strict=True))
            return items.append(Operation(gate, tuple(qubits), number))
        if len(qubits) % arity:
            raise InputError(f"{name} needs an even number of targets")
        items += [Operation(gate, group, number) for group in zip(*[iter(qubits)] * arity, strict=True)]
        return None

    def _feedback(self, name: str, gate: Gate, words: Sequence[str], number: int) -> None:
        if len(words) % 2:
            raise InputError(f"{name} needs an even number of targets")
        for pair in zip(words[::2], words[1::2], strict=True):
            found = [(k, record) for k in _FEEDBACK[gate.name] if (record := _RECORD.fullmatch(pair[k]))]
            qubits = tuple(self._qubits(pair[1 - found[0][0]] if found else " ".join(pair)))
            self.touched.update(qubits)
            if found:
                pauli = named_gate(gate.name[1] if gate.name.islower() else gate.name[0].lower())
                self.blocks[-1].items.append(Feedback(Operation(pauli, qubits, number), int(found[0][1][1])))
            else:
                self.blocks[-1].items.append(Operation(gate, qubits, number))

    def _pauli_roots(self, name: str, targets: str, number: int) -> None:
        for product in re.sub(r"\s*\*\s*", "*", " ".join(targets.upper().split())).split():
            factors = [re.fullmatch(r"!?([XYZ])([0-9]+)", factor) for factor in product.split("*")]
            if None in factors:
                raise InputError(f"{quoted(product)} is not a product of Paulis")
            self.limits.check("finder_dimension", 2 ** len(factors), f"the dimension of {name}")
            qubits = self._qubits(" ".join(factor[2] for factor in factors if factor))
            sign = (-1) ** (product.count("!") + (name == "SPP_DAG"))
            gate = pauli_root(name, "".join(factor[1] for factor in factors if factor), sign)
            self.touched.update(qubits)
            self.blocks[-1].items.append(Operation(gate, tuple(qubits), number))

    def _flip(self, argument: str, qubits: Sequence[int]) -> None:
        p = Quantity.decimal(argument.strip()).fraction("a probability")
        if not 0 <= p <= 1:
            raise InputError(f"{quoted(argument)} is not a probability")
        if len(self.blocks) > 1 or not self.touched.isdisjoint(qubits):
            raise InputError("X_ERROR is supported only before a qubit's first gate, as its initial mixture")
        for qubit in qubits:
            old = self.flips.get(qubit, Fraction(0))
            self.flips[qubit] = old + p - 2 * old * p
            self.limits.check(
                "digits", self.flips[qubit].denominator.bit_length() * 3 // 10, "the digits of a probability"
            )

    def _collapse(self, name: str, targets: str, number: int) -> None:
        block, basis = self.blocks[-1], name[-1].lower() if name[-1] in "XYZ" else "z"
        reset = Reset(make_state(_RESETS[basis], 2))
        for word in targets.split():
            inverted = name[0] == "M" and word.startswith("!")
            (qubit,) = self._qubits(word[inverted:] or word)
            if name in ("R", "RZ") and qubit not in self.touched and len(self.blocks) == 1:
                # Circuits often open with R and then X_ERROR, which is still the initial mixture.
                self.flips[qubit] = Fraction(0)
                continue
            self.touched.add(qubit)
            if name[0] == "M":
                block.items.append(Measure(qubit, basis, inverted, number))
                block.records += 1
            if "R" in name:
                block.items.append(Operation(reset, (qubit,), number))


_BASES = {
    (name, inverted): make_basis(name, 2)[:: -1 if inverted else 1] for name in "xyz" for inverted in (False, True)
}


def _expand(block: Block, operations: list[Operation], records: int) -> int:
    """Append the block's operations, and return the number of records after it."""
    for _ in range(block.times):
        for item in block.items:
            if isinstance(item, Operation):
                operations.append(item)
            elif isinstance(item, Block):
                records = _expand(item, operations, records)
            elif isinstance(item, Measure):
                operations.append(
                    Operation(Measurement(_BASES[item.basis, item.inverted], records), (item.qubit,), item.line)
                )
                records += 1
            elif 0 < item.back <= records:
                operations.append(item.operation._replace(conditions=(Condition((records - item.back,), (1,)),)))
            else:
                raise InputError(
                    f"rec[-{item.back}] is not among the {records} measurements so far",
                    "",
                    item.operation.line,
                )
    return records
