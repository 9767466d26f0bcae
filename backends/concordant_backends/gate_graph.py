"""A graph of AND and XOR gates with structural hashing, handed to the solver only as far as it is needed."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from concordant_backends.solver import Solver

TRUE, FALSE = 1, -1
# Sums of up to this many nodes are hashed as sets, so that they cancel in any order.
_FLAT = 24


class GateGraph:
    """A literal is a node's number, negative for its negation, as in DIMACS."""

    def __init__(self) -> None:
        self._solver = Solver()
        self._solver.add([TRUE])
        self._gates: list[tuple[bool, tuple[int, ...]] | None] = [None, None]
        self._ands: dict[tuple[int, ...], int] = {}
        self._sums: dict[frozenset[int], int] = {}
        self._terms: dict[int, frozenset[int]] = {}
        self._variables = {TRUE: TRUE}

    def input(self) -> int:
        self._gates.append(None)
        return len(self._gates) - 1

    def all_of(self, literals: Iterable[int]) -> int:
        parts = set(literals) - {TRUE}
        if FALSE in parts or any(-part in parts for part in parts):
            return FALSE
        if len(parts) < 2:
            return parts.pop() if parts else TRUE
        key = tuple(sorted(parts))
        if key not in self._ands:
            self._ands[key] = len(self._gates)
            self._gates.append((False, key))
        return self._ands[key]

    def any_of(self, literals: Iterable[int]) -> int:
        return -self.all_of(-literal for literal in literals)

    def xor(self, left: int, right: int) -> int:
        if abs(left) == TRUE or abs(right) == TRUE:
            return -left * right
        sign, left, right = 1 if (left > 0) == (right > 0) else -1, abs(left), abs(right)
        terms = (self._terms.get(left) or frozenset([left])) ^ (self._terms.get(right) or frozenset([right]))
        if len(terms) > _FLAT:
            terms = frozenset([left, right])
        if len(terms) < 2:
            return sign * next(iter(terms), FALSE)
        if terms not in self._sums:
            self._sums[terms] = node = len(self._gates)
            self._terms[node] = terms
            self._gates.append((True, (left, right)))
        return sign * self._sums[terms]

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
        variable = self._variables.get(abs(literal))
        value = None if variable is None else self._solver.value(variable)
        return None if value is None else value == (literal > 0)

    def _encoded(self, literal: int) -> int:
        variables, add = self._variables, self._solver.add

        def number(part: int) -> int:
            return variables[part] if part > 0 else -variables[-part]

        needed, pending = set(), [abs(literal)]
        while pending:
            node = pending.pop()
            if node not in variables and node not in needed:
                needed.add(node)
                pending += map(abs, gate[1]) if (gate := self._gates[node]) else ()
        for node in sorted(needed):
            variables[node] = out = len(variables) + 1
            if (gate := self._gates[node]) is None:
                continue
            parts = list(map(number, gate[1]))
            if gate[0]:
                a, b = parts
                for clause in ([-out, a, b], [-out, -a, -b], [out, -a, b], [out, a, -b]):
                    add(clause)
            else:
                for part in parts:
                    add([-out, part])
                add([out, *(-part for part in parts)])
        return number(literal)
