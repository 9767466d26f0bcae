"""The equivalent circuit as OpenQASM 2: local rotations, reversible gates, local rotations."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator, Sequence

from concordant_core._base.errors import InputError
from concordant_core._numbers.bounds import above
from concordant_core._numbers.sums.phases import ZERO
from concordant_core._numbers.vectors import Vector, inner, overlap_probability, standard_basis
from concordant_core._program.state import FinalState
from concordant_core._program.tail_state import TailState


def _real(value: float) -> str:
    """OpenQASM's reals need a decimal point."""
    return f"{value:.17e}" if "e" in repr(value) else repr(value)


def _polar(zero: float, one: float) -> float:
    return 2 * math.atan2(math.sqrt(one), math.sqrt(zero))


def _bloch(vector: Vector) -> tuple[float, float]:
    """Floats are fine here: the angles are printed, and decide nothing."""
    zero, one = (float(overlap_probability(axis, vector)) for axis in standard_basis(2))
    return _polar(zero, one), cmath.phase(complex(vector[0].conjugate() * vector[1] / inner(vector, vector)))


def _flip(target: str, controls: Sequence[str], values: Sequence[int]) -> Iterator[str]:
    negations = [f"x {control};" for control, value in zip(controls, values, strict=True) if not value]
    # qelib1.inc has no gate wider than ccx, so more controls go down a ladder of clean qubits.
    ladder, top = [], list(controls[:1])
    for k, control in enumerate(controls[1:-1]):
        ladder.append(f"ccx {top[0]},{control},work[{k}];")
        top = [f"work[{k}]"]
    last = [*top, *controls[1:][-1:]]
    yield from (
        *negations,
        *ladder,
        f"{'c' * len(last)}x {','.join([*last, target])};",
        *ladder[::-1],
        *negations,
    )


def qasm_text(state: FinalState) -> str:
    history = state.history
    if isinstance(state, TailState):
        raise InputError("save it as .json: it ends in a state with no classical circuit to export")
    if set(history.dims) - {2}:
        raise InputError("OpenQASM has only qubits, and this circuit has other qudits; save it as .json")
    subsystems = sorted(state.subsystems, key=lambda subsystem: subsystem.qudits)
    columns = [
        [tuple(dict(c).get(k, ZERO) for k in (0, 1)) for c in subsystem.ensemble.columns] for subsystem in subsystems
    ]
    own = [wire for subsystem in subsystems for wire in subsystem.wires]
    if (
        any(block.gates for block in state.postponed)
        or any(len(subsystem.qudits) != 1 or len(subsystem.wires) != 1 for subsystem in subsystems)
        or any(len(vectors) == 2 and inner(*vectors) for vectors in columns)
        or len({*own, *state.taps}) != len(own) + len(set(state.taps))
    ):
        raise InputError("save it as .json: it ends in a state with no classical circuit to export")
    read = [tap for tap in state.taps if isinstance(tap, int)]
    written = {wire for step in history.steps for wire in step.targets}
    zeros = {wire for wire in read if history.support[wire] == (0,) and wire not in written}
    wires, steps = history.past([*own, *(set(read) - zeros)])
    extra = sorted(set(wires) - set(own))
    name = {wire: f"q[{k}]" for k, wire in enumerate(own)} | {wire: f"aux[{k}]" for k, wire in enumerate(extra)}
    body = ["// Mixed inputs: each label is 1 with its probability."]
    for wire in wires:
        zero, one = history.inputs[wire]
        if one:
            body.append(
                f"x {name[wire]};" if not zero else f"ry({_real(_polar(float(zero), float(one)))}) {name[wire]};"
            )
    body.append("// The reversible program.")
    flips = [flip for step in steps for flip in history.flips(step)]
    for target, controls, values in flips:
        body += _flip(name[target], [name[c] for c in controls], values)
    body.append("// The final bases. A copy in aux makes a label classical where that shows in the outcomes.")
    measured = dict(tap for tap in state.taps if not isinstance(tap, int))
    spare = len(extra)
    for qudit, (subsystem, vectors) in enumerate(zip(subsystems, columns, strict=True)):
        first = (
            vectors[0]
            if subsystem.ensemble.labels[0] == (0,)
            else (vectors[0][1].conjugate(), -vectors[0][0].conjugate())
        )
        basis = measured.get(qudit)
        if len(vectors) == 2 and basis and all(inner(first, vector) for vector in basis):
            body.append(f"cx q[{qudit}],aux[{spare}];")
            spare += 1
        if first[1]:
            theta, phi = _bloch(first)
            body.append(f"u3({_real(theta)},{_real(phi)},0) q[{qudit}];")
        if basis and basis[0][1]:
            theta, phi = _bloch(basis[0])
            body.append(f"u3({_real(-theta)},0,{_real(-phi)}) q[{qudit}];")
    for position, tap in enumerate(state.taps):
        if not (isinstance(tap, int) and tap in zeros):
            body.append(f"measure {name[tap] if isinstance(tap, int) else f'q[{tap[0]}]'} -> c[{position}];")
    work = max((len(controls) - 2 for _, controls, _ in flips), default=0)
    sizes = {"qreg q": len(own), "qreg aux": spare, "qreg work": work, "creg c": len(state.taps)}
    head = [
        "OPENQASM 2.0;",
        'include "qelib1.inc";',
        *(f"{kind}[{size}];" for kind, size in sizes.items() if size > 0),
    ]
    if state.error:
        head.append(f"// Rounded blocks were closed: within {above(state.error)} of the source in total variation.")
    return "\n".join([*head, *body]) + "\n"
