"""One circuit and the inverse of another, cancelled from the middle outwards.

What has been taken from both sides is kept as one operator on each qubit, and an exchange of qubits. A few more gates
are taken if that stays so. Two spellings of one circuit vanish this way, however much they entangle.
"""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import lru_cache, reduce
from itertools import permutations
from typing import NamedTuple, TypeAlias

from concordant_core._circuit.noise_rules import RELABEL
from concordant_core._circuit.operations import Operation
from concordant_core._circuit.quantum.gates import Gate
from concordant_core._following.numbers import Numbers
from concordant_core._following.splitting import product_of
from concordant_core._labels.digits import join, split
from concordant_core._numbers.sums.phases import ONE, as_exact, square_root
from concordant_core._numbers.vectors import Sparse, tensor, times
from concordant_core._states.columns import apply, folded

Numbered: TypeAlias = tuple[int, Operation]
_WIDEST, _LONGEST = 3, 64
# An operator on a qubit is a vector of length 1, whose digits are those after it and before it.
_IDENTITY: Sparse = times(((0, ONE), (3, ONE)), square_root(Fraction(1, 2)))


class _Side:
    """The operations of one side, by their distance from the middle. `leg` is 0 after the middle, and 1 before it."""

    def __init__(self, operations: Sequence[Numbered], leg: int) -> None:
        self.operations, self.leg, self.taken = operations, leg, set[int]()
        self.queues: dict[int, deque[int]] = defaultdict(deque)
        for distance, (_, operation) in enumerate(operations):
            for qudit in operation.qudits:
                self.queues[qudit].append(distance)

    def run_on(self, qubits: Sequence[int], dims: Sequence[int]) -> list[int]:
        """The next gates that act on these qubits alone."""
        ahead, found = {qubit: 0 for qubit in qubits if dims[qubit] == 2}, list[int]()

        def head(qubit: int) -> int | None:
            queue = self.queues[qubit]
            return queue[ahead[qubit]] if qubit in ahead and ahead[qubit] < len(queue) else None

        def is_ready(distance: int) -> bool:
            action, qudits, _, conditions = self.operations[distance][1]
            return isinstance(action, Gate) and not conditions and all(head(each) == distance for each in qudits)

        while len(found) < _LONGEST and (ready := [k for k in map(head, qubits) if k is not None and is_ready(k)]):
            found.append(min(ready))
            for qubit in self.operations[found[-1]][1].qudits:
                ahead[qubit] += 1
        return found

    def take(self, distances: Sequence[int]) -> None:
        self.taken.update(distances)
        for distance in distances:
            for qubit in self.operations[distance][1].qudits:
                self.queues[qubit].popleft()

    def rest(self) -> list[Numbered]:
        return [each for distance, each in enumerate(self.operations) if distance not in self.taken]


class _Match(NamedTuple):
    """With so many gates from each side, qubit k becomes qubit `order[k]` and has the operator `operators[k]`."""

    before: int
    after: int
    order: Sequence[int]
    operators: Sequence[Sparse]


class Middle:
    """The `numbers` count how far the operations that are `left` may be from those that were given."""

    def __init__(self, operations: Sequence[Numbered], middle: int, dims: Sequence[int], numbers: Numbers) -> None:
        self._before = _Side([each for each in reversed(operations) if each[0] < middle], leg=1)
        self._after = _Side([each for each in operations if each[0] >= middle], leg=0)
        self._index, self._dims, self._numbers = max(middle - 1, 0), dims, numbers
        # The operator at the middle takes each qubit to its `_image`.
        self._image, self._source = list(range(len(dims))), list(range(len(dims)))
        self._operators: dict[int, Sparse] = defaultdict(lambda: _IDENTITY)

    def left(self) -> list[Numbered]:
        waiting = deque(range(len(self._dims)))
        while waiting:
            qubit = waiting.popleft()
            waiting += next(filter(None, map(self._cancel, self._groups(qubit))), ())
        return [*reversed(self._before.rest()), *((self._index, each) for each in self._gates()), *self._after.rest()]

    def _groups(self, qubit: int) -> Iterator[list[int]]:
        """Qubits, as they are before the middle, whose gates may cancel together."""
        yield [qubit]
        seen = []
        for side, own in ((self._before, qubit), (self._after, self._image[qubit])):
            if queue := side.queues[own]:
                qudits = side.operations[queue[0]][1].qudits
                group = sorted(qudits if side.leg else [self._source[each] for each in qudits])
                if 1 < len(group) <= _WIDEST and group not in seen:
                    seen.append(group)
                    yield group

    def _cancel(self, qubits: list[int]) -> Sequence[int]:
        """The qubits, if some of their gates were taken."""
        images = [self._image[qubit] for qubit in qubits]
        before, after = self._before.run_on(qubits, self._dims), self._after.run_on(images, self._dims)
        slip = self._numbers.slip
        match = self._match(qubits, images, before, after) if before or after else None
        # An operator's vector has the length 1, where its entries squared add up to its dimension.
        self._numbers.slip = slip + (self._numbers.slip - slip << len(qubits)) * bool(match)
        if not match:
            return ()
        self._before.take(before[: match.before])
        self._after.take(after[: match.after])
        for qubit, place, operator in zip(qubits, match.order, match.operators, strict=True):
            self._image[qubit], self._source[images[place]], self._operators[qubit] = images[place], qubit, operator
        return qubits

    def _match(
        self, qubits: Sequence[int], images: Sequence[int], before: Sequence[int], after: Sequence[int]
    ) -> _Match | None:
        """The most gates that cancel. Those on one qubit always do, so on several a match ends with a wider one."""
        vector = reduce(lambda left, right: tensor(left, right, 4), (self._operators[qubit] for qubit in qubits))
        for taken_before, partly in self._products(vector, self._before, before, qubits)[::-1]:
            for taken_after, whole in self._products(partly, self._after, after, images)[::-1]:
                for order in permutations(range(len(qubits))) if taken_before or taken_after else ():
                    if operators := self._factors(whole, order):
                        return _Match(taken_before, taken_after, order, operators)
        return None

    def _products(
        self, vector: Sparse, side: _Side, distances: Sequence[int], qubits: Sequence[int]
    ) -> list[tuple[int, Sparse]]:
        found, dims = [(0, vector)], (2,) * 2 * len(qubits)
        gates = [side.operations[distance][1] for distance in distances]
        while len(qubits) > 1 and gates and len(gates[-1].qudits) == 1:
            gates.pop()
        for count, (gate, qudits, _, _) in enumerate(gates, 1):
            assert isinstance(gate, Gate)
            legs = tuple(2 * qubits.index(qudit) + side.leg for qudit in qudits)
            matrix = self._numbers.matrix(_on_leg(gate, side.leg))
            vector = self._numbers.kept(apply(matrix, vector, dims, legs))
            if len(qudits) > 1 or count == len(gates):
                found.append((count, vector))
        return found

    def _factors(self, vector: Sparse, order: Sequence[int]) -> list[Sparse] | None:
        count = len(order)
        if count == 1:
            return [vector]

        def moved(index: int) -> int:
            digits = split(index, (4,) * count)
            return join(
                (digits[place] & 2 | digit & 1 for digit, place in zip(digits, order, strict=True)), (4,) * count
            )

        found = product_of((4,) * count, [tuple(sorted((moved(k), x) for k, x in vector))], self._numbers)
        return [factor.vectors[0] for factor in found.factors] if found and len(found.factors) == count else None

    def _gates(self) -> Iterator[Operation]:
        for qubit, vector in self._operators.items():
            columns = tuple(tuple((k >> 1, x) for k, x in vector if k & 1 == before) for before in (0, 1))
            if self._dims[qubit] == 2 and vector != _IDENTITY:
                yield Operation(Gate("middle", (2,), columns, as_exact(Fraction(1, 2))), (qubit,))
        places = list(self._image)
        for qubit in range(len(places)):
            while (place := places[qubit]) != qubit:
                places[qubit], places[place] = places[place], place
                yield Operation(RELABEL, (qubit, place))


@lru_cache(maxsize=4096)
def _on_leg(gate: Gate, leg: int) -> Gate:
    """With its controls written in. A gate before the middle acts on the operator's vector by its transpose."""
    whole = folded(gate, (2,) * len(gate.control_values), gate.control_values)
    if not leg:
        return whole
    rows = (tuple((k, x) for k, x in enumerate(row) if x) for row in whole.rows())
    return Gate(whole.name, whole.dims, tuple(rows), whole.norm)
