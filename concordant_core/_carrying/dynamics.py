"""Measurement and reset inside a circuit, and the classical bits that they write."""

from __future__ import annotations

from collections.abc import Sequence

from concordant_core._carrying.backlog import Backlog
from concordant_core._carrying.windows import ensemble_of
from concordant_core._circuit.gates import Gate, sparse_columns
from concordant_core._circuit.operations import Condition
from concordant_core._circuit.states import State, certain
from concordant_core._labels.steps import simplify
from concordant_core._numbers.vectors import Basis, inner, standard_basis
from concordant_core._proof.register import Flags, Guard, consistent

# How many steps back a reset looks for the measurement that left a copy of the label.
_RECENT = 10_000


class Dynamics:
    """A classical bit is a wire that never changes; writing the bit again gives it a new wire."""

    def __init__(self, backlog: Backlog, bit_dims: Sequence[int]) -> None:
        self.backlog, self.windows, self.register, self.bit_dims = backlog, backlog.windows, backlog.register, bit_dims
        self._wires: dict[int, int] = {}
        self._constants: dict[int, int] = {}
        self._zeros: dict[int, int] = {}
        self._copies: dict[int, tuple[int, int]] = {}

    def wire(self, bit: int) -> int:
        if bit in self._wires:
            return self._wires[bit]
        dimension = self.bit_dims[bit]
        if dimension not in self._zeros:
            self._zeros[dimension] = self.register.history.add_wire(certain(dimension))
            self._constants[self._zeros[dimension]] = 0
        return self._zeros[dimension]

    def written(self) -> list[int]:
        return sorted(self._wires)

    def write(self, bit: int, wire: int) -> None:
        if bit in self._wires:
            self.forget(self._wires[bit])
        self._wires[bit] = wire

    def forget(self, wire: int) -> None:
        if wire not in self._constants:
            self.register.hidden.add(wire)

    def guards(self, conditions: Sequence[Condition], flags: Flags) -> list[Guard] | None:
        """The guards that stand for the conditions, or `None` if they never hold."""
        found: list[Guard] = []
        for bits, values, negated in conditions:
            wanted = [(self.wire(bit), value) for bit, value in zip(bits, values, strict=True)]
            fails = any(self._constants.get(wire, value) != value for wire, value in wanted)
            open_guards = [guard for guard in wanted if guard[0] not in self._constants]
            if fails or not open_guards:
                if fails != negated:
                    return None
            elif not negated:
                found += open_guards
            elif len(open_guards) == 1 and self.register.history.dims[open_guards[0][0]] == 2:
                found.append((open_guards[0][0], 1 - open_guards[0][1]))
            else:
                found.append((flags.parity([open_guards]), 0))
        return next(iter(consistent(found)), None)

    def measure(self, site: int, vectors: Basis) -> int:
        """Measure a site, and return a wire that holds the outcome."""
        self.backlog.catch_up([site])
        register, history = self.register, self.register.history
        basis, labels = register.bases.intern_shared(vectors)
        old, local = register.wires[site], register.locals[site]
        aligned = local.basis is basis and site not in self.windows.block_of
        start = len(history.steps)
        if site in self.windows.block_of:
            outcome = self.windows.measure(site, vectors)
        else:
            outcome = register.draw([old], ensemble_of(local).outcomes({0: vectors}))
            if not aligned and local.label is None:
                register.hidden.add(old)
        if not register.blind and len(history.support[outcome]) == 1 and not register.written(outcome, start):
            self._constants[outcome] = history.support[outcome][0]
        if not aligned:
            register.wires[site] = history.add_wire(certain(basis.dimension))
            register.add_into(outcome, register.wires[site])
            register.emit(simplify([basis.dimension], labels), [register.wires[site]])
            known = self._constants.get(outcome)
            register.locals[site] = basis.free if known is None else basis.fixed[labels[known]]
        if labels == tuple(range(basis.dimension)) or basis.dimension == 2:
            self._copies[register.wires[site]] = outcome, len(history.steps)
        return outcome

    def discard(self, site: int) -> None:
        """Trace a site out."""
        self.backlog.catch_up([site])
        register, wire = self.register, self.register.wires[site]
        if site in self.windows.block_of:
            register.hidden.add(self.windows.measure(site, standard_basis(register.history.dims[wire])))
        elif register.locals[site].label is None:
            outcome, since = self._copies.get(wire, (None, 0))
            if outcome is None or len(register.history.steps) - since > _RECENT or register.written(wire, since):
                register.hidden.add(wire)
            else:
                # The classical bit has the same label, so the wire can be made constant instead of hidden.
                register.add_into(outcome, wire, sign=-1)

    def reset(self, site: int, state: State) -> None:
        self.discard(site)
        self.register.wires[site], self.register.locals[site] = self.register.prepare(state)


def recorder(basis: Basis) -> Gate:
    """The gate that adds a qudit's outcome in this basis to a second qudit."""
    size, norms = len(basis), [inner(vector, vector) for vector in basis]
    rows = [
        [basis[j - k][a] * basis[j - k][b].conjugate() / norms[j - k] for b in range(size) for k in range(size)]
        for a in range(size)
        for j in range(size)
    ]
    return Gate("measure", (size, size), sparse_columns(rows))
