"""The operation at which one trajectory goes wrong, and the path that leads there."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from concordant_core._circuit.operations import bits_written
from concordant_core._circuit.quantum.gates import Gate
from concordant_core._findings.paths import Path, Stop
from concordant_core._verifying.replaying.runs import Fault
from concordant_core._verifying.requirements import Requirements

_MOST_QUDITS, _MOST_STOPS = 12, 20


class Change(NamedTuple):
    """After the operation numbered `at`, the qudit has this label, or with `None` is in a superposition."""

    at: int
    qudit: int
    label: int | None


def culprit_of(wanted: Requirements, fault: Fault, changes: Sequence[Change]) -> int | None:
    """The last operation to change a digit that is wrong. If none did, the last that could have, or else the last."""
    operations = wanted.circuit.operations
    if fault.at is not None or not operations:
        return fault.at
    qudits = {number for kind, number in fault.digits if kind == "end"}
    bits, latest = {number for kind, number in fault.digits if kind == "bit"}, None
    for index in reversed(range(len(operations)) if bits else ()):
        if written := bits.intersection(bits_written(operations[index].action)):
            bits -= written
            qudits.update(operations[index].qudits)
            latest = index if latest is None else latest
            if not bits:
                break
    changing = (change.at for change in reversed(changes) if change.qudit in qudits)
    touching = (k for k in reversed(range(len(operations))) if not qudits.isdisjoint(operations[k].qudits))
    found = next(changing, None)
    return next(touching, len(operations) - 1 if latest is None else latest) if found is None else found


def path_to(wanted: Requirements, culprit: int, start: Sequence[int | None], changes: Sequence[Change]) -> Path:
    """The last operations that changed the culprit's qudits, or the qudits of those operations."""
    circuit, by_index = wanted.circuit, defaultdict(list)
    for change in changes:
        by_index[change.at].append(change)
    shown, indices = dict.fromkeys(circuit.operations[culprit].qudits[-_MOST_QUDITS:]), [culprit]
    for index in sorted((index for index in by_index if index < culprit), reverse=True):
        if len(indices) < _MOST_STOPS and any(change.qudit in shown for change in by_index[index]):
            indices.append(index)
            others = [qudit for qudit in circuit.operations[index].qudits if qudit not in shown]
            shown |= dict.fromkeys(others[: _MOST_QUDITS - len(shown)])
    qudits, labels, stops = sorted(shown), list(start), []
    for index in sorted({*by_index, *indices}):
        before = [labels[qudit] for qudit in qudits]
        for change in by_index[index]:
            labels[change.qudit] = change.label
        if index in indices:
            action, operands, _, _ = circuit.operations[index]
            count = len(action.control_values) if isinstance(action, Gate) else 0
            controls, targets = (
                [qudits.index(q) for q in each if q in shown] for each in (operands[:count], operands[count:])
            )
            after = [labels[qudit] for qudit in qudits]
            stops.append(Stop(str(wanted.places.of(index)), action.name, controls, targets, before, after))
    return Path([circuit.names[qudit] for qudit in qudits], stops)
