"""Which qudits and bits of two circuits belong together, and the two ways to join them."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from functools import cache, cached_property

from concordant_core._base.errors import InputError, quoted
from concordant_core._base.wording import some
from concordant_core._circuit.branches import has_noise
from concordant_core._circuit.circuit import Circuit, has_chosen_start, intent_of, set_intent_of, with_operations
from concordant_core._circuit.intent import Intent
from concordant_core._circuit.operations import Measurement, Operation, Oracle, bits_written
from concordant_core._circuit.quantum.gates import Gate
from concordant_core._circuit.quantum.library import named_gate
from concordant_core._circuit.quantum.states import make_state
from concordant_core._circuit.readings import Digit
from concordant_core._circuit.storage.table import Operations
from concordant_core._numbers.vectors import standard_basis
from concordant_core._verifying.comparing.copies import Mirror, Mover, undone
from concordant_core._verifying.measurements import having, measurements_of
from concordant_core._verifying.places import Places
from concordant_core._verifying.requirements import Requirements

# Readers of reversible formats give this name to whichever wires start mixed.
_ALIAS = "inputs"


class Pair:
    """`shared` has the first circuit's qudit for each of the second's that both have. Those are the inputs."""

    def __init__(self, first: Circuit, second: Circuit) -> None:
        self.second, self.name = second, second.source or "the other circuit"
        for circuit in (first, second):
            if has_noise(circuit):
                raise InputError("only circuits without noise can be compared", circuit.source or "--against")
        names = _shared_names(first.registers, second.registers)
        self.shared = _by_name(first, second, names) if names else _by_position(first, second)
        self.first = with_operations(first, first.operations)
        self.first.notes += [f"{self.name}: {note}" for note in second.notes]
        if not has_chosen_start(first):
            chosen = has_chosen_start(second)
            for own, qudit in self.shared.items():
                self.first.initial[qudit] = second.initial[own] if chosen else make_state("mixed", first.dims[qudit])
            self.first.set_initial(self.first.initial)
        matched = f"the registers that both circuits have are {some(list(map(quoted, names)))}"
        self.first.notes.append(matched if names else "no register is shared, so qudits are matched by position")
        self._bits = self._compared_bits()

    @cached_property
    def circuits_of_gates(self) -> list[Circuit]:
        """Those of the two that have only gates, but for closing measurements. The second comes first."""
        return [circuit for circuit in (self.second, self.first) if _has_only_gates(circuit)]

    def side_by_side(self, wanted: Requirements) -> Requirements | None:
        """`wanted` is about the first circuit. There is no such form if an input is in another basis than Z."""
        first, second, offset = self.first, self.second, len(self.first.dims)
        if any(first.initial[qudit].basis != standard_basis(first.dims[qudit]) for qudit in self.shared.values()):
            return None
        own = range(len(second.dims))
        copies = [
            Operation(_copier(first.dims[qudit]), (qudit, offset + other)) for other, qudit in self.shared.items()
        ]
        mirror = Mirror(range(offset, offset + len(own)), len(first.bit_dims))
        both = self._joined(own, first.operations.between(copies, map(mirror.operation, second.operations)))
        both.initial[offset:] = [
            make_state(0, second.dims[k]) if k in self.shared else mirror.state(second.initial[k]) for k in own
        ]
        both.bit_dims += second.bit_dims
        both.bit_names += [f"{name} of {self.name}" for name in second.bit_names]
        sources = intent_of(first).sources | {offset + qudit for qudit in intent_of(second).sources}
        outputs = [(Digit("end", qudit), Digit("end", offset + other)) for other, qudit in self.shared.items()]
        outputs += [(Digit("bit", bit), Digit("bit", len(first.bit_dims) + other)) for bit, other in self._bits]
        stretches = (range(len(first.operations)), ""), (range(len(second.operations)), self.name)
        set_intent_of(both, Intent(sources=sources))
        return replace(
            wanted,
            circuit=both,
            clean=self._ancillas(wanted, [offset + k for k in own if k not in self.shared]),
            outputs=outputs,
            places=Places(both, len(copies), stretches),
        )

    def can_go_back(self, wanted: Requirements) -> bool:
        """There and back never shows how one circuit ends, and leaves the closing measurements out.

        So it has no place for a claim, a clean input, a phase that is not 0, or a measurement that makes a difference.
        """
        is_plain = not wanted.claims and not (wanted.phase and wanted.phase.numerator != 0)
        inputs = set(self.shared.values())
        return (
            is_plain
            and inputs.isdisjoint(wanted.clean)
            and bool(self.circuits_of_gates)
            and not _disturbs_ancilla(self.first, inputs)
            and not _disturbs_ancilla(self.second, self.shared)
            and self._record_alike()
        )

    def there_and_back(self, wanted: Requirements) -> Requirements:
        first, second = self.first, self.second
        own = [k for k in range(len(second.dims)) if k not in self.shared]
        qudits = {**self.shared, **{k: len(first.dims) + place for place, k in enumerate(own)}}
        mover = Mover([qudits[k] for k in range(len(second.dims))], len(first.bit_dims))
        order = [_without_closing(first), _without_closing(second)]
        runs = [[first.operations[k] for k in order[0]], [mover.operation(second.operations[k]) for k in order[1]]]
        there, back = (0, 1) if self.circuits_of_gates[0] is second else (1, 0)
        stretches = (order[there], self.name * there), (order[back][::-1], self.name * back)
        both = self._joined(own, Operations([*runs[there], *undone(runs[back])]))
        both.bit_dims += second.bit_dims
        both.bit_names += second.bit_names
        set_intent_of(both, Intent())
        return replace(
            wanted,
            circuit=both,
            clean=self._ancillas(wanted, [qudits[k] for k in own]),
            outputs=[(Digit("end", qudit), Digit("start", qudit)) for qudit in self.shared.values()],
            places=Places(both, 0, stretches),
            middle=len(runs[there]),
        )

    def _joined(self, added: Sequence[int], operations: Operations) -> Circuit:
        """The first circuit with these qudits of the second, and other operations."""
        both, second = with_operations(self.first, operations), self.second
        both.registers = both.registers or {"q": range(len(both.dims))}
        both.dims += [second.dims[k] for k in added]
        both.names += [f"{second.names[k]} of {self.name}" for k in added]
        both.initial += [second.initial[k] for k in added]
        return both

    def _ancillas(self, wanted: Requirements, of_second: Sequence[int]) -> list[int]:
        alone = set(range(len(self.first.dims))).difference(self.shared.values())
        return list(dict.fromkeys([*wanted.clean, *sorted(alone), *of_second]))

    def _compared_bits(self) -> list[tuple[int, int]]:
        """The bits of the classical registers that both have. A result that is used again is no output."""
        first, second = self.first.bit_registers, self.second.bit_registers
        scratch, other_scratch = _scratch_bits(self.first), _scratch_bits(self.second)
        names = [
            name
            for name in _shared_names(first, second)
            if scratch.isdisjoint(first[name]) and other_scratch.isdisjoint(second[name])
        ]
        if first and second and (left := sorted({*first, *second}.difference(names))):
            self.first.notes.append(
                f"classical bits are not compared in {some(list(map(quoted, left)))}: "
                "that needs a register that both circuits have, with no result from the middle of either"
            )
        return [bits for name in names for bits in zip(first[name], second[name], strict=True)]

    def _record_alike(self) -> bool:
        """Whether each bit that is compared is the closing measurement of one qudit in both, or is never written."""
        first, second = _records_of(self.first, None), _records_of(self.second, self.shared)
        return all(first.get(bit) == second.get(other) != () for bit, other in self._bits)


def _shared_names(first: Mapping[str, Sequence[int]], second: Mapping[str, Sequence[int]]) -> list[str]:
    def is_alias(registers: Mapping[str, Sequence[int]]) -> bool:
        return set(registers[_ALIAS]) <= {k for name, each in registers.items() if name != _ALIAS for k in each}

    names = [name for name, digits in first.items() if digits and len(second.get(name, ())) == len(digits)]
    return [name for name in names if name != _ALIAS or not (is_alias(first) and is_alias(second))]


def _by_name(first: Circuit, second: Circuit, names: Sequence[str]) -> dict[int, int]:
    pairs = {pair for name in names for pair in zip(second.registers[name], first.registers[name], strict=True)}
    if len(shared := dict(sorted(pairs))) < len(pairs) or len(set(shared.values())) < len(pairs):
        raise InputError("registers of the same names overlap differently in the two circuits", "--against")
    return _checked(first, second, shared)


def _by_position(first: Circuit, second: Circuit) -> dict[int, int]:
    if len(first.dims) != len(second.dims):
        raise InputError(
            f"the circuits share no register by name and size, and have {len(first.dims):,} and {len(second.dims):,} "
            "qudits. Give the registers that belong together the same names",
            "--against",
        )
    return _checked(first, second, {qudit: qudit for qudit in range(len(first.dims))})


def _checked(first: Circuit, second: Circuit, shared: dict[int, int]) -> dict[int, int]:
    sources, other_sources = intent_of(first).sources, intent_of(second).sources
    for other, qudit in shared.items():
        if first.dims[qudit] != second.dims[other]:
            raise InputError(f"{quoted(first.names[qudit])} has another dimension in each circuit", "--against")
        if (qudit in sources) != (other in other_sources):
            raise InputError(f"{quoted(first.names[qudit])} is a classical bit in only one circuit", "--against")
    return shared


def _without_closing(circuit: Circuit) -> list[int]:
    closing = set(measurements_of(circuit).closing)
    return [index for index in range(len(circuit.operations)) if index not in closing]


def _has_only_gates(circuit: Circuit) -> bool:
    operations = map(circuit.operations.__getitem__, _without_closing(circuit))
    return all(isinstance(each.action, Gate | Oracle) and not each.conditions for each in operations)


def _disturbs_ancilla(circuit: Circuit, inputs: Collection[int]) -> bool:
    """Whether a closing measurement of another qudit is in a basis that it does not start in."""
    closing = map(circuit.operations.__getitem__, measurements_of(circuit).closing)
    return any(
        isinstance(action, Measurement) and qudit not in inputs and action.basis != circuit.initial[qudit].basis
        for action, (qudit,), _, _ in closing
    )


def _scratch_bits(circuit: Circuit) -> set[int]:
    measuring = having(circuit, lambda action: isinstance(action, Measurement))
    measuring[measurements_of(circuit).closing] = False
    return {bit for index in measuring.nonzero()[0].tolist() for bit in bits_written(circuit.operations[index].action)}


def _records_of(circuit: Circuit, shared: Mapping[int, int] | None) -> dict[int, tuple[object, ...]]:
    """For each bit that is written, its shared qudit and the basis if a closing measurement is the last to write it."""
    closing, records = set(measurements_of(circuit).closing), dict[int, tuple[object, ...]]()
    for index, (action, qudits, _, _) in enumerate(circuit.operations):
        records |= dict.fromkeys(bits_written(action), ())
        if isinstance(action, Measurement) and index in closing and (shared is None or qudits[0] in shared):
            records[action.bit] = qudits[0] if shared is None else shared[qudits[0]], action.basis
    return records


@cache
def _copier(dimension: int) -> Gate:
    return named_gate("cx") if dimension == 2 else named_gate("sum", (), (dimension, dimension))
