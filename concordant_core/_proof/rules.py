"""The direct step as a table.

What an operation does directly depends only on its action and on what is known of its qudits. So the first time, the
pass carries it out in full while `Rules` watches, and from then on a look-up repeats it on other wires. Many gates
occur only once, so a gate is watched from its second use.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import NamedTuple

from concordant_core._base.tables import NONE
from concordant_core._circuit.operations import Condition, Measurement, Operation
from concordant_core._circuit.quantum.gates import Gate
from concordant_core._circuit.quantum.states import Distribution
from concordant_core._circuit.storage.table import Operations
from concordant_core._labels.table import Shape
from concordant_core._proof.steps.bits import Bits
from concordant_core._proof.ways import Outcome
from concordant_core._states.bases import Local

# The methods that do not look at the history.
BLIND_METHODS = ("direct", "channel", "measure", "reset")


class Rule(NamedTuple):
    """Wires are numbered: the qudits' own, the condition's if there is one, and then the `fresh` ones.

    A step is the number of its shape and its wires. `wires` and `locals` are the qudits' afterwards.
    """

    method: str
    fresh: tuple[Distribution, ...]
    steps: tuple[tuple[int, tuple[int, ...]], ...]
    hidden: tuple[int, ...]
    wires: tuple[int, ...]
    locals: tuple[Local, ...]
    outcome: Outcome | None


# A rule on at most three qudits that only permutes their labels: its steps as rows of a table, and its `locals`.
Permuting = tuple[tuple[tuple[int, int, int, int], ...], tuple[Local, ...]]


class Mark(NamedTuple):
    """An operation's key and wires, and how many wires, steps and hidden wires there were before it."""

    key: Hashable
    given: list[int]
    wires: int
    steps: int
    hidden: int


class Rules:
    """Actions and conditions go by their numbers in `operations`."""

    def __init__(self, operations: Operations, bits: Bits) -> None:
        self.bits, self.register, self._actions = bits, bits.register, operations.actions.items
        # Measurements in one basis share their rules, whatever their bits.
        self._kinds = [id(action.basis if isinstance(action, Measurement) else action) for action in self._actions]
        self._conditions = operations.conditions.items
        self._rules: dict[Hashable, Rule] = {}
        self._unused = {k for k, action in enumerate(self._actions) if isinstance(action, Gate)}

    def repeat(self, action: int, conditions: int, sites: Sequence[int]) -> Rule | None:
        """Carry an operation out by its rule, if it has one yet."""
        if action in self._unused:
            return None
        key, wires = self._look(action, conditions, sites)
        if (rule := self._rules.get(key)) is None:
            return None
        _, fresh, steps, hidden, ends, locals_, outcome = rule
        register, history = self.register, self.register.history
        wires += map(history.add_wire, fresh)
        for shape, places in steps:
            history.steps.add(shape, [wires[k] for k in places])
        for place in hidden:
            register.hide(wires[place])
        for k, site in enumerate(sites):
            register.wires[site], register.locals[site] = wires[ends[k]], locals_[k]
        if outcome and isinstance(measurement := self._actions[action], Measurement):
            self.bits.write(measurement.bit, Outcome(wires[outcome.wire], outcome.known))
        return rule

    def mark(self, action: int, conditions: int, sites: Sequence[int]) -> Mark | None:
        """Note the state before an operation, unless it is the first use of a gate or of a kind that has no rules."""
        if action in self._unused:
            self._unused.remove(action)
            return None
        key, given = self._look(action, conditions, sites)
        if key is None or not sites or (conditions and isinstance(self._actions[action], Measurement)):
            return None
        register = self.register
        return Mark(key, given, len(register.history.dims), len(register.history.steps), len(register.hidden))

    def is_open(self, conditions: int) -> bool:
        """Whether these conditions are one test of a bit that is not constant."""
        test = _test(self._conditions[conditions], self.bits.dims)
        return test is not None and self.bits.value(test[0]).known is None

    def _look(self, action: int, conditions: int, sites: Sequence[int]) -> tuple[Hashable, list[int]]:
        key: list[object] = [self._kinds[action]]
        given, register = [], self.register
        for site in sites:
            key.append(register.locals[site])
            given.append(register.wires[site])
        if conditions:
            if (test := _test(self._conditions[conditions], self.bits.dims)) is None:
                return None, given
            wire, known = self.bits.value(test[0])
            key += test[1], known
            given.append(wire)
        return tuple(key), given

    def learn(self, mark: Mark, operation: Operation, method: str) -> Rule | None:
        """Make a rule of what has happened since the mark, unless that took scratch wires."""
        register, history = self.register, self.register.history
        place = {wire: k for k, wire in enumerate([*mark.given, *range(mark.wires, len(history.dims))])}
        steps = [(Shape(s.table, s.values), s.targets + s.controls) for s in history.steps[mark.steps :]]
        if any(wire not in place or register.is_scratch(wire) for _, wires in steps for wire in wires):
            return None
        action, sites, _, _ = operation
        outcome = self.bits.value(action.bit) if isinstance(action, Measurement) else None
        self._rules[mark.key] = rule = Rule(
            method,
            tuple(history.inputs[mark.wires :]),
            tuple((history.steps.shapes(shape), tuple([place[w] for w in wires])) for shape, wires in steps),
            # What else was hidden is the old value of a bit, which writing the bit hides again.
            tuple(place[wire] for wire in register.hidden_since(mark.hidden) if wire in place),
            tuple([place[register.wires[site]] for site in sites]),
            tuple([register.locals[site] for site in sites]),
            outcome and Outcome(place[outcome.wire], outcome.known),
        )
        return rule


def _test(conditions: Sequence[Condition], dims: Sequence[int]) -> tuple[int, int] | None:
    """The bit and its value, if that is all that the conditions ask."""
    if len(conditions) != 1:
        return None
    bits, values, negated = conditions[0]
    return (bits[0], values[0] ^ negated) if len(bits) == 1 and dims[bits[0]] == 2 else None


def permuting(rule: Rule) -> Permuting | None:
    """A direct rule in the form for the hot loop, if it has one."""
    if rule.fresh or len(rule.locals) > 3:
        return None
    padded = ((shape, *places, NONE, NONE) for shape, places in rule.steps)
    return tuple((row[0], row[1], row[2], row[3]) for row in padded), rule.locals
