"""The direct step as a table.

What an operation does directly depends only on its action and on what is known of its qudits. So the first time, the
pass carries it out in full while `Rules` watches, and from then on a look-up repeats it on other wires.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import NamedTuple

from concordant_core._circuit.operations import Action, Measurement, Operation
from concordant_core._circuit.states import Distribution
from concordant_core._labels.table import Shape
from concordant_core._proof.bits import Bits
from concordant_core._proof.ways import Outcome
from concordant_core._states.bases import Local
from concordant_core._tables import NONE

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


class Watch(NamedTuple):
    """An operation's key and wires, and how long the history was before it."""

    key: Hashable
    given: list[int]
    wires: int
    steps: int
    hidden: int


class Rules:
    def __init__(self, bits: Bits) -> None:
        self.bits, self.register = bits, bits.register
        self._rules: dict[Hashable, Rule] = {}

    def watch(self, operation: Operation) -> Watch | None:
        """Start on an operation, unless it is of a kind that has no rules."""
        action, sites, _, conditions = operation
        register = self.register
        if not sites:
            return None
        given, wanted = [register.wires[site] for site in sites], None
        if conditions:
            (bits, values, negated), *others = conditions
            if others or len(bits) != 1 or isinstance(action, Measurement) or self.bits.dims[bits[0]] != 2:
                return None
            wire, known = self.bits.value(bits[0])
            wanted = values[0] ^ negated, known
            given.append(wire)
        kind: Action | int = id(action.basis) if isinstance(action, Measurement) else action
        key = kind, wanted, *[register.locals[site] for site in sites]
        return Watch(key, given, len(register.history.dims), len(register.history.steps), len(register.hidden))

    def repeat(self, watch: Watch, operation: Operation) -> Rule | None:
        """Carry the operation out by its rule, if it has one yet."""
        rule = self._rules.get(watch.key)
        if rule is not None:
            register, history = self.register, self.register.history
            wires = watch.given + [history.add_wire(distribution) for distribution in rule.fresh]
            for shape, places in rule.steps:
                history.steps.add(shape, [wires[k] for k in places])
            for place in rule.hidden:
                register.hide(wires[place])
            for site, place, local in zip(operation.qudits, rule.wires, rule.locals, strict=True):
                register.wires[site], register.locals[site] = wires[place], local
            if isinstance(operation.action, Measurement) and rule.outcome:
                self.bits.write(operation.action.bit, Outcome(wires[rule.outcome.wire], rule.outcome.known))
        return rule

    def learn(self, watch: Watch, operation: Operation, method: str) -> Rule | None:
        """Make a rule of what has happened since the watch began, unless that took scratch wires."""
        register, history = self.register, self.register.history
        place = {wire: k for k, wire in enumerate([*watch.given, *range(watch.wires, len(history.dims))])}
        steps = [(Shape(s.table, s.values), s.targets + s.controls) for s in history.steps[watch.steps :]]
        if any(wire not in place or register.is_scratch(wire) for _, wires in steps for wire in wires):
            return None
        action, sites, _, _ = operation
        outcome = self.bits.value(action.bit) if isinstance(action, Measurement) else None
        self._rules[watch.key] = rule = Rule(
            method,
            tuple(history.inputs[watch.wires :]),
            tuple((history.steps.shapes(shape), tuple([place[w] for w in wires])) for shape, wires in steps),
            # What else was hidden is the old value of a bit, which writing the bit hides again.
            tuple(place[wire] for wire in register.hidden_since(watch.hidden) if wire in place),
            tuple([place[register.wires[site]] for site in sites]),
            tuple([register.locals[site] for site in sites]),
            outcome and Outcome(place[outcome.wire], outcome.known),
        )
        return rule


def permuting(rule: Rule, sites: Sequence[int]) -> Permuting | None:
    """The rule of an operation with no condition in the form for the hot loop, if it has one."""
    if rule.method != "direct" or rule.fresh or len(sites) > 3:
        return None
    padded = ((shape, *places, NONE, NONE) for shape, places in rule.steps)
    return tuple((row[0], row[1], row[2], row[3]) for row in padded), rule.locals
