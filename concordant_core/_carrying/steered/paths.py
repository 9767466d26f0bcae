"""Qubits under gates that only permute basis states and give them phases, as a sum over paths.

A qubit that enters in superposition has a path variable, which is its value on entering. Each held qubit's value is a
sum of path variables and of products of labels, and the phase is a polynomial in both. Variables have negative names.
A label is named by a wire that keeps a copy of it.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import reduce
from typing import NamedTuple

from concordant_core._carrying.steered.phase_polynomials import (
    ALWAYS,
    TRUE,
    Monomial,
    Parity,
    Phase,
    Polynomial,
    Product,
    add_to,
    bit,
    both,
    indicator,
    times,
)
from concordant_core._circuit.quantum.states import certain
from concordant_core._labels.computing import Guard, flip
from concordant_core._labels.digits import all_labels
from concordant_core._numbers.angles import Angle, angle_of
from concordant_core._proof.state.linear_forms import ONE, Value, Values
from concordant_core._proof.state.register import Register
from concordant_core._states.bases import Local

# A polynomial doubles with each term of a parity, so a longer sum of labels gets a wire of its own.
_MOST_TERMS, _MOST_CONTROLS = 3, 2
# A qubit's value, as its path variables and the rest.
Form = tuple[frozenset[int], Parity]


class Variable(NamedTuple):
    """The state of a qubit on entering."""

    wire: int
    local: Local


class Paths:
    """`forms` has the held qubits. `phases` has the factor of each product of path variables in the phase."""

    def __init__(self, register: Register, values: Values) -> None:
        self._register, self._values = register, values
        self.forms: dict[int, Form] = {}
        self.variables: dict[int, Variable] = {}
        self.phases: dict[Product, Phase] = defaultdict(dict)
        self._entered = 0
        self._copies: dict[Value, Parity] = {}
        self._named: dict[object, Parity] = {}
        self._on_entering: dict[int, Parity] = {}

    def is_superposed(self, site: int) -> bool:
        return site in self.forms or self._register.locals[site].basis.name != "Z"

    def width(self, site: int) -> int:
        """The number of path variables in a qubit's value."""
        return len(self.forms[site][0]) if site in self.forms else int(self.is_superposed(site))

    def apply(self, gate: Monomial, controls: Sequence[Guard], targets: Sequence[int], guards: Sequence[Guard]) -> None:
        """`controls` are sites with their values. If the gate flips under a superposed one, it has no other."""
        classical = [self._label(wire, label) for wire, label in guards]
        classical += [_negated(self._enter(s), 1 - v)[1] for s, v in controls if not self.is_superposed(s)]
        superposed = [_negated(self._enter(s), 1 - v) for s, v in controls if self.is_superposed(s)]
        switch, forms = self._conjunction(classical), [self._enter(site) for site in targets]
        for labels, angle in zip(all_labels((2,) * len(targets)), gate.angles, strict=True):
            if angle != Angle():
                wanted = [_negated(form, 1 - label) for form, label in zip(forms, labels, strict=True)]
                self._add(reduce(times, map(self._indicator, [*superposed, *wanted]), indicator(switch)), angle)
        for target, inner, labels in gate.flips:
            factors = [*superposed, *(_negated(forms[k], 1 - v) for k, v in zip(inner, labels, strict=True))]
            change = self._short(reduce(both, (rest for _, rest in factors), switch))
            moved = next((variables for variables, _ in factors if variables and switch), frozenset())
            forms[target] = forms[target][0] ^ moved, forms[target][1] ^ change
        for site, form in zip(targets, forms, strict=True):
            self.put(site, form)

    def put(self, site: int, form: Form) -> None:
        """Give a qubit this value. With no path variable it is classical, and goes back to the register."""
        register = self._register
        if form[0]:
            self.forms[site] = form
            return
        self.forms.pop(site, None)
        if self._on_entering.pop(site, None) != form[1]:
            basis = register.bases.standard(2)
            register.wires[site] = self._wire(form[1])
            register.hidden.pop(register.wires[site])
            register.locals[site] = basis.fixed[len(form[1])] if form[1] <= TRUE and not register.blind else basis.free

    def component(self, sites: Iterable[int]) -> list[int]:
        """The held qubits that share a path variable or a term of the phase with these."""
        variables = {variable for site in sites if site in self.forms for variable in self.forms[site][0]}
        groups = [own for own, _ in self.forms.values()] + list(self.phases)
        groups = [group for group in groups if len(group) > 1]
        while joined := [group for group in groups if group & variables and group - variables]:
            variables.update(*joined)
        return [site for site, (own, _) in self.forms.items() if own & variables]

    def absorb(self, site: int) -> None:
        """Let a qubit's one variable be its value, if it entered as `|0> ± exp(iφ)|1>`: X only negates that phase."""
        (variable,), rest = self.forms[site]
        zero, one = self.variables[variable].local.basis.vectors[0]
        if not rest or not zero or not one or (angle := angle_of(one / zero)) is None:
            return
        value = self._indicator(self.forms[site])
        old = {own: self.phases.pop(own) for own in list(self.phases) if variable in own}
        for own, phase in old.items():
            for product, each in phase.items():
                self._add(times(value, {own - {variable} | product: 1}), each)
        self._add(times(indicator(self._short(rest)), {frozenset([variable]): -2}), angle)
        self.forms[site] = frozenset([variable]), frozenset()

    def _enter(self, site: int) -> Form:
        if site in self.forms:
            return self.forms[site]
        wire, local = self._register.wires[site], self._register.locals[site]
        if local.basis.name == "Z":
            label = self._label(wire, 1) if local.label is None else TRUE if local.label else frozenset()
            self._on_entering[site] = label
            return frozenset(), label
        self._entered += 1
        self._on_entering.pop(site, None)
        self.variables[-self._entered] = Variable(wire, local)
        self.forms[site] = frozenset([-self._entered]), frozenset()
        return self.forms[site]

    def _label(self, wire: int, label: int) -> Parity:
        """Whether the wire has this label now. Wires that are known to agree share one copy."""
        if self._register.history.dims[wire] > 2:
            return bit(self._flipped([[(wire, label)]]))
        value = self._values.shortened(wire) ^ (frozenset() if label else ONE)
        if value <= ONE:
            return TRUE if value else frozenset()
        if value - ONE not in self._copies:
            self._copies[value - ONE] = bit(self._flipped([[(wire, label ^ (value >= ONE))]]))
        return self._copies[value - ONE] ^ TRUE if value >= ONE else self._copies[value - ONE]

    def _conjunction(self, parities: Sequence[Parity]) -> Parity:
        if len(parities) <= _MOST_CONTROLS or not all(parities):
            return self._short(reduce(both, parities, TRUE)) if all(parities) else frozenset()
        # Each is a constant, or one copy that may be negated.
        guards = {(wire, int(ALWAYS not in each)) for each in parities for product in each for wire in product}
        if len(dict(guards)) < len(guards):
            return frozenset()
        if (key := frozenset(guards)) not in self._named:
            self._named[key] = bit(self._flipped([sorted(guards)]))
        return self._named[key]

    def _short(self, parity: Parity) -> Parity:
        if len(parity - TRUE) <= _MOST_TERMS:
            return parity
        if parity - TRUE not in self._named:
            self._named[parity - TRUE] = bit(self._wire(parity - TRUE))
        return self._named[parity - TRUE] | parity & TRUE

    def _wire(self, parity: Parity) -> int:
        return self._flipped([[(wire, 1) for wire in product] for product in sorted(map(sorted, parity))])

    def _flipped(self, terms: Sequence[Sequence[Guard]]) -> int:
        wire = self._register.hidden_wire(certain(2))
        self._register.history.steps += [flip(wire, *term) for term in terms]
        return wire

    def _indicator(self, form: Form) -> Polynomial:
        return indicator(self._short(form[1]).union(frozenset([variable]) for variable in form[0]))

    def _add(self, polynomial: Polynomial, angle: Angle) -> None:
        """A term with no path variable is a phase of the whole trajectory, which no mixed state shows."""
        for product, x in polynomial.items():
            if variables := frozenset(name for name in product if name < 0):
                add_to(self.phases[variables], [(product - variables, x)], angle)
                if not self.phases[variables]:
                    del self.phases[variables]


def _negated(form: Form, negate: int) -> Form:
    return (form[0], form[1] ^ TRUE) if negate else form
