"""The SAT solver, CaDiCaL, under a budget that gives the same answer on any machine."""

from __future__ import annotations

from collections.abc import Sequence

import pysolvers
from pysat.solvers import Cadical195

# Python handles a signal only between two calls of the solver, so one call has at most this many conflicts.
_SLICE = 2000
_SATISFIABLE = 1


class Solver:
    """Clauses as in DIMACS, which can be added between questions. What the solver has learnt is kept."""

    def __init__(self) -> None:
        self._solver = Cadical195()
        self._model: list[int] = []

    def add(self, clause: Sequence[int]) -> None:
        self._solver.add_clause(clause)

    def solve(self, assumptions: Sequence[int], conflicts: int) -> bool | None:
        """Whether the clauses and these literals can all be true, or `None` if that takes more conflicts."""
        self._model = []
        for spent in range(0, conflicts, _SLICE):
            self._solver.conf_budget(min(_SLICE, conflicts - spent))
            # `solve_limited` would take over SIGINT and jump out of its handler, which leaves the signal blocked and
            # the solver half way through a step. The last argument of the call beneath it leaves signals to Python.
            if answer := pysolvers.cadical195_solve_lim(self._solver.cadical, assumptions, 0):
                if answer == _SATISFIABLE:
                    self._model = pysolvers.cadical195_model(self._solver.cadical) or []
                return bool(answer == _SATISFIABLE)
        return None

    def work(self) -> int:
        """The propagations so far. They follow the time taken better than conflicts do, and are as reproducible."""
        return int(self._solver.accum_stats()["propagations"])

    def value(self, variable: int) -> bool | None:
        """The variable in the last model, if the solver has met it."""
        return self._model[variable - 1] > 0 if variable <= len(self._model) else None
