"""Which inputs a proof covers, how they are written in bits, and in which order the provers get those."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from math import prod

from concordant_core._base.errors import quoted
from concordant_core._base.wording import some
from concordant_core._circuit.circuit import Circuit, has_chosen_start, intent_of, with_operations
from concordant_core._circuit.classical.logic import Code, Literal, LogicBuilder
from concordant_core._circuit.quantum.states import State, labels_in
from concordant_core._labels.digits import join, split, width
from concordant_core._numbers.exact import simplest
from concordant_core._numbers.vectors import overlap_probability, standard_basis, total


def input_count(circuit: Circuit) -> int:
    """The number of strings of labels that the initial state allows."""
    return prod(len(labels_in(state)) ** count for state, count in Counter(circuit.initial).items())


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


def with_starts_in_z(circuit: Circuit, qudits: Collection[int]) -> Circuit:
    """These qudits' states are diagonal in Z, and are written so."""
    if not (turned := [k for k in qudits if circuit.initial[k].basis != standard_basis(circuit.dims[k])]):
        return circuit
    other = with_operations(circuit, circuit.operations)
    for qudit in turned:
        state, basis = circuit.initial[qudit], standard_basis(circuit.dims[qudit])
        overlaps = ([overlap_probability(ket, vector) for vector in state.basis] for ket in basis)
        probs = (simplest(total(x * p for x, p in zip(each, state.probs, strict=True))) for each in overlaps)
        other.initial[qudit] = State(tuple(probs), basis)
    return other


class InputBits:
    """Bits that choose each qudit's label from those that its state allows. Any choice past the last is the first.

    For each bit, `qudits` has its qudit, and `ranks` its place in the shortest register that has that qudit. Lone
    qudits come first, as they tend to steer. The `classical` bits are those of inputs that are never superposed.
    """

    def __init__(self, circuit: Circuit) -> None:
        self._circuit, self._choices = circuit, list(map(labels_in, circuit.initial))
        self.qudits: list[int] = []
        self._bits: list[range] = []
        for qudit, labels in enumerate(self._choices):
            self._bits.append(range(len(self.qudits), len(self.qudits) + width(len(labels))))
            self.qudits += [qudit] * len(self._bits[-1])
        places = [-1] * len(circuit.dims)
        for register in sorted(circuit.registers.values(), key=len, reverse=True):
            for place, qudit in enumerate(register):
                places[qudit] = place if len(register) > 1 else -1
        self.ranks = [places[qudit] for qudit in self.qudits]
        self.classical = frozenset(bit for qudit in intent_of(circuit).sources for bit in self._bits[qudit])

    def __len__(self) -> int:
        return len(self.qudits)

    def labels(self, ones: Collection[int]) -> list[int]:
        """Each qudit's label, where just these bits are 1."""
        chosen = (join((bit in ones for bit in bits), (2,) * len(bits)) for bits in self._bits)
        return [labels[k if k < len(labels) else 0] for labels, k in zip(self._choices, chosen, strict=True)]

    def code(self, qudit: int, builder: LogicBuilder, literals: Sequence[Literal]) -> Code:
        """A qudit's label as a function of the `literals` of all the bits."""
        own, dims = [literals[bit] for bit in self._bits[qudit]], (2,) * width(self._circuit.dims[qudit])
        first, *others = (split(label, dims) for label in self._choices[qudit])
        code = list(first)
        for choice, other in enumerate(others, 1):
            for place in (place for place in range(len(dims)) if other[place] != first[place]):
                code[place] = builder.xor(code[place], builder.spell(own, choice))
        return tuple(code)
