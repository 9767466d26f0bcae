"""A machine's code from its templates."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from concordant_core._base.limits import active_limits
from concordant_core._circuit.storage.table import CONDITIONS, FIRST
from concordant_core._labels.machine import SAME_GUARD
from concordant_core._verifying.machines.templates import Template

_CHUNK = 1 << 17
# Instructions that the limit on gates allows for each one.
_PER_GATE = 4


def assemble(
    templates: Sequence[Template], chosen: NDArray[Any], table: NDArray[Any], first_qubit: int
) -> NDArray[Any]:
    """The code for a table of operations, each with its chosen template. Guards are numbered as conditions are."""
    pool = np.array([instruction for each in templates for instruction in each.code], np.intc).reshape(-1, 4)
    sizes = np.array([len(each.code) for each in templates], np.intc)
    starts, unguarded = np.cumsum(sizes) - sizes, np.array([each.unguarded for each in templates], np.intc)
    total = int(sizes[chosen].sum(dtype=np.int64))
    active_limits().check("gates", total // _PER_GATE, "the size of the circuit as gates on bits")
    code, done = np.empty((total, 5), np.intc), 0
    for start in range(0, len(chosen), _CHUNK):
        counts = sizes[chosen[start : start + _CHUNK]]
        operations = start + np.repeat(np.arange(len(counts)), counts)
        places, own = np.arange(len(operations)) - np.repeat(np.cumsum(counts) - counts, counts), chosen[operations]
        part, done = code[done : done + len(operations)], done + len(operations)
        part[:, :4] = pool[starts[own] + places]
        for column in part.T[1:4]:
            operands = np.flatnonzero(column < 0)
            column[operands] = first_qubit + table[operations[operands], FIRST + ~column[operands]]
        guards, places = table[operations, CONDITIONS], places - unguarded[own]
        part[:, 4] = np.where((guards == 0) | (places < 0), 0, np.where(places, SAME_GUARD, guards))
    return code
