"""The link that holds steered qubits, and hands them on when a gate is of another kind."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from concordant_core._carrying.chain import Carrier, Link
from concordant_core._carrying.final_state import Unfinished
from concordant_core._carrying.records import Record
from concordant_core._carrying.steered.accumulators import Accumulators, Turn
from concordant_core._carrying.steered.paths import Paths
from concordant_core._carrying.steered.phase_polynomials import Monomial, Phase, monomial
from concordant_core._carrying.steered.term_order import in_narrow_order
from concordant_core._circuit.quantum.gates import Gate
from concordant_core._circuit.quantum.library import named_gate
from concordant_core._labels.computing import Guard
from concordant_core._numbers.angles import HALF_TURN, Angle
from concordant_core._proof.state.linear_forms import Values
from concordant_core._states.columns import in_turn, inverse
from concordant_core._states.ensembles import check_states, longest_entry

# A phase doubles with each path variable in its gate.
_MOST_VARIABLES = 4
# The gates that turn the Z axis into X and into Y.
_AXES = ("h", "sxdg")
_LONGEST_TURN = 4


class Steered(Link):
    def __init__(self, carrier: Carrier, next_link: Link | None) -> None:
        super().__init__(carrier, next_link)
        values = Values(self.register.history)
        self._paths, self._accumulators = (
            Paths(self.register, values),
            Accumulators(self.register, values, carrier.config),
        )
        # A qubit that is steered about another axis is held with that axis as Z. These gates turn each one back.
        self._axes: dict[int, Gate] = {}
        self._records: list[Record] = []

    def __contains__(self, site: object) -> bool:
        return site in self._paths.forms or site in self.next

    def gate(self, gate: Gate, sites: Sequence[int], guards: Sequence[Guard]) -> str:
        held = self._paths.forms
        # Once one qubit has proved classical, the gate may steer another after all. A turned one is the likeliest.
        for site in sorted(sites, key=lambda site: site not in self._axes):
            if site in held:
                if self._steer(gate, sites, guards) or self._turn(gate, sites, guards):
                    return "steered"
                self.hand_on([site])
        if not any(site in self for site in sites):
            if method := self.carrier.direct_gate(gate, sites, guards):
                return method
            if self._steer(gate, sites, guards) or self._steer_about_another_axis(gate, sites, guards):
                return "steered"
        return self.next.gate(gate, sites, guards)

    def hand_on(self, sites: Sequence[int]) -> None:
        if not any(site in self._paths.forms for site in sites):
            return
        paths, register = self._paths, self.register
        members = paths.component(sites)
        cnots = self._disentangle(members)
        owners = {variable: site for site in members if site in paths.forms for variable in paths.forms[site][0]}
        for site in owners.values():
            paths.absorb(site)
        flips = [(site, product) for site in owners.values() for product in paths.forms.pop(site)[1]]
        for variable, site in owners.items():
            register.wires[site], register.locals[site] = paths.variables.pop(variable)
        for variables in [own for own in paths.phases if not own.isdisjoint(owners)]:
            qubits = sorted(owners[variable] for variable in variables)
            for angle, guards in self._turns(paths.phases.pop(variables)):
                if angle != Angle():
                    self.next.gate(named_gate("p", [angle]).controlled((1,) * (len(qubits) - 1)), qubits, guards)
        for site, product in flips:
            self.next.gate(named_gate("x"), [site], [(wire, 1) for wire in sorted(product)])
        for pair in reversed(cnots):
            self.next.gate(named_gate("cx"), pair, ())
        for site in members:
            if site in self._axes:
                self.next.gate(self._axes.pop(site), [site], ())
        self._records[0].closed = self.cursor.index

    def finish(self) -> Unfinished:
        while self._paths.forms:
            self.hand_on([next(iter(self._paths.forms))])
            self._records[0].closed = None
        return super().finish()

    def records(self) -> list[Record]:
        return self._records + super().records()

    def _turns(self, phase: Phase) -> list[Turn]:
        turns = self._accumulators.turns(phase)
        check_states(2 ** sum(bool(guards) and angle != HALF_TURN for angle, guards in turns))
        return turns

    def _steer(self, gate: Gate, sites: Sequence[int], guards: Sequence[Guard]) -> bool:
        """Add the gate to the sum over paths, if it is of that kind."""
        paths, count = self._paths, len(gate.control_values)
        if any(site in self.next or self.register.locals[site].basis.dimension != 2 for site in sites):
            return False
        if turned := [site for site in sites if site in self._axes]:
            if turned != list(sites[count:]) or gate.dims != (2,) or any(map(paths.is_superposed, sites[:count])):
                return False
            gate = _seen_through(self._axes[turned[0]], gate)
        found = monomial(gate)
        if (
            found is None
            or sum(map(paths.width, sites)) > _MOST_VARIABLES
            or not self._is_linear(found, gate, sites, guards)
        ):
            return False
        paths.apply(found, list(zip(sites, gate.control_values, strict=False)), sites[count:], guards)
        self._records = self._records or [Record("steered", set(), self.cursor.index, 1)]
        self._records[0].qudits.update(site for site in sites if site in paths.forms)
        return True

    def _is_linear(self, found: Monomial, gate: Gate, sites: Sequence[int], guards: Sequence[Guard]) -> bool:
        """Whether no flip multiplies a path variable by anything, so that every value stays a sum of them."""
        count = len(gate.control_values)
        if not any(inner for _, inner, _ in found.flips):
            return not found.flips or not any(map(self._paths.is_superposed, sites[:count])) or count + len(guards) == 1
        return not count and not guards and all(len(inner) < 2 for _, inner, _ in found.flips)

    def _steer_about_another_axis(self, gate: Gate, sites: Sequence[int], guards: Sequence[Guard]) -> bool:
        *controls, target = sites
        if gate.dims != (2,) or any(
            self._paths.is_superposed(site) or self.register.locals[site].basis.dimension != 2 for site in controls
        ):
            return False
        for axis in map(named_gate, _AXES):
            found = monomial(_seen_through(axis, gate))
            if found and not found.flips and self.carrier.direct_gate(inverse(axis), [target], ()):
                if self._paths.is_superposed(target) and self._steer(_seen_through(axis, gate), sites, guards):
                    self._axes[target] = axis
                    return True
                self.next.gate(axis, [target], ())
        return False

    def _turn(self, gate: Gate, sites: Sequence[int], guards: Sequence[Guard]) -> bool:
        """Take a gate on a steered qubit alone as a change of its axis. Transpilers write CZ as H, CNOT and H."""
        if len(sites) > 1 or guards or self._paths.component(sites) != list(sites):
            return False
        earlier = self._axes.get(sites[0])
        axis = in_turn(earlier, gate) if earlier else gate
        if longest_entry(axis) > _LONGEST_TURN:
            return False
        self._axes.pop(sites[0], None)
        if not self._steer(axis, sites, ()):
            self._axes[sites[0]] = axis
        return True

    def _disentangle(self, members: Sequence[int]) -> list[tuple[int, int]]:
        """Apply CNOTs until each path variable is in one qubit's value alone, and return them."""
        paths, cnots = self._paths, []
        for control in members:
            if control in paths.forms:
                variables, rest = paths.forms[control]
                for target in members:
                    if target != control and target in paths.forms and min(variables) in paths.forms[target][0]:
                        paths.put(target, (paths.forms[target][0] ^ variables, paths.forms[target][1] ^ rest))
                        cnots.append((control, target))
        return cnots


class SteeredByTerms(Steered):
    """With no accumulator: each term of a phase is a gate of its own. That suits a tail, which lists no cases."""

    def gate(self, gate: Gate, sites: Sequence[int], guards: Sequence[Guard]) -> str:
        swaps = (gate.dims, gate.control_values, gate.columns) == ((2, 2), (), named_gate("swap").columns)
        if not swaps or guards or any(site in self for site in sites):
            return super().gate(gate, sites, guards)
        # With no step after it, a result is final once it is drawn, and one outcome can be followed alone.
        first, second = sites
        wires, locals_ = self.register.wires, self.register.locals
        wires[first], wires[second] = wires[second], wires[first]
        locals_[first], locals_[second] = locals_[second], locals_[first]
        return "direct"

    def _turns(self, phase: Phase) -> list[Turn]:
        return [Turn(phase[term], tuple((wire, 1) for wire in sorted(term))) for term in in_narrow_order(phase)]


@lru_cache(maxsize=4096)
def _seen_through(axis: Gate, gate: Gate) -> Gate:
    """A one-qubit gate, with its controls, as it acts before the gate `axis`."""
    turned = in_turn(in_turn(axis, gate), inverse(axis))
    return replace(gate, columns=tuple(tuple((row, x / axis.norm) for row, x in column) for column in turned.columns))
