"""Inverses and powers of gates, exactly."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from concordant_core import Exact, InputError, exact
from concordant_core.interfaces.readers import Angle, Gate, named_gate

Rows = Sequence[Sequence[Exact]]
_ZERO, _ONE, _HALF = exact(0), exact(1), Fraction(1, 2)
_LARGEST_ORDER, _MOST_QUBITS = 48, 4
# Gates whose eigenphases are 0 or ± this multiple of their angle.
_ROTATIONS = {
    **dict.fromkeys(("rx", "ry", "rz", "crx", "cry", "crz", "rxx", "rzz"), _HALF),
    **dict.fromkeys(("p", "phase", "u1", "cp", "cphase", "cu1", "gphase"), Fraction(1)),
}


class Piece(NamedTuple):
    """A gate on some positions among a call's operands. A rotation remembers its angle.

    The global phase of a `disputed` gate is not the same in Qiskit and in the specification.
    """

    gate: Gate
    positions: tuple[int, ...]
    angle: Angle | None = None
    disputed: bool = False


def standard(name: str, angles: Sequence[Angle]) -> Piece:
    """A gate of the table, or a global phase, which is a gate with no targets."""
    gate = Gate.from_matrix([[angles[0].phase()]], (), name) if name == "gphase" else named_gate(name, angles)
    return Piece(
        gate,
        tuple(range(len(gate.control_values) + len(gate.dims))),
        angles[0] if name in _ROTATIONS else None,
    )


def _times(left: Rows, right: Rows) -> Rows:
    columns = list(zip(*right, strict=True))
    return [
        [sum((a * b for a, b in zip(row, column, strict=True) if a and b), _ZERO) for column in columns] for row in left
    ]


def _identity(size: int) -> Rows:
    return [[_ONE if r == c else _ZERO for c in range(size)] for r in range(size)]


def _unitary(gate: Gate) -> Rows:
    factor = 1 / gate.scale()
    return [[x * factor for x in row] for row in gate.rows()]


def _principal(angle: Angle) -> Angle:
    """The same phase, above -π and at most π."""
    if not angle.radians:
        return Angle(half_turns=1 - (1 - angle.half_turns) % 2)
    if abs(angle.radians) > 10**6:
        raise InputError("a fractional power of so large an angle is not supported")
    nearest = round((angle.radians * Fraction(113, 355) + angle.half_turns) / 2)
    options = (Angle(angle.radians, angle.half_turns - 2 * turns) for turns in (nearest, nearest - 1, nearest + 1))
    return next(option for option in options if option.cos(_HALF).sign() > 0 and option.cos(_HALF / 2).sign() > 0)


def power(piece: Piece, exponent: Fraction) -> Piece:
    """The principal power. A gate's own controls stay as they are."""
    gate, angle = piece.gate, piece.angle
    if angle is not None:
        share = _ROTATIONS[gate.name]
        phase = Angle(angle.radians * share, angle.half_turns * share)
        if exponent.denominator == 1 or share == 1 or phase.phase() != -1:
            phase = phase if exponent.denominator == 1 else _principal(phase)
            factor = exponent / share
            scaled = standard(gate.name, [Angle(phase.radians * factor, phase.half_turns * factor, angle.rounded)])
            added = gate.control_values[: len(gate.control_values) - len(scaled.gate.control_values)]
            return Piece(scaled.gate.controlled(added), piece.positions, scaled.angle)
    return piece._replace(gate=_matrix_power(gate, exponent), angle=None)


@lru_cache(maxsize=1024)
def _matrix_power(gate: Gate, exponent: Fraction) -> Gate:
    base, result = _unitary(gate), _identity(len(gate.columns))
    if exponent.denominator > 1:
        result = _fractional(base, exponent, gate.name)
    else:
        if exponent < 0:
            base = [[x.conjugate() for x in column] for column in zip(*base, strict=True)]
        for bit in bin(abs(exponent.numerator))[2:]:
            result = _times(result, result)
            result = _times(result, base) if bit == "1" else result
    return Gate.from_matrix(result, gate.dims, f"pow({gate.name[:40]})").controlled(gate.control_values)


def _fractional(unitary: Rows, exponent: Fraction, name: str) -> Rows:
    """If U^n = 1, the projectors onto its eigenspaces are the Fourier transform of its powers."""
    size, powers = len(unitary), [_identity(len(unitary))]
    while (following := _times(powers[-1], unitary)) != powers[0]:
        powers.append(following)
        if len(powers) > _LARGEST_ORDER:
            raise InputError(f"a fractional power of {name} is not supported: its eigenvalues are not simple phases")
    phases = [_principal(Angle(half_turns=Fraction(2 * k, len(powers)))) for k in range(len(powers))]
    weights = [sum((phase.phase(exponent - j) for phase in phases), _ZERO) / len(powers) for j in range(len(powers))]
    return [
        [sum((w * p[r][c] for w, p in zip(weights, powers, strict=True)), _ZERO) for c in range(size)]
        for r in range(size)
    ]


def composed(name: str, pieces: Sequence[Piece], qubits: int) -> Piece:
    """Several gates as one matrix, which a fractional power needs."""
    if qubits > _MOST_QUBITS:
        raise InputError(f"a fractional power of a defined gate is not supported on more than {_MOST_QUBITS} qubits")
    states, result = list(product((0, 1), repeat=qubits)), _identity(2**qubits)
    for gate, positions, *_ in pieces:
        controls, targets = positions[: len(gate.control_values)], positions[len(gate.control_values) :]
        small, rows = _unitary(gate), [list(row) for row in _identity(2**qubits)]
        for (r, y), (c, x) in product(enumerate(states), repeat=2):
            if tuple(x[k] for k in controls) == gate.control_values and all(
                x[k] == y[k] for k in range(qubits) if k not in targets
            ):
                row, column = (sum(bits[k] << place for place, k in enumerate(reversed(targets))) for bits in (y, x))
                rows[r][c] = small[row][column]
        result = _times(rows, result)
    return Piece(Gate.from_matrix(result, (2,) * qubits, name), tuple(range(qubits)))


def with_target(piece: Piece) -> Piece | None:
    """A controlled global phase as a gate on its last control. With no control it is nothing."""
    gate = piece.gate
    if gate.dims:
        return piece
    if not gate.control_values:
        return None
    (((_, phase),),), on_one = gate.columns, gate.control_values[-1]
    rows = [[_ONE if on_one else phase, _ZERO], [_ZERO, phase if on_one else _ONE]]
    return Piece(Gate.from_matrix(rows, (2,), gate.name).controlled(gate.control_values[:-1]), piece.positions)
