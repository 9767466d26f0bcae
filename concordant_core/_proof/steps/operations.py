"""An operation of any kind as gates, channels and measurements under guards."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import TypeVar

from concordant_core._circuit.classical.formulas import ALWAYS, substitute
from concordant_core._circuit.classical.logic import Logic
from concordant_core._circuit.operations import (
    Assignment,
    Condition,
    Measurement,
    Operation,
    Oracle,
    ReadoutError,
    Reset,
)
from concordant_core._circuit.quantum.channels import Channel, Kraus, Term
from concordant_core._circuit.quantum.gates import Gate
from concordant_core._circuit.quantum.states import State, make_state
from concordant_core._labels.computing import Guard
from concordant_core._numbers.exact import simplest
from concordant_core._numbers.sums.phases import ONE, ZERO
from concordant_core._numbers.vectors import Basis, Vector, inner, sparse, sparse_columns, standard_basis
from concordant_core._proof.direct.oracles import factors
from concordant_core._proof.steps.bits import Bits
from concordant_core._proof.steps.channels import NoiseResolver
from concordant_core._proof.steps.gates import Resolver
from concordant_core._proof.ways import Cursor, Failure, Way

IN_PARTS = Failure(
    "undecided",
    "The operation is carried out in several parts, and one of them could not be proved concordant on its own.",
)
Action = TypeVar("Action", Gate, Channel)
Prove = Callable[[Action, Sequence[int], Sequence[Guard]], str | Failure]


class Dispatcher:
    """Gives each part to the proof until one fails, and from then on to the way.

    `failure` has the index of that operation, and why it failed.
    """

    def __init__(self, resolver: Resolver, bits: Bits, cursor: Cursor, way: Way) -> None:
        self.resolver, self.register, self.bits, self.cursor, self.way = resolver, resolver.register, bits, cursor, way
        self.noise = NoiseResolver(resolver)
        self.failure: tuple[int, Failure] | None = None

    def carry_out(self, operation: Operation) -> str:
        """Returns the name of the method that decided the operation."""
        action, sites, _, conditions = operation
        with self.register.flags() as flags:
            guards = self.bits.guards(conditions, flags)
            if guards is None:
                return "direct"
            if isinstance(action, Gate):
                return self._gate(self.resolver.prove, action, sites, guards)
            self.register.history.noisy |= isinstance(action, Channel | ReadoutError)
            if isinstance(action, Channel):
                return self._channel(self.noise.prove, action, sites, guards)
            if isinstance(action, Oracle):
                return self._oracle(action.formula, sites, guards)
            if isinstance(action, Assignment):
                self.bits.assign(action, guards)
            elif isinstance(action, ReadoutError):
                self.bits.misread(action, guards)
            elif isinstance(action, Reset):
                return self._reset(action.state, sites[0], guards)
            else:
                return self._measure(action, sites[0], guards, conditions)
        return action.name

    def _gate(self, prove: Prove[Gate], gate: Gate, sites: Sequence[int], guards: Sequence[Guard]) -> str:
        # A promise holds for every gate, whatever happened before it.
        promised = self.register.blind and not any(site in self.way for site in sites)
        method = self._proved(prove(gate, sites, guards)) if self.failure is None or promised else ""
        return method or self.way.gate(gate, sites, guards)

    def _channel(self, prove: Prove[Channel], channel: Channel, sites: Sequence[int], guards: Sequence[Guard]) -> str:
        method = self._proved(prove(channel, sites, guards)) if self.failure is None else ""
        return method or self.way.channel(channel, sites, guards)

    def _proved(self, result: str | Failure) -> str:
        if isinstance(result, str):
            return result
        self.failure = self.failure or (self.cursor.index, result)
        return ""

    def _gate_as_part(self, gate: Gate, sites: Sequence[int], guards: Sequence[Guard]) -> str | Failure:
        """The discord of a part need not be the circuit's, since a later part may undo it."""
        return self.resolver.attempt(gate, sites, guards) or IN_PARTS

    def _channel_as_part(self, channel: Channel, sites: Sequence[int], guards: Sequence[Guard]) -> str | Failure:
        result = self.noise.prove(channel, sites, guards)
        return result if isinstance(result, str) else IN_PARTS

    def _oracle(self, formula: Logic, sites: Sequence[int], guards: Sequence[Guard]) -> str:
        register = self.register

        def classical(site: int) -> bool:
            return site not in self.way and register.locals[site].basis.name == "Z"

        constants = {s: k for s in sites if classical(s) and (k := register.locals[s].label) is not None}
        formula = substitute(formula, constants)
        quantum = {site for site in formula.digits() if not classical(site)}
        if len(quantum) > 1:
            quantum = {s for s in sorted(quantum) if s in self.way or not self.resolver.to_standard(s)}
        parts = list(factors(formula, quantum))
        prove = self.resolver.prove if len(parts) == 1 else self._gate_as_part
        methods = []
        for gate, qubits, switch in parts:
            with register.flags() as flags:
                extra = [] if switch == ALWAYS else [flags.formula(switch)]
                methods.append(self._gate(prove, gate, qubits, [*guards, *extra]))
        return next((method for method in methods if method != "direct"), "direct")

    def _reset(self, state: State, site: int, guards: Sequence[Guard]) -> str:
        if guards:
            return self._channel(self.noise.prove, _resetting(state), (site,), guards)
        self.way.discard(site)
        self.register.wires[site], self.register.locals[site] = self.register.prepare(state)
        return "reset"

    def _measure(
        self, measurement: Measurement, site: int, guards: Sequence[Guard], conditions: Sequence[Condition]
    ) -> str:
        register, basis, bit = self.register, measurement.basis, measurement.bit
        aligned = site not in self.way and register.locals[site].basis is register.bases.intern_shared(basis)[0]
        if aligned or not guards:
            self.bits.write_where(guards, bit, self.way.measure(site, basis))
            return "measure"
        # A channel records the result on an ancilla.
        ancilla, old = register.add_site(make_state(0, len(basis))), self.bits.value(bit)
        # A demolition is one event with the reset that follows, so it may as well leave the qudit in 0 at once.
        left_in = (standard_basis(len(basis))[0],) * len(basis) if measurement.demolition else basis
        # If the result overwrites the condition, the two branches may merge. Then the ancilla stands in for the bit.
        reads = sum(bit in condition.bits for condition in conditions) if old.known is None else 0
        if reads == 1 and old.wire in dict(guards) and self.failure is None and not register.blind:
            register.add_into(old.wire, register.wires[ancilla])
            register.locals[ancilla] = register.locals[ancilla].basis.free
            register.hide(old.wire)
            channel, others = (
                _overwriting(basis, left_in, dict(guards)[old.wire]),
                [g for g in guards if g[0] != old.wire],
            )
            method, guards = self._channel(self.noise.prove, channel, (site, ancilla), others), ()
        else:
            prove = self._channel_as_part if reads else self.noise.prove
            method = self._channel(prove, _recording(basis, left_in), (site, ancilla), guards)
        self.bits.write_where(guards, bit, self.way.measure(ancilla, standard_basis(len(basis))))
        self.way.discard(ancilla)
        return method


@lru_cache(maxsize=256)
def _resetting(state: State) -> Channel:
    size = len(state.probs)
    terms = (
        Term(simplest(p / inner(vector, vector)), tuple(sparse(vector) if k == old else () for k in range(size)))
        for p, vector in zip(state.probs, state.basis, strict=True)
        for old in range(size)
    )
    return Kraus("reset", (size,), tuple(terms))


@lru_cache(maxsize=256)
def _recording(basis: Basis, left_in: Sequence[Vector]) -> Channel:
    """Measures a qudit in this basis, adds the result to a second one, and leaves it in the vector for that result."""
    size = len(basis)
    return Kraus("measure", (size, size), _measuring(basis, left_in, lambda result, old: (old + result) % size))


@lru_cache(maxsize=256)
def _overwriting(basis: Basis, left_in: Sequence[Vector], wanted: int) -> Channel:
    """The same where the second qudit has the value `wanted`, which the result replaces. Elsewhere it idles."""
    size = len(basis)
    measuring = _measuring(basis, left_in, lambda result, old: result if old == wanted else None)
    idle = (
        Term(Fraction(1), tuple(((index, ONE),) if index % size == value else () for index in range(size**2)))
        for value in range(size)
        if value != wanted
    )
    return Kraus("measure", (size, size), (*measuring, *idle))


def _measuring(basis: Basis, left_in: Sequence[Vector], written: Callable[[int, int], int | None]) -> tuple[Term, ...]:
    """A term for each result. `written` gives the second qudit's new value, from the result and its old one."""
    pairs = [(a, j) for a in range(len(basis)) for j in range(len(basis))]
    return tuple(
        Term(
            simplest(1 / (inner(u, u) * inner(v, v))),
            sparse_columns(
                [[u[a] * v[b].conjugate() if j == written(result, k) else ZERO for b, k in pairs] for a, j in pairs]
            ),
        )
        for result, (u, v) in enumerate(zip(left_in, basis, strict=True))
    )
