"""Labels that move at random: coins on hidden wires, and then reversible steps."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction

from concordant_core._circuit.quantum.states import Distribution, certain
from concordant_core._labels.computing import Guard
from concordant_core._labels.digits import Labels, all_labels
from concordant_core._labels.steps import Step
from concordant_core._numbers.exact import Real, simplest
from concordant_core._proof.state.register import Register, shift_table


def coin(register: Register, probability: Real) -> list[Guard]:
    """Guards that are met with this probability, which is not 0."""
    return [] if probability == 1 else [(register.hidden_wire((simplest(1 - probability), probability)), 1)]


def shift_at_random(
    register: Register, wires: Sequence[int], law: Mapping[Labels, Real], guards: Sequence[Guard] = ()
) -> None:
    """Add one of the tuples to the wires' labels, with its probability. With what is left, nothing is added.

    Each tuple has a coin that counts if no earlier one fell, so rare noise takes only rare coins.
    """
    left: Real = Fraction(1)
    missed = list(guards)
    for shifts, probability in law.items():
        if probability and any(shifts):
            fell = coin(register, simplest(probability / left))
            for wire, amount in zip(wires, shifts, strict=True):
                if amount:
                    table = shift_table(register.history.dims[wire], amount)
                    register.emit([Step((0,), table)], [wire], [*fell, *missed])
            left -= probability
            missed += [(wire, 0) for wire, _ in fell]


def scramble(register: Register, wires: Sequence[int], guards: Sequence[Guard]) -> None:
    """Make the wires' labels uniform where the guards are met."""
    for wire in wires:
        dimension = register.history.dims[wire]
        register.add_into(register.hidden_wire((Fraction(1, dimension),) * dimension), wire, guards=guards)


def move_at_random(
    register: Register, given: Sequence[int], dims: tuple[int, ...], table: Mapping[Labels, Distribution]
) -> list[int]:
    """New wires of these dimensions, whose joint label has the distribution `table[labels of given]`.

    The last of the given wires have the same dimensions. The new ones start as copies of those, and the coins are for
    changes, since noise is mostly weak.
    """
    history, every = register.history, all_labels(dims)
    if len(dims) == 1 and len(set(table.values())) == 1:
        return [history.add_wire(next(iter(table.values())))]
    wires = [history.add_wire(certain(dimension)) for dimension in dims]
    for old, new in zip(given[-len(dims) :], wires, strict=True):
        register.add_into(old, new)
    laws = {
        labels: {
            tuple([(b - a) % d for a, b, d in zip(labels[-len(dims) :], after, dims, strict=True)]): p
            for after, p in zip(every, row, strict=True)
        }
        for labels, row in table.items()
    }
    first = next(iter(laws.values()))
    if all(law == first for law in laws.values()):
        shift_at_random(register, wires, first)
    else:
        for labels, law in laws.items():
            guards = dict(zip(given, labels, strict=True))
            # Bits that were never written share a wire, and so cannot differ.
            if all(guards[wire] == label for wire, label in zip(given, labels, strict=True)):
                shift_at_random(register, wires, law, list(guards.items()))
    return wires
