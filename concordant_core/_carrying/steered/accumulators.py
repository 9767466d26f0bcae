"""A phase that depends on many labels, added up in binary on fresh wires, which are its accumulators."""

from __future__ import annotations

from collections import deque
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import reduce
from itertools import takewhile
from math import gcd, lcm
from typing import NamedTuple

from concordant_core._carrying.steered.phase_polynomials import ALWAYS, Phase, Product
from concordant_core._carrying.steered.term_order import in_narrow_order
from concordant_core._circuit.classical.logic import FALSE, TRUE, Literal, LogicBuilder
from concordant_core._circuit.quantum.states import certain
from concordant_core._config.config import Config
from concordant_core._labels.computing import Guard, computed
from concordant_core._labels.trajectories import EvenTrajectories
from concordant_core._numbers.angles import HALF_TURN, Angle
from concordant_core._proof.state.linear_forms import ONE, Value, Values
from concordant_core._proof.state.register import Register
from concordant_core.interfaces.counters import Counter

_TRIALS, _REMEMBERED, _NARROW = 256, 4096, 12


class Turn(NamedTuple):
    """An angle that is added where the wires meet the guards."""

    angle: Angle
    guards: tuple[Guard, ...]


class Settled(NamedTuple):
    """A sum of half turns that is known to be `low`, plus 1 where the bit `top` is set."""

    terms: Mapping[Product, Fraction]
    low: Fraction
    top: Value


class _Total:
    """A sum modulo a power of two. Carries wait in their columns, so that a term costs one adder at any width.

    A narrow sum passes them on at once. Then it has one form for each value, and counters can follow it.
    """

    def __init__(self, logic: LogicBuilder, width: int) -> None:
        self._logic = logic
        self._columns: list[list[Literal]] = [[] for _ in range(width)]

    def add(self, literal: Literal, weight: int) -> None:
        for place in range(len(self._columns)):
            if weight >> place & 1:
                self._push(place, literal)
        if len(self._columns) <= _NARROW:
            self.digits()

    def digits(self) -> list[Literal]:
        for place, column in enumerate(self._columns):
            while len(column) != 1:
                self._push(place, FALSE)
        return [column[0] for column in self._columns]

    def _push(self, place: int, literal: Literal) -> None:
        logic, column = self._logic, self._columns[place]
        column.append(literal)
        if len(column) == 3:
            a, b, c = column
            column[:] = [logic.xor(differ := logic.xor(a, b), c)]
            if place + 1 < len(self._columns):
                self._push(place + 1, logic.choose(differ, c, a))


class Accumulators:
    """The wires in a phase must never change."""

    def __init__(self, register: Register, values: Values, config: Config) -> None:
        self._register, self._values, self._config = register, values, config
        self._settled = deque([Settled({}, Fraction(0), frozenset())], _REMEMBERED)
        self._products: dict[frozenset[Value], Value] = {}

    def turns(self, phase: Phase) -> list[Turn]:
        """Turns that add up to the phase, with as few guards that can vary as could be proved."""
        found = [Turn(phase[ALWAYS], ())] if ALWAYS in phase else []
        half_turns = {p: angle.half_turns for p, angle in phase.items() if p and angle.half_turns}
        radians = {p: angle.radians for p, angle in phase.items() if p and angle.radians}
        if (order := lcm(*(x.denominator for x in half_turns.values()))) == 1:
            found += [Turn(HALF_TURN, tuple((wire, 1) for wire in sorted(product))) for product in half_turns]
        elif order.bit_count() == 1:
            found += self._modular(half_turns, order)
        else:
            signed = {product: x - 2 if x > 1 else x for product, x in half_turns.items()}
            found += [Turn(Angle(half_turns=x), guards) for x, guards in self._unbounded(signed)]
        return found + [Turn(Angle(radians=x), guards) for x, guards in self._unbounded(radians)]

    def _modular(self, terms: Mapping[Product, Fraction], order: int) -> list[Turn]:
        """Multiples of `π / order`, for a power of two. If only the sum's top bit varies, the phase is a sign."""
        weights = {product: int((x - 2 if x > 1 else x) * order) for product, x in terms.items()}
        places = range(order.bit_length())
        if (low := self._from_earlier(terms)) is None:
            *lower, top = self._narrowed(self._count(weights, 0, places))
            if not all(isinstance(each, bool) for each in lower):
                turns = _weighted([*lower, top], Fraction(1, order))
                return [Turn(Angle(half_turns=x), guards) for x, guards in reversed(turns)]
            low = Fraction(sum(1 << place for place, each in enumerate(lower) if each), order)
        else:
            (top,) = self._count(weights, 0, places[-1:])
        self._settled.append(Settled(terms, low, self._value(top)))
        turns = [(low, ()), *_weighted([top], Fraction(1))]
        return [Turn(Angle(half_turns=x), guards) for x, guards in turns]

    def _from_earlier(self, terms: Mapping[Product, Fraction]) -> Fraction | None:
        """The sum modulo 1, if twice the sum is one that was settled before, but for signs that cancel.

        In Fourier arithmetic each qubit's phase is half the previous one's, so this proves it at any width.
        """
        doubled = {product: 2 * x for product, x in terms.items()}
        size = sum(x.denominator > 1 for x in doubled.values())
        for earlier, low, top in reversed(self._settled):
            for sign in (1, -1) if len(earlier) >= size else ():
                if any((x - sign * earlier.get(product, 0)).denominator > 1 for product, x in doubled.items()):
                    continue
                rest = {p: (doubled.get(p, 0) - sign * earlier.get(p, 0)) % 2 for p in {*doubled, *earlier}}
                if set(rest.values()) <= {0, 1}:
                    odd = reduce(frozenset.symmetric_difference, (self._product(p) for p in rest if rest[p]), top)
                    if odd <= ONE:
                        return (sign * low + len(odd)) / 2 % 1
        return None

    def _unbounded(self, terms: Mapping[Product, Fraction]) -> list[tuple[Fraction, tuple[Guard, ...]]]:
        """A sum that does not wrap: in one accumulator, or in one for each size of term if that takes fewer bits."""
        by_size: dict[Fraction, dict[Product, Fraction]] = {}
        for product, x in terms.items():
            by_size.setdefault(abs(x), {})[product] = x
        groups = list(by_size.values())
        if terms and _bits(terms) <= sum(map(_bits, groups)):
            groups = [dict(terms)]
        found: list[tuple[Fraction, tuple[Guard, ...]]] = []
        for group in groups:
            unit = _unit(group)
            weights = {product: int(x / unit) for product, x in group.items()}
            least = sum(weight for weight in weights.values() if weight < 0)
            digits = self._narrowed(self._count(weights, -least, range(_bits(group))))
            found += [(least * unit, ()), *_weighted(digits, unit)]
        return found

    def _count(self, weights: Mapping[Product, int], start: int, places: Sequence[int]) -> list[Guard | bool]:
        """These binary digits of `start` plus the weights of the products that are 1."""
        logic, register = LogicBuilder(), self._register
        total = _Total(logic, places[-1] + 1)
        total.add(TRUE, start + sum(weight for weight in weights.values() if weight < 0))
        for product in in_narrow_order(weights):
            literal = reduce(logic.both, (logic.test(wire, 1) for wire in sorted(product)))
            total.add(literal ^ (weights[product] < 0), abs(weights[product]))
        digits = total.digits()
        outputs = logic.finish([digits[place] for place in places])
        steps, guards = computed(outputs, register.history, int, lambda: register.hidden_wire(certain(2)))
        register.history.steps += steps
        return guards

    def _narrowed(self, digits: Sequence[Guard | bool]) -> list[Guard | bool]:
        """The digits, with constants for the lowest ones that a counter proves constant.

        Random inputs say how many to ask about. A high digit that they leave alone is more often rare than constant.
        """
        history = self._register.history
        wires = list(dict.fromkeys(digit[0] for digit in digits if not isinstance(digit, bool)))
        lanes = EvenTrajectories(history, wires, _TRIALS)
        steady = tuple(takewhile(lambda wire: len(set(lanes.get(wire))) == 1, wires))
        known: dict[int, int] = {}
        for name in self._config.counters if steady else ():
            counter: Counter = self._config.create("counter", name)
            if (law := counter.law(history, steady, _TRIALS)) is not None:
                columns = zip(steady, zip(*law, strict=True), strict=True)
                known = {wire: labels[0] for wire, labels in columns if len(set(labels)) == 1}
                break
        return [
            each if isinstance(each, bool) or each[0] not in known else known[each[0]] == each[1] for each in digits
        ]

    def _value(self, digit: Guard | bool) -> Value:
        if isinstance(digit, bool):
            return ONE if digit else frozenset()
        value = self._values.shortened(digit[0])
        return value if digit[1] else value ^ ONE

    def _product(self, product: Product) -> Value:
        factors = frozenset(self._values[wire] for wire in product)
        return next(iter(factors)) if len(factors) == 1 else self._products.setdefault(factors, self._values.symbol())


def _weighted(digits: Sequence[Guard | bool], unit: Fraction) -> list[tuple[Fraction, tuple[Guard, ...]]]:
    return [(unit * 2**k, () if isinstance(each, bool) else (each,)) for k, each in enumerate(digits) if each]


def _unit(terms: Mapping[Product, Fraction]) -> Fraction:
    return Fraction(gcd(*(x.numerator for x in terms.values())), lcm(*(x.denominator for x in terms.values())))


def _bits(terms: Mapping[Product, Fraction]) -> int:
    return int(sum(map(abs, terms.values())) / _unit(terms)).bit_length()
