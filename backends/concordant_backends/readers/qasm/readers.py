"""The readers `qasm2` and `qasm3`."""

from __future__ import annotations

import re
from collections.abc import Sequence

from concordant_backends.readers.qasm.definitions import Definitions
from concordant_backends.readers.qasm.dialects import INCLUDES, STIM, builtins
from concordant_backends.readers.qasm.interpreter import Interpreter
from concordant_backends.readers.qasm.notes import Notes
from concordant_backends.readers.qasm.outputs import output_bits
from concordant_backends.readers.qasm.parser import Parser
from concordant_backends.readers.qasm.plain import Meanings, ShortRuns
from concordant_backends.readers.qasm.pragmas import Pragmas
from concordant_backends.readers.qasm.syntax import Body, Declaration, Include, Statement
from concordant_backends.readers.qasm.tokens import SPACE, Tokens
from concordant_backends.readers.rows import Rows
from concordant_backends.readers.scanner import STATEMENTS, Scanner
from concordant_backends.readers.sniffing import first_line_with
from concordant_core import Circuit, InputError
from concordant_core.interfaces.readers import Source, quoted

_HEADER = re.compile(SPACE + r"OPENQASM\s+([0-9])", re.S)
_MODERN, _OLD = r"qubit\b|bit[ \[]|include\s*[\"']stdgates", r"qreg\s|include\s*[\"']qelib1"


def _version(text: str) -> int | None:
    if header := _HEADER.match(text):
        return int(header[1])
    if not first_line_with(f"{_MODERN}|{_OLD}", text):
        return None
    return 3 if first_line_with(_MODERN, text) else 2


class _Reading:
    def __init__(self, source: Source, version: int, as_specified: bool) -> None:
        self._version, self._rows, self._notes = version, Rows(source), Notes()
        self._definitions = Definitions(version, builtins(version, as_specified), source.limits)
        self._pragmas = Pragmas(self._notes)
        self._interpreter = Interpreter(self._rows, self._definitions.subroutines, self._notes, version, source.limits)
        self._outputs: list[Declaration] = []

    def circuit(self, source: Source) -> Circuit:
        interpreter = self._interpreter
        self._read(source)
        outputs = [bit for declaration in self._outputs for bit in self._output_bits(declaration)]
        circuit = self._rows.add_to(interpreter.circuit)
        circuit.notes += self._notes.listed()
        circuit.expanded.update(self._definitions.gates, self._definitions.subroutines)
        if self._outputs:
            return circuit.set_outputs(outputs)
        interpreter.memory.choose_outputs()
        return circuit

    def _output_bits(self, declaration: Declaration) -> Sequence[int]:
        interpreter, name = self._interpreter, declaration.name
        interpreter.timeline.line = declaration.place.line
        try:
            return output_bits(name, interpreter.scope[name], interpreter.circuit, interpreter.timeline, self._notes)
        except InputError as error:
            raise declaration.place.locate(error) from None

    def _read(self, source: Source) -> None:
        source.limits.check("gates", source.text.count(";"), "the number of statements")
        tokens, interpreter = Tokens(source), self._interpreter
        parser = Parser(tokens, self._version, self._definitions, self._pragmas)
        parser.header()
        meanings = Meanings(interpreter.scope, interpreter.expander, interpreter.timeline, self._parsed)
        large = Scanner(source, self._rows, meanings.qubit, meanings.meaning, STATEMENTS, meanings.register)
        # Short runs keep up with the scanner on a small text, even once NumPy is loaded.
        scanner = ShortRuns(source.text, self._rows, meanings) if large.small else large
        seen: tuple[int, ...] = ()
        while tokens.next:
            if not interpreter.line and not interpreter.timeline.conditions:
                if seen != (seen := self._changes()):
                    scanner.forget()
                position, line = scanner.take(tokens.start, tokens.line)
                if position != tokens.start:
                    tokens.jump(position, line)
                    if not tokens.next:
                        return
            for statement in parser.statement(top=True):
                self._statement(statement, source)

    def _changes(self) -> tuple[int, ...]:
        """This differs whenever a word or a statement may have come to mean something else."""
        return self._definitions.changes, len(self._interpreter.scope.maps[0]), self._interpreter.expander.changes

    def _parsed(self, text: str) -> Body:
        tokens = Tokens(Source(text))
        parser = Parser(tokens, self._version, self._definitions, self._pragmas)
        # Below the top level and outside a pragma, parsing changes nothing.
        body = () if "pragma" in text or tokens.next in ("#", "@") else parser.statement()
        return () if tokens.next else body

    def _statement(self, statement: Statement, source: Source) -> None:
        interpreter = self._interpreter
        if not isinstance(statement, Include):
            interpreter.run(statement, interpreter.scope)
            if isinstance(statement, Declaration) and (statement.name, self._version) == ("rec", 3):
                self._definitions.add_builtins(STIM)
            if isinstance(statement, Declaration) and statement.output:
                self._outputs.append(statement)
        elif statement.name in INCLUDES:
            self._definitions.add_builtins(INCLUDES[statement.name])
        else:
            line, interpreter.line = interpreter.line, interpreter.line or statement.place.line
            try:
                self._read(source.include(statement.name))
            except InputError as error:
                raise statement.place.locate(error) from None
            interpreter.line = line


class Qasm2Reader:
    version, _as_specified = 2, False

    def recognises(self, text: str) -> bool:
        return _version(text) == self.version

    def read(self, source: Source) -> Circuit:
        return _Reading(source, self.version, self._as_specified).circuit(source)


class Qasm3Reader(Qasm2Reader):
    """`phases` says whose global phases `U`, `u2` and `u3` have."""

    version = 3

    def __init__(self, phases: str = "qiskit") -> None:
        if phases not in ("qiskit", "specification"):
            raise InputError(
                f'the option phases of [reader.qasm3] is "qiskit" or "specification", not {quoted(phases)}'
            )
        self._as_specified = phases == "specification"
