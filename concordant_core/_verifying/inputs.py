"""Which inputs a proof covers, and in which order the provers get them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from math import prod

from concordant_core._base.errors import quoted
from concordant_core._base.wording import some
from concordant_core._circuit.circuit import Circuit, has_chosen_start, with_operations


def input_count(circuit: Circuit) -> int:
    """The number of strings of labels that the initial state allows."""
    return prod(sum(map(bool, state.probs)) ** count for state, count in Counter(circuit.initial).items())


def needs_inputs(circuit: Circuit) -> bool:
    """Whether neither the user nor the file has said what the inputs are."""
    return not has_chosen_start(circuit) and input_count(circuit) == 1


def with_inputs(circuit: Circuit, registers: Mapping[str, Sequence[int]]) -> Circuit:
    """A copy in which these registers start with any value."""
    qudits = sorted({qudit for register in registers.values() for qudit in register})
    other = with_operations(circuit, circuit.operations)
    names = some([quoted(name) for name in registers])
    other.notes.append(f"the inputs are the registers named in old(): {names}; --initial chooses others")
    return other.set_initial({",".join(map(str, qudits)): "mixed"})


def places_in_registers(circuit: Circuit) -> list[int]:
    """For each qudit, its place in the shortest register that has it. Lone qudits come first, as they tend to steer."""
    places = [-1] * len(circuit.dims)
    for register in sorted(circuit.registers.values(), key=len, reverse=True):
        for place, qudit in enumerate(register):
            places[qudit] = place if len(register) > 1 else -1
    return places
