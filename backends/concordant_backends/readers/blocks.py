"""The parts of a chunk that are more than one row a statement: conditional blocks, and compounds."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from concordant_backends.readers.rows import FIRST, NONE, Rows
from concordant_backends.readers.shapes import Compound
from concordant_backends.readers.words import Array, ranges

# The roles of statements. One that writes to a bit might change the condition of its block.
ORDINARY, BRACE, WRITER = range(3)


def join_blocks(found: Array, offsets: Array, odd: Array, conditions: Array, roles: Array) -> Array:
    """Put the rows of each block of plain statements under its conditions, so that its braces are no longer `odd`.

    `offsets` has the first row of each statement. Returns the statements within blocks, with the closing ones.
    """
    opens, closes = (roles == BRACE) & (conditions != 0), (roles == BRACE) & (conditions == 0)
    no_else = np.append(~odd[1:-1] | opens[1:], False)
    special = np.flatnonzero(odd[:-1] | (conditions != 0) | (roles == WRITER))
    first, last = special[:-1], special[1:]
    whole = opens[first] & closes[last] & no_else[last]
    first, last = first[whole], last[whole]
    odd[:-1] |= (conditions != 0) & ~no_else
    odd[first] = odd[last] = False
    sizes = offsets[last] - offsets[first]
    found[ranges(offsets[first], sizes), 1] = np.repeat(conditions[first], sizes)
    return ranges(first + 1, last - first)


def expand(
    found: Array, offsets: Array, qudits: Array, arities: Array, compounds: Sequence[Compound], rows: Rows
) -> tuple[Array, Array]:
    """The rows with each compound replaced by its steps, and the new `offsets`. Each row has `arities` of `qudits`."""
    steps = [
        (rows.head(action, ())[0], *positions, NONE, NONE)[:4] for each in compounds for action, positions in each.steps
    ]
    table, sizes = np.array(steps, np.intp).reshape(-1, 4), np.array([len(each.steps) for each in compounds])
    chosen = np.flatnonzero(found[:, 0] < 0)
    kinds, lengths = ~found[chosen, 0], np.ones(len(found), np.intp)
    lengths[chosen] = counts = sizes[kinds]
    starts = np.concatenate(([0], np.cumsum(lengths)))
    expanded, places = np.repeat(found, lengths, axis=0), ranges(starts[chosen], counts)
    taken = table[ranges((np.cumsum(sizes) - sizes)[kinds], counts)]
    firsts = np.repeat((np.cumsum(arities) - arities)[chosen], counts)
    expanded[places, 0] = taken[:, 0]
    for k, positions in enumerate(taken[:, 1:].T):
        expanded[places, FIRST + k] = np.where(positions == NONE, NONE, qudits.take(firsts + positions, mode="clip"))
    return expanded, starts[offsets]
