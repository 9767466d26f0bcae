"""JSON whose top-level values, and the items of its lists, know their lines. Fractional decimals stay as text."""

from __future__ import annotations

import json
import re
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from concordant_core import InputError, LimitError
from concordant_core.interfaces.readers import quoted

_SPACE = re.compile(r"[ \t\n]*")


def _no_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        twice = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise InputError(f"the key {quoted(twice)} is given twice")
    return found


def _no_constant(name: str) -> None:
    raise InputError(f"{name} is not a number")


def _decimal(text: str) -> int | str:
    """Many writers of JSON have one type of number, and spell a whole one as `2.0` or `2e0`."""
    if re.fullmatch(r"-?[0-9]{1,18}(\.[0-9]{1,30})?([eE]\+?0?1?[0-9])?", text) and Fraction(text).denominator == 1:
        return int(Fraction(text))
    return text


_DECODER = json.JSONDecoder(
    object_pairs_hook=_no_repeats,
    parse_float=_decimal,
    parse_int=lambda digits: int(digits) if len(digits) < 1000 else digits,
    parse_constant=_no_constant,
)


class JsonText:
    def __init__(self, text: str) -> None:
        self._text, self._at, self._counted, self._line = text, 0, 0, 1

    def line(self) -> int:
        """The line of the next token."""
        self.peek()
        self._line += self._text.count("\n", self._counted, self._at)
        self._counted = self._at
        return self._line

    def peek(self) -> str:
        space = _SPACE.match(self._text, self._at)
        self._at = space.end() if space else self._at
        return self._text[self._at : self._at + 1]

    def expect(self, symbol: str) -> None:
        if self.peek() != symbol:
            column = self._at - self._text.rfind("\n", 0, self._at)
            wanted = f"{symbol!r}" if symbol else "the end of the file"
            raise InputError(f"not valid JSON: expected {wanted}", "", self.line(), column)
        self._at += 1

    def value(self) -> Any:
        line = self.line()
        try:
            value, self._at = _DECODER.raw_decode(self._text, self._at)
        except json.JSONDecodeError as error:
            raise InputError(f"not valid JSON: {error.msg}", "", error.lineno, error.colno) from None
        except RecursionError:
            raise LimitError("the JSON is past the limit on nesting", "", line) from None
        except InputError as error:
            raise error.at("", line) from None
        return value

    def items(self, brackets: str) -> Iterator[int]:
        """Step through a list or an object. The caller reads each item; this gives its line."""
        self.expect(brackets[0])
        if self.peek() != brackets[1]:
            yield self.line()
            while self.peek() == ",":
                self._at += 1
                yield self.line()
        self.expect(brackets[1])
