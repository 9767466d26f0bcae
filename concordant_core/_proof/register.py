"""The state of a compile: a basis and a wire for each qudit, and the history of the labels."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from fractions import Fraction
from typing import TypeAlias

from concordant_core._circuit.formulas import Formula, Variable
from concordant_core._circuit.states import Distribution, State, certain
from concordant_core._labels.digits import Labels
from concordant_core._labels.history import History
from concordant_core._labels.steps import NOT, Step
from concordant_core._states.bases import BasisTable, Local

# A wire, and the label that it must have.
Guard: TypeAlias = tuple[int, int]


def shift_table(dimension: int, amount: int) -> tuple[int, ...]:
    return tuple((x + amount) % dimension for x in range(dimension))


def sum_table(dimension: int, sign: int = 1) -> tuple[int, ...]:
    return tuple(x * dimension + (y + sign * x) % dimension for x in range(dimension) for y in range(dimension))


def placed(steps: Iterable[Step], wires: Sequence[int], guards: Sequence[Guard] = ()) -> list[Step]:
    """Steps on positions in `wires` as steps on those wires, with the guards as further controls."""
    extra, wanted = tuple(w for w, _ in guards), tuple(v for _, v in guards)
    return [
        Step(
            tuple([wires[k] for k in targets]),
            table,
            extra + tuple([wires[k] for k in controls]),
            wanted + values,
        )
        for targets, table, controls, values in steps
    ]


class Register:
    """Sites are the circuit's qudits, then any that the compiler adds. Site k starts on wire k.

    `hidden` wires hold labels that the state has forgotten. `pinned` wires index a window, so they
    must keep their labels. With `blind` set, nothing is known of the labels.
    """

    def __init__(self, initial: Sequence[State], blind: bool) -> None:
        self.history, self.bases, self.blind = History(), BasisTable(), blind
        self.wires: list[int] = []
        self.locals: list[Local] = []
        self.hidden: set[int] = set()
        self.pinned: set[int] = set()
        self._scratch: list[int] = []
        self._copies: dict[int, tuple[int, int]] = {}
        self._prepared: dict[State, tuple[Distribution, Local]] = {}
        self._initial = initial
        for state in initial:
            self.add_site(state)

    def add_site(self, state: State) -> int:
        wire, local = self.prepare(state)
        self.wires.append(wire)
        self.locals.append(local)
        return len(self.wires) - 1

    def prepare(self, state: State) -> tuple[int, Local]:
        """A new wire in this state."""
        if state not in self._prepared:
            basis, labels = self.bases.intern_shared(state.basis)
            by_label = dict(zip(labels, state.probs, strict=True))
            support = [label for label, p in by_label.items() if p]
            local = basis.fixed[support[0]] if len(support) == 1 and not self.blind else basis.free
            self._prepared[state] = tuple(by_label[k] for k in range(len(labels))), local
        distribution, local = self._prepared[state]
        return self.history.add_wire(distribution), local

    def as_written(self, inputs: Sequence[int]) -> list[int]:
        """The wires' input labels, with each qudit's as an index into the basis that the circuit gave it."""
        orders = (self.bases.intern_shared(state.basis)[1] for state in self._initial)
        return [order.index(label) for order, label in zip(orders, inputs, strict=False)] + list(
            inputs[len(self._initial) :]
        )

    def emit(self, steps: Iterable[Step], wires: Sequence[int], guards: Sequence[Guard] = ()) -> None:
        """Add steps whose wires are positions in `wires`."""
        self.history.steps += placed(steps, wires, guards)

    def add_into(self, source: int, target: int, sign: int = 1, guards: Sequence[Guard] = ()) -> None:
        """Add one wire's label to another's."""
        dimension = self.history.dims[source]
        step = Step((1,), NOT, (0,), (1,)) if dimension == 2 else Step((0, 1), sum_table(dimension, sign))
        self.emit([step], (source, target), guards)

    def written(self, wire: int, since: int) -> bool:
        """Whether a step from this one on has the wire as a target."""
        return any(wire in step.targets for step in self.history.steps[since:])

    def copy_of(self, wire: int) -> int:
        """A hidden wire that keeps this wire's present label. It is the last one again if the label has not changed."""
        copy, since = self._copies.get(wire, (None, 0))
        if copy is None or self.written(wire, since):
            self.hidden.add(copy := self.history.add_wire(certain(self.history.dims[wire])))
            self.add_into(wire, copy)
        self._copies[wire] = copy, len(self.history.steps)
        return copy

    def draw(self, given: Sequence[int], table: Mapping[Labels, Distribution]) -> int:
        """A new wire whose label has the distribution `table[labels of given]`."""
        history = self.history
        cases: dict[Distribution, list[Labels]] = {}
        for labels, distribution in table.items():
            cases.setdefault(distribution, []).append(labels)
        first = next(iter(cases))
        if len(cases) == 1:
            return history.add_wire(first)
        dimension = len(first)
        if [history.dims[wire] for wire in given] == [dimension] and all(
            table.get((k,)) == first[-k:] + first[:-k] for k in range(dimension)
        ):
            wire = history.add_wire(first)
            self.add_into(given[0], wire)
            return wire
        wire = history.add_wire(certain(dimension))
        for distribution, conditions in cases.items():
            guard_lists = [list(zip(given, labels, strict=True)) for labels in conditions]
            if Fraction(1) not in distribution:
                self.hidden.add(coin := history.add_wire(distribution))
                for guards in guard_lists:
                    self.add_into(coin, wire, guards=guards)
            elif label := distribution.index(Fraction(1)):
                for guards in guard_lists:
                    self.emit([Step((0,), shift_table(dimension, label))], (wire,), guards)
        return wire

    @contextmanager
    def flags(self) -> Iterator[Flags]:
        """Scratch bits that are cleared again at the end, unless a window has come to depend on one."""
        flags = Flags(self)
        yield flags
        if self.pinned.isdisjoint(flags.wires):
            self.history.steps += reversed(flags.steps)
            self._scratch += reversed(flags.wires)
        else:
            self.hidden.update(flags.wires)

    def scratch(self) -> int:
        return self._scratch.pop() if self._scratch else self.history.add_wire(certain(2))

    def touches_hidden(self, wires: Iterable[int]) -> bool:
        """Whether a chain of steps links these wires with a hidden one."""
        if not self.hidden:
            return False
        parent = list(range(len(self.history.dims)))

        def root(wire: int) -> int:
            while parent[wire] != wire:
                parent[wire] = parent[parent[wire]]
                wire = parent[wire]
            return wire

        for targets, _, controls, _ in self.history.steps:
            for wire in targets[1:] + controls:
                parent[root(wire)] = root(targets[0])
        return not {root(wire) for wire in wires}.isdisjoint(map(root, self.hidden))


class Flags:
    """Boolean functions of labels, computed onto scratch wires."""

    def __init__(self, register: Register) -> None:
        self._register = register
        self.wires: list[int] = []
        self.steps: list[Step] = []

    def parity(self, terms: Iterable[Sequence[Guard]]) -> int:
        """A wire that is 1 where an odd number of the terms have all their guards met."""
        self.wires.append(wire := self._register.scratch())
        steps = [Step((wire,), NOT, tuple(w for w, _ in term), tuple(v for _, v in term)) for term in terms]
        self.steps += steps
        self._register.history.steps += steps
        return wire

    def formula(self, formula: Formula) -> Guard:
        """A guard on a scratch wire that is met where a formula of the sites' labels is true."""
        if isinstance(formula, Variable):
            return self.parity([[self._guard(formula)]]), 1
        return self._guard(formula)

    def _guard(self, formula: Formula) -> Guard:
        if isinstance(formula, Variable):
            return self._register.wires[formula.qubit], 1 - formula.negated
        guards = [self._guard(part) for part in formula.parts]
        terms = [[guard] for guard in guards] if formula.operator == "xor" else consistent(guards)
        return self.parity(terms), 1 - formula.negated


def consistent(guards: Sequence[Guard]) -> list[list[Guard]]:
    """The guards as one term with no wire twice, or as no term if they contradict each other."""
    unique = list(dict.fromkeys(guards))
    return [unique] if len(dict(unique)) == len(unique) else []
