"""The operations at which one trajectory goes wrong, so that a counter-example can name their lines."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

from concordant_core._circuit.circuit import Circuit
from concordant_core._circuit.operations import Measurement, Reset
from concordant_core._verifying.replaying.replay import Replay

_BATCH = 1 << 14


class Blame(NamedTuple):
    """Operations, by index.

    The `dirty` ones reset a qubit that held 1 and had not just been measured. The `kicked` ones measured a qubit that
    held 1, with the random result 1. `changed` has the last that changed each qubit.
    """

    dirty: list[int]
    kicked: list[int]
    changed: dict[int, int]


def blame_for(
    circuit: Circuit, start: Sequence[int], ones: Collection[int], progress: Callable[[int, int], None]
) -> Blame:
    """For the run from the labels `start`, where just the operations in `ones` have the random result 1."""
    replay, blame, measured = Replay(circuit, 1, start, dict.fromkeys(ones, 1)), Blame([], [], {}), set[int]()
    for index, operation in enumerate(circuit.operations):
        if not index % _BATCH:
            progress(index, len(circuit.operations))
        action, qubits = operation.action, operation.qudits
        before = [replay.labels[qubit] for qubit in qubits]
        if not replay.carry_out(index, operation):
            continue
        for qubit, label in zip(qubits, before, strict=True):
            if replay.labels[qubit] != label:
                blame.changed[qubit] = index
        if isinstance(action, Measurement):
            measured.update(qubits)
            if before[0] and index in ones:
                blame.kicked.append(index)
            continue
        if isinstance(action, Reset) and before[0] and qubits[0] not in measured:
            blame.dirty.append(index)
        measured.difference_update(qubits)
    return blame
