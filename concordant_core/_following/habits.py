"""When to keep a qubit in a table, and when to steer it. Any choice is right, but each suits other circuits."""

from __future__ import annotations

from typing import NamedTuple

_ANY = 2**62


class Room(NamedTuple):
    """The most `sites` and `wires` that a block may have. Past that, or past a limit, the attempt is given up."""

    sites: int
    wires: int


class Habit(NamedTuple):
    """A qubit is steered, if it can be, once its table has more `rows` or its block would have more `sites`."""

    rows: int
    sites: int
    room: Room

    def room_in(self, window: int) -> Room:
        return self.room._replace(sites=min(self.room.sites, max(window, 1)))


# They are tried in this order.
QUICK_HABITS = (
    # Toffolis in any gates.
    Habit(rows=_ANY, sites=_ANY, room=Room(sites=4, wires=6)),
    # Fourier arithmetic, and a superposed qubit that controls much.
    Habit(rows=2, sites=1, room=Room(sites=3, wires=6)),
)
SLOW_HABITS = (
    # Both in one circuit, in gates that hide which qubit is the control.
    Habit(rows=16, sites=3, room=Room(sites=_ANY, wires=9)),
    # Dense blocks of a few qudits.
    Habit(rows=_ANY, sites=_ANY, room=Room(sites=_ANY, wires=_ANY)),
)
