"""A stretch of text, worked out for the scanner all at once."""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np

from concordant_backends.readers.bit_words import BitWords
from concordant_backends.readers.blocks import BRACE, ORDINARY, WRITER, expand, join_blocks
from concordant_backends.readers.rows import COLUMNS, FIRST, NONE, Rows
from concordant_backends.readers.shapes import Brace, Compound, Meaning, Plain, Shape, Syntax
from concordant_backends.readers.words import Array, any_of, equal_words, ranges, refine, representatives, word_ends
from concordant_core.interfaces.readers import Measurement

# A plain statement has at most this many words that are no qudits.
_MOST_NAMES = 8


class _Words:
    """The words of a text that ends with a statement. Each has the character that ends it.

    `heads` are those that begin a statement, and `lines` has the number of line ends before each of them. `qudits`
    has what each word names, and `same` the index of a word that stands for all its equals. `bits` is likewise, if the
    format has words for bits.
    """

    def __init__(
        self, text: bytes, syntax: Syntax, qudit: Callable[[str], int | None], bit_words: BitWords | None
    ) -> None:
        if syntax.arrow and syntax.arrow.strip().encode()[-1] in text:
            text = text.replace(syntax.arrow.encode(), (syntax.comma + syntax.arrow[1:]).encode())
        self._text, self._blanks = text.decode(), syntax.spaces + "\n"
        closing = syntax.end + "".join(brace for brace in syntax.braces if ord(brace) in text)
        ends = word_ends(text, syntax.spaces + syntax.comma, "\n" + closing)
        last, self.stops = np.frombuffer(text, np.uint8).take(ends), ends + 1
        self.starts = np.concatenate(([0], self.stops[:-1]))
        closers = np.flatnonzero(any_of(last, "\n" + closing))
        self.heads = np.concatenate(([0], closers + 1))
        self.lines = np.concatenate(([0], np.cumsum(last[closers] == ord("\n"))))
        self.closed = any_of(last[closers], closing)
        if (blank := self.starts == ends).any():
            self._drop(blank & any_of(last, self._blanks))
        self.same = equal_words(text, self.starts, self.stops - self.starts)
        distinct = np.flatnonzero(self.same == np.arange(len(self.same)))
        self.bits: Array | None = None
        if bit_words:
            merged, bits = bit_words.merge(text, self.starts[distinct], self.stops[distinct])
            if (bits != NONE).any():
                places = np.empty(len(self.same), np.intp)
                places[distinct] = np.arange(len(distinct))
                places = places.take(self.same)
                self.same, self.bits = distinct[merged].take(places), bits.take(places)
                distinct = distinct[merged == np.arange(len(merged))]
        ending = syntax.comma + syntax.end if syntax.comma else self._blanks
        # What is not ASCII has become a question mark, so such words may differ.
        named = [qudit(word[:-1]) if word[-1] in ending and "?" not in word else None for word in self._cut(distinct)]
        table = np.empty(len(self.same), np.intc)
        table[distinct] = [NONE if number is None else number for number in named]
        self.qudits = table.take(self.same)
        self.qudits[self.heads[:-1]] = NONE
        self._bytes, self._braces = np.frombuffer(text, np.uint8), syntax.braces

    def braced(self, statements: Array) -> Array:
        """Which of these statements end with a brace."""
        return any_of(self._bytes[self.stops[self.heads[statements + 1] - 1] - 1], self._braces)

    def _drop(self, blank: Array) -> None:
        """Drop the words that are only a space or a line end, and the statements that have no others."""
        kept = np.flatnonzero(~blank)
        self.starts, self.stops = self.starts[kept], self.stops[kept]
        heads = np.concatenate(([0], np.cumsum(~blank)))[self.heads]
        filled = np.flatnonzero(np.diff(heads, append=-1))
        self.heads, self.lines, self.closed = heads[filled], self.lines[filled], self.closed[filled[:-1]]

    def _cut(self, indices: Array) -> list[str]:
        places = zip(self.starts[indices].tolist(), self.stops[indices].tolist(), strict=True)
        return [self._text[start:stop] for start, stop in places]

    def spelled(self, indices: Array) -> list[str]:
        return [word[:-1] if word[-1] in self._blanks else word for word in self._cut(indices)]


def _shapes(words: _Words) -> tuple[Array, dict[int, Shape]]:
    """For each statement, one that stands for all of its shape; and the shapes of those that may be plain."""
    names = np.flatnonzero(words.qudits == NONE)
    following = np.diff(names, append=len(words.qudits)) - 1
    firsts = np.arange(len(names) + 1) if len(names) == len(words.closed) else np.searchsorted(names, words.heads)
    counts, firsts = np.diff(firsts), firsts[:-1]
    parts = representatives((words.same[names] << 32 | following).view(np.uint64))
    same = representatives((parts[firsts] << 32 | counts << 1 | words.closed).view(np.uint64))
    for k in range(1, min(counts.max(initial=0), _MOST_NAMES)):
        longer = np.flatnonzero(counts > k)
        refine(same, longer, parts[firsts[longer] + k])
    chosen = np.flatnonzero(same == np.arange(len(same)))
    chosen = chosen[words.closed[chosen] & (counts[chosen] <= _MOST_NAMES)]
    chosen = chosen[(words.heads[chosen + 1] - words.heads[chosen] > counts[chosen]) | words.braced(chosen)]
    used = ranges(firsts[chosen], counts[chosen])
    pairs = zip(words.spelled(names[used]), following[used].tolist(), strict=True)
    shapes = {}
    for statement, count in zip(chosen.tolist(), counts[chosen].tolist(), strict=True):
        shape: Shape = ()
        for _ in range(count):
            name, qudits = next(pairs)
            shape += (name,) + (None,) * qudits
        if not any("?" in word for word in filter(None, shape)):
            shapes[statement] = shape
    return same, shapes


class Chunk:
    """The statements of `text[start:stop]`, and the rows of the plain ones.

    Statement k begins at `starts[k]` on `lines[k]`, the one before it stops at `stops[k]`, and `run_ends[k]` is the
    first from k on that is not plain. One more entry stands for the end of the chunk. No run begins before the next
    of the places `resumes`.
    """

    def __init__(
        self,
        text: str,
        start: int,
        stop: int,
        line: int,
        syntax: Syntax,
        qudit: Callable[[str], int | None],
        meaning: Callable[[Shape], Meaning | None],
        rows: Rows,
        bit_words: BitWords | None,
    ) -> None:
        words = _Words(text[start:stop].encode("ascii", "replace"), syntax, qudit, bit_words)
        same, shapes = _shapes(words)
        table, compounds = _tabulate(shapes, len(same), meaning, rows)
        actions, conditions = table[0].take(same), table[1].take(same)
        if bit_words and words.bits is not None:
            for statement, own, bits in _with_bits(words.bits, words.heads, same):
                if statement in shapes and (each := meaning(shapes[statement])):
                    bit_words.renumber(each, own, bits, actions, conditions)
        counts, lines = table[3].take(same), words.lines + line
        offsets = np.concatenate(([0], np.cumsum(counts)))
        owners = np.repeat(np.arange(len(same)), counts)
        kinds = same.take(owners)
        found = np.empty((len(owners), COLUMNS), np.intc)
        found[:, 0], found[:, 1], found[:, 2] = actions.take(owners), conditions.take(owners), lines.take(owners)
        is_qudit = words.qudits != NONE
        if not counts.all():
            is_qudit &= np.repeat(counts > 0, np.diff(words.heads))
        qudits, arities = words.qudits[np.flatnonzero(is_qudit)], table[2].take(kinds)
        odd = np.append(counts == 0, True)
        odd[owners[_fill_qudits(found, qudits, arities, rows)]] = True
        inside = np.empty(0, np.intp)
        if syntax.braces and table[1].any():
            inside = join_blocks(found, offsets, odd, conditions, table[4].take(same))
        if compounds:
            found, offsets = expand(found, offsets, qudits, arities, compounds, rows)
        breaks = np.flatnonzero(odd)
        run_ends = np.repeat(breaks, np.diff(breaks, prepend=-1))
        # No run begins within a block, as one might where a comment hides the opening from the parser.
        run_ends[inside] = inside

        self.start, self.stop = start, stop
        self.starts = _view(np.append(words.starts.take(words.heads[:-1]) + start, stop))
        self.stops = _view(np.append(start, words.stops.take(words.heads[1:] - 1) + start))
        self.resumes = _view(np.append(np.asarray(self.stops)[:-1][~odd[:-1]], stop))
        self.lines, self.run_ends = _view(lines), _view(run_ends)
        self._offsets, self._bytes = _view(offsets * found.itemsize * COLUMNS), _view(found.reshape(-1).view(np.uint8))

    def rows(self, first: int, stop: int) -> memoryview:
        """The rows of a run of plain statements."""
        return self._bytes[self._offsets[first] : self._offsets[stop]]


def _with_bits(bits: Array, heads: Array, same: Array) -> Iterator[tuple[int, Array, Array]]:
    """For each shape that names a bit: its statements, and their bits."""
    named = np.flatnonzero(bits != NONE)
    holders = np.searchsorted(heads, named, "right") - 1
    order = np.argsort(same[holders], kind="stable")
    for group in np.split(order, np.flatnonzero(np.diff(same[holders[order]])) + 1):
        yield int(same[holders[group[0]]]), holders[group], bits[named[group]]


def _tabulate(
    shapes: dict[int, Shape], size: int, meaning: Callable[[Shape], Meaning | None], rows: Rows
) -> tuple[Array, list[Compound]]:
    """For each shape: action, conditions, qudits in a row, rows, and role.

    The action `~k` stands for the compound k.
    """
    entries, compounds = {}, list[Compound]()
    for statement, shape in shapes.items():
        found, count = meaning(shape), shape.count(None)
        if isinstance(found, Brace):
            entries[statement] = 0, rows.conditions(found.conditions), 0, 0, BRACE
        elif isinstance(found, Plain) and found.arity and not count % found.arity:
            role = WRITER if isinstance(found.action, Measurement) else ORDINARY
            entries[statement] = *rows.head(found.action, found.conditions), found.arity, count // found.arity, role
        elif isinstance(found, Compound) and found.arity == count:
            entries[statement] = ~len(compounds), rows.conditions(found.conditions), count, 1, ORDINARY
            compounds.append(found)
    table = np.zeros((5, size), np.intc)
    table[:, list(entries)] = np.array(list(entries.values()), np.intc).reshape(-1, 5).T
    return table, compounds


def _view(values: Array) -> memoryview:
    """Reading one entry of a view is several times quicker than of an array."""
    return values.data


def _fill_qudits(found: Array, qudits: Array, arities: Array, rows: Rows) -> Array:
    """Deal the qudits out to the rows. Returns the rows that have a qudit twice."""
    places = np.cumsum(arities) - arities
    a = qudits.take(places)
    b, c = (np.where(arities > k, qudits.take(places + k, mode="clip"), NONE) for k in (1, 2))
    found[:, FIRST], found[:, FIRST + 1], found[:, FIRST + 2] = a, b, c
    repeats = (a == b) | (a == c) | ((b == c) & (c != NONE))
    if len(wide := np.flatnonzero(arities > 3)):
        listed = qudits.tolist()
        groups = [listed[at : at + n] for at, n in zip(places[wide].tolist(), arities[wide].tolist(), strict=True)]
        found[wide, FIRST:] = list(map(rows.tail, groups))
        repeats[wide] = [len(set(group)) < len(group) for group in groups]
    return np.flatnonzero(repeats)
