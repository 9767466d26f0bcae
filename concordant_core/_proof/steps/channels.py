"""One step of the compiler for a channel.

Let `σ_z` be what the channel makes of the basis state with label z. The state stays concordant just if the sums
`Σ p(y, z) σ_z` are diagonal in one product basis, and then the new label is drawn from the diagonal of `σ_z`.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from math import prod
from typing import TYPE_CHECKING, NamedTuple

from concordant_core._base.errors import InputError, UndecidedError
from concordant_core._base.limits import active_limits
from concordant_core._circuit.quantum.channels import Channel, Density, Depolarizing, PauliNoise, image, pauli
from concordant_core._circuit.quantum.states import Distribution, certain
from concordant_core._labels.computing import Guard
from concordant_core._labels.digits import Labels, all_labels, join
from concordant_core._numbers.exact import Real, sign, simplest
from concordant_core._numbers.sums.phases import ONE, ZERO
from concordant_core._numbers.symbolic.symbols import symbols_allowed
from concordant_core._numbers.vectors import Sparse, sparse, squared_norm, total
from concordant_core._proof.bases.clashes import Clash
from concordant_core._proof.direct.moves import direct, occurring
from concordant_core._proof.state.coins import coin, move_at_random, scramble, shift_at_random
from concordant_core._proof.steps.gates import Resolver
from concordant_core._proof.ways import Failure
from concordant_core._states.bases import Local, LocalBasis
from concordant_core._states.columns import product_state

if TYPE_CHECKING:
    from concordant_core._proof.hidden.marginals import Span


class Images(NamedTuple):
    """`σ_z` with trace 1 for each label that can occur, in each branch. The active branch is last."""

    old: tuple[LocalBasis, ...]
    branches: tuple[dict[int, Density], ...]


class NoiseResolver:
    def __init__(self, resolver: Resolver) -> None:
        self.resolver, self.register = resolver, resolver.register
        self._direct: dict[tuple[Channel, tuple[Local, ...], bool], tuple[Images, list[LocalBasis] | Clash]] = {}

    def directly(self, channel: Channel, sites: Sequence[int], guards: Sequence[Guard]) -> str:
        """The name of the method if the channel could be carried out with no knowledge of the state."""
        try:
            return "channel" if self._directly(channel, sites, guards) else ""
        except (InputError, UndecidedError):
            return ""

    def prove(self, channel: Channel, sites: Sequence[int], guards: Sequence[Guard]) -> str | Failure:
        try:
            if symbols_allowed() and not guards and self._alone(channel, sites):
                return "marginal"
            if self._directly(channel, sites, guards):
                return "channel"
            if self.register.blind:
                return Failure("undecided", "--trust-promise cannot analyse a channel whose bases depend on the state")
            return self._by_state(channel, sites, guards)
        except (InputError, UndecidedError) as error:
            return Failure.stopped("The channel could not be analysed", error)

    def _alone(self, channel: Channel, sites: Sequence[int]) -> bool:
        """Give a qudit that is linked to nothing a new wire, with the law of its new state.

        That keeps coins out of the history, whose irrational biases would all be multiplied together later.
        """
        register, history, site = self.register, self.register.history, sites[0]
        cone, steps = history.light_cone([register.wires[site]])
        if len(sites) > 1 or len(cone) > 1 or register.blind:
            return False
        self.resolver.diagnoses += 1
        law, old = history.inputs[cone[0]], register.locals[site].basis
        for step in steps:
            law = tuple(law[step.table.index(label)] for label in range(old.dimension))
        density = _mixture(law, {label: _image(channel, sparse(v)) for label, v in enumerate(old.vectors)})
        bases = self._diagonalising([density], [old])
        assert not isinstance(bases, Clash)
        law = _diagonal(density, list(map(sparse, bases[0].vectors)))
        register.hide(cone[0])
        register.wires[site], register.locals[site] = history.add_wire(law), bases[0].free
        return True

    def _directly(self, channel: Channel, sites: Sequence[int], guards: Sequence[Guard]) -> bool:
        if isinstance(channel, Depolarizing):
            self._depolarize(channel, sites, guards)
            return True
        if isinstance(channel, PauliNoise) and self._flip(channel, sites, guards):
            return True
        images, bases = self._analysed(channel, sites, bool(guards))
        if isinstance(bases, Clash):
            return False
        self._move(images, bases, sites, guards)
        return True

    def _depolarize(self, channel: Depolarizing, sites: Sequence[int], guards: Sequence[Guard]) -> None:
        """This looks the same in every basis, and on any number of qudits."""
        register, wires, size = self.register, [self.register.wires[site] for site in sites], prod(channel.dims)
        if not channel.probability:
            return
        if channel.mixing == 1 and not guards:
            for site, dimension in zip(sites, channel.dims, strict=True):
                register.hide(register.wires[site])
                register.wires[site] = register.history.add_wire((Fraction(1, dimension),) * dimension)
        elif size > 2 and sign(1 - channel.mixing) >= 0:
            scramble(register, wires, [*coin(register, channel.mixing), *guards])
        else:
            active_limits().check("dimension", size, "the dimension of this channel")
            law = dict.fromkeys(all_labels(channel.dims), simplest(channel.mixing / size))
            shift_at_random(register, wires, law, guards)
        for site in sites:
            register.locals[site] = register.locals[site].basis.free

    def _flip(self, channel: PauliNoise, sites: Sequence[int], guards: Sequence[Guard]) -> bool:
        """Carry out Pauli noise on any number of qubits, if each letter keeps its qubit's basis."""
        register = self.register
        law: dict[Labels, Real] = {}
        for string, probability in channel.strings.items():
            flips = []
            for letter, site in zip(string, sites, strict=True):
                free = register.locals[site].basis.free
                move = direct(pauli(letter), [free], False, self.resolver.finding)
                if move is None or move.locals != (free,):
                    return False
                flips.append(len(move.always))
            law[tuple(flips)] = law.get(tuple(flips), Fraction(0)) + probability
        if len(sites) == 1 and len(law) == 2 and not guards and (label := register.locals[sites[0]].label) is not None:
            # A known label that flips is a new input, so no coin is hidden and the diagnosers see the whole state.
            register.wires[sites[0]] = register.history.add_wire((law[label,], law[1 - label,]))
        else:
            shift_at_random(register, [register.wires[site] for site in sites], law, guards)
        for site, column in zip(sites, zip(*law, strict=True), strict=True):
            if any(column):
                register.locals[site] = register.locals[site].basis.free
        return True

    def _analysed(
        self, channel: Channel, sites: Sequence[int], guarded: bool
    ) -> tuple[Images, list[LocalBasis] | Clash]:
        locals_ = tuple([self.register.locals[site] for site in sites])
        key = channel, locals_, guarded
        if key not in self._direct:
            active_limits().check("finder_dimension", prod(channel.dims), "the dimension of this channel")
            old = tuple(local.basis for local in locals_)
            states = {x: _basis_state(old, all_labels(channel.dims)[x]) for x in occurring(locals_)}
            idle = {x: _over({(r, c): a * b.conjugate() for r, a in s for c, b in s}, s) for x, s in states.items()}
            active = {x: _image(channel, state) for x, state in states.items()}
            images = Images(old, (idle, active) if guarded else (active,))
            every = [density for branch in images.branches for density in branch.values()]
            self._direct[key] = images, self._diagonalising(every, old)
        return self._direct[key]

    def _diagonalising(self, densities: Sequence[Density], old: Sequence[LocalBasis]) -> list[LocalBasis] | Clash:
        from concordant_core._proof.bases.densities import diagonalising

        return diagonalising(densities, old, self.resolver.finding)

    def _by_state(self, channel: Channel, sites: Sequence[int], guards: Sequence[Guard]) -> str | Failure:
        register, images = self.register, self._analysed(channel, sites, bool(guards))[0]
        with register.flags() as flags:
            selector = flags.selector(guards)
            for span in self._spans(sites, selector):
                events = span.independent()
                sums = [_mixture(e.weights, b) for each, b in zip(events, images.branches, strict=True) for e in each]
                bases = self._diagonalising(sums, images.old)
                if not isinstance(bases, Clash):
                    if span.covers:
                        self._move(images, bases, sites, [selector] if selector else [])
                        return "marginal"
                elif span.within:
                    from concordant_core._proof.evidence import Evidence

                    return Evidence(register, self.resolver.names).of_channel(sites, events, bases)
        return Failure(
            "undecided",
            "The channel keeps concordance only if its qudits are independent enough of the others, which "
            "could be neither proved nor refuted.",
        )

    def _spans(self, sites: Sequence[int], selector: Guard | None) -> Iterator[Span]:
        from concordant_core._proof.hidden.marginals import Marginals, classes_as_span

        diagnosis = self.resolver.diagnosis(sites, selector)
        yield from Marginals(self.register, diagnosis).spans()
        if proved := diagnosis.proved(lambda: False):
            yield classes_as_span(proved, diagnosis.possible)

    def _move(self, images: Images, bases: Sequence[LocalBasis], sites: Sequence[int], guards: Sequence[Guard]) -> None:
        register, dims = self.register, tuple(basis.dimension for basis in bases)
        every, wires = all_labels(dims), [register.wires[site] for site in sites]
        states = [_basis_state(bases, labels) for labels in every]
        tables = [{every[x]: _diagonal(sigma, states) for x, sigma in branch.items()} for branch in images.branches]
        if any(row != certain(len(every), join(z, dims)) for table in tables for z, row in table.items()):
            with register.flags() as flags:
                if selector := flags.selector(guards):
                    idle = selector[1] ^ 1
                    table = {(idle ^ k, *z): row for k, each in enumerate(tables) for z, row in each.items()}
                    new = move_at_random(register, [selector[0], *wires], dims, table)
                else:
                    new = move_at_random(register, wires, dims, tables[0])
            for site, wire in zip(sites, new, strict=True):
                if register.locals[site].label is None:
                    register.hide(register.wires[site])
                register.wires[site] = wire
        reached = {z for table in tables for row in table.values() for z, p in zip(every, row, strict=True) if p}
        for site, basis, labels in zip(sites, bases, map(set, zip(*reached, strict=True)), strict=True):
            register.locals[site] = basis.fixed[labels.pop()] if len(labels) == 1 and not register.blind else basis.free


def _basis_state(bases: Sequence[LocalBasis], labels: Labels) -> Sparse:
    return product_state([basis.vectors for basis in bases], labels)


def _mixture(weights: Distribution, states: Mapping[int, Density]) -> Density:
    found: Density = {}
    for label, state in states.items():
        for place, entry in state.items() if weights[label] else ():
            found[place] = found.get(place, ZERO) + entry * weights[label]
    return found


def _image(channel: Channel, state: Sparse) -> Density:
    return _over(image(channel, state), state)


def _over(density: Density, state: Sparse) -> Density:
    factor = ONE / squared_norm(state)
    return {place: entry * factor for place, entry in density.items()}


def _diagonal(density: Density, states: Sequence[Sparse]) -> Distribution:
    return tuple(
        simplest(
            total(a.conjugate() * density.get((r, c), ZERO) * b for r, a in state for c, b in state)
            / squared_norm(state)
        )
        for state in states
    )
