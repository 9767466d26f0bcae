"""The operations so far, and the conditions under which the next one runs."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import TypeAlias

from concordant_backends.readers.qasm.integers import Stored, Whole, as_condition, of_bits, operand, truth
from concordant_backends.readers.rows import Rows
from concordant_core import Circuit, InputError
from concordant_core.interfaces.readers import Action, Assignment, Condition, Measurement, Operation, make_basis

_Z = make_basis("z", 2)
# The moment before anything has run, which even the runs that meet an `end` have passed.
OUTSET = (0, 0)
Arm: TypeAlias = tuple[tuple[Condition, ...], Callable[[], None]]


@dataclass(eq=False)
class Exit:
    """A stretch that `keyword` leaves. Once that may have happened, the bit `flag` says whether it did."""

    keyword: str
    choices: int
    flag: int | None = None


class Timeline:
    """`line` is that of the next operation. `leaving` is the stretch that every run is leaving, if there is one.

    `assumed` has bits whose values follow from the conditions. `scratch` bits are part of the state, so each is set
    to 0 as soon as it has served.
    """

    def __init__(self, circuit: Circuit, rows: Rows) -> None:
        self.line = 0
        self.conditions: tuple[Condition, ...] = ()
        self.leaving: Exit | None = None
        self.scratch: set[int] = set()
        self.assumed: dict[int, int] = {}
        self._circuit, self._rows = circuit, rows
        # Within a choice, operations wait here, because a later one may change what their conditions read.
        self._waiting: list[Operation] = []
        self._guards: tuple[Condition, ...] = ()
        self._choices = 0
        self._exits = [Exit("end", -1)]
        self._free: list[int] = []
        self._written: set[int] = set()
        self._copies: dict[tuple[int, int], int] = {}
        self._measurements: dict[int, Measurement] = {}

    def __len__(self) -> int:
        return len(self._rows) + len(self._waiting)

    def reserve(self, count: int) -> None:
        self._rows.reserve(len(self._waiting) + count)

    def add(self, action: Action, qubits: Sequence[int], always: bool = False) -> None:
        conditions = () if always else self.conditions
        if self._choices:
            self._waiting.append(Operation(action, tuple(qubits), self.line, conditions))
        else:
            self._rows.add(action, qubits, self.line, conditions)

    def add_each(self, action: Action, columns: Sequence[Sequence[int]]) -> None:
        """Add the action on the first qubit of each column, then on the second of each, and so on."""
        if self.conditions or self._choices or len(columns) > 3:
            for qubits in zip(*columns, strict=True):
                self.add(action, qubits)
        else:
            listed = columns[0] if len(columns) == 1 else [q for row in zip(*columns, strict=True) for q in row]
            self._rows.add_groups(action, len(columns), listed, self.line)

    def measurement(self, bit: int) -> Measurement:
        return self._measurements.get(bit) or self._measurements.setdefault(bit, Measurement(_Z, bit))

    def measure(self, qubit: int, bit: int) -> None:
        self._write([bit])
        self.add(self.measurement(bit), (qubit,))

    def assign(self, bits: Sequence[int], number: Whole, always: bool = False) -> None:
        if len(set(bits)) < len(bits):
            raise InputError("a bit is assigned twice")
        if bits:
            self._write(bits)
            self.add(Assignment.of(bits, operand(number), self._circuit.bit_dims), (), always)

    def _write(self, bits: Sequence[int]) -> None:
        self._written.update(bits)
        for bit in bits if self.assumed else ():
            self.assumed.pop(bit, None)

    def borrow(self, count: int) -> list[int]:
        """Scratch bits that are 0."""
        if count > len(self._free):
            self._free[:0] = reversed(self._new_bits(count - len(self._free)))
        return [self._free.pop() for _ in range(count)]

    def release(self, bits: Sequence[int]) -> None:
        self.assign([bit for bit in bits if bit in self._written], 0, always=True)
        self._written.difference_update(bits)
        self._free += reversed(bits)

    def _new_bits(self, count: int) -> range:
        self.scratch.update(bits := self._circuit.add_variable(f"scratch{len(self.scratch)}", count))
        return bits

    def condition(self, test: Whole, borrowed: list[int]) -> Condition | bool:
        """That the test is not 0. Unless it has a simple form, it is put on a bit that joins the `borrowed`."""
        found = as_condition(operand(test))
        if found is None:
            borrowed += (bits := self.borrow(1))
            self.assign(bits, truth(test), always=True)
            return Condition(tuple(bits), (1,))
        return found

    def choose(self, arms: Sequence[Arm]) -> None:
        """Run each arm under its conditions, which exclude each other and are as they were before the first arm."""
        guards, start, line, ends = self._guards, len(self._waiting), self.line, []
        self._choices += 1
        for conditions, run in arms:
            self._set_guards(guards + conditions)
            run()
            ends.append(len(self._waiting))
        self._choices -= 1
        self._set_guards(guards)
        read = {bit for conditions, _ in arms for condition in conditions for bit in condition.bits}
        if changed := sorted(read.intersection(_written_by(self._waiting[start:-1]))):
            self._read_copies(changed, start, line, [(len(arm[0]), end) for arm, end in zip(arms, ends, strict=True)])
        if not self._choices:
            self._rows.extend(self._waiting)
            self._waiting.clear()

    def choose_by_value(self, source: Stored, run: Callable[[], None]) -> None:
        """Run the same thing for each value that a number can have, with its bits `assumed` until they are written."""
        before, kept = dict(self.assumed), set(self.assumed)

        def case(values: dict[int, int]) -> None:
            self.assumed.update(before | values)
            run()
            kept.intersection_update(self.assumed)
            self.assumed.clear()

        arms: list[Arm] = []
        for digits in map(source.digits, range(source.low, source.high + 1)):
            values = dict(zip(source.bits, digits, strict=True))
            if all(before.get(bit, values[bit]) == digit for bit, digit in zip(source.bits, digits, strict=True)):
                arms.append(((Condition(tuple(values), tuple(values.values())),), partial(case, values)))
        self.choose(arms)
        self.assumed.update({bit: before[bit] for bit in kept})

    def _read_copies(self, bits: Sequence[int], start: int, line: int, arms: Sequence[tuple[int, int]]) -> None:
        """Let the arms, given by their number of conditions and their end, read a copy of bits that they change."""
        # Borrowed bits may have served within the arms, so each depth of choices has bits of its own for this.
        for key in ((self._choices, k) for k in range(len(bits))):
            if key not in self._copies:
                self._copies[key] = self._new_bits(1)[0]
        copy = {bit: self._copies[self._choices, k] for k, bit in enumerate(bits)}
        waiting, outer, first = self._waiting, len(self._guards), start
        for count, end in arms:
            for k, (action, qubits, at, conditions) in enumerate(waiting[first:end], first):
                own = (c._replace(bits=tuple([copy.get(b, b) for b in c.bits])) for c in conditions[outer:][:count])
                waiting[k] = Operation(action, qubits, at, (*conditions[:outer], *own, *conditions[outer + count :]))
            first = end
        dims, copies = self._circuit.bit_dims, list(copy.values())
        waiting.insert(start, Operation(Assignment.of(copies, operand(of_bits(bits, {})), dims), (), line))
        waiting.append(Operation(Assignment.of(copies, 0, dims), (), line))

    def _set_guards(self, guards: tuple[Condition, ...]) -> None:
        flags = (Condition((each.flag,), (0,)) for each in self._exits if each.flag is not None)
        self._guards, self.conditions = guards, (*guards, *flags)

    def moment(self) -> tuple[int, int]:
        return self._choices, len(self._exits)

    def certain_since(self, moment: tuple[int, int]) -> bool:
        """Whether every run that passed the moment gets here."""
        return self._choices == moment[0] and all(each.flag is None for each in self._exits[moment[1] :])

    @contextmanager
    def stretch(self, keyword: str) -> Iterator[Exit]:
        self._exits.append(own := Exit(keyword, self._choices))
        yield own
        self._exits.pop()
        if self.leaving is own:
            self.leaving = None
        if own.flag is not None:
            self._set_guards(self._guards)
            self.release([own.flag])

    def leave(self, keyword: str) -> None:
        for depth in reversed(range(len(self._exits))):
            target = self._exits[depth]
            if target.keyword == keyword or (target.keyword == "return" and keyword != "end"):
                break
        if target.keyword != keyword:
            raise InputError(f"{keyword} stands outside a {'subroutine' if keyword == 'return' else 'loop'}")
        if self.certain_since((target.choices, depth + 1)):
            self.leaving = target
            return
        flag = self.borrow(1)[0] if target.flag is None else target.flag
        self.assign([flag], 1)
        target.flag = flag
        self._set_guards(self._guards)


def _written_by(operations: Sequence[Operation]) -> Iterator[int]:
    for action, *_ in operations:
        if isinstance(action, Measurement):
            yield action.bit
        elif isinstance(action, Assignment):
            yield from action.bits
