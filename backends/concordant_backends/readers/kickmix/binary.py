"""The binary form, `.kmb`. It came with version 2, and has no other.

The kickmix package adds two counts and a last packet to the published layout, for `INFO_TAG`. Both layouts are read.
"""

from __future__ import annotations

import struct
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from concordant_backends.readers.kickmix.listing import (
    CODES,
    HAS_BIT,
    HAS_CONDITION,
    INFO_TAG,
    NONE,
    PRINTS,
    Z_POW,
    Instructions,
    Listing,
    Member,
    Register,
    qubit_count,
)
from concordant_core import InputError
from concordant_core.interfaces.readers import Source

MAGIC = bytes.fromhex("d750c7d5c329d326e3cc9f6834f2b8bf")
_QUBIT_FLAG, _MOST_IDS = 1 << 31, 500_000_000
_KNOWN = np.zeros(256, np.bool_)
_KNOWN[[code | flag for code in (*CODES.values(), *PRINTS) for flag in (0, HAS_CONDITION)]] = True
_KNOWN[INFO_TAG | HAS_CONDITION] = False


class _Header(NamedTuple):
    """How many there are of each. `triples`, `pairs` and `singles` are instructions on so many qubits."""

    qubits: int
    bits: int
    registers: int
    instructions: int
    triples: int
    pairs: int
    singles: int
    writes: int
    conditions: int
    angles: int

    def packets(self) -> list[tuple[int, str]]:
        """The number and type of the items in each packet after the registers. The first is of type 1."""
        ids = [*[self.triples] * 3, *[self.pairs] * 2, self.singles, self.writes, self.conditions]
        return [(self.instructions, "u1"), *((count, "<u4") for count in ids), (self.angles, "V16")]


class _Stream:
    """Views of the file's bytes. Nothing is copied, so a false size costs nothing."""

    def __init__(self, data: bytes) -> None:
        self._data, self.place = memoryview(data), 0

    def left(self) -> int:
        return len(self._data) - self.place

    def take(self, size: int, what: str) -> memoryview:
        if size > self.left():
            raise InputError(f"the file ends inside {what}, which starts at byte {self.place:,} and needs {size:,}")
        self.place += size
        return self._data[self.place - size : self.place]

    def numbers(self, layout: str, what: str) -> tuple[int, ...]:
        return struct.unpack(layout, self.take(struct.calcsize(layout), what))

    def packet(self, kind: int, size: int | None = None) -> memoryview:
        found, length = self.numbers("<2Q", f"a packet of type {kind}")
        if found != kind:
            raise InputError(f"the packet at byte {self.place - 16:,} has type {found}, where type {kind} is due")
        if size not in (None, length):
            raise InputError(f"the packet of type {kind} has {length:,} bytes, but by the header it has {size:,}")
        return self.take(length, f"a packet of type {kind}")


def parse(source: Source) -> Listing:
    """An instruction's line is its place in the file, counted from 1."""
    try:
        return _listing(source, tagged=True)
    except _OtherLayout:
        return _listing(source, tagged=False)


class _OtherLayout(Exception):
    pass


def _listing(source: Source, tagged: bool) -> Listing:
    stream = _Stream(source.data)
    header = _header(stream, source)
    tags, characters = stream.numbers("<2Q", "the header") if tagged else (0, 0)
    if tagged and not _ends_with_tags(source.data, tags, characters) and _is_first_packet(header, tags, characters):
        raise _OtherLayout
    registers = [_register(stream.packet(0), source) for _ in range(header.registers)]
    codes, *ids, angles = (
        np.frombuffer(stream.packet(kind, count * np.dtype(item).itemsize), item)
        for kind, (count, item) in enumerate(header.packets(), 1)
    )
    if tagged:
        stream.packet(11, 8 + 8 * tags + characters)
    if stream.left():
        raise InputError(f"there are {stream.left():,} bytes after the last packet")
    _check_codes(codes, header, tags)
    for noun, size, columns in (("qubit", header.qubits, ids[:6]), ("bit", header.bits, ids[6:])):
        used = [m.number for register in registers for m in register.members if m.quantum == (noun == "qubit")]
        if size != (needed := max([*used, *(int(c.max()) for c in columns if len(c))], default=-1) + 1):
            raise InputError(f"the header counts {size:,} {noun}s, but the ids in use make {needed:,}")
    distinct, choices = np.unique(angles, return_inverse=True)
    # An angle is a fraction of a whole turn, and an exponent is in half turns.
    exponents = [Fraction(int.from_bytes(angle.tobytes(), "little"), 2**127) for angle in distinct]
    return Listing(header.qubits, header.bits, registers, _instructions(codes, ids, choices), exponents, len(codes) + 1)


def _ends_with_tags(data: bytes, tags: int, characters: int) -> bool:
    size = 8 + 8 * tags + characters
    return size + 16 <= len(data) and struct.unpack_from("<3Q", data, len(data) - size - 16) == (11, size, tags)


def _is_first_packet(header: _Header, kind: int, length: int) -> bool:
    return kind == 0 and length >= 8 if header.registers else (kind, length) == (1, header.instructions)


def _header(stream: _Stream, source: Source) -> _Header:
    if not source.data.startswith(MAGIC):
        raise InputError("this is not a binary kickmix file: it does not start with that format's 16 bytes")
    if (version := stream.numbers("<16xI", "the header")[0]) != 2:
        raise InputError(f"the file has version {version}, but the binary form of kickmix has only version 2")
    header = _Header(*stream.numbers("<3I7Q", "the header"))
    least = 24 * header.registers + sum(16 + count * np.dtype(item).itemsize for count, item in header.packets())
    if least > stream.left():
        raise InputError(f"the header's counts need {least:,} more bytes, but there are {stream.left():,}")
    for noun in ("qubits", "bits", "registers"):
        source.limits.check("qudits", getattr(header, noun), f"the number of {noun}")
    if max(header.qubits, header.bits) > _MOST_IDS:
        raise InputError("there are more qubits or bits than the format's limit of half a billion")
    source.limits.check("gates", header.instructions, "the number of instructions")
    return header


def _register(payload: memoryview, source: Source) -> Register:
    if len(payload) < 8 or len(payload) != 8 + (sizes := struct.unpack_from("<2I", payload))[0] + 4 * sizes[1]:
        raise InputError("the sizes in a register's packet do not add up to its length")
    source.limits.check("qudits", sizes[1], "the size of a register")
    try:
        name = str(payload[8 : 8 + sizes[0]], "utf-8")
    except UnicodeDecodeError:
        raise InputError("a register's name is not UTF-8") from None
    ids = np.frombuffer(payload[8 + sizes[0] :], "<u4").tolist()
    return Register(name, [Member(each >= _QUBIT_FLAG, each % _QUBIT_FLAG) for each in ids])


def _check_codes(codes: NDArray[Any], header: _Header, tags: int) -> None:
    if not (known := _KNOWN[codes]).all():
        place = int(np.argmin(known))
        raise InputError(f"unknown instruction code {codes[place]:#04x}", "", place + 1)
    sizes = qubit_count(codes)
    for what, stated, having in (
        ("on three qubits", header.triples, sizes == 3),
        ("on two qubits", header.pairs, sizes == 2),
        ("on one qubit", header.singles, sizes == 1),
        ("with a bit", header.writes, codes & HAS_BIT),
        ("with a condition", header.conditions, codes & HAS_CONDITION),
        ("with an angle", header.angles, codes | HAS_CONDITION == Z_POW | HAS_CONDITION),
        ("with a tag", tags, codes == INFO_TAG),
    ):
        if stated != (found := np.count_nonzero(having)):
            raise InputError(f"the header counts {stated:,} instructions {what}, but there are {found:,}")


def _instructions(codes: NDArray[Any], ids: list[NDArray[Any]], exponents: NDArray[Any]) -> Instructions:
    *qubit_ids, written, tested = ids
    qubits, sizes = np.full((3, len(codes)), NONE, np.intc), qubit_count(codes)
    for size in (3, 2, 1):
        chosen = sizes == size
        for column in qubits[:size]:
            column[chosen] = qubit_ids.pop(0)
    operands, conditions = np.full((2, len(codes)), NONE, np.intc)
    operands[codes & HAS_BIT != 0] = written
    operands[codes | HAS_CONDITION == Z_POW | HAS_CONDITION] = exponents
    conditions[codes & HAS_CONDITION != 0] = tested
    return Instructions(codes, qubits.T, operands, conditions, np.arange(1, len(codes) + 1, dtype=np.intc))
