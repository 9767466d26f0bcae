"""When to keep a qubit in a table, and when to steer it. Any choice is right, but each suits other circuits."""

from __future__ import annotations

from typing import NamedTuple

_NEVER = 2**62


class Habit(NamedTuple):
    """A qubit is steered, if it can be, once its table has more `rows` or its block would have more `sites`.

    The attempt is given up where a table would have more `wires` than this, and at any of the config's limits.
    """

    rows: int
    sites: int
    wires: int


# They are tried in this order.
HABITS = (
    # Toffolis in any gates.
    Habit(rows=_NEVER, sites=_NEVER, wires=6),
    # Fourier arithmetic, and a superposed qubit that controls much.
    Habit(rows=2, sites=1, wires=6),
    # Both in one circuit, in gates that hide which qubit is the control.
    Habit(rows=16, sites=3, wires=9),
    # Dense blocks of a few qudits.
    Habit(rows=_NEVER, sites=_NEVER, wires=_NEVER),
)
