"""The state of a compile: a basis and a wire for each qudit, and the history of the labels."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import islice

from concordant_core._circuit.classical.logic import Logic
from concordant_core._circuit.quantum.states import Distribution, State, certain
from concordant_core._labels.computing import Guard, computed, flip
from concordant_core._labels.digits import Labels
from concordant_core._labels.history import History
from concordant_core._labels.steps import NOT, Step, simplify
from concordant_core._numbers.vectors import Basis
from concordant_core._proof.ways import Outcome
from concordant_core._states.bases import BasisTable, Local


def shift_table(dimension: int, amount: int) -> tuple[int, ...]:
    return tuple((x + amount) % dimension for x in range(dimension))


def sum_table(dimension: int) -> tuple[int, ...]:
    return tuple(x * dimension + (y + x) % dimension for x in range(dimension) for y in range(dimension))


def placed(steps: Iterable[Step], wires: Sequence[int], guards: Sequence[Guard] = ()) -> list[Step]:
    """Steps on positions in `wires` as steps on those wires, with the guards as further controls."""
    extra, wanted = zip(*guards, strict=True) if guards else ((), ())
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

    `bits` has the classical bits that were written. `hidden` wires hold labels that the state has forgotten.
    `pinned` wires index a window, so they must keep their labels. With `blind` set, nothing is known of the labels.
    """

    def __init__(self, initial: Sequence[State], blind: bool) -> None:
        self.history, self.bases, self.blind = History(), BasisTable(), blind
        self.wires: list[int] = []
        self.locals: list[Local] = []
        self.bits: dict[int, Outcome] = {}
        self.hidden: dict[int, None] = {}
        self.pinned: set[int] = set()
        self._spare: list[int] = []
        self._scratch: set[int] = set()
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

    def hidden_wire(self, distribution: Distribution) -> int:
        self.hide(wire := self.history.add_wire(distribution))
        return wire

    def hide(self, wire: int) -> None:
        self.hidden[wire] = None

    def hidden_since(self, count: int) -> list[int]:
        """The wires that were hidden after the first `count`."""
        return list(islice(reversed(self.hidden), len(self.hidden) - count))

    def visible(self) -> set[int]:
        """The wires that are the state: those of the qudits and bits that are not constant."""
        qudits = (wire for wire, local in zip(self.wires, self.locals, strict=True) if local.label is None)
        bits = (wire for wire, known in self.bits.values() if known is None)
        return {wire for wire in (*qudits, *bits) if wire not in self.hidden}

    def guards_on(self, labels: Iterable[tuple[int, int]]) -> list[Guard]:
        """The guards that say that these sites have these labels."""
        return [(self.wires[site], label) for site, label in labels]

    def outcome(self, wire: int, start: int) -> Outcome:
        """The result of a measurement, on a wire that is no older than the step `start`."""
        support = self.history.support[wire]
        constant = not self.blind and len(support) == 1 and not self.written(wire, start)
        return Outcome(wire, support[0] if constant else None)

    def collapse(self, site: int, vectors: Basis, outcome: Outcome) -> None:
        """Leave a site in the vector that a measurement found."""
        basis, labels = self.bases.intern_shared(vectors)
        self.wires[site] = wire = self.history.add_wire(certain(basis.dimension))
        self.add_into(outcome.wire, wire)
        self.emit(simplify([basis.dimension], labels), [wire])
        self.locals[site] = basis.free if outcome.known is None else basis.fixed[labels[outcome.known]]

    def as_written(self, inputs: Sequence[int]) -> list[int]:
        """The wires' input labels, with each qudit's as an index into the basis that the circuit gave it."""
        orders = (self.bases.intern_shared(state.basis)[1] for state in self._initial)
        return [order.index(label) for order, label in zip(orders, inputs, strict=False)] + list(
            inputs[len(self._initial) :]
        )

    def emit(self, steps: Iterable[Step], wires: Sequence[int], guards: Sequence[Guard] = ()) -> None:
        """Add steps whose wires are positions in `wires`."""
        self.history.steps += placed(steps, wires, guards)

    def add_into(self, source: int, target: int, guards: Sequence[Guard] = ()) -> None:
        """Add one wire's label to another's."""
        dimension = self.history.dims[source]
        step = Step((1,), NOT, (0,), (1,)) if dimension == 2 else Step((0, 1), sum_table(dimension))
        self.emit([step], (source, target), guards)

    def written(self, wire: int, since: int) -> bool:
        """Whether a step from this one on has the wire as a target."""
        return any(wire in step.targets for step in self.history.steps[since:])

    def copy_of(self, wire: int) -> int:
        """A hidden wire that keeps this wire's present label. It is the last one again if the label has not changed."""
        copy, since = self._copies.get(wire, (None, 0))
        if copy is None or self.written(wire, since):
            copy = self.hidden_wire(certain(self.history.dims[wire]))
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
                coin = self.hidden_wire(distribution)
                for guards in guard_lists:
                    self.add_into(coin, wire, guards=guards)
            elif label := distribution.index(Fraction(1)):
                for guards in guard_lists:
                    self.emit([Step((0,), shift_table(dimension, label))], (wire,), guards)
        return wire

    def flags(self) -> Flags:
        """Scratch bits for the length of a `with` block."""
        return Flags(self)

    def clear(self, flags: Flags) -> None:
        """Clear the scratch bits again, unless a window has come to depend on one."""
        if self.pinned.isdisjoint(flags.wires):
            self.history.steps += reversed(flags.steps)
            self._spare += reversed(flags.wires)
        else:
            self.hidden.update(dict.fromkeys(flags.wires))

    def scratch(self) -> int:
        self._scratch.add(wire := self._spare.pop() if self._spare else self.history.add_wire(certain(2)))
        return wire

    def is_scratch(self, wire: int) -> bool:
        return wire in self._scratch


class Flags:
    """Boolean functions of labels, computed onto scratch wires."""

    def __init__(self, register: Register) -> None:
        self._register = register
        self.wires: list[int] = []
        self.steps: list[Step] = []

    def __enter__(self) -> Flags:
        return self

    def __exit__(self, error: type[BaseException] | None, *_: object) -> None:
        if error is None and self.wires:
            self._register.clear(self)

    def parity(self, terms: Iterable[Sequence[Guard]]) -> int:
        """A wire that is 1 where an odd number of the terms have all their guards met."""
        wire = self._wire()
        self._add([flip(wire, *term) for term in terms])
        return wire

    def selector(self, guards: Sequence[Guard]) -> Guard | None:
        """One guard on a qubit wire that is met where all of these are, if there are any."""
        if len(guards) == 1 and self._register.history.dims[guards[0][0]] == 2:
            return guards[0]
        return (self.parity([guards]), 1) if guards else None

    def logic(self, logic: Logic, wire_of: Callable[[int], int]) -> list[Guard | bool]:
        """For each output, a guard that is met where it is 1, or else its constant value."""
        steps, outputs = computed(logic, self._register.history, wire_of, self._wire)
        self._add(steps)
        return outputs

    def _wire(self) -> int:
        self.wires.append(wire := self._register.scratch())
        return wire

    def _add(self, steps: Sequence[Step]) -> None:
        self.steps += steps
        self._register.history.steps += steps

    def formula(self, formula: Logic) -> Guard:
        """A guard on a scratch wire that is met where a formula of the sites' labels is true. It is no constant."""
        (guard,) = self.logic(formula, self._register.wires.__getitem__)
        assert not isinstance(guard, bool)
        return guard if guard[0] in self.wires else (self.parity([[guard]]), 1)
