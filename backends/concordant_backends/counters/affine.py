"""The counter `affine`: where labels are affine in the inputs, a parity's mean is a product of biases."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import reduce
from math import prod
from operator import or_

from concordant_backends.convolution import linear_law
from concordant_backends.counters.factors import mean_by_law, wires_of
from concordant_backends.counters.weights import law_from_means
from concordant_backends.parities import Parities, members, span
from concordant_core.interfaces.counters import Factor, History, Labels, Real


def solve(columns: Sequence[int], target: int) -> tuple[int | None, list[int]]:
    """Over GF(2): one set of columns that sums to the target, if any does, and a basis of those that sum to 0."""
    pivots: dict[int, tuple[int, int]] = {}
    kernel = []

    def reduced(column: int, chosen: int) -> tuple[int, int]:
        while column.bit_length() in pivots:
            vector, used = pivots[column.bit_length()]
            column, chosen = column ^ vector, chosen ^ used
        return column, chosen

    for k, column in enumerate(columns):
        rest, chosen = reduced(column, 1 << k)
        if rest:
            pivots[rest.bit_length()] = rest, chosen
        else:
            kernel.append(chosen)
    rest, chosen = reduced(target, 0)
    return None if rest else chosen, kernel


def _total(forms: Sequence[int], chosen: int) -> int:
    total = 0
    for bit in members(chosen):
        total ^= forms[bit.bit_length() - 1]
    return total


class AffineCounter:
    def __init__(self, terms: int) -> None:
        self._most = terms

    def law(self, history: History, wires: tuple[int, ...], most: int) -> Mapping[Labels, Real] | None:
        if any(history.dims[wire] != 2 for wire in wires):
            return self._qudit_law(history, wires, most)
        found = _forms(history, wires)
        if found is None:
            return None
        parities, forms = found
        # Each relation writes one label in terms of earlier ones; the others are free.
        relations = {r.bit_length() - 1: r for r in solve([form >> 1 for form in forms], 0)[1]}
        free = [k for k in range(len(wires)) if k not in relations]
        if (len(free) + 1) << len(free) > self._most or 1 << len(free) > most:
            return None
        table = law_from_means([parities.mean(parity) for parity in span([forms[k] for k in free])])
        origin = sum((_total(forms, relation) & 1) << k for k, relation in relations.items())
        moves = [1 << j | sum((relation >> j & 1) << k for k, relation in relations.items()) for j in free]
        outcomes = zip(span(moves, origin), table, strict=True)
        return {tuple(bits >> k & 1 for k in range(len(wires))): p for bits, p in outcomes if p}

    def mean(self, history: History, factors: Sequence[Factor]) -> Real | None:
        if any([history.dims[wire] for wire in factor.wires] != [2] for factor in factors):
            return mean_by_law(self.law(history, wires_of(factors), self._most), factors)
        found = _forms(history, [factor.wires[0] for factor in factors])
        if found is None:
            return None
        pairs = [(f.values.get((0,), Fraction(0)), f.values.get((1,), Fraction(0))) for f in factors]
        by_parities = self._over_parities(*found, pairs)
        return self._over_inputs(history, found[1], pairs) if by_parities is None else by_parities

    def _over_parities(self, parities: Parities, forms: list[int], pairs: list[tuple[Real, Real]]) -> Real | None:
        """Write each factor as `a + b*(-1)^label` and multiply out. Terms with a uniform input have mean 0."""
        terms = [((zero + one) / 2, (zero - one) / 2, form) for (zero, one), form in zip(pairs, forms, strict=True)]
        fixed = [term for term in terms if not term[0] or not term[1]]
        loose = [term for term in terms if term[0] and term[1]]
        start = _total([form for a, _, form in fixed], sum((not a) << k for k, (a, _, _) in enumerate(fixed)))
        origin, kernel = solve([form & parities.uniform for _, _, form in loose], start & parities.uniform)
        if origin is None:
            return Fraction(0)
        if (len(loose) + 1) << len(kernel) > self._most:
            return None
        mean: Real = Fraction(0)
        for chosen in span(kernel, origin):
            weight = prod((term[chosen >> k & 1] for k, term in enumerate(loose)), start=Fraction(1))
            mean += weight * parities.mean(start ^ _total([form for _, _, form in loose], chosen))
        return mean * prod((a or b for a, b, _ in fixed), start=Fraction(1))

    def _over_inputs(self, history: History, forms: list[int], pairs: list[tuple[Real, Real]]) -> Real | None:
        """Solve for the inputs that no factor rules out. A whole outcome leaves just one."""
        strict = [form ^ (not zero) for form, (zero, one) in zip(forms, pairs, strict=True) if not zero or not one]
        columns = dict.fromkeys((bit.bit_length() for bit in members(reduce(or_, forms, 0) & ~1)), 0)
        for k, form in enumerate(strict):
            for bit in members(form & ~1):
                columns[bit.bit_length()] |= 1 << k
        used = [1 << (length - 1) for length in columns]
        origin, kernel = solve(list(columns.values()), sum((form & 1) << k for k, form in enumerate(strict)))
        if origin is None:
            return Fraction(0)
        if (len(used) + len(forms)) << len(kernel) > self._most:
            return None
        mean: Real = Fraction(0)
        for chosen in span(kernel, origin):
            ones = _total(used, chosen) | 1
            weight = history.probability({bit.bit_length() - 2: int(ones & bit != 0) for bit in used})
            mean += prod(
                (pair[(form & ones).bit_count() & 1] for form, pair in zip(forms, pairs, strict=True)),
                start=weight,
            )
        return mean

    def _qudit_law(self, history: History, wires: tuple[int, ...], most: int) -> Mapping[Labels, Real] | None:
        """Carry the wires' linear forms back to the inputs, and convolve."""
        prime, size = history.dims[wires[0]], len(wires)
        sources, steps = history.past(wires)
        if (
            any(history.dims[w] != prime for w in sources)
            or prime**size > most
            or prime**size * len(sources) > self._most
        ):
            return None
        columns = {wire: tuple(int(wire == other) for other in wires) for wire in sources}
        offset = (0,) * size
        for step in reversed(steps):
            affine, touched = history.affine(step), step.controls + step.targets
            if affine is None:
                return None
            rows = list(zip(*(columns[wire] for wire in touched), strict=True))
            offset = tuple(
                (c + sum(a * b for a, b in zip(row, affine.offset, strict=True))) % prime
                for c, row in zip(offset, rows, strict=True)
            )
            for wire, column in zip(touched, zip(*affine.matrix, strict=True), strict=True):
                columns[wire] = tuple(sum(a * b for a, b in zip(row, column, strict=True)) % prime for row in rows)
        law = linear_law(prime, size, [(columns[wire], history.inputs[wire]) for wire in sources])
        return {tuple((a + b) % prime for a, b in zip(point, offset, strict=True)): p for point, p in law.items()}


def _forms(history: History, wires: Sequence[int]) -> tuple[Parities, list[int]] | None:
    """The wires' parities, with the inputs that are constant folded into the constants."""
    # Following a noisy history takes memory that is quadratic in its wires, so first see that it can serve.
    if any(history.affine(step) is None for step in history.past(wires)[1]):
        return None
    parities = Parities()
    parities.follow(history)
    zeros, ones = (parities.biased.get(Fraction(bias), 0) for bias in (1, -1))
    forms = [f & ~(zeros | ones) ^ (f & ones).bit_count() & 1 for w in wires if (f := parities.forms[w]) is not None]
    return (parities, forms) if len(forms) == len(wires) else None
