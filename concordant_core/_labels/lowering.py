"""A history as arrays of coins and of flips with at most two controls, for samplers and counters alike.

Each kind of step or input is worked out once, as a recipe, and NumPy then stamps it onto the bits of every use.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import numpy as np

from concordant_core._base.tables import NONE, WIDE, Interned
from concordant_core._circuit.quantum.states import certain
from concordant_core._labels.columns import AND, NOT_A, NOT_B, XOR, Columns, Numbers, first_uses, groups
from concordant_core._labels.digits import width
from concordant_core._labels.draws import draw_input
from concordant_core._labels.history import History
from concordant_core._labels.steps import Flip, Step

if TYPE_CHECKING:
    from numpy.typing import NDArray

# A coin, as a row and a bias of any kind, or a flip.
Operation: TypeAlias = tuple[int, Any] | Flip
# The first of two rows that coins may overwrite, each time onto a bit of its own.
SPARE = -2
_STRIDE, _STRETCH = 2**18, 2**13


class Flips(NamedTuple):
    """`bits` bits, which start as 0 but for the bit `one`, and the code on them: first `inputs`, and then `code`.

    `inputs` draws the history's inputs, wire by wire, by flips and by coins, of which one of `biases[k]` has the kind
    -1 - k. Its flips may wait until the places `due` in `code`, which has only flips. `closing` has the other coins.
    No two coins have the same bit, so any of them may be drawn at the start.
    """

    bits: int
    one: int
    inputs: Columns
    due: Numbers
    code: Columns
    closing: Columns
    biases: Sequence[Any]


class _Recipe(NamedTuple):
    """Code on some given bits, then a bit that is 1, then `scratch` more. A coin of bias k has the kind -1 - k."""

    code: Columns
    scratch: int


# The places of some uses among all, their recipe, and a column of given bits for each use.
_Uses: TypeAlias = tuple[Numbers, _Recipe, Numbers]


def lowered(history: History, closing: Iterable[Operation], rows: int, outputs: Sequence[int]) -> Flips:
    """What the rows `outputs` depend on, of the history and then `closing`.

    That is on `rows` rows and the spare ones. Each row is the bit of its number, and scratch bits follow the bit `one`.
    """
    return _Lowering(history, rows).flips(closing, outputs)


def _needed(code: Columns, live: bytearray) -> NDArray[np.bool_]:
    """The instructions that the bits which are `live` at the end depend on. What they read becomes live."""
    is_live, kept = np.frombuffer(live, np.bool_), np.empty(code.shape[1], np.bool_)
    for stop in range(len(kept), 0, -_STRETCH):
        stretch = slice(max(stop - _STRETCH, 0), stop)
        targets, firsts, seconds = is_live.take(code[1:, stretch])
        # A stretch that makes no more bits live is taken whole.
        if (targets > (firsts & seconds)).any():
            marks = bytearray()
            for target, a, b in zip(*code[1:, stretch][:, ::-1].tolist(), strict=True):
                marks.append(live[target])
                if live[target]:
                    live[a] = live[b] = 1
            targets = np.frombuffer(marks, np.bool_)[::-1]
        kept[stretch] = targets
    return kept


class _Lowering:
    def __init__(self, history: History, rows: int) -> None:
        self._history, self._one, self._bits = history, rows, rows + 1
        self._biases = Interned[Any]()
        self._recipes: dict[tuple[int, tuple[int, ...]], _Recipe] = {}
        self._dims = np.array(history.dims, np.intc)
        widths = np.array([width(dimension) for dimension in range(self._dims.max(initial=0) + 1)], np.intc)[self._dims]
        self._starts = widths.cumsum(dtype=np.intc) - widths

    def flips(self, closing: Iterable[Operation], outputs: Sequence[int]) -> Flips:
        # This comes first, so that its scratch bits already have their true numbers.
        last = self._recipe(closing, self._one)
        self._bits += last.scratch
        table = self._history.steps.matrix()
        parts = [self._stamped(self._steps(table[k : k + _STRIDE]))[0] for k in range(0, len(table), _STRIDE)]
        code = np.concatenate([*parts, last.code[:, last.code[0] >= 0]], axis=1)
        del parts
        inputs, lengths = self._stamped(self._inputs())
        live = bytearray(self._bits)
        np.frombuffer(live, np.bool_)[[*outputs, self._one]] = True
        if not (kept := _needed(code, live)).all():
            code = code.compress(kept, axis=1)
        kept, due = _needed(inputs, live), np.empty(0, np.intc)
        if (flipping := kept & (inputs[0] >= 0)).any():
            first = np.minimum.reduceat(first_uses(code, self._bits)[: self._history.row_count], self._starts)
            due = first.repeat(lengths)[flipping]
        coins = last.code[:, (last.code[0] < 0) & np.frombuffer(live, np.bool_)[last.code[1]]]
        return Flips(self._bits, self._one, inputs.compress(kept, axis=1), due, code, coins, self._biases.items)

    def _inputs(self) -> Iterator[_Uses]:
        inputs = self._history.inputs
        for wires in groups(np.fromiter(map(id, inputs), np.uintp, len(inputs))):
            distribution = inputs[wires[0]]
            rows = range(width(len(distribution)))
            recipe = self._recipe(draw_input(distribution, rows, SPARE), len(rows))
            yield wires, recipe, self._rows([wires], [len(distribution)])

    def _steps(self, table: NDArray[Any]) -> Iterator[_Uses]:
        shapes, *operands = table.T
        counts = 1 + (operands[1] != NONE).astype(np.intc) + (operands[2] != NONE)
        wide, listed = operands[2] == WIDE, self._history.steps.wide
        counts[wide] = [len(listed[k]) for k in operands[0][wide].tolist()]
        for alike in groups(shapes.astype(np.int64) * (counts.max() + 1) + counts):
            if wide[alike[0]]:
                wires = np.array([listed[k] for k in operands[0][alike].tolist()], np.intc).T
            else:
                wires = np.array([column[alike] for column in operands[: counts[alike[0]]]])
            for chosen in self._by_dimensions(wires):
                dims = tuple(self._dims[wires[:, chosen][:, 0]].tolist())
                yield alike[chosen], self._step_recipe(int(shapes[alike[0]]), dims), self._rows(wires[:, chosen], dims)

    def _by_dimensions(self, wires: Numbers) -> Iterable[Numbers | slice]:
        """Split the columns into those whose wires have the same dimensions."""
        if self._history.row_count == len(self._dims):
            return [slice(None)]
        keys = np.zeros(wires.shape[1], np.int64)
        for dims in self._dims[wires]:
            keys = np.unique(keys * (dims.max() + 1) + dims, return_inverse=True)[1]
        return groups(keys)

    def _rows(self, wires: Iterable[Numbers], dims: Sequence[int]) -> Numbers:
        pairs = zip(wires, dims, strict=True)
        return np.array([self._starts[column] + k for column, dimension in pairs for k in range(width(dimension))])

    def _step_recipe(self, shape: int, dims: tuple[int, ...]) -> _Recipe:
        if (shape, dims) not in self._recipes:
            table, values = self._history.steps.shapes.items[shape]
            model, wires, count = History(map(certain, dims)), tuple(range(len(dims))), len(dims) - len(values)
            flips = model.flips(Step(wires[:count], table, wires[count:], values))
            self._recipes[shape, dims] = self._recipe(flips, model.row_count)
        return self._recipes[shape, dims]

    def _recipe(self, operations: Iterable[Operation], given: int) -> _Recipe:
        one, fresh = given, given + 1
        code: list[int] = []
        spare: dict[int, int] = {}
        for operation in operations:
            if len(operation) == 2:
                row, bias = operation
                if row < 0:
                    spare[row], row, fresh = fresh, fresh, fresh + 1
                code += (-1 - self._biases(bias), row, row, row)
                continue
            target, controls, values = operation
            bits = [spare.get(row, row) for row in controls]
            if len(bits) < 2:
                for source in bits if values == (1,) else [*bits, one]:
                    code += (XOR, target, source, source)
                continue
            a, not_a = bits[0], not values[0]
            for b, value in zip(bits[1:-1], values[1:-1], strict=True):
                code += (AND | not_a * NOT_A | (not value) * NOT_B, fresh, a, b)
                a, not_a, fresh = fresh, False, fresh + 1
            code += (AND | not_a * NOT_A | (not values[-1]) * NOT_B, target, a, bits[-1])
        return _Recipe(np.array(code, np.intc).reshape(-1, 4).T, fresh - one - 1)

    def _stamped(self, every: Iterable[_Uses]) -> tuple[Columns, Numbers]:
        """The code of all the uses, in the order of their places, and the length of each one's."""
        uses = list(every)
        lengths = np.zeros(sum(len(places) for places, _, _ in uses), np.intp)
        for places, recipe, _ in uses:
            lengths[places] = recipe.code.shape[1]
        starts, code = lengths.cumsum() - lengths, np.empty((4, lengths.sum()), np.intc)
        for places, recipe, given in uses:
            first, self._bits = self._bits, self._bits + recipe.scratch * len(places)
            scratch = np.arange(first, self._bits, dtype=np.intc).reshape(-1, len(places))
            bits = np.concatenate([given, np.full((1, len(places)), self._one, np.intc), scratch])
            positions = starts[places] + np.arange(recipe.code.shape[1])[:, None]
            code[0][positions] = recipe.code[0][:, None]
            for column in (1, 2, 3):
                code[column][positions] = bits[recipe.code[column]]
        return code, lengths
