"""The table of named gates that every reader, the compiler and the manual share."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache
from math import prod
from types import MappingProxyType
from typing import TypeAlias

from concordant_core._base.errors import InputError, quoted
from concordant_core._base.limits import active_limits
from concordant_core._circuit.quantum.gates import Gate
from concordant_core._circuit.quantum.spellings import same_gate
from concordant_core._numbers.angles import Angle
from concordant_core._numbers.exact import Scalar
from concordant_core._numbers.sums.phases import I, as_exact, phase
from concordant_core._numbers.vectors import sparse_columns, squared_norm

Rows: TypeAlias = Sequence[Sequence[Scalar]]
HALF = Fraction(1, 2)


@dataclass(frozen=True)
class GateSpec:
    """A named gate: how many angles, controls and targets it takes.

    A gate that is another under `controls`, or by a second name, has that other's name as its `base`.
    """

    params: int
    controls: int
    targets: int
    meaning: str
    _rows: Callable[..., Rows]
    any_dimension: bool = False
    base: str = ""


def _monomial(images: Sequence[int], factors: Mapping[int, Scalar] | None = None) -> Rows:
    """The matrix that takes |x> to factors[x] |images[x]>."""
    return [
        [(factors or {}).get(x, 1) if y == image else 0 for x, image in enumerate(images)] for y in range(len(images))
    ]


def _diagonal(*entries: Scalar) -> Rows:
    return _monomial(range(len(entries)), dict(enumerate(entries)))


def _u(theta: Angle, phi: Angle, lam: Angle, gamma: Angle = Angle()) -> Rows:  # noqa: B008 - frozen
    cos, sin = theta.cos(HALF) * gamma.phase(), theta.sin(HALF) * gamma.phase()
    return [[cos, -lam.phase() * sin], [phi.phase() * sin, phi.phase() * lam.phase() * cos]]


def _rotation(pauli: Rows) -> Callable[[Angle], Rows]:
    def rows(theta: Angle) -> Rows:
        cos, sin = theta.cos(HALF), theta.sin(HALF) * I
        return [[cos * int(r == c) - sin * x for c, x in enumerate(row)] for r, row in enumerate(pauli)]

    return rows


_X, _Y, _Z = _monomial([1, 0]), _monomial([1, 0], {0: I, 1: -I}), _diagonal(1, -1)


def _specs() -> dict[str, GateSpec]:
    def fixed(meaning: str, rows: Rows, targets: int = 1) -> GateSpec:
        return GateSpec(0, 0, targets, meaning, lambda: rows)

    plus, minus = (1 + I) / 2, (1 - I) / 2
    specs = {
        "id": fixed("identity", _diagonal(1, 1)),
        "u0": GateSpec(1, 0, 1, "identity (an idle period)", lambda _: _diagonal(1, 1)),
        "x": fixed("Pauli X", _X),
        "y": fixed("Pauli Y", _Y),
        "z": fixed("Pauli Z", _Z),
        "h": fixed("Hadamard", [[1, 1], [1, -1]]),
        "s": fixed("diag(1, i)", _diagonal(1, I)),
        "sdg": fixed("inverse of s", _diagonal(1, -I)),
        "t": fixed("diag(1, exp(iπ/4))", _diagonal(1, phase(HALF / 2))),
        "tdg": fixed("inverse of t", _diagonal(1, phase(-HALF / 2))),
        "sx": fixed("square root of x", [[plus, minus], [minus, plus]]),
        "sxdg": fixed("inverse of sx", [[minus, plus], [plus, minus]]),
        "rx": GateSpec(1, 0, 1, "exp(-iθX/2)", _rotation(_X)),
        "ry": GateSpec(1, 0, 1, "exp(-iθY/2)", _rotation(_Y)),
        "rz": GateSpec(1, 0, 1, "exp(-iθZ/2)", lambda theta: _diagonal(theta.phase(-HALF), theta.phase(HALF))),
        "p": GateSpec(1, 0, 1, "diag(1, exp(iλ))", lambda lam: _diagonal(1, lam.phase())),
        "u2": GateSpec(2, 0, 1, "u3(π/2, φ, λ)", lambda phi, lam: _u(Angle(half_turns=HALF), phi, lam)),
        "u3": GateSpec(3, 0, 1, "any one-qubit gate, with a real first entry", _u),
        "cu": GateSpec(4, 1, 1, "controlled exp(iγ) u3(θ, φ, λ)", _u),
        "swap": fixed("exchange", _monomial([0, 2, 1, 3]), 2),
        "rxx": GateSpec(1, 0, 2, "exp(-iθXX/2)", _rotation(_monomial([3, 2, 1, 0]))),
        "rzz": GateSpec(1, 0, 2, "exp(-iθZZ/2)", _rotation(_diagonal(1, -1, -1, 1))),
        "rccx": GateSpec(0, 1, 2, "ccx up to relative phases", lambda: _monomial([0, 1, 3, 2], {1: -1, 2: I, 3: -I})),
        "rc3x": GateSpec(0, 2, 2, "c3x up to relative phases", lambda: _monomial([0, 1, 3, 2], {0: I, 1: -I, 2: -1})),
    }
    controlled = {f"c{name}": (name, 1) for name in "x y z h sx rx ry rz p u3 swap".split()}  # noqa: SIM905
    controlled |= {"ccx": ("x", 2), "ccz": ("z", 2), "c3x": ("x", 3), "c4x": ("x", 4), "c3sqrtx": ("sx", 3)}
    for name, (base, controls) in controlled.items():
        spec = specs[base]
        specs[name] = replace(spec, controls=controls, meaning=f"controlled {base}", base=base)
    for alias, name in {
        "u": "u3",
        "U": "u3",
        "u1": "p",
        "phase": "p",
        "CX": "cx",
        "cnot": "cx",
        "ccnot": "ccx",
        "c3sx": "c3sqrtx",
        "cu1": "cp",
        "cphase": "cp",
    }.items():
        spec = specs[name]
        specs[alias] = replace(spec, meaning=f"the same as {name}", base=spec.base or name)
    qudit_gates: dict[str, tuple[int, str, Callable[..., Rows]]] = {
        "shift": (1, "x → x + 1", lambda d: _monomial([(x + 1) % d for x in range(d)])),
        "clock": (
            1,
            "ω^x, where ω = exp(2πi/d)",
            lambda d: _diagonal(*(phase(Fraction(2 * x, d)) for x in range(d))),
        ),
        "fourier": (
            1,
            "ω^(xy)/√d",
            lambda d: [[phase(Fraction(2 * x * y, d)) for x in range(d)] for y in range(d)],
        ),
        "sum": (
            2,
            "(x, y) → (x, x + y)",
            lambda c, d: _monomial([x * d + (x + y) % d for x in range(c) for y in range(d)]),
        ),
    }
    for name, (targets, meaning, rows) in qudit_gates.items():
        specs[name] = GateSpec(0, 0, targets, meaning, rows, any_dimension=True)
    return specs


GATES: Mapping[str, GateSpec] = MappingProxyType(_specs())


def names_of(gate: Gate) -> set[str]:
    """All that a gate is called: `x` under two controls, `cx` under one and `ccnot` are each `ccx` and `ccnot`."""
    spec, controls = GATES.get(gate.name), len(gate.control_values)
    if spec is None:
        return {"c" * controls + gate.name}
    base = spec.base or gate.name
    same = {name for name, other in GATES.items() if (other.base or name, other.controls) == (base, controls)}
    return same or {"c" * (controls - GATES[base].controls) + base}


def unknown_gate(name: str, known: Sequence[str]) -> InputError:
    """The error for a name that is not among the `known`. It has a hint only where one of them is the same gate."""
    near = same_gate(name, known)
    return InputError(f"unknown gate {quoted(name)}" + (f"; did you mean {quoted(near)}?" if near else ""))


def named_gate(name: str, params: Sequence[Angle] = (), dims: Sequence[int] | None = None) -> Gate:
    """The gate called `name` in `GATES`. `dims` are those of all its operands, and qubits by default."""
    spec = GATES.get(name)
    if spec is None:
        raise unknown_gate(name, list(GATES))
    operands = spec.controls + spec.targets
    dims = (2,) * operands if dims is None else tuple(dims)
    if len(params) != spec.params:
        raise InputError(f"the gate {name} takes {spec.params} parameter(s), not {len(params)}")
    if len(dims) != operands:
        raise InputError(f"the gate {name} acts on {operands} qudit(s), not {len(dims)}")
    if not spec.any_dimension and set(dims) != {2}:
        raise InputError(f"the gate {name} acts on qubits, not on dimensions {list(dims)}")
    active_limits().check("dimension", prod(dims[spec.controls :]), "the dimension of this gate")
    return _build(name, tuple(params), dims[spec.controls :], any(angle.rounded for angle in params))


@lru_cache(maxsize=2**14)
def _build(name: str, params: tuple[Angle, ...], dims: tuple[int, ...], rounded: bool) -> Gate:
    spec = GATES[name]
    rows = spec._rows(*(dims if spec.any_dimension else params))
    columns = sparse_columns([[as_exact(x) for x in row] for row in rows])
    return Gate(name, dims, columns, squared_norm(columns[0]), (1,) * spec.controls, rounded)
