"""Gates that take basis states to basis states, where a qubit's basis is Z or, if it is *turned*, X."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from concordant_core._base.errors import InputError
from concordant_core._circuit.quantum.gates import Gate
from concordant_core._circuit.quantum.states import QUBIT_BASES, State
from concordant_core._numbers.angles import Angle, angle_of
from concordant_core._numbers.exact import Exact
from concordant_core._numbers.sums.phases import ZERO, phase, square_root
from concordant_core._numbers.vectors import Basis, standard_basis

# A gate is rewritten in the X bases of at most this many qubits.
_MOST_TURNED = 5


class NotClassical(Exception):
    """The circuit has no single trajectory for each input and list of results. The message says what is in the way."""


def is_turned(basis: Basis) -> bool:
    if basis == standard_basis(2):
        return False
    if basis != QUBIT_BASES["x"]:
        raise NotClassical("a basis is neither X nor Z")
    return True


def label_of(state: State) -> int | None:
    """The label of a pure state."""
    return next((label for label, probability in enumerate(state.probs) if probability == 1), None)


class Monomial(NamedTuple):
    """Where the `controls` have `values`, the label x of the `targets` becomes `images[x]` with the phase `angles[x]`.

    Controls and targets are places among the gate's operands, and `turned` has the operands' bases afterwards.
    """

    controls: tuple[int, ...]
    values: tuple[int, ...]
    targets: tuple[int, ...]
    images: tuple[int, ...]
    angles: tuple[Angle, ...]
    turned: tuple[bool, ...]


@lru_cache(maxsize=2**14)
def monomial_of(gate: Gate, turned: tuple[bool, ...]) -> Monomial | None:
    """The gate on qubits in these bases, if it leaves every basis state as one."""
    count = len(gate.control_values)
    controls = tuple(k for k in range(count) if not turned[k])
    targets = tuple(k for k in range(len(turned)) if k not in controls)
    before = tuple(turned[k] for k in targets)
    if any(before) and len(targets) > _MOST_TURNED:
        return None
    try:
        columns = _with_controls(gate, [gate.control_values[k] for k in targets if k < count])
    except InputError:
        return None
    # Where the controls are not met nothing happens, so a controlled gate cannot change a basis.
    others = product((False, True), repeat=len(targets)) if not controls and len(targets) <= 3 else ()
    for after in (before, *others):
        rewritten = _in_bases(columns, before, after)
        if all(len(column) == 1 for column in rewritten):
            images, entries = zip(*(column.popitem() for column in rewritten), strict=True)
            angles = tuple(angle for entry in entries if (angle := angle_of(entry)) is not None)
            values = tuple(gate.control_values[k] for k in controls)
            bases = (*turned[: len(turned) - len(after)], *after) if not controls else turned
            return Monomial(controls, values, targets, images, angles, bases) if len(angles) == len(images) else None
    return None


def _with_controls(gate: Gate, values: Sequence[int]) -> list[dict[int, Exact]]:
    """The columns of the gate's unitary, with controls of these values as its most significant qubits."""
    size, scale = len(gate.columns), gate.scale()
    start = size * sum(value << place for place, value in enumerate(reversed(values)))
    columns: list[dict[int, Exact]] = [{k: phase(0)} for k in range(size << len(values))]
    columns[start : start + size] = [{start + row: entry / scale for row, entry in column} for column in gate.columns]
    return columns


def _in_bases(columns: list[dict[int, Exact]], before: Sequence[bool], after: Sequence[bool]) -> list[dict[int, Exact]]:
    scale = square_root(Fraction(1, 2 ** (sum(before) + sum(after))))
    found = []
    for label in range(len(columns)):
        image: dict[int, Exact] = {}
        for middle, sign in _hadamards(label, before):
            for row, entry in columns[middle].items():
                for end, other in _hadamards(row, after):
                    image[end] = image.get(end, ZERO) + entry * (sign * other)
        found.append({row: entry * scale for row, entry in image.items() if entry})
    return found


def _hadamards(label: int, turned: Sequence[bool]) -> list[tuple[int, int]]:
    """The labels and signs that Hadamard gates on the turned qubits make of one label."""
    terms = [(label, 1)]
    for place, is_turned in enumerate(reversed(turned)):
        if is_turned:
            bit = 1 << place
            terms = [term for x, sign in terms for term in ((x & ~bit, sign), (x | bit, -sign if x & bit else sign))]
    return terms
