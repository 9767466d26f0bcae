"""What a gate or a measurement does to the tables of its qudits. Each step is worked out once."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache, reduce
from math import prod
from typing import NamedTuple

from concordant_core._circuit.branches import Operators
from concordant_core._circuit.classical.logic import Literal
from concordant_core._circuit.quantum.gates import Gate
from concordant_core._following.numbers import Numbers
from concordant_core._following.polynomials import (
    Polynomial,
    Turn,
    angle_coefficients,
    code_of,
    coefficients,
    needed_wires,
    polynomial_of,
    share_of,
    turns_of,
)
from concordant_core._following.splitting import Factor, is_basis, likeness, product_of
from concordant_core._labels.digits import split, width
from concordant_core._numbers.angles import Angle, angle_sum
from concordant_core._numbers.sums.phases import ONE, square_root
from concordant_core._numbers.vectors import Sparse, squared_norm, tensor, times
from concordant_core._states.columns import apply
from concordant_core._states.ensembles import Ensemble, check_states

_MEMO_ENTRIES = 200_000


class Joined(NamedTuple):
    """Tables side by side, on some `wires` in all. Each table has its own as literals in which wire k is node k + 1.

    `rows` are those that may occur, or `None` for all. The step acts where all the `guards` are 1.
    """

    tables: tuple[tuple[Ensemble, tuple[Literal, ...]], ...]
    wires: int
    rows: tuple[int, ...] | None
    guards: tuple[Literal, ...]


class Part(NamedTuple):
    """The qudits at `places` have this table on new wires. With no table there is one, and the wires are its label.

    A part `is_classical` if it is one qudit in some basis.
    """

    places: tuple[int, ...]
    wires: tuple[Polynomial, ...]
    table: Ensemble | None
    is_classical: bool


class Step(NamedTuple):
    """Unless it `keeps_phases`, the states have been multiplied by numbers that the `turns` do not have.

    A branching step has a `result`, and tosses `coins`, which are wires after the old ones.
    """

    parts: Sequence[Part]
    turns: Sequence[Turn] = ()
    keeps_phases: bool = True
    result: tuple[Polynomial, ...] = ()
    coins: int = 0
    slip: int = 0

    def is_classical(self) -> bool:
        return all(part.is_classical for part in self.parts)


@lru_cache(maxsize=64)
def standard_table(dimension: int) -> Ensemble:
    labels = tuple(split(label, (2,) * width(dimension)) for label in range(dimension))
    return Ensemble((dimension,), labels, tuple(((label, ONE),) for label in range(dimension)))


class Tables:
    """A step's `slip` is not yet among that of the `numbers`."""

    def __init__(self, numbers: Numbers) -> None:
        self._numbers = numbers
        self._steps: dict[Hashable, Step] = {}
        self._tables: dict[Hashable, Ensemble] = {}

    def after_gate(self, joined: Joined, gate: Gate, places: tuple[int, ...]) -> Step:
        """The gate's own controls are passed over."""

        def work() -> Step:
            dims, states = _states_of(joined)
            for row in filter(lambda row: _meets(row, joined.guards), states):
                states[row] = self._numbers.kept(apply(self._numbers.matrix(gate), states[row], dims, places))
            return self._taken_apart(dims, states, joined.wires)

        return self._steps.get(key := (joined, gate, places)) or self._new(key, work)

    def narrowed(self, joined: Joined) -> Step:
        """Nothing acts, but there may be fewer rows."""
        return self._steps.get(joined) or self._new(
            joined, lambda: self._taken_apart(*_states_of(joined), joined.wires)
        )

    def after_branching(self, joined: Joined, operators: Operators, places: tuple[int, ...]) -> Step:
        """One of the operators acts. A coin that asks for one that cannot gets the first that can."""

        def work() -> Step:
            (dims, states), count = _states_of(joined), len(operators.terms)
            acted_on = (row for row in states if _meets(row, joined.guards))
            branches = {row: self._branches(states[row], dims, operators, places) for row in acted_on}
            is_certain = all(len(each) == 1 for each in branches.values())
            coins, after, results = 0 if is_certain else width(count), {}, {}
            check_states(len(states) << coins)
            for coin in range(1 << coins):
                for row, state in states.items():
                    own, longer = branches.get(row, {0: state}), row | coin << joined.wires
                    results[longer] = result = coin if coin in own else min(own)
                    after[longer] = own[result]
            is_fair = operators.are_to_scale and (is_certain or self._are_even(list(branches.values()), count))
            root = square_root(Fraction(1 if is_certain else count))
            for row in filter(lambda row: _meets(row, joined.guards), after):
                after[row] = self._numbers.kept(times(after[row], root)) if is_fair else self._numbers.unit(after[row])
            step = self._taken_apart(dims, after, joined.wires + coins)
            code = code_of(results, width(count))
            return step._replace(keeps_phases=step.keeps_phases and is_fair, result=code, coins=coins)

        return self._steps.get(key := (joined, operators, places)) or self._new(key, work)

    def _new(self, key: Hashable, work: Callable[[], Step]) -> Step:
        before = self._numbers.slip
        step = work()
        step, self._numbers.slip = step._replace(slip=self._numbers.slip - before), before
        if len(self._steps) >= _MEMO_ENTRIES:
            self._steps.clear()
            self._tables.clear()
        self._steps[key] = step
        return step

    def _branches(
        self, state: Sparse, dims: tuple[int, ...], operators: Operators, places: tuple[int, ...]
    ) -> dict[int, Sparse]:
        found = (self._numbers.kept(apply(matrix, state, dims, places)) for matrix in operators.matrices)
        return {result: column for result, column in enumerate(found) if column}

    def _are_even(self, branches: Sequence[Mapping[int, Sparse]], count: int) -> bool:
        """Whether every result is as likely as any other, in every state."""
        if any(len(each) < count for each in branches):
            return False
        norms = [[((0, squared_norm(column) * count),) for column in each.values()] for each in branches]
        return all(self._numbers.replaces(each[0], norm) for each in norms for norm in each[1:])

    def _taken_apart(self, dims: tuple[int, ...], states: Mapping[int, Sparse], wires: int) -> Step:
        numbers, rows = self._numbers, list(states)
        if not (product := product_of(dims, list(states.values()), numbers)):
            whole = self._table(dims, states, list(range(wires)))
            return Step([Part(tuple(range(len(dims))), tuple((1 << k,) for k in range(wires)), whole, False)])
        factors, scalars = product
        for number, factor in enumerate(factors):
            if _is_standard(factor):
                scalars = [x * factor.vectors[k][0][1] for x, k in zip(scalars, factor.indices, strict=True)]
                factors[number] = Factor(factor.places, [], [factor.vectors[k][0][0] for k in factor.indices])
        angles = [numbers.angle(scalar / scalars[0]) for scalar in scalars]
        terms = angle_coefficients({row: x or Angle() for row, x in zip(rows, angles, strict=True)}, numbers)
        parts, turns = [], list[Turn]()
        for factor in sorted(factors, key=lambda factor: not _is_classical(factor, dims)):
            own_dims, labels = tuple(dims[k] for k in factor.places), dict(zip(rows, factor.indices, strict=True))
            if _is_classical(factor, dims):
                parts.append(self._classical_part(factor, own_dims[0], labels, terms, turns))
            else:
                parts.append(self._open_part(factor, own_dims, labels, terms))
        return Step(parts, turns + turns_of(terms), None not in angles)

    def _classical_part(
        self, factor: Factor, dimension: int, labels: Mapping[int, int], terms: dict[int, Angle], turns: list[Turn]
    ) -> Part:
        """A qubit's new label takes its share of the `terms`: into its basis, or in Z as one of the `turns`."""
        numbers, vectors = self._numbers, factor.vectors
        if dimension == 2 and len(set(factor.indices)) == 2:
            share = share_of(label := coefficients(labels), terms, numbers)
            for each, count in label.items():
                terms[each] = numbers.snapped(angle_sum(terms.get(each, Angle()), share, -count), len(labels))
            if vectors:
                vectors = [vectors[0], numbers.kept(times(vectors[1], share.phase()))]
            elif share != Angle():
                turns.append(Turn(polynomial_of(labels), share))
        bits = width(len(vectors) or dimension)
        table = self._table((dimension,), dict(enumerate(vectors)), range(bits)[::-1]) if vectors else None
        return Part(factor.places, code_of(labels, bits), table, True)

    def _open_part(
        self, factor: Factor, dims: tuple[int, ...], labels: Mapping[int, int], terms: dict[int, Angle]
    ) -> Part:
        """It keeps the `terms` on its own wires. They are likely to cancel by the time that it is classical."""
        kept, states = needed_wires(labels), {}
        own = {product: terms.pop(product) for product in list(terms) if product and product & kept == product}
        for row, label in {row & kept: label for row, label in labels.items()}.items():
            angle = reduce(angle_sum, (each for product, each in own.items() if product & row == product), Angle())
            states[row] = self._numbers.kept(times(factor.vectors[label], angle.phase()))
        wires = [k for k in range(kept.bit_length()) if kept >> k & 1]
        return Part(factor.places, tuple((1 << k,) for k in wires), self._table(dims, states, wires), False)

    def _table(self, dims: tuple[int, ...], states: Mapping[int, Sparse], wires: Sequence[int]) -> Ensemble:
        """Equal tables are one object, and so are those that a rounding parts."""
        labels = tuple(tuple([row >> k & 1 for k in wires]) for row in states)
        table = Ensemble(dims, labels, tuple(states.values()))
        if not self._numbers.reach:
            return self._tables.setdefault(table, table)
        like = self._tables.setdefault((dims, labels, likeness(table.columns)), table)
        return like if like is table or self._numbers.repeats(like.columns, table.columns) else table


def _is_standard(factor: Factor) -> bool:
    return len(factor.places) == 1 and all(len(vector) == 1 for vector in factor.vectors)


def _is_classical(factor: Factor, dims: Sequence[int]) -> bool:
    """A factor with no vectors has its labels in Z."""
    return len(factor.places) == 1 and is_basis(factor.vectors, dims[factor.places[0]])


def _meets(row: int, literals: Sequence[Literal]) -> bool:
    return all(_value(row, literal) for literal in literals)


def _value(row: int, literal: Literal) -> int:
    return (row << 1 >> (literal >> 1) ^ literal) & 1


def _states_of(joined: Joined) -> tuple[tuple[int, ...], dict[int, Sparse]]:
    """The state in each row that every table has."""
    by_labels = [dict(zip(table.labels, table.columns, strict=True)) for table, _ in joined.tables]
    sizes, states = [prod(table.dims) for table, _ in joined.tables], {}
    for row in range(1 << joined.wires) if joined.rows is None else joined.rows:
        keys = (tuple([_value(row, wire) for wire in wires]) for _, wires in joined.tables)
        if all(columns := [each.get(key, ()) for each, key in zip(by_labels, keys, strict=True)]):
            states[row] = columns[0]
            for column, size in zip(columns[1:], sizes[1:], strict=True):
                states[row] = tensor(states[row], column, size)
    return tuple(dimension for table, _ in joined.tables for dimension in table.dims), states
