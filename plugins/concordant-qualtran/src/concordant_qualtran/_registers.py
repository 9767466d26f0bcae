"""A bloq's registers as those of a circuit, where each has one number, with its lowest digit first."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import product
from typing import Any, NamedTuple

import qualtran
from qualtran.symbolics import is_symbolic

from concordant_core import InputError
from concordant_core.interfaces.converters import active_limits

_LONGEST_NAME = 60


class Word(NamedTuple):
    """One number of type `dtype`, or a row of single bits, which has none. `digits` are places among a side's wires."""

    name: str
    digits: Sequence[int]
    dtype: Any
    is_classical: bool

    @property
    def sign_weight(self) -> int:
        """What is taken from the unsigned value if the highest digit is 1."""
        if isinstance(self.dtype, qualtran.QIntOnesComp | qualtran.CIntOnesComp):
            return (1 << len(self.digits)) - 1
        is_signed = isinstance(self.dtype, qualtran.QFxp | qualtran.CFxp) and self.dtype.signed
        return 1 << len(self.digits) if is_signed or isinstance(self.dtype, qualtran.QInt | qualtran.CInt) else 0

    def value(self, unsigned: int) -> int:
        return unsigned - self.sign_weight * (unsigned >> len(self.digits) - 1 & 1)


def name_of(bloq: Any) -> str:
    text = type(bloq).__name__ if isinstance(bloq, qualtran.CompositeBloq) else str(bloq).partition("\n")[0]
    return text if len(text) <= _LONGEST_NAME else text[:_LONGEST_NAME] + "..."


def classical_wires(registers: Iterable[Any]) -> list[bool]:
    """For each wire of these registers, whether it is a classical bit."""
    wires: list[bool] = []
    for register in registers:
        if register.is_symbolic() or is_symbolic(register.bitsize):
            raise InputError(f"the register {register.name!r} is symbolic; give every size as a number")
        active_limits().check("qudits", len(wires) + int(register.total_bits()), "the number of qubits and bits")
        wires += [isinstance(register.dtype, qualtran.CDType)] * int(register.total_bits())
    return wires


def words_of(registers: Iterable[Any]) -> dict[str, Word]:
    """An element of an array is a word such as `xs[1][2]`. Single bits keep their last index as that of a digit."""
    words, first = {}, 0
    for register in registers:
        shape, width, dtype, order = register.shape, int(register.bitsize), register.dtype, -1
        if shape and width == 1:
            shape, width, dtype, order = shape[:-1], int(shape[-1]), None, 1
        for index in product(*map(range, shape)) if width else ():
            name = register.name + "".join(f"[{k}]" for k in index)
            digits, first = range(first, first + width)[::order], first + width
            words[name] = Word(name, digits, dtype, isinstance(register.dtype, qualtran.CDType))
    return words
