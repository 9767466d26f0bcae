"""`PauliEvolutionGate` as the exponential that it stands for. Its definition is only a product formula."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations
from typing import Any

from qiskit.quantum_info import Pauli, SparsePauliOp

from concordant_core import InputError, exact
from concordant_core.interfaces.converters import active_limits
from concordant_core.interfaces.readers import Angle, Gate, Quantity, named_gate
from concordant_qiskit._gates import Placed, angle, matrix_gate

# The letters that are not I, each with its qubit.
Term = tuple[tuple[int, str], ...]
_WIDEST_MATRIX = 4
_TO_Z = {"X": ("h", "h"), "Y": ("sx", "sxdg")}


def _product(time: Any, coefficient: float, notes: list[str]) -> Quantity:
    """The floats' own product counts only where it is a multiple of pi; elsewhere it would add a rounding."""
    first, second = angle(time, notes), angle(coefficient, notes)
    rounded = angle(float(time) * coefficient, [])
    if not rounded.radians or (first.half_turns and second.half_turns):
        return Quantity.of(angle(float(time) * coefficient, notes))
    return Quantity.of(first) * Quantity.of(second)


def _paulis(operator: Any) -> Any:
    if isinstance(operator, SparsePauliOp):
        return operator
    # Each projector doubles the Pauli strings of its term.
    most = max((sum(x not in "XYZ" for x in letters) for letters, _, _ in operator.to_sparse_list()), default=0)
    active_limits().check("dimension", 2**most, "the dimension of the projectors in a term of a PauliEvolutionGate")
    return SparsePauliOp.from_sparse_observable(operator)


def _terms(operation: Any, notes: list[str]) -> dict[Term, Angle]:
    angles: dict[Term, Quantity] = defaultdict(Quantity)
    for part in operation.operator if isinstance(operation.operator, list) else [operation.operator]:
        for letters, qubits, coefficient in _paulis(part).to_sparse_list():
            term = tuple(sorted(zip(qubits, letters, strict=True)))
            angles[term] += _product(operation.time, complex(coefficient).real, notes)
    return {term: total.angle() for term, total in angles.items() if total != Quantity()}


def _commute(first: Term, second: Term) -> bool:
    letters = dict(first)
    return sum(letters.get(qubit, letter) != letter for qubit, letter in second) % 2 == 0


def _rotation(term: Term, theta: Angle) -> Iterator[Placed]:
    """`exp(-i theta P)`: one matrix if it is small, so that the verdict is not about parts of it."""
    qubits, letters = zip(*(term or [(0, "I")]), strict=True)
    if len(qubits) <= _WIDEST_MATRIX:
        cos, sin, pauli = theta.cos(), theta.sin() * exact("i"), Pauli("".join(letters)).to_matrix().tolist()
        rows = [[cos * int(r == c) - sin * exact(x) for c, x in enumerate(row)] for r, row in enumerate(pauli)]
        yield Gate.from_matrix(rows, (2,) * len(qubits), "r" + "".join(letters).lower()), qubits
        return
    turns = [(_TO_Z[letter], qubit) for qubit, letter in term if letter in _TO_Z]
    parity = [(named_gate("cx"), (qubit, qubits[0])) for qubit in qubits[1:]]
    yield from ((named_gate(names[0]), (qubit,)) for names, qubit in turns)
    yield from parity
    yield named_gate("rz", [Angle(2 * theta.radians, 2 * theta.half_turns)]), qubits[:1]
    yield from parity
    yield from ((named_gate(names[1]), (qubit,)) for names, qubit in turns)


def evolution(operation: Any, notes: list[str]) -> list[Placed]:
    """The exact gates, each with its places among the operation's qubits."""
    terms = _terms(operation, notes)
    if all(_commute(*pair) for pair in combinations(terms, 2)):
        return [placed for term, theta in terms.items() for placed in _rotation(term, theta)]
    refusal = InputError(
        "the terms of this PauliEvolutionGate do not commute, and its matrix is not recognisably exact; "
        "to run its product formula instead, call decompose() on the circuit"
    )
    if operation.num_qubits > _WIDEST_MATRIX:
        raise refusal
    try:
        return [(matrix_gate(operation), tuple(range(operation.num_qubits)))]
    except InputError:
        raise refusal from None
