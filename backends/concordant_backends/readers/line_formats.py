"""What the line-by-line formats share."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping, Sequence

from concordant_backends.readers.scanner import Scanner
from concordant_core import Circuit, InputError
from concordant_core.interfaces.readers import Source, quoted


class Lines:
    """The lines that are not blank or comments. As a context, it gives each `InputError` the current line.

    While `scanner` is set, that takes the plain lines, and only the others come here.
    """

    def __init__(self, source: Source, uncommented: Callable[[str], str] = lambda line: line.partition("#")[0]) -> None:
        source.limits.check("gates", source.text.count("\n"), "the number of lines")
        self.number = 0
        self.scanner: Scanner | None = None
        self._source, self._text, self._uncommented = source, source.text, uncommented
        self._position, self._next = 0, 1

    def __iter__(self) -> Iterator[str]:
        while self._position < len(self._text):
            if self.scanner and not self.scanner.idle:
                self._position, self._next = self.scanner.take(self._position, self._next)
            if line := self._read():
                yield line

    def next_if(self, pattern: re.Pattern[str]) -> str | None:
        """The next line, if it starts with this pattern."""
        before, line = (self._position, self._next, self.number), ""
        while not line and self._position < len(self._text):
            line = self._read()
        if pattern.match(line):
            return line
        self._position, self._next, self.number = before
        return None

    def note_unknown(self, directive: str, circuit: Circuit) -> None:
        circuit.notes.append(f"line {self.number}: the directive {quoted(directive)} is not known, and is ignored")

    def _read(self) -> str:
        text, start = self._text, self._position
        self._position = text.find("\n", start) + 1 or len(text)
        if line := self._uncommented(text[start : self._position]).strip():
            self.number = self._next
        self._next += 1
        if not self._next % 4096:
            self._source.progress(start, len(text))
        return line

    def __enter__(self) -> Lines:
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if isinstance(error, InputError):
            error.at("", self.number)


def declare(circuit: Circuit, names: Sequence[str], source: Source) -> dict[str, int]:
    source.limits.check("qudits", len(names), "the number of qudits")
    return {name: circuit.add_qudits(name)[0] for name in names}


def wire(name: str, wires: Mapping[str, int]) -> int:
    if name not in wires:
        raise InputError(f"the wire {quoted(name)} is not declared")
    return wires[name]


def set_inputs(circuit: Circuit, states: Sequence[str]) -> None:
    """Start the wires in these states, and call the mixed ones `inputs`."""
    circuit.set_initial(states).name_qudits("inputs", [k for k, state in enumerate(states) if state == "mixed"])
