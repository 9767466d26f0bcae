"""The weights `p(y, z)` of an operation's labels z, with hidden wires summed out.

Whether an operation keeps concordance depends on the span of the vectors `p(y, ·)`, over all labels y of the other
visible wires. Any event on those gives a vector of the span, which can refute. A proof needs a set that spans it all.
"""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Collection, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from math import prod
from typing import NamedTuple

from concordant_core._algebra.elimination import independent_rows
from concordant_core._circuit.quantum.states import Distribution, certain
from concordant_core._labels.digits import Labels, all_labels, join
from concordant_core._labels.history import History
from concordant_core._labels.steps import Step
from concordant_core._numbers.exact import Real
from concordant_core._proof.bases.clashes import Classes
from concordant_core._proof.hidden.fair_coins import Parity, unmoved_parities
from concordant_core._proof.state.linear_forms import ONE, Values
from concordant_core._proof.state.register import Register, sum_table
from concordant_core._proof.symmetries.diagnosis import Diagnosis
from concordant_core.interfaces.counters import Counter

# How many of the nearest visible wires are tried in turn, and how many of the last steps.
_WIDTHS, _LAST_STEPS = (0, 1, 3, 6, 10), (4, 8, 16, 64)
_MOST_WIRES, _MOST_OUTCOMES = 64, 2**16


class Event(NamedTuple):
    """Each sum of wires in `given` has its label. `weights` has the probability of that together with each z."""

    given: tuple[tuple[tuple[int, ...], int], ...]
    weights: Distribution


# Some events for each branch.
Events = Sequence[Sequence[Event]]


class Span(NamedTuple):
    """Vectors for each branch. `within` says that they are real events; `covers`, that they span every real one."""

    events: tuple[list[Event], ...]
    within: bool
    covers: bool

    def independent(self) -> Events:
        """For each branch, some of the events, whose weights span those of all."""
        return [[each[k] for k in independent_rows(event.weights for event in each)] for each in self.events]


class _Suffix(NamedTuple):
    """A history in an equivalent order: steps `before`, the `last` ones on `wires`, and others on `later` wires."""

    before: list[Step]
    last: list[Step]
    later: set[int]
    wires: list[int]


class Marginals:
    """The spans on the wires of a diagnosis, for each of its branches."""

    def __init__(self, register: Register, diagnosis: Diagnosis) -> None:
        self.register, self.history, self.config = register, register.history, diagnosis.panel.config
        self.wires, self.selector, self.possible = diagnosis.wires, diagnosis.selector, set(diagnosis.possible)
        self.own = (*self.wires, self.selector[0]) if self.selector else self.wires
        self.dims = tuple(self.history.dims[wire] for wire in self.wires)

    def involves_hidden(self) -> bool:
        """Whether a linked wire is hidden, and holds more than a constant or a copy of what is visible elsewhere."""
        if not self.register.hidden:
            return False
        values = Values(self.history)
        fixed = [*self._visible, *self.own[len(self.wires) :]]
        seen = {frozenset(), *(values[wire] - ONE for wire in fixed)}
        return any(values[wire] - ONE not in seen for wire in self._linked if wire in self.register.hidden)

    def spans(self) -> Iterator[Span]:
        """Ever dearer ones."""
        visible = self._visible
        if len(visible) <= _WIDTHS[-1] and (events := self._events([(wire,) for wire in visible])):
            yield Span(events, within=True, covers=True)
            return
        parities = unmoved_parities(self.history, self._steps, self.wires, [*self.own[len(self.wires) :], *visible])
        if set(self.dims) == {2}:
            yield self._cosets(parities)
        for count in _LAST_STEPS:
            if events := self._after_any_labels(count):
                yield Span(events, within=False, covers=True)
        yield from self._widening(parities)

    def classes_of(self, events: Sequence[Event]) -> Classes:
        """The labels that no event tells apart. Those that have no weight come first, even if there are none."""
        keys: list[list[Real]] = [[Fraction(0)] * len(events)]
        classes: list[list[int]] = [[]]
        for label in range(prod(self.dims)):
            if (key := [event.weights[label] for event in events]) not in keys:
                keys.append(key)
                classes.append([])
            classes[keys.index(key)].append(label)
        return tuple(map(tuple, classes))

    def _widening(self, parities: Sequence[Parity]) -> Iterator[Span]:
        """Real events on ever more wires. Counters can take long to decline, so what follows a refusal is not asked."""
        visible, sums = self._visible, (tuple(w for w in parity.others if w not in self.own) for parity in parities)
        questions: list[list[tuple[int, ...]]] = [[(wire,) for wire in visible[:width]] for width in _WIDTHS]
        if wide := list(dict.fromkeys(filter(None, sums))):
            questions.insert(2, wide)
        for given in questions:
            if (events := self._events(given)) is None:
                return
            yield Span(events, within=True, covers=False)
        if len(visible) <= _MOST_WIRES and (events := self._events([(wire,) for wire in visible])):
            yield Span(events, within=True, covers=True)

    @cached_property
    def _linked(self) -> list[int]:
        """The wires that a chain of steps links with the operation's, the most recently linked first."""
        neighbours: dict[int, list[int]] = defaultdict(list)
        for targets, _, controls, _ in reversed(self.history.steps):
            for wire in targets[1:] + controls:
                neighbours[targets[0]].append(wire)
                neighbours[wire].append(targets[0])
        found, queue = dict.fromkeys(self.own), deque(self.own)
        while queue:
            for wire in neighbours[queue.popleft()]:
                if wire not in found:
                    found[wire] = None
                    queue.append(wire)
        return list(found)[len(self.own) :]

    @cached_property
    def _visible(self) -> list[int]:
        visible = self.register.visible()
        return [wire for wire in self._linked if wire in visible]

    @cached_property
    def _steps(self) -> list[Step]:
        return self.history.past([*self.own, *self._visible])[1]

    def _law(self, history: History, wires: Sequence[int]) -> Mapping[Labels, Real] | None:
        for name in self.config.counters:
            counter: Counter = self.config.create("counter", name)
            if (law := counter.law(history, tuple(wires), _MOST_OUTCOMES)) is not None:
                return law
        return None

    def _events(self, sums: Sequence[tuple[int, ...]]) -> tuple[list[Event], ...] | None:
        with self.register.flags() as flags:
            given = [each[0] if len(each) == 1 else flags.parity([[(wire, 1)] for wire in each]) for each in sums]
            law = self._law(self.history, [*self.own, *given])
        return None if law is None else self._by_branch(law, sums)

    def _by_branch(self, law: Mapping[Labels, Real], sums: Sequence[tuple[int, ...]]) -> tuple[list[Event], ...]:
        size, zero = len(self.wires), Fraction(0)
        rows: dict[Labels, list[Real]] = defaultdict(lambda: [zero] * prod(self.dims))
        for labels, probability in law.items():
            if (label := join(labels[:size], self.dims)) in self.possible:
                rows[labels[size:]][label] = probability
        events: tuple[dict[Distribution, Event], ...] = ({}, {}) if self.selector else ({},)
        for labels, row in sorted(rows.items(), key=lambda item: item[0]):
            branch = int(self.selector is not None and labels[0] == self.selector[1])
            given = tuple(zip(sums, labels[len(self.own) - size :], strict=False))
            events[branch].setdefault(tuple(row), Event(given, tuple(row)))
        return tuple(list(found.values()) for found in events)

    def _cosets(self, parities: Sequence[Parity]) -> Span:
        """Labels that fair coins turn into each other always have one weight."""
        keys = [tuple(sum(z[k] for k in parity.places) % 2 for parity in parities) for z in all_labels(self.dims)]
        classes = tuple(tuple(z for z, key in enumerate(keys) if key == own) for own in dict.fromkeys(keys))
        return classes_as_span((classes,) * (2 if self.selector else 1), self.possible)

    def _last_steps(self, start: Sequence[int], count: int) -> _Suffix:
        steps, wires, later = list(self._steps), dict.fromkeys(start), set[int]()
        last: list[Step] = []
        while steps and len(last) < count:
            step = steps.pop()
            if wires.keys().isdisjoint(touched := step.targets + step.controls):
                later.update(touched)
            else:
                last.append(step)
                wires.update(dict.fromkeys(touched))
        return _Suffix(steps, last[::-1], later, list(wires))

    def _after_any_labels(self, count: int) -> tuple[list[Event], ...] | None:
        """Vectors that cover, from the last steps alone: whatever the labels before those steps are, they are given.

        Noise that has just made a symmetry is found this way, however wide the rest of the history is.
        """
        history, coins = self.history, self.register.hidden.keys() & self._last_steps(self.own, count).wires
        # The other steps of a channel that tossed those coins belong with the rest.
        steps, last, later, wires = self._last_steps([*self.own, *sorted(coins)], count)
        old = [wire for wire in {w for step in steps for w in step.targets + step.controls} if wire in wires]
        # What a later step reads may have been passed on to a visible wire.
        shown = [w for w in wires if w not in self.own and (w in later or w not in self.register.hidden)]
        if prod(history.dims[wire] for wire in (*self.own, *old, *shown)) > _MOST_OUTCOMES:
            return None
        number = {wire: k for k, wire in enumerate(wires)}
        inputs = [history.inputs[wire] for wire in wires]
        for wire in old:
            inputs[number[wire]] = (Fraction(1, history.dims[wire]),) * history.dims[wire]
        short = History(inputs)
        copies = [short.add_wire(certain(history.dims[wire])) for wire in old]
        for wire, copy in zip(old, copies, strict=True):
            short.steps.append(Step((number[wire], copy), sum_table(history.dims[wire])))
        short.steps += [
            s._replace(targets=tuple(number[w] for w in s.targets), controls=tuple(number[w] for w in s.controls))
            for s in last
        ]
        law = self._law(short, [*(number[wire] for wire in (*self.own, *shown)), *copies])
        return None if law is None else self._by_branch(law, ())


def classes_as_span(classes: Sequence[Classes], possible: Collection[int]) -> Span:
    """What it says of the weights that the labels in each of these classes are equally likely."""
    size = sum(map(len, classes[0]))
    events = (
        [Event((), tuple(Fraction(z in members and z in possible) for z in range(size))) for members in branch]
        for branch in classes
    )
    return Span(tuple(events), within=False, covers=True)
