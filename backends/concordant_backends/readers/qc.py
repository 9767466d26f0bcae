"""The `.qc` format of T-par and Feynman."""

from __future__ import annotations

import re

from concordant_backends.readers import dot_v
from concordant_backends.readers.tfc import TfcReader
from concordant_core import Circuit, InputError
from concordant_core.interfaces.readers import Angle, Quantity, Source, named_gate, quoted

_GATES = {
    "h": "h", "x": "x", "y": "y", "z": "z", "zd": "z", "cz": "z", "p": "s", "p*": "sdg", "s": "s", "s*": "sdg",
    "t": "t", "t*": "tdg", "tof": "x", "cnot": "x", "not": "x", "swap": "swap",
}  # fmt: skip
_ROTATIONS = ("rx", "ry", "rz")
_HEAD = re.compile(r"([a-z]+\*?)(?:\((.*)\))?(?:\^([0-9]{1,18}))?")
_DECIMAL = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[+-]?[0-9]+)?"
_ANGLE = re.compile(rf"([+-]?)({_DECIMAL})?(\*?pi)?(?:\*([0-9]+))?(?:/([0-9]+)(?:\^([0-9]+))?)?")


class QcReader:
    def recognises(self, text: str) -> bool:
        return dot_v.first_gate(text) is not None and not TfcReader().recognises(text)

    def read(self, source: Source) -> Circuit:
        return dot_v.read(source, _call)


def _call(word: str, operands: int, notes: list[str]) -> dot_v.Call:
    head = _HEAD.fullmatch(word.lower())
    if head is None or head[1] not in (_GATES if head[2] is None else _ROTATIONS):
        raise InputError(
            f"unknown gate {quoted(word)}: the gates are H X Y Z Zd P P* S S* T T* tof cnot cz swap Rx(a) Ry(a) Rz(a)"
        )
    name, angle, times = head[1], head[2], int(head[3] or 1)
    if name == "cz" and operands != 2:
        raise InputError(f"the gate cz takes 2 operands, not {operands}")
    if angle is None:
        return dot_v.Call(named_gate(_GATES[name]), times)
    if operands != 1:
        # Tools differ on a rotation's global phase, which a control would show.
        raise InputError(f"a rotation takes 1 operand, not {operands}")
    return dot_v.Call(named_gate(name, [_angle(angle, notes)]), times)


def _angle(text: str, notes: list[str]) -> Angle:
    """Radians, or a multiple of pi such as `3pi/2^4`."""
    match = _ANGLE.fullmatch("".join(text.split()))
    if match is None or not (match[2] or match[3] == "pi"):
        raise InputError(f"{quoted(text)} is not an angle such as 0.25, pi/4 or 3pi/2^4")
    sign, factor, pi, multiple, divisor, power = match.groups()
    value = Quantity.decimal(sign + (factor or "1"))
    if pi:
        value *= Quantity.constant("pi")
    if multiple:
        value *= Quantity.decimal(multiple)
    if divisor:
        value /= Quantity.decimal(divisor) ** Quantity.decimal(power or "1")
    return value.angle(notes)
