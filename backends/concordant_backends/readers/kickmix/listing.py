"""What a kickmix file says, whichever form it has."""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple

from numpy.typing import NDArray

# An instruction's code is its byte in the binary form. These bits of it say what operands it has.
QUBITS, HAS_BIT, HAS_CONDITION = 0x30, 0x40, 0x80
CODES = {
    "NEG": 0x00, "POP_CONDITION": 0x01, "PUSH_CONDITION": 0x81, "INFO_TAG": 0x06, "DEBUG_PRINT": 0x07,
    "Z": 0x10, "X": 0x11, "R": 0x12, "Z_POW": 0x13, "HMR": 0x50,
    "CZ": 0x20, "CX": 0x21, "SWAP": 0x22, "CCZ": 0x30, "CCX": 0x31, "CSWAP": 0x32,
    "BIT_STORE0": 0x40, "BIT_STORE1": 0x41, "BIT_INVERT": 0x42,
}  # fmt: skip
PUSH, POP, HMR, Z_POW, INFO_TAG = (CODES[x] for x in ("PUSH_CONDITION", "POP_CONDITION", "HMR", "Z_POW", "INFO_TAG"))
PRINTS = (CODES["DEBUG_PRINT"], CODES["DEBUG_PRINT"] | 0x10, CODES["DEBUG_PRINT"] | HAS_BIT)
NONE = -1


def qubit_count(code: Any) -> Any:
    return (code & QUBITS) >> 4


class Member(NamedTuple):
    """A qubit or a bit of a register."""

    quantum: bool
    number: int


@dataclass
class Register:
    """`line` is where a text gives it its name."""

    name: str = ""
    members: list[Member] = field(default_factory=list)
    line: int = 0


class Instructions(NamedTuple):
    """A column for each part of an instruction, with `NONE` where it has no such part.

    `operands` has the bit that it writes, or for `Z_POW` the index of its exponent. `qubits` has three columns.
    """

    codes: NDArray[Any]
    qubits: NDArray[Any]
    operands: NDArray[Any]
    conditions: NDArray[Any]
    lines: NDArray[Any]


@dataclass
class Listing:
    """`qubits` and `bits` are one more than the largest id of each. `exponents` are those of `Z_POW`."""

    qubits: int
    bits: int
    registers: list[Register]
    instructions: Instructions
    exponents: list[Fraction]
    last_line: int
