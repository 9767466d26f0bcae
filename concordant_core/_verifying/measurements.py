"""Which measurements are part of what a circuit does, and which only read its output."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from concordant_core._circuit.circuit import Circuit, intent_of
from concordant_core._circuit.operations import Action, Measurement, bits_read, bits_written
from concordant_core._circuit.storage.table import ACTION, FIRST


class Measurements(NamedTuple):
    """Operations, by index. The qudit or the result of an `early` one is used again, and of a `closing` one neither.

    Neither list has the loading of a classical input, or a measurement that clears its qudit.
    """

    early: list[int]
    closing: list[int]


def having(circuit: Circuit, test: Callable[[Action], object]) -> NDArray[Any]:
    """Whether each operation's action passes a test. Loading a classical input passes none."""
    operations, sources = circuit.operations, intent_of(circuit).sources
    table = operations.matrix()
    passing: NDArray[Any] = np.array([bool(test(a)) for a in operations.actions.items], np.bool_)[table[:, ACTION]]
    if sources:
        passing[passing] = ~np.isin(table[passing, FIRST], list(sources))
    return passing


def measurements_of(circuit: Circuit) -> Measurements:
    operations = circuit.operations
    plain = having(circuit, lambda action: isinstance(action, Measurement) and not action.demolition)
    early, closing, busy, read = [], [], set[int](), set[int]()
    for index in reversed(range(plain.argmax(), len(operations)) if plain.any() else ()):
        action, qudits, _, conditions = operation = operations[index]
        if plain[index]:
            if not conditions and busy.isdisjoint(qudits) and read.isdisjoint(bits_written(action)):
                closing.append(index)
                continue
            early.append(index)
        busy.update(qudits)
        read.update(bits_read(operation))
    return Measurements(early[::-1], closing[::-1])
