"""One trajectory through gates that keep basis states, watched operation by operation."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

from concordant_core._circuit.circuit import Circuit
from concordant_core._circuit.operations import Measurement, Reset
from concordant_core._numbers.angles import Angle, angle_sum
from concordant_core._verifying.replaying.blame import Change
from concordant_core._verifying.replaying.replay import Replay

_BATCH = 1 << 14


class Watched(NamedTuple):
    """Operations, by index.

    The `dirty` ones reset a qubit that held 1 and had not just been measured. The `kicked` ones measured a qubit that
    held 1, with the random result 1. From the one that `parted` them, the phase never equals the reference's.
    """

    changes: list[Change]
    dirty: list[int]
    kicked: list[int]
    parted: int | None


def watched(
    circuit: Circuit,
    start: Sequence[int],
    reference: Sequence[int] | None,
    ones: Collection[int],
    progress: Callable[[int, int], None],
) -> Watched:
    """The run from the labels `start`, where just the operations in `ones` have the random result 1.

    With no `reference` labels to run beside it, its phase is compared with 0.
    """
    both = [label | other << 1 for label, other in zip(start, reference or start, strict=True)]
    replay, measured = Replay(circuit, 2, both, dict.fromkeys(ones, 3)), set[int]()
    changes, dirty, kicked, gap, parted = list[Change](), list[int](), list[int](), Angle(), None
    for index, operation in enumerate(circuit.operations):
        if not index % _BATCH:
            progress(index, len(circuit.operations))
        action, qubits = operation.action, operation.qudits
        before = [replay.labels[qubit] & 1 for qubit in qubits]
        is_done = replay.carry_out(index, operation) & 1
        for angle, lanes in replay.take_turns():
            if multiple := (lanes & 1) - (lanes >> 1 if reference else 0):
                parted, gap = index if gap == Angle() else parted, angle_sum(gap, angle, multiple)
        if not is_done:
            continue
        for qubit, label in zip(qubits, before, strict=True):
            if replay.labels[qubit] & 1 != label:
                changes.append(Change(index, qubit, 1 - label))
        if isinstance(action, Measurement):
            measured.update(qubits)
            if before[0] and index in ones:
                kicked.append(index)
            continue
        if isinstance(action, Reset) and before[0] and qubits[0] not in measured:
            dirty.append(index)
        measured.difference_update(qubits)
    return Watched(changes, dirty, kicked, parted)
