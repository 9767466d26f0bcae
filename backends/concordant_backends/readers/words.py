"""Splitting text into words, and telling which are equal, on whole arrays."""

from __future__ import annotations

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
_LOW_BYTES = np.array([2 ** (8 * count) - 1 for count in range(9)], np.uint64)
_GOLDEN = 0x9E3779B97F4A7C15
# Longer words are not compared: each counts as new.
_LONGEST = 128


def any_of(data: Array, characters: str) -> Array:
    found = np.zeros(len(data), np.bool_)
    for code in set(characters.encode()):
        found |= data == code
    return found


def ranges(starts: Array, counts: Array) -> Array:
    """The ranges with these starts and lengths, one after another."""
    return np.repeat(starts - np.cumsum(counts) + counts, counts) + np.arange(counts.sum())


def word_ends(text: bytes, breaks: str, closers: str) -> Array:
    """The place of each of the `closers`, and of the `breaks` that are not between round brackets."""
    data = np.frombuffer(text, np.uint8)
    if b"(" not in text:
        return np.flatnonzero(any_of(data, breaks + closers))
    places = np.flatnonzero(any_of(data, breaks + closers + "()"))
    found = data[places]
    latest = np.maximum.accumulate(np.arange(len(places)) * any_of(found, closers + "()"))
    return places.compress((found[latest] != ord("(")) & (found != ord(")")))


def representatives(keys: Array) -> Array:
    """For each 64-bit key, the index of one key that stands for all that equal it. A hash only proposes it."""
    bits, indices = min(len(keys).bit_length() + 1, 16), np.arange(len(keys))
    slots = keys * np.uint64(_GOLDEN)
    slots >>= np.uint64(64 - bits)
    table = np.empty(2**bits, np.intp)
    table[slots.view(np.int64)] = indices
    found = table.take(slots.view(np.int64))
    others = np.flatnonzero(keys.take(found) != keys)
    if len(others):
        _, first, inverse = np.unique(keys[others], return_index=True, return_inverse=True)
        found[others] = others[first][inverse]
    return found


def refine(found: Array, chosen: Array, more: Array) -> None:
    """Split whole classes of `found`, whose members are `chosen`, by `more`. Indices have 24 bits, and `more` 40."""
    keys = found[chosen].astype(np.uint64) << np.uint64(40) | more.astype(np.uint64)
    found[chosen] = chosen[representatives(keys)]


def equal_words(text: bytes, starts: Array, lengths: Array) -> Array:
    """For each word, the index of one that stands for all that equal it. No word may be the start of another."""
    eights = np.ndarray(len(text), "<u8", text + bytes(8), strides=1)
    found = representatives(eights[starts] & _LOW_BYTES.take(lengths, mode="clip"))
    done, longer = 8, np.flatnonzero(lengths > 8)
    while len(longer) and done < _LONGEST:
        refine(found, longer, eights[starts[longer] + done] & _LOW_BYTES[np.minimum(lengths[longer] - done, 5)])
        done += 5
        longer = longer[lengths[longer] > done]
    found[longer] = longer
    return found
