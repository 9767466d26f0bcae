"""What the line-by-line formats share."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from concordant_core import Circuit, InputError
from concordant_core.interfaces.readers import Source, quoted


class Lines:
    """The lines that are not blank or `#` comments. As a context, it gives each `InputError` the current line."""

    def __init__(self, source: Source) -> None:
        source.limits.check("gates", source.text.count("\n"), "the number of lines")
        self._text, self.number = source.text, 0

    def __iter__(self) -> Iterator[str]:
        for number, line in enumerate(self._text.split("\n"), 1):
            if line := line.partition("#")[0].strip():
                self.number = number
                yield line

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
