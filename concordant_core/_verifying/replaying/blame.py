"""The operation at which one trajectory goes wrong, and the path that leads there."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from itertools import takewhile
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
    """Back from the culprit: what changed its qudits or acted on them in superposition, and so on for those qudits."""
    circuit, labels, undoing = wanted.circuit, list(start), defaultdict(list)
    for at, qudit, label in takewhile(lambda change: change.at <= culprit, changes):
        undoing[at].append((qudit, labels[qudit]))
        labels[qudit] = label
    shown: dict[int, None] = {}
    found: list[tuple[int, list[int | None], list[int | None]]] = []
    for index in range(culprit, -1, -1):
        if len(found) == _MOST_STOPS:
            break
        acts = index == culprit or any(qudit in shown for qudit, _ in undoing.get(index, ()))
        if not acts and any(labels[qudit] is None for qudit in shown):
            acts = any(qudit in shown and labels[qudit] is None for qudit in circuit.operations[index].qudits)
        after = list(labels) if acts else []
        for qudit, label in undoing.get(index, ()):
            labels[qudit] = label
        if acts:
            others = [qudit for qudit in reversed(circuit.operations[index].qudits) if qudit not in shown]
            shown |= dict.fromkeys(others[: _MOST_QUDITS - len(shown)])
            found.append((index, list(labels), after))
    qudits = sorted(shown)
    return Path([circuit.names[qudit] for qudit in qudits], [_stop(wanted, qudits, *each) for each in reversed(found)])


def _stop(
    wanted: Requirements, qudits: list[int], index: int, before: Sequence[int | None], after: Sequence[int | None]
) -> Stop:
    action, operands, _, _ = wanted.circuit.operations[index]
    count = len(action.control_values) if isinstance(action, Gate) else 0
    controls, targets = (
        [qudits.index(q) for q in each if q in qudits] for each in (operands[:count], operands[count:])
    )
    labels = ([each[qudit] for qudit in qudits] for each in (before, after))
    return Stop(str(wanted.places.of(index)), action.name, controls, targets, *labels)
