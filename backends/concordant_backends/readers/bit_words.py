"""Words that name one classical bit, as in `c[5] = measure q;` or `if (c[5])`.

A file may have as many bits as statements. So such words count as equal whatever their index, the format explains one
statement of each shape, and the others differ from that only in their bit.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable

import numpy as np

from concordant_backends.readers.rows import NONE, Rows
from concordant_backends.readers.shapes import Meaning, Plain
from concordant_backends.readers.words import Array, equal_words, refine
from concordant_core.interfaces.readers import Condition, Measurement

_MOST_DIGITS = 7


class BitWords:
    """`register` gives the bits that an index chooses among, from the word up to its `[`, or `None`."""

    def __init__(self, register: Callable[[str], range | None], rows: Rows) -> None:
        self._register, self._rows = register, rows
        self._numbers: dict[Hashable, Array] = {}

    def merge(self, text: bytes, starts: Array, stops: Array) -> tuple[Array, Array]:
        """For each word, the index of one that differs at most in its bit; and that bit, or `NONE`."""
        data, same, bits = np.frombuffer(text, np.uint8), np.arange(len(starts)), np.full(len(starts), NONE)
        # A word ends with the character that parts it from the next, and a round bracket may come before that.
        bracketed = data.take(stops - 2, mode="clip") == ord(")")
        closing = stops - 2 - bracketed
        opening, index, going = closing - 1, np.zeros(len(starts), np.intp), data.take(closing, mode="clip") == ord("]")
        found = going.copy()
        for place in range(_MOST_DIGITS):
            digits = data.take(opening, mode="clip") - np.uint8(ord("0"))
            going &= digits < 10
            index += going * digits.astype(np.intp) * 10**place
            opening -= going
        found &= (data.take(opening, mode="clip") == ord("[")) & (opening > starts) & (opening < closing - 1)
        if not len(chosen := np.flatnonzero(found)):
            return same, bits
        lengths = opening[chosen] + 1 - starts[chosen]
        forms = equal_words(text, starts[chosen], lengths)
        refine(forms, np.arange(len(forms)), lengths << 9 | bracketed[chosen] << 8 | data[stops[chosen] - 1])
        ranges = np.zeros((2, len(forms)), np.intp)
        for form in np.flatnonzero(forms == np.arange(len(forms))).tolist():
            if register := self._register(text[starts[chosen[form]] : opening[chosen[form]] + 1].decode()):
                ranges[:, form] = register.start, len(register)
        valid = index[chosen] < ranges[1].take(forms)
        chosen, forms = chosen[valid], forms[valid]
        bits[chosen] = ranges[0].take(forms) + index[chosen]
        standing = np.empty(len(valid), np.intp)
        standing[forms] = chosen
        same[chosen] = standing[forms]
        return same, bits

    def renumber(self, meaning: Meaning, statements: Array, bits: Array, actions: Array, conditions: Array) -> None:
        """Give statements of one shape the measurement, or else the condition, of each one's bit."""
        rows = self._rows
        if isinstance(meaning, Plain) and isinstance(meaning.action, Measurement):
            basis = meaning.action.basis
            actions[statements] = self._numbered(
                basis, bits, lambda new: rows.add_actions([Measurement(basis, bit) for bit in new])
            )
        elif meaning.conditions:
            values = meaning.conditions[0].values[:1]
            conditions[statements] = self._numbered(
                values, bits, lambda new: [rows.conditions((Condition((bit,), values),)) for bit in new]
            )

    def _numbered(self, family: Hashable, bits: Array, make: Callable[[list[int]], list[int]]) -> Array:
        numbers = self._numbers.get(family, np.empty(0, np.intc))
        if len(numbers) <= bits.max():
            numbers = self._numbers[family] = np.append(numbers, np.full(bits.max() + 1, NONE, np.intc))
        new = np.sort(bits[numbers[bits] == NONE])
        new = new[np.diff(new, prepend=NONE) > 0]
        numbers[new] = make(new.tolist())
        return numbers[bits]
