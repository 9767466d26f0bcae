"""OpenQASM's tokens, read one at a time from any position."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import TypeVar

from concordant_core import InputError
from concordant_core.interfaces.readers import Source, quoted

Item = TypeVar("Item")
SPACE = r"(?:\s++|//[^\n]*+|/\*.*?\*/)*+"
_TOKEN = re.compile(
    SPACE
    + r"((?:[0-9][0-9_]*\.?[0-9_]*|\.[0-9][0-9_]*)(?:[eE][-+]?[0-9]+)?\w*|[^\W\d]\w*|\$[0-9]+|\"[^\"\n]*\"|'[^'\n]*'"
    r"|->|==|!=|<=|>=|&&|\|\||\*\*|\+\+|<<|>>|/\*|.|\Z)",
    re.S,
)


def is_name(token: str) -> bool:
    return token[:1].isalpha() or token[:1] == "_"


class Tokens:
    """`next` is the coming token, empty at the end; it starts at `start`, on `line`."""

    def __init__(self, source: Source) -> None:
        self.source, self.text = source, source.text
        self.next, self.start, self.line = "", 0, 1
        self._end = self._depth = 0
        self.take()

    def jump(self, position: int, line: int) -> None:
        """Go on from a position that is on this line."""
        self.start, self._end, self.line = position, position, line
        self.take()

    def take(self) -> str:
        match = _TOKEN.match(self.text, self._end)
        assert match is not None
        self.line += self.text.count("\n", self.start, match.start(1))
        taken, self.next, self.start, self._end = self.next, match[1], match.start(1), match.end()
        if self.next == "/*":
            raise self.error("this comment has no end")
        return taken

    def take_line(self) -> str:
        """The text up to the end of the line."""
        start, end = self.start, self.text.find("\n", self.start)
        self.jump(end := len(self.text) if end < 0 else end, self.line)
        return self.text[start:end].strip()

    def skip_brackets(self, opening: str, closing: str) -> list[str]:
        """Go past the closing bracket, and give the tokens up to it."""
        self.expect(opening)
        depth, skipped = 1, []
        while depth:
            if not self.next:
                raise self.unexpected(repr(closing))
            skipped.append(self.take())
            depth += {opening: 1, closing: -1}.get(skipped[-1], 0)
        return skipped

    def accept(self, token: str) -> bool:
        return self.next == token and bool(self.take())

    def expect(self, token: str) -> None:
        if not self.accept(token):
            raise self.unexpected(repr(token))

    def name(self) -> str:
        if not is_name(self.next):
            raise self.unexpected("a name")
        return self.take()

    def listed(self, item: Callable[[], Item], closing: str) -> tuple[Item, ...]:
        """Go past the closing token, and give the items between the commas up to it."""
        items = []
        while not self.accept(closing):
            items.append(item())
            if self.next != closing:
                self.expect(",")
        return tuple(items)

    def column(self, position: int) -> int:
        return position - self.text.rfind("\n", 0, position)

    def error(self, message: str) -> InputError:
        return InputError(message, self.source.name, self.line, self.column(self.start))

    def unexpected(self, wanted: str) -> InputError:
        return self.error(f"expected {wanted} but found {quoted(self.next) if self.next else 'the end of the file'}")

    def __enter__(self) -> None:
        """One level deeper, within the limit on nesting."""
        self._depth += 1
        self.source.limits.check("nesting", self._depth, "the depth of brackets and blocks")

    def __exit__(self, *_: object) -> None:
        self._depth -= 1
