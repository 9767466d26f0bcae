"""The readers `qasm2` and `qasm3`."""

from __future__ import annotations

import re
from collections import ChainMap

from concordant_backends.readers.qasm.interpreter import Interpreter
from concordant_backends.readers.qasm.parser import STANDARD, Parser
from concordant_backends.readers.qasm.syntax import Call, Declaration, Definition, Include, Statement
from concordant_backends.readers.qasm.tokens import SPACE, Tokens
from concordant_core import Circuit, InputError
from concordant_core.interfaces.readers import Action, Operation, Source

_HEADER = re.compile(SPACE + r"OPENQASM\s+([0-9])", re.S)
_MODERN = re.compile(r"(?m)^[ \t]*(?:qubit\b|bit[ \[]|include\s*[\"']stdgates)")
_OLD = re.compile(r"(?m)^[ \t]*(?:qreg\s|include\s*[\"']qelib1)")
# A gate on single qubits, alone on one line: nearly every statement of a large file.
_PLAIN = re.compile(r"(\s*+)(\w++(?:\([^();\n]*+\))?+) ([\w\[\], ]++);")
# Up to this many operations are expanded before the rest of the file has been sized.
_EAGER = 50_000


def _version(text: str) -> int | None:
    if header := _HEADER.match(text):
        return int(header[1])
    return 3 if _MODERN.search(text, 0, 100_000) else 2 if _OLD.search(text, 0, 100_000) else None


class _Reading:
    """Sizes every statement before much is expanded, so that a file past the limit is refused at once."""

    def __init__(self, source: Source, version: int) -> None:
        self.version, self.limits = version, source.limits
        self.interpreter = Interpreter(version, source.limits)
        self.scope = ChainMap(self.interpreter.constants)
        self.definitions: dict[str, Definition] = {}
        self.size = 0
        self.put_off: list[tuple[Statement, int] | list[Operation]] = []
        self._gates: dict[str, tuple[Action, int]] = {}
        self._qubits: dict[str, int] = {}
        self._operands: dict[str, tuple[int, ...]] = {}

    def circuit(self, source: Source) -> Circuit:
        interpreter = self.interpreter
        self._read(source, 0)
        for item in self.put_off:
            if isinstance(item, list):
                interpreter.operations += item
            else:
                interpreter.run(item[0], self.scope, item[1])
        circuit = interpreter.circuit.extend(interpreter.operations)
        if interpreter.spare:
            circuit.set_outputs([bit for bit in range(len(circuit.bit_dims)) if bit not in interpreter.spare])
        return circuit

    def _read(self, source: Source, line: int) -> None:
        self.limits.check("gates", source.text.count(";"), "the number of statements")
        tokens = Tokens(source)
        parser = Parser(tokens, self.version, self.definitions)
        parser.header()
        while True:
            if not line:
                self._plain_run(tokens)
            if not tokens.next:
                return
            plain, known = _PLAIN.match(tokens.text, tokens.start), len(self.definitions)
            for statement in parser.statement(top=True):
                try:
                    self._statement(statement, source, line)
                except InputError as error:
                    raise statement.place.locate(error) from None
                if plain and isinstance(statement, Call) and statement.gate in STANDARD and not statement.modifiers:
                    pieces = self.interpreter.expander.pieces(statement, self.scope)
                    self._gates[plain[2]] = pieces[0].gate, len(pieces[0].positions)
            if len(self.definitions) > known:
                self._gates.clear()

    def _statement(self, statement: Statement, source: Source, line: int) -> None:
        if isinstance(statement, Include):
            if statement.name not in ("qelib1.inc", "stdgates.inc"):
                self._read(source.include(statement.name), line or statement.place.line)
        elif isinstance(statement, Declaration):
            self.interpreter.declare(statement, self.scope)
        else:
            self.size += self.interpreter.size(statement, self.scope)
            self.limits.check("gates", self.size, "the number of gates")
            if self.size > _EAGER:
                self.put_off.append((statement, line))
            else:
                self.interpreter.run(statement, self.scope, line)

    def _plain_run(self, tokens: Tokens) -> None:
        """Take the plain statements whose gate has been met before. Anything odd is left to the parser."""
        text, position, line, found = tokens.text, tokens.start, tokens.line, []
        match_at, gates, known, new = _PLAIN.match, self._gates, self._operands, tuple.__new__
        while match := match_at(text, position):
            space, head, operands = match.groups()
            gate, qubits = gates.get(head), known.get(operands) or self._single_qubits(operands)
            if gate is None or gate[1] != len(qubits):
                break
            line += space.count("\n")
            found.append(new(Operation, (gate[0], qubits, line, ())))
            position = match.end()
        if found:
            tokens.jump(position, line)
            if self.put_off:
                self.put_off.append(found)
            else:
                self.interpreter.operations += found

    def _single_qubits(self, operands: str) -> tuple[int, ...]:
        qubits = []
        for word in operands.split(","):
            if word not in self._qubits:
                match = re.fullmatch(r" *(\w+)\[([0-9]{1,9})\] *", word)
                register = self.interpreter.registers.declared.get(match[1]) if match else None
                if not match or not register or register.kind != "qubit" or int(match[2]) >= len(register.items):
                    return ()
                self._qubits[word] = register.items[int(match[2])]
            qubits.append(self._qubits[word])
        self._operands[operands] = tuple(qubits) if len(set(qubits)) == len(qubits) else ()
        return self._operands[operands]


class Qasm2Reader:
    version = 2

    def recognises(self, text: str) -> bool:
        return _version(text) == self.version

    def read(self, source: Source) -> Circuit:
        return _Reading(source, self.version).circuit(source)


class Qasm3Reader(Qasm2Reader):
    version = 3
