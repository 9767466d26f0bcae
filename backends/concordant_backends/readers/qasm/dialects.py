"""The gates that a file can use without defining them."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache, partial
from typing import NamedTuple

from concordant_backends.readers.qasm.modifiers import Piece, Rows, standard
from concordant_core import Exact, exact
from concordant_core.interfaces.readers import GATES, Angle, Gate, named_gate

_HALF, _I = Fraction(1, 2), exact("i")
_RIGHT = Angle(half_turns=_HALF)


class Builtin(NamedTuple):
    """`make` takes the angles. A gate on no `qubits` is a global phase."""

    name: str
    params: int
    qubits: int
    make: Callable[..., list[Piece]]


def _named(name: str, same: str, *fixed: Angle) -> Builtin:
    spec = GATES[same]
    return Builtin(name, spec.params - len(fixed), spec.controls + spec.targets, lambda *a: [standard(same, fixed + a)])


def _matrix(name: str, params: int, qubits: int, rows: Callable[..., Sequence[Sequence[Exact | int]]]) -> Builtin:
    def make(*angles: Angle) -> list[Piece]:
        gate = Gate.from_matrix([list(map(exact, row)) for row in rows(*angles)], (2,) * qubits, name)
        return [Piece(gate, tuple(range(qubits)))]

    return Builtin(name, params, qubits, lru_cache(1024)(make))


def _blocks(even: Rows, odd: Rows) -> Sequence[Sequence[Exact | int]]:
    """The two-qubit matrix that acts as `even` on 00 and 11, and as `odd` on 01 and 10."""
    (a, b), (c, d) = even
    return [[a, 0, 0, b], [0, *odd[0], 0], [0, *odd[1], 0], [c, 0, 0, d]]


def _sum(first: Angle, second: Angle, sign: int = 1) -> Angle:
    return Angle(first.radians + sign * second.radians, first.half_turns + sign * second.half_turns)


def _turn(theta: Angle, phi: Angle = Angle(), sign: int = 1) -> Rows:  # noqa: B008 - frozen
    """The rotation by `sign * theta` about the axis at `phi` from X towards Y."""
    cos, sin = theta.cos(_HALF), theta.sin(_HALF) * _I * -sign
    return [[cos, sin * phi.phase(-1)], [sin * phi.phase(), cos]]


def _scaled(rows: Rows, factor: Exact) -> Rows:
    return [[entry * factor for entry in row] for row in rows]


def _canonical(xx: Angle, yy: Angle, zz: Angle) -> Sequence[Sequence[Exact | int]]:
    even, odd = _turn(_sum(xx, yy, -1)), _turn(_sum(xx, yy))
    return _blocks(_scaled(even, zz.phase(-_HALF)), _scaled(odd, zz.phase(_HALF)))


def _phase_on(state: int, angle: Angle) -> Sequence[Sequence[Exact | int]]:
    return [[(angle.phase() if r == state else 1) * (r == c) for c in range(4)] for r in range(4)]


def _swap_with(phase: Exact) -> Sequence[Sequence[Exact | int]]:
    return [[1, 0, 0, 0], [0, 0, phase, 0], [0, phase, 0, 0], [0, 0, 0, 1]]


def _table(*gates: Builtin) -> Mapping[str, Builtin]:
    return {gate.name: gate for gate in gates}


def _renamed(pairs: str) -> list[Builtin]:
    return [_named(name, same) for name, same in (pair.split("=") for pair in pairs.split())]


STANDARD = _table(
    *(_named(name, name) for name, spec in GATES.items() if not spec.any_dimension),
    Builtin("gphase", 1, 0, lambda angle: [standard("gphase", [angle])]),
    _named("cs", "cp", _RIGHT),
    _named("csdg", "cp", Angle(half_turns=-_HALF)),
)
# Qiskit declares this as opaque in version 2. Version 3 has a statement for it.
DELAY = _table(Builtin("delay", 1, 1, lambda _: []))
BRAKET = _table(
    *_renamed("i=id si=sdg ti=tdg v=sx vi=sxdg cv=csx phaseshift=p cphaseshift=cp xx=rxx zz=rzz"),
    *(_matrix(f"cphaseshift{state:02b}", 1, 2, partial(_phase_on, state)) for state in range(3)),
    _matrix("iswap", 0, 2, lambda: _swap_with(_I)),
    _matrix("pswap", 1, 2, lambda angle: _swap_with(angle.phase())),
    _matrix("xy", 1, 2, lambda angle: _blocks(_turn(Angle()), _turn(angle, sign=-1))),
    _matrix("yy", 1, 2, lambda angle: _canonical(Angle(), angle, Angle())),
    _matrix("ecr", 0, 2, lambda: [[0, 0, 1, _I], [0, 0, _I, 1], [1, -_I, 0, 0], [-_I, 1, 0, 0]]),
    _matrix("prx", 2, 1, _turn),
    _matrix("gpi", 1, 1, lambda phi: [[0, phi.phase(-1)], [phi.phase(), 0]]),
    _matrix("gpi2", 1, 1, partial(_turn, _RIGHT)),
    _matrix("ms", 3, 2, lambda a, b, theta: _blocks(_turn(theta, _sum(a, b)), _turn(theta, _sum(a, b, -1)))),
)
QUANTINUUM = _table(
    *_renamed("Rz=rz RZZ=rzz"),
    _named("ZZ", "rzz", _RIGHT),
    _matrix("U1q", 2, 1, _turn),
    _matrix("Rxxyyzz", 3, 2, _canonical),
)
# Stim's exporter uses these for feedback and for measurements of products, and does not define them.
STIM = _table(*_renamed("X=x Y=y Z=z"), _named("hyz", "u3", _RIGHT, _RIGHT, _RIGHT))
# What the includes that are not read from a file add.
INCLUDES: Mapping[str, Mapping[str, Builtin]] = {
    "qelib1.inc": {}, "stdgates.inc": {}, "hqslib1.inc": QUANTINUUM, "hqslib1_dev.inc": QUANTINUUM,
}  # fmt: skip

# The phase by which the specification of version 3 multiplies Qiskit's matrix.
_PHASES: Mapping[str, Callable[..., Exact]] = {
    "U": lambda theta, phi, lam: theta.phase(_HALF),
    "u2": lambda phi, lam: _sum(phi, lam).phase(-_HALF),
    "u3": lambda theta, phi, lam: _sum(phi, lam).phase(-_HALF),
}


def _disputed(name: str, as_specified: bool) -> Builtin:
    def make(*angles: Angle) -> list[Piece]:
        gate, phase = named_gate(name, angles), _PHASES[name](*angles)
        if as_specified and phase != 1:
            columns = tuple(tuple((row, entry * phase) for row, entry in column) for column in gate.columns)
            gate = replace(gate, columns=columns)
        return [Piece(gate, (0,), disputed=phase != 1)]

    return Builtin(name, GATES[name].params, 1, lru_cache(2**14)(make))


def builtins(version: int, as_specified: bool) -> dict[str, Builtin]:
    """The gates that every file of this version has."""
    if version == 2:
        return {**STANDARD, **DELAY}
    return {**STANDARD, **BRAKET, **_table(*(_disputed(name, as_specified) for name in _PHASES))}
