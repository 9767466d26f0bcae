"""The state at the end of a circuit, and how an outcome is read from it."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import TypeAlias

from concordant_core._circuit.quantum.states import Distribution, certain
from concordant_core._labels.digits import Labels
from concordant_core._labels.draws import Output, Readout
from concordant_core._labels.history import History
from concordant_core._numbers.bounds import above
from concordant_core._numbers.vectors import Basis
from concordant_core._program.subsystems import PostponedBlock, Subsystem

# One digit of an outcome: the label of a wire, or a qudit measured in a basis.
Tap: TypeAlias = int | tuple[int, Basis]


class FinalState:
    """Each qudit is in one of the `subsystems`, to which one of the `postponed` blocks may still have gates to apply.

    `names` has a name for each digit of an outcome, and `groups` the sizes of its registers. A state is `cut` if
    the subsystems serve its outcomes only, and are not the circuit's state before the closing measurements.
    Where rounded blocks were closed, `error` bounds the trace distance from the circuit's own state.
    """

    def __init__(
        self,
        history: History,
        subsystems: list[Subsystem],
        postponed: Sequence[PostponedBlock],
        taps: Sequence[Tap],
        names: list[str],
        groups: list[int],
        cut: bool = False,
    ) -> None:
        self.history, self.subsystems, self.postponed = history, subsystems, postponed
        self.taps, self.names, self.groups, self.cut = taps, names, groups, cut
        self.error = Fraction(0)
        self._subsystem_of = {qudit: subsystem for subsystem in subsystems for qudit in subsystem.qudits}
        self.postponed_of = {qudit: block for block in postponed for qudit in block.qudits}
        self.qudits = range(len(self._subsystem_of))
        self.dims = tuple(history.dims[tap] if isinstance(tap, int) else len(tap[1]) for tap in taps)

    def qudit_dims(self) -> list[int]:
        dims = {
            q: d
            for subsystem in self.subsystems
            for q, d in zip(subsystem.qudits, subsystem.ensemble.dims, strict=True)
        }
        return [dims[qudit] for qudit in self.qudits]

    def subsystem(self, qudit: int) -> Subsystem:
        """The qudit's subsystem with every gate applied, which if postponed may pass the limit on terms."""
        return self.postponed_of[qudit].exact if qudit in self.postponed_of else self._subsystem_of[qudit]

    def read(self, positions: Sequence[int]) -> list[Output]:
        """The outputs for some digits of the outcome."""
        measured: dict[tuple[int, ...], dict[int, Basis]] = {}
        for tap in map(self.taps.__getitem__, positions):
            if not isinstance(tap, int):
                qudits = self.subsystem(tap[0]).qudits
                measured.setdefault(qudits, {})[qudits.index(tap[0])] = tap[1]
        tables: dict[object, tuple[dict[Labels, Distribution], str]] = {}
        outputs: dict[int, Output] = {}
        for qudits, bases in measured.items():
            subsystem = self.subsystem(qudits[0])
            key = id(subsystem.ensemble), *bases, *map(id, bases.values())
            if key not in tables:
                tables[key] = _classified(subsystem, bases)
            table, kind = tables[key]
            dims = tuple(map(len, bases.values()))
            direct = kind == "label" and self.history.dims[subsystem.wires[0]] == dims[0]
            readout = None if direct else Readout(() if kind == "independent" else subsystem.wires, dims, table)
            for digit, place in enumerate(bases):
                outputs[qudits[place]] = Output(readout, subsystem.wires[0] if direct else digit)
        taps = map(self.taps.__getitem__, positions)
        return [Output(None, tap) if isinstance(tap, int) else outputs[tap[0]] for tap in taps]


def _classified(subsystem: Subsystem, bases: dict[int, Basis]) -> tuple[dict[Labels, Distribution], str]:
    table = subsystem.ensemble.outcomes(bases)
    first = next(iter(table.values()))
    if all(row == first for row in table.values()):
        return {(): first}, "independent"
    if len(subsystem.wires) == len(bases) == 1 and all(row == certain(len(row), k) for (k,), row in table.items()):
        return table, "label"
    return table, "general"


def rounding_of(state: FinalState) -> dict[str, float] | None:
    """The report's `rounding`."""
    return {"total_variation": above(state.error)} if state.error else None
