"""Logic that a SAT solver can be asked about. It gets the clauses of a node only when a question needs them."""

from __future__ import annotations

from collections.abc import Sequence

from concordant_backends.solver import Solver
from concordant_core.interfaces.provers import FALSE, TRUE, LogicBuilder

# Sums of up to this many nodes are hashed as sets, so that they cancel in any order.
_FLAT = 24


class SatLogic(LogicBuilder):
    """Its digits are bits, so the value in every `test` must be 1."""

    def __init__(self) -> None:
        super().__init__()
        self._sums: dict[frozenset[int], int] = {}
        self._terms: dict[int, frozenset[int]] = {}
        # The solver's variable for each node that it has met. As in DIMACS, a negative number is its negation.
        self._variables, self._solver = {0: 1}, Solver()
        self.require(TRUE)

    def xor(self, left: int, right: int) -> int:
        """A solver is poor at sums, so those that are short are cancelled here."""
        if left <= TRUE or right <= TRUE:
            return left ^ right
        negated, left, right = (left ^ right) & 1, left & ~1, right & ~1
        terms = (self._terms.get(left) or frozenset([left])) ^ (self._terms.get(right) or frozenset([right]))
        if len(terms) > _FLAT:
            terms = frozenset([left, right])
        if len(terms) < 2:
            return next(iter(terms), FALSE) ^ negated
        if terms not in self._sums:
            self._sums[terms] = literal = super().xor(left, right)
            self._terms[literal] = terms
        return self._sums[terms] ^ negated

    def require(self, literal: int) -> None:
        self._solver.add([self._encoded(literal)])

    def satisfy(self, literals: Sequence[int], conflicts: int) -> bool | None:
        """Whether the literals can all be true, or `None` if that takes more conflicts."""
        if FALSE in literals:
            return False
        return self._solver.solve([self._encoded(literal) for literal in literals], conflicts)

    def work(self) -> int:
        return self._solver.work()

    def value(self, literal: int) -> bool | None:
        """The literal in the last model, if the solver has met it."""
        variable = self._variables.get(literal >> 1)
        value = None if variable is None else self._solver.value(variable)
        return None if value is None else value != literal & 1

    def _encoded(self, literal: int) -> int:
        variables, add = self._variables, self._solver.add

        def number(part: int) -> int:
            return -variables[part >> 1] if part & 1 else variables[part >> 1]

        for node in self.under([literal], lambda node: node not in variables):
            variables[node] = out = len(variables) + 1
            operator, left, right = self.nodes[node]
            if operator == "is":
                continue
            a, b = number(left), number(right)
            if operator == "xor":
                clauses = [[-out, a, b], [-out, -a, -b], [out, -a, b], [out, a, -b]]
            else:
                clauses = [[-out, a], [-out, b], [out, -a, -b]]
            for clause in clauses:
                add(clause)
        return number(literal)
