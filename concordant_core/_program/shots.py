"""Packed shots as digits, text and counts."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from concordant_core._labels.digits import width
from concordant_core._program.outcomes import separator

if TYPE_CHECKING:
    from numpy.typing import NDArray


def unpack(packed: NDArray[np.uint8], dims: Sequence[int]) -> NDArray[Any]:
    widths = [width(dimension) for dimension in dims]
    bits = np.unpackbits(packed, axis=1, count=sum(widths), bitorder="little")
    if sum(widths) == len(dims):
        return bits
    kind = np.min_scalar_type(max(dims) - 1)
    weights = np.array([1 << k for size in widths for k in reversed(range(size))], kind)
    return np.add.reduceat(bits * weights, np.cumsum([0, *widths[:-1]]), axis=1, dtype=kind)


def lines(digits: NDArray[Any], joiner: str) -> bytes:
    """One line of text for each row."""
    if digits.max(initial=0) > 9 or not digits.shape[1]:
        return "".join(joiner.join(map(str, row)) + "\n" for row in digits.tolist()).encode()
    step = 1 + len(joiner)
    text = np.full((len(digits), digits.shape[1] * step + 2 - step), ord(joiner or " "), np.uint8)
    text[:, :-1:step], text[:, -1] = digits + ord("0"), ord("\n")
    return text.tobytes()


def tally(packed: NDArray[np.uint8]) -> Mapping[bytes, int]:
    """Count packed shots, with no string made for each."""
    shots, size = packed.shape
    if not size or not shots:
        return {b"": shots} if shots else {}
    if size > 8:
        return Counter(np.ascontiguousarray(packed).view(f"V{size}").ravel().tolist())
    padded = np.zeros((shots, 1 << (size - 1).bit_length()), np.uint8)
    padded[:, :size] = packed
    numbers = padded.view(f"<u{padded.shape[1]}").ravel()
    if size <= 2:
        every = np.bincount(numbers)
        values = np.flatnonzero(every)
        counts = every[values]
    else:
        values, counts = np.unique(numbers, return_counts=True)
    return {
        value.to_bytes(size, "little"): count for value, count in zip(values.tolist(), counts.tolist(), strict=True)
    }


def named_counts(counts: Mapping[bytes, int], dims: Sequence[int], joiner: str = "") -> dict[str, int]:
    if not counts:
        return {}
    packed = np.frombuffer(b"".join(counts), np.uint8).reshape(len(counts), len(next(iter(counts))))
    names = lines(unpack(packed, dims), joiner or separator(dims)).decode().split("\n")
    return dict(sorted(zip(names, counts.values(), strict=False)))


def where_marked(packed: NDArray[np.uint8], dims: Sequence[int]) -> NDArray[np.uint8]:
    """Of shots that have one more bit after these digits, those in which it is 1, without it."""
    bits = sum(map(width, dims))
    kept: NDArray[np.uint8] = packed[packed[:, bits // 8] >> bits % 8 != 0]
    kept[:, bits // 8] ^= 1 << bits % 8
    return np.ascontiguousarray(kept[:, : (bits + 7) // 8])


def counts_where_marked(counts: Mapping[bytes, int], dims: Sequence[int]) -> dict[bytes, int]:
    """The same for counts of shots."""
    bits = sum(map(width, dims))
    numbers = ((int.from_bytes(shot, "little"), count) for shot, count in counts.items())
    return {(n ^ 1 << bits).to_bytes((bits + 7) // 8, "little"): count for n, count in numbers if n >> bits}
