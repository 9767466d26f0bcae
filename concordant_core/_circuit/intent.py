"""What a file's format says about how its circuit is meant to behave."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Intent:
    """`clean` qudits must end as they began, and with `exact_phase` even a global phase is a fault.

    `sources` are the qudits that only hold the start of a classical input. They are never superposed and meet no noise.
    """

    clean: tuple[int, ...] = ()
    exact_phase: bool = False
    sources: frozenset[int] = frozenset()
