"""What is worth showing of the run in a counter-example."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple


class Stop(NamedTuple):
    """An operation, and the labels of the path's qudits around it. `None` stands for a superposition.

    The `controls` and `targets` are places among those qudits.
    """

    place: str
    name: str
    controls: Sequence[int]
    targets: Sequence[int]
    before: Sequence[int | None]
    after: Sequence[int | None]


class Path(NamedTuple):
    """A few qudits, by their `names`, and a few operations on them. The last is where the run goes wrong."""

    names: Sequence[str]
    stops: Sequence[Stop]
