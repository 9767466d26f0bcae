"""The plain statements of a large file, in any text format, taken many at a time.

A statement's *shape* is its words with the qudits blanked out. The format says once what each word and each shape
means, and the scanner applies that to every other statement of the same shape. It stops at whatever has no meaning, or
names a qudit twice, so the format's own parser reads that and owns every message.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable
from functools import lru_cache
from typing import TYPE_CHECKING

from concordant_backends.readers.rows import Rows, worth_arrays
from concordant_backends.readers.shapes import LINES, STATEMENTS, Brace, Compound, Meaning, Plain, Shape, Syntax
from concordant_core.interfaces.readers import Source

if TYPE_CHECKING:
    from concordant_backends.readers.bit_words import BitWords
    from concordant_backends.readers.chunks import Chunk

__all__ = ["LINES", "STATEMENTS", "Brace", "Compound", "Meaning", "Plain", "Scanner", "Shape", "Syntax"]

# The parser reads a text shorter than this in less time than NumPy takes to load.
SMALL = 100_000
# After a change of meanings, chunks grow from the first size to the second, which suits the cache.
# One statement may have the third.
_SMALLEST, _LARGEST, _LONGEST = 2**12, 2**18, 2**23
# After a change of meanings, the parser reads this many statements, so that a run of declarations costs no scan each.
_PAUSE = 20


class Scanner:
    """Adds runs of plain statements to `rows`. A `small` text is not worth loading NumPy for, and may leave it `idle`.

    `qudit` gives the qudit that a word names, and `meaning` what a shape does; each returns `None` to leave it to the
    parser. They are asked ahead of the parser, also about comments and bad input, so they must not raise or change
    anything. Their answers are kept until `forget`. `register` is as for `BitWords`: a statement with such a word may
    only measure into that bit, or have that bit as its one condition.
    """

    def __init__(
        self,
        source: Source,
        rows: Rows,
        qudit: Callable[[str], int | None],
        meaning: Callable[[Shape], Meaning | None],
        syntax: Syntax = LINES,
        register: Callable[[str], range | None] | None = None,
    ) -> None:
        self._source, self._rows, self._syntax = source, rows, syntax
        self._qudit, self._meaning = lru_cache(2**20)(qudit), lru_cache(2**16)(meaning)
        self.small, self.idle = len(source.text) < SMALL, not worth_arrays(len(source.text), SMALL)
        self._register = register
        self._bit_words: BitWords | None = None
        self._chunk: Chunk | None = None
        self._size, self._pause, self._resume = _LARGEST, 0, 0

    def forget(self) -> None:
        """Call this when a declaration has changed what a word or a shape means."""
        self._qudit.cache_clear()
        self._meaning.cache_clear()
        self._chunk, self._size, self._pause, self._resume = None, _SMALLEST, _PAUSE, 0

    def take(self, position: int, line: int) -> tuple[int, int]:
        """Take the run, if any, at this position between statements. Returns the position and the line after it."""
        if position < self._resume:
            return position, line
        if self._pause:
            self._pause -= 1
            return position, line
        while chunk := self._chunk_at(position, line):
            first = bisect_left(chunk.starts, position)
            last = chunk.run_ends[first]
            if chunk.stops[first] > position or (last == first and chunk.starts[first] < chunk.stop):
                self._resume = chunk.resumes[bisect_left(chunk.resumes, position)]
                break
            self._rows.add_bytes(chunk.rows(first, last))
            position, line = chunk.starts[last], chunk.lines[last]
        return position, line

    def _chunk_at(self, position: int, line: int) -> Chunk | None:
        if self._chunk is not None and self._chunk.start <= position < self._chunk.stop:
            return self._chunk
        from concordant_backends.readers.bit_words import BitWords
        from concordant_backends.readers.chunks import Chunk

        if self._register and not self._bit_words:
            self._bit_words = BitWords(self._register, self._rows)
        text, closers = self._source.text, {"\n", self._syntax.end}
        for size in (self._size, _LARGEST, _LONGEST):
            if stop := max(text.rfind(closer, position, position + size) for closer in closers) + 1:
                self._source.progress(position, len(text))
                self._chunk = Chunk(
                    text, position, stop, line, self._syntax, self._qudit, self._meaning, self._rows, self._bit_words
                )
                self._size = min(4 * self._size, _LARGEST)
                return self._chunk
        # One statement is longer than any chunk, or the text ends without a line end.
        self._pause = _PAUSE
        return None
