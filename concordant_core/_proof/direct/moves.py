"""A gate cut down to its small problem, and the direct step that solves most of them."""

from __future__ import annotations

from collections.abc import Collection, Container, Iterator, Sequence
from functools import lru_cache
from math import prod
from typing import NamedTuple

from concordant_core._base.errors import LongNumberError
from concordant_core._base.limits import active_limits
from concordant_core._circuit.quantum.gates import Gate, dense_entries
from concordant_core._labels.digits import all_labels, join
from concordant_core._labels.steps import Step, simplify
from concordant_core._numbers.sums.phases import ONE
from concordant_core._numbers.symbolic.symbols import symbols_allowed
from concordant_core._numbers.vectors import Sparse, transformed
from concordant_core._proof.bases.finding import Finding
from concordant_core._proof.direct.permutations import choose
from concordant_core._states.bases import BasisTable, Local, LocalBasis
from concordant_core._states.columns import basis_after, folded, product_lines, product_state
from concordant_core._states.turned import Turned, named_basis, turned

# A control's site, and the value or label that it must have.
Control = tuple[int, int]


class Problem(NamedTuple):
    """A gate with its controls sorted by what they need.

    A `classical` control has the wanted state as one of its basis vectors, so it only picks between two
    branches: idle and active. A `quantum` one joins the targets in the small matrix.
    """

    gate: Gate
    classical: tuple[Control, ...]
    quantum: tuple[Control, ...]
    targets: tuple[int, ...]
    projected: tuple[Control, ...] = ()

    @property
    def sites(self) -> tuple[int, ...]:
        return (*[site for site, _ in self.quantum], *self.targets) if self.quantum else self.targets

    def with_controls(self, controls: Sequence[Control]) -> tuple[Gate, tuple[int, ...]]:
        """The gate with only these controls, each with the value that it must have, and its sites."""
        gate = folded(self.gate, (), ()).controlled([value for _, value in controls])
        return gate, (*(site for site, _ in controls), *self.targets)

    def controls(self, locals_: Sequence[Local]) -> tuple[Control, ...]:
        """The classical controls and then the quantum ones, each with the value that it must have."""
        return (*((site, locals_[site].basis.values[label]) for site, label in self.classical), *self.quantum)

    def with_classical_target_as_control(self, locals_: Sequence[Local], in_windows: Container[int]) -> Problem:
        """A controlled phase on qubits is the same gate whichever of them is called the target."""
        if not self.quantum or self.gate.dims != (2,):
            return self
        (*others, (site, value)), (target,) = self.quantum, self.targets
        if (
            self.gate.columns[0] != ((0, ONE),)
            or self.gate.norm != ONE
            or (value, locals_[site].basis.dimension) != (1, 2)
            or target in in_windows
            or locals_[target].basis.name != "Z"
        ):
            return self
        return self._replace(classical=(*self.classical, (target, 1)), quantum=tuple(others), targets=(site,))

    def dimension(self, locals_: Sequence[Local]) -> int:
        return prod(locals_[site].basis.dimension for site in self.sites)

    def matrix(self, locals_: Sequence[Local]) -> Gate:
        if not self.gate.control_values and not self.quantum:
            return self.gate
        active_limits().check(
            "dimension", self.dimension(locals_), "the dimension of the gate with its superposed controls"
        )
        dims = tuple(locals_[site].basis.dimension for site, _ in self.quantum)
        return folded(self.gate, dims, tuple(value for _, value in self.quantum))

    def narrowed(self, locals_: Sequence[Local]) -> Problem:
        """Keep two of the controls that are in a pure superposition.

        With two or more, the gate either leaves the state as it is or creates discord, and which of
        the two does not depend on how many there are.
        """
        return self.without([control for control in self.quantum if locals_[control[0]].label is not None][2:])

    def without(self, extra: Sequence[Control]) -> Problem:
        """The problem with these quantum controls projected on their values."""
        dropped = set(extra)
        kept = tuple(control for control in self.quantum if control not in dropped)
        return self._replace(quantum=kept, projected=(*self.projected, *extra))


def sort_controls(
    gate: Gate, sites: Sequence[int], locals_: Sequence[Local], in_windows: Container[int]
) -> Problem | None:
    """The gate's problem, or `None` if a control is never met."""
    if not gate.control_values:
        return Problem(gate, (), (), tuple(sites))
    classical, quantum = [], []
    for site, value in zip(sites, gate.control_values, strict=False):
        basis, label = locals_[site].basis, locals_[site].label
        if site in in_windows:
            quantum.append((site, value))
        elif label is not None and not basis.vectors[label][value]:
            return None
        elif value not in basis.axes:
            quantum.append((site, value))
        elif label is None:
            classical.append((site, basis.axes[value]))
    return Problem(gate, tuple(classical), tuple(quantum), tuple(sites[len(gate.control_values) :]))


class Move(NamedTuple):
    """What a gate comes to: steps for every branch, then steps for the active one, and the new bases."""

    always: tuple[Step, ...]
    active: tuple[Step, ...]
    locals: tuple[Local, ...]


def make_move(bases: Sequence[LocalBasis], tables: Sequence[Sequence[int]], reached: Collection[int]) -> Move:
    """The move with one table for each branch, the active one last, that can end on the `reached` labels."""
    dims = tuple([basis.dimension for basis in bases])
    always, active, constants = _relabelling(dims, tuple(map(tuple, tables)), frozenset(reached))
    locals_ = [basis.free if k is None else basis.fixed[k] for basis, k in zip(bases, constants, strict=True)]
    return Move(always, active, tuple(locals_))


@lru_cache(maxsize=1024)
def _relabelling(
    dims: tuple[int, ...], tables: tuple[tuple[int, ...], ...], reached: frozenset[int]
) -> tuple[tuple[Step, ...], tuple[Step, ...], list[int | None]]:
    """The part of a move that is the same in any bases: its steps, and the labels that end constant."""
    seen = map(set, zip(*map(all_labels(dims).__getitem__, reached), strict=True)) if reached else [set()] * len(dims)
    constants = [labels.pop() if len(labels) == 1 else None for labels in seen]
    if len(tables) == 1:
        return simplify(dims, tables[0]), (), constants
    further = [0] * len(tables[0])
    for idle, active in zip(*tables, strict=True):
        further[idle] = active
    return simplify(dims, tables[0]), simplify(dims, further), constants


def occurring(locals_: Sequence[Local]) -> tuple[int, ...]:
    """The labels that the known constants allow."""
    return _occurring(tuple([(local.basis.dimension, local.label) for local in locals_]))


@lru_cache(maxsize=256)
def _occurring(qudits: tuple[tuple[int, int | None], ...]) -> tuple[int, ...]:
    found = [0]
    for dimension, constant in qudits:
        labels = range(dimension) if constant is None else (constant,)
        found = [high * dimension + label for high in found for label in labels]
    return tuple(found)


def direct(gate: Gate, locals_: Sequence[Local], branched: bool, finding: Finding) -> Move | None:
    """The move, if the gate takes the basis states that can occur into one product basis."""
    dims, sources = gate.dims, occurring(locals_)
    bases, dense = [local.basis for local in locals_], dense_entries(gate)
    if not dense and all(basis.name == "Z" for basis in bases) and all(len(column) == 1 for column in gate.columns):
        images = [column[0][0] for column in gate.columns]
        reached = [*[images[x] for x in sources], *sources * branched]
        return make_move(bases, [range(len(images))] * branched + [images], reached)
    if len(dims) == 1 and not branched:
        finding.calls["core"] += 1
        basis, order = _turned(bases[0], gate, finding.table)
        return make_move([basis], [order], [order[x] for x in sources])
    if dense and not branched and all(basis.lines for basis in bases) and finding.pays(prod(dims)):
        from concordant_core._proof.direct.dense import dense_images

        found = dense_images(gate, bases, sources, finding)
    else:
        finding.calls["core"] += 1
        try:
            found = _images(gate, bases, sources, branched, finding.table)
        except LongNumberError:
            # The finder's step starts from rounded states, so it may still settle the gate.
            return None
    if found is None:
        return None
    new, ends = found
    each = [ends[: len(sources)], ends[len(sources) :]] if branched else [ends]
    if len(sources) < prod(dims):
        each = [list(choose(dims, (([x], [y]) for x, y in zip(sources, ys, strict=True)))) for ys in each]
    return make_move(new, each, ends)


def _turned(basis: LocalBasis, gate: Gate, table: BasisTable) -> tuple[LocalBasis, tuple[int, ...]]:
    if basis.dimension == 2 and symbols_allowed():
        return turned(basis, gate, table)
    return table.intern(basis_after(basis.vectors, gate))


def _images(
    gate: Gate, bases: Sequence[LocalBasis], sources: Sequence[int], branched: bool, table: BasisTable
) -> tuple[list[LocalBasis], list[int]] | None:
    """The product basis of the sources' states, idle and then active, and their labels in it. State by state."""
    dims = gate.dims

    def states() -> Iterator[Sparse]:
        for active in [False] * branched + [True]:
            for x in sources:
                state = product_state([basis.vectors for basis in bases], all_labels(dims)[x])
                yield transformed(gate.columns, state) if active else state

    found = product_lines(states(), dims)
    if found is None:
        return None
    # A product that is not multiplied out is never interned, so it is looked for where a swap may have put it.
    unmultiplied = [basis for basis in bases if isinstance(basis, Turned)]
    completed = [table.complete(lines.vectors, basis, unmultiplied) for lines, basis in zip(found, bases, strict=True)]
    digits = ([labels[k] for k in lines.indices] for lines, (_, labels) in zip(found, completed, strict=True))
    new = [basis if basis in bases else named_basis(basis) for basis, _ in completed]
    return new, [join(labels, dims) for labels in zip(*digits, strict=True)]
