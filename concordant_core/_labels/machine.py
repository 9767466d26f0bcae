"""A circuit that takes basis states to basis states, as a straight run of instructions on bits."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from functools import reduce
from itertools import repeat
from operator import or_
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from concordant_core._circuit.classical.logic import Logic, Word, evaluate

if TYPE_CHECKING:
    from numpy.typing import NDArray

# From the rows at the start to those at the end: with the same coins each time if told to toss, and else with 0s.
Runner: TypeAlias = Callable[[Sequence[Word], bool], Sequence[Word]]
# Rows and the values that they must have.
Guard: TypeAlias = tuple[tuple[int, int], ...]

# The kinds of instruction.
XOR, AND, TURN, RELEASE = range(4)
# Rows that every machine has: the constant 1, the sign of the amplitude, and a place for results that nobody reads.
ONE, SIGN, UNREAD = range(3)
# In place of a guard's number: this goes on with the instruction before, which may since have changed the guard's rows.
SAME_GUARD = -1
_CHUNK = 1 << 14


@dataclass(frozen=True, eq=False)
class Machine:
    """`rows` bits, of which the `inputs` start with either value, the `ones` as 1 and the rest as 0.

    A row of `code` has a kind, a target, two operands and an index into `guards`, where number 0 is no guard and
    `SAME_GUARD` keeps the lanes of the instruction before. `XOR` and `AND` add the first operand, or the product of
    both, to the target. `TURN` adds `amounts[target]` to the `counter`, lowest row first, where the first is 1.
    `RELEASE` writes a coin to the first, adds its product with the target to the row `SIGN`, and clears the target.
    It uses one coin whether its guard holds or not. The phase is `sign/2 + counter/modulus` whole turns.
    """

    rows: int
    code: NDArray[Any]
    inputs: Sequence[int]
    ones: Sequence[int] = (ONE,)
    guards: Sequence[Guard] = ((),)
    amounts: Sequence[int] = ()
    counter: range = range(0)
    modulus: int = 2

    def instructions(self, progress: Callable[[int, int], None]) -> Iterator[Iterable[tuple[int, ...]]]:
        """The code, a stretch at a time."""
        for start in range(0, len(self.code), _CHUNK):
            progress(start, len(self.code))
            yield zip(*self.code[start : start + _CHUNK].T.tolist(), strict=True)

    def start(self, inputs: Sequence[Word], full: Word) -> list[Word]:
        """The rows at the start. `full` has a 1 in each lane. Rows may share a word."""
        rows = [full ^ full] * self.rows
        for row, word in (*zip(self.inputs, inputs, strict=True), *((row, full) for row in self.ones)):
            rows[row] = word
        return rows

    def run(self, start: Sequence[Word], coins: Iterator[Word], progress: Callable[[int, int], None]) -> list[Word]:
        """The rows at the end."""
        full = mask = start[ONE]
        rows = [word & full for word in start]
        # `mask` is that of the guard numbered `known`, until a row that some guard reads is written.
        known, steering = 0, {row for guard in self.guards for row, _ in guard}
        for stretch in self.instructions(progress):
            for kind, target, first, second, guard in stretch:
                if not guard:
                    known, mask = 0, full
                    if kind == XOR:
                        rows[target] ^= rows[first]
                        continue
                    if kind == AND:
                        rows[target] ^= rows[first] & rows[second]
                        continue
                    if kind == RELEASE:
                        coin, held = next(coins), rows[target]
                        held &= coin
                        rows[SIGN] ^= held
                        held ^= held
                        rows[target] = held
                        if first != UNREAD:
                            rows[first] = coin & full
                        continue
                elif guard != known and guard != SAME_GUARD:
                    known, mask = guard, full
                    for row, value in self.guards[guard]:
                        mask = mask & (rows[row] if value else rows[row] ^ full)
                if target in steering or kind == RELEASE:
                    known = 0
                if kind == XOR:
                    rows[target] ^= rows[first] & mask
                elif kind == AND:
                    rows[target] ^= rows[first] & rows[second] & mask
                elif kind == RELEASE:
                    coin, held = next(coins), rows[target] & mask
                    rows[SIGN] ^= coin & held
                    rows[target] ^= held
                    rows[first] ^= (rows[first] ^ coin) & mask
                else:
                    self._count(rows, self.amounts[target], rows[first] & mask)
        return rows

    def _count(self, rows: list[Word], amount: int, where: Word) -> None:
        carry = where ^ where
        for place in range((amount & -amount).bit_length() - 1, len(self.counter)):
            old = rows[self.counter[place]]
            added = carry ^ where if amount >> place & 1 else carry
            rows[self.counter[place]], carry = old ^ added, carry ^ (added & (old ^ carry))


class Moment(IntEnum):
    """When a check reads a row. Beside the run itself, it may read two others."""

    START = 0
    END = 1
    # The run with the same input, where every coin is 0.
    END_WITHOUT_COINS = 2
    # The run with the same coins, where every input that is not classical is as in the question's reference.
    START_OF_REFERENCE = 3
    END_OF_REFERENCE = 4


class Trajectory(NamedTuple):
    """The inputs that are 1 and the coins that are 1. Each is given by its place in order."""

    inputs: frozenset[int]
    coins: frozenset[int] = frozenset()


@dataclass(frozen=True, eq=False)
class Question:
    """Is there a trajectory of the `machine` that sets an output of one of the `checks`?

    A check's digit `moment * machine.rows + row` is that row at that `Moment`. `classical` has those of the inputs'
    rows that are never superposed, and `reference` those that are 1 in the reference run. If there is an `assumption`,
    which reads digits as a check does, only the trajectories that set its output count. Long work calls `progress`
    with the part done and the whole.
    """

    machine: Machine
    checks: Sequence[Logic]
    classical: frozenset[int] = frozenset()
    progress: Callable[[int, int], None] = field(default=lambda done, total: None)
    reference: frozenset[int] = frozenset()
    assumption: Logic | None = None

    def size(self) -> int:
        """About how many words `faults` holds at once."""
        return 3 * self.machine.rows + max((len(check.nodes) for check in self.checks), default=0)

    def faults(self, inputs: Sequence[Word], coins: Callable[[], Iterator[Word]], full: Word) -> list[Word]:
        """For each check, the lanes that fail it. `coins` must give the same words each time it is called."""

        def run(start: Sequence[Word], tossing: bool) -> Sequence[Word]:
            return self.machine.run(start, coins() if tossing else repeat(full ^ full), self.progress)

        return self.faults_by(run, inputs, full)

    def faults_by(self, run: Runner, inputs: Sequence[Word], full: Word) -> list[Word]:
        """The same, with another way to run the machine."""
        machine, zero = self.machine, full ^ full
        fixed = {row: full if row in self.reference else zero for row in machine.inputs if row not in self.classical}
        kept = [fixed.get(row, word) for row, word in zip(machine.inputs, inputs, strict=True)]
        start, reference = machine.start(inputs, full), machine.start(kept, full)
        makers: dict[Moment, Callable[[], Sequence[Word]]] = {
            Moment.START: lambda: start,
            Moment.END: lambda: run(start, True),
            Moment.END_WITHOUT_COINS: lambda: run(start, False),
            Moment.START_OF_REFERENCE: lambda: reference,
            Moment.END_OF_REFERENCE: lambda: run(reference, True),
        }
        read = [*self.checks, self.assumption] if self.assumption else self.checks
        moments = {digit // machine.rows for logic in read for digit in logic.digits()}
        rows = [makers[moment]() if moment in moments else [] for moment in Moment]

        def lanes_of(logic: Logic) -> Word:
            outputs = evaluate(logic, lambda digit: rows[digit // machine.rows][digit % machine.rows], full)
            return reduce(or_, outputs, zero)

        counting = lanes_of(self.assumption) if self.assumption else full
        return [lanes_of(check) & counting for check in self.checks]
