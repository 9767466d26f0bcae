"""Random labels as biased coins and bit flips: those of an input, and those of a last measurement."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from concordant_core._circuit.quantum.states import Distribution
from concordant_core._labels.digits import Labels, all_labels, join, split, width
from concordant_core._labels.history import History
from concordant_core._labels.steps import Flip
from concordant_core._numbers.exact import Real, simplest


class Coin(NamedTuple):
    """Overwrite a row with fresh bits that are 1 with this probability."""

    row: int
    probability: Real


@dataclass(frozen=True, eq=False)
class Readout:
    """A last random step: new digits of dimensions `dims`, drawn from `table[labels of given]`.

    Labels that the table lacks never occur.
    """

    given: tuple[int, ...]
    dims: tuple[int, ...]
    table: dict[Labels, Distribution]


class Output(NamedTuple):
    """One digit of an outcome: the label of the wire `place`, or digit `place` of a readout."""

    readout: Readout | None
    place: int


def draw_input(distribution: Distribution, rows: range, spare: int) -> Iterator[Coin | Flip]:
    """Draw a label onto rows that hold 0. Coins may overwrite the row `spare`."""
    return _draw(rows, (len(distribution),), {(): distribution}, (), spare)


def draw_readout(history: History, readout: Readout, rows: range, spare: int) -> Iterator[Coin | Flip]:
    """Draw the readout's digits onto rows that hold 0. Coins may overwrite the row `spare`."""
    given = tuple(row for wire in readout.given for row in history.rows[wire])
    table = readout.table
    if len(rows) == 1 and table.keys() == {(0,), (1,)} and len(given) == 1 and table[0,] == table[1,][::-1]:
        # A qubit measured in another basis: its label, flipped by one coin.
        yield from _draw(rows, (2,), {(): table[0,]}, (), spare)
        yield rows[0], given, (1,)
        return
    sizes = [1 << width(history.dims[wire]) for wire in readout.given]
    coded = {split(join(labels, sizes), [2] * len(given)): row for labels, row in table.items()}
    yield from _draw(rows, readout.dims, coded, given, spare)


def _draw(
    rows: range, dims: tuple[int, ...], table: dict[Labels, Distribution], given: tuple[int, ...], spare: int
) -> Iterator[Coin | Flip]:
    """Draw the rows one by one, each given those before it. Cases with one rational bias share a coin."""
    for place, row in enumerate(rows):
        cases: dict[object, tuple[Real, list[Labels]]] = {}
        for condition, distribution in table.items():
            for prefix, probability in _chain(dims, distribution)[place].items():
                # Equal irrationals can differ in form, as after saving, and the shots must not depend on that.
                key = probability if isinstance(probability, Fraction) else condition + prefix
                cases.setdefault(key, (probability, []))[1].append(condition + prefix)
        controls = given + tuple(rows[:place])
        for probability, conditions in cases.values():
            if probability == 1:
                yield from ((row, controls, values) for values in conditions)
            elif controls:
                yield Coin(spare, probability)
                yield from ((row, (spare, *controls), (1, *values)) for values in conditions)
            else:
                yield Coin(row, probability)


@lru_cache(maxsize=1024)
def _chain(dims: tuple[int, ...], distribution: Distribution) -> list[dict[Labels, Real]]:
    """For each bit, the probability that it is 1 given each prefix, where that is not zero."""
    sizes, bits = [1 << width(d) for d in dims], sum(map(width, dims))
    mass = {split(join(x, sizes), [2] * bits): p for x, p in zip(all_labels(dims), distribution, strict=True) if p}
    chain = []
    for _ in range(bits):
        shorter: dict[Labels, Real] = {}
        for code, p in mass.items():
            shorter[code[:-1]] = shorter.get(code[:-1], Fraction(0)) + p
        chain.append({code[:-1]: simplest(p / shorter[code[:-1]]) for code, p in mass.items() if code[-1]})
        mass = shorter
    return chain[::-1]
