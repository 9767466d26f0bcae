"""The classical bits of a circuit: conditions on them, assignments to them and errors in them."""

from __future__ import annotations

from collections.abc import Sequence

from concordant_core._circuit.operations import Assignment, Condition, ReadoutError
from concordant_core._circuit.quantum.states import certain
from concordant_core._labels.computing import Guard, consistent, flip
from concordant_core._labels.digits import all_labels
from concordant_core._proof.state.coins import move_at_random
from concordant_core._proof.state.register import Flags, Register
from concordant_core._proof.ways import Outcome


class Bits:
    """A classical bit is a wire that never changes; writing the bit again gives it a new wire."""

    def __init__(self, register: Register, dims: Sequence[int]) -> None:
        self.register, self.dims = register, dims
        self._zeros: dict[int, Outcome] = {}

    def value(self, bit: int) -> Outcome:
        if found := self.register.bits.get(bit):
            return found
        dimension = self.dims[bit]
        if dimension not in self._zeros:
            self._zeros[dimension] = Outcome(self.register.history.add_wire(certain(dimension)), 0)
        return self._zeros[dimension]

    def wire(self, bit: int) -> int:
        return self.value(bit).wire

    def written(self) -> list[int]:
        return sorted(self.register.bits)

    def write(self, bit: int, outcome: Outcome) -> None:
        old = self.register.bits.get(bit)
        if old and old.known is None:
            self.register.hide(old.wire)
        self.register.bits[bit] = outcome

    def write_where(self, guards: Sequence[Guard], bit: int, outcome: Outcome) -> None:
        """Write a bit where the guards are met. Elsewhere it keeps its value."""
        register = self.register
        if guards:
            old, new = self.wire(bit), register.history.add_wire(certain(self.dims[bit]))
            with register.flags() as flags:
                met = flags.parity([guards])
                register.add_into(outcome.wire, new, guards=[(met, 1)])
                register.add_into(old, new, guards=[(met, 0)])
            register.hide(outcome.wire)
            outcome = Outcome(new, None)
        self.write(bit, outcome)

    def guards(self, conditions: Sequence[Condition], flags: Flags) -> list[Guard] | None:
        """The guards that stand for the conditions, or `None` if they never hold."""
        found: list[Guard] = []
        for bits, values, negated in conditions:
            wanted = list(zip(map(self.value, bits), values, strict=True))
            fails = any(known not in (None, value) for (_, known), value in wanted)
            open_guards = [(wire, value) for (wire, known), value in wanted if known is None]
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

    def assign(self, assignment: Assignment, guards: Sequence[Guard]) -> None:
        history, results = self.register.history, []
        with self.register.flags() as flags:
            for output in flags.logic(assignment.logic, self.wire):
                if isinstance(output, bool):
                    results.append(Outcome(history.add_wire(certain(2, int(output))), int(output)))
                else:
                    results.append(Outcome(history.add_wire(certain(2)), None))
                    history.steps.append(flip(results[-1].wire, output))
        for bit, result in zip(assignment.bits, results, strict=True):
            self.write_where(guards, bit, result)

    def misread(self, error: ReadoutError, guards: Sequence[Guard]) -> None:
        register, dims = self.register, tuple([self.dims[bit] for bit in error.bits])
        table = dict(zip(all_labels(dims), error.table, strict=True))
        wires = move_at_random(register, [self.wire(bit) for bit in error.bits], dims, table)
        for bit, wire in zip(error.bits, wires, strict=True):
            self.write_where(guards, bit, Outcome(wire, None))
