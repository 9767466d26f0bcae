"""A measurement record of a run with no noise, from Stim's simulator.

Stim never sees the file. It would run every round of a block that comes to no operation, which no limit counts, and it
cannot be interrupted. So it is given the operations that were read, a few at a time.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from itertools import groupby, islice
from operator import itemgetter
from typing import TypeVar

from concordant_backends.readers.stim.gates import stim_name
from concordant_backends.readers.stim.records import BASES, reset
from concordant_backends.readers.stim.tape import Tape
from concordant_core import Circuit, InputError, Limits
from concordant_core.interfaces.readers import Assignment, Gate, Measurement, Operation, Reset

_Item = TypeVar("_Item")
_MEASUREMENTS = {basis: (f"M{axis}", "!" if turns else "") for (axis, turns), basis in BASES.items()}
_RESETS = {reset(axis): f"R{axis}" for axis in "XYZ"}
# An instruction may pass over the whole tableau. One call of Stim passes over about this many entries, or has one line.
_ENTRIES, _MOST_LINES, _MOST_TARGETS = 2**28, 2**10, 2**10


def noiseless_ones(circuit: Circuit, tape: Tape, limits: Limits) -> set[int]:
    """The records that are 1. Any record that can occur gives detectors the same law, also where they are random."""
    try:
        import stim
    except ImportError:
        raise InputError("detectors need Stim for their noiseless values; install it with: pip install stim") from None
    used = sorted(tape.rows.qudits())
    limits.check("file_bytes", len(used) ** 2 // 2, "the bytes that Stim needs for the noiseless values")
    writer, simulator = _Writer(used, tape.roots), stim.TableauSimulator(seed=0)
    simulator.set_num_qubits(len(used))
    for lines in _batches(writer.lines(circuit.operations), min(_ENTRIES // (len(used) + 1) ** 2 + 1, _MOST_LINES)):
        simulator.do_circuit(stim.Circuit("\n".join(lines)))
    return {bit for bit, one in zip(writer.places, simulator.current_measurement_record(), strict=True) if one}


def _batches(items: Iterator[_Item], size: int) -> Iterator[list[_Item]]:
    while batch := list(islice(items, size)):
        yield batch


class _Writer:
    """Spells operations for Stim, with no gaps between the qubits.

    `places` has each bit's place in Stim's record. The others, heralds and `MPAD 0`, are 0 without noise.
    """

    def __init__(self, used: list[int], roots: Mapping[Gate, list[str]]) -> None:
        self.places: dict[int, int] = {}
        self._words, self._roots = {qubit: str(k) for k, qubit in enumerate(used)}, roots

    def lines(self, operations: Iterable[Operation]) -> Iterator[str]:
        for name, alike in groupby(filter(None, map(self._instruction, operations)), itemgetter(0)):
            for batch in _batches(alike, _MOST_TARGETS):
                yield " ".join([name, *map(itemgetter(1), batch)])

    def _instruction(self, operation: Operation) -> tuple[str, str] | None:
        """A name and its targets, unless the operation does nothing in a run with no noise."""
        action, qubits, _, conditions = operation
        words = [self._words[qubit] for qubit in qubits]
        if isinstance(action, Gate):
            if conditions:
                place = self.places.get(conditions[0].bits[0])
                return (
                    None if place is None else (f"C{stim_name(action)}", f"rec[{place - len(self.places)}] {words[0]}")
                )
            if factors := self._roots.get(action):
                return action.name, "*".join(map(str.__add__, factors, words))
            return stim_name(action), " ".join(words)
        if isinstance(action, Measurement):
            self.places[action.bit] = len(self.places)
            name, sign = _MEASUREMENTS[action.basis]
            return name, sign + words[0]
        if isinstance(action, Assignment):
            self.places[action.bits[0]] = len(self.places)
            return "MPAD", "1"
        return (_RESETS[action], words[0]) if isinstance(action, Reset) else None
