"""The grammar of events and claims: Python's integer expressions, over registers. Text is never evaluated."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from decimal import Decimal
from typing import NamedTuple, TypeAlias

from concordant_core._base.errors import InputError, quoted
from concordant_core._base.limits import active_limits
from concordant_core._base.wording import some
from concordant_core._circuit.classical.expressions import Expression, Operand


class Digits(NamedTuple):
    """Some digits of a register, the first lowest: at the start of the circuit if `old`, or else at its end."""

    register: str
    positions: Sequence[int]
    old: bool


# Gives the classical bits that hold these digits, or raises an `InputError` that says why there are none.
Resolver: TypeAlias = Callable[[Digits], Sequence[int]]

# Any register can be named in quotes. A backslash there keeps the character after it.
QUOTED_NAME = r""""(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'"""
_TOKEN = re.compile(rf"{QUOTED_NAME}|[0-9][\w.]*|\w+|\*\*|//|<<|>>|[=!<>]=|&&|\|\||\S")
_DECIMAL = re.compile(r"0+|[1-9](?:_?[0-9])*")
_PREFIXED = re.compile(r"0(?:x(?:_?[0-9a-f])+|o(?:_?[0-7])+|b(?:_?[01])+)", re.IGNORECASE)
_NAME_THEN_INDEX = re.compile(rf"\(\s*(?:(?![0-9])\w+|{QUOTED_NAME})\s*\)\s*\[")
_KEYWORDS = ("and", "or", "not", "if", "else")
_TRUTHS = {"False": 0, "True": 1}
_INSTEAD = {"=": "==", "&&": "and", "||": "or", "!": "not", "/": "//"}

# How tightly each operator binds, as in Python.
_IF, _OR, _AND, _NOT, _COMPARISON, _BIT_OR, _XOR, _BIT_AND, _SHIFT, _SUM, _PRODUCT, _SIGN, _POWER = range(13)
_BINDING = {
    "if": _IF, "or": _OR, "and": _AND, **dict.fromkeys(("==", "!=", "<", "<=", ">", ">="), _COMPARISON),
    "|": _BIT_OR, "^": _XOR, "&": _BIT_AND, "<<": _SHIFT, ">>": _SHIFT, "+": _SUM, "-": _SUM,
    "*": _PRODUCT, "//": _PRODUCT, "%": _PRODUCT, "**": _POWER,
}  # fmt: skip


def parse_expression(text: str, sizes: Mapping[str, int], resolve: Resolver, source: str) -> Operand:
    """Read an expression in the registers that have these `sizes`.

    An error names `source`, such as `--event`, and the line and column in the text.
    """
    if not isinstance(text, str):
        raise InputError(f"an expression must be text, not {quoted(text)}", source)
    parser = _Parser(text, sizes, resolve, source)
    try:
        return parser.whole()
    except RecursionError:
        raise InputError("the expression is nested too deeply", source) from None


def _is_plain(name: str) -> bool:
    return name.isidentifier() and name not in _KEYWORDS


class _Token(NamedTuple):
    text: str
    start: int

    def is_quoted(self) -> bool:
        return len(self.text) > 1 and self.text[0] in "\"'"

    def as_name(self) -> str:
        return re.sub(r"\\(.)", r"\1", self.text[1:-1]) if self.is_quoted() else self.text


class _Parser:
    def __init__(self, text: str, sizes: Mapping[str, int], resolve: Resolver, source: str) -> None:
        self._text, self._sizes, self._resolve, self._source = text, sizes, resolve, source
        self._tokens = (_Token(match[0], match.start()) for match in _TOKEN.finditer(text))
        self._end = _Token("", len(text))
        self._next = next(self._tokens, self._end)
        self._depth = self._size = 0
        self._old = False

    def whole(self) -> Operand:
        value = self._expression()
        if self._next.text:
            raise self._unexpected("an operator or the end")
        return value

    def _expression(self, weakest: int = _IF) -> Operand:
        """An operand, and all the operators after it that bind at least as tightly as `weakest`."""
        value = self._operand(weakest)
        while (binding := _BINDING.get(self._next.text, -1)) >= weakest:
            if binding == _COMPARISON:
                value = self._comparisons(value)
                continue
            operator = self._take()
            if binding == _IF:
                test = self._expression(_OR)
                self._expect("else")
                value = self._apply(operator, test, value, self._nested(_IF))
            else:
                right = self._nested(_SIGN) if binding == _POWER else self._expression(binding + 1)
                value = self._apply(operator, value, right)
        return value

    def _nested(self, weakest: int = _IF) -> Operand:
        self._depth += 1
        with self._blaming(self._next):
            active_limits().check("nesting", self._depth, "the depth of an expression")
        value = self._expression(weakest)
        self._depth -= 1
        return value

    def _comparisons(self, left: Operand) -> Operand:
        """`a < b < c` is `a < b and b < c`."""
        every: Operand | None = None
        while _BINDING.get(self._next.text) == _COMPARISON:
            operator, right = self._take(), self._expression(_BIT_OR)
            test, left = self._apply(operator, left, right), right
            every = test if every is None else Expression.apply("and", every, test)
        assert every is not None
        return every

    def _operand(self, weakest: int) -> Operand:
        text = self._next.text
        if text == "not" and weakest <= _NOT:
            return self._apply(self._take(), self._nested(_NOT))
        if text == "~":
            return self._apply(self._take(), self._nested(_SIGN))
        if text in ("+", "-"):
            return self._apply(self._take(), 0, self._nested(_SIGN))
        if text == "(":
            return self._bracketed()
        if text[:1].isascii() and text[:1].isdigit():
            return self._number(self._take())
        if self._next.is_quoted():
            return self._register(self._take())
        if not _is_plain(text):
            raise self._unexpected("a number, a register or '('")
        name = self._take()
        if self._next.text == "(":
            return self._call(name)
        return _TRUTHS[text] if text in _TRUTHS and text not in self._sizes else self._register(name)

    def _bracketed(self) -> Operand:
        self._expect("(")
        value = self._nested()
        self._expect(")")
        return value

    def _number(self, token: _Token) -> int:
        with self._blaming(token):
            active_limits().check("digits", len(token.text), "the number of digits")
            if _PREFIXED.fullmatch(token.text):
                return int(token.text, 0)
            if not _DECIMAL.fullmatch(token.text):
                raise InputError(f"{quoted(token.text)} is not a whole number such as 12, 0xff or 0b101")
        # `int` refuses long decimal text.
        return int(Decimal(token.text))

    def _call(self, name: _Token) -> Operand:
        if name.text == "popcount":
            return self._apply(name, self._bracketed())
        if name.text != "old":
            raise self._error(f"there is no function {quoted(name.text)}; there are old and popcount", name)
        outer, self._old = self._old, True
        # `old(b)[3]` means `old(b[3])`, and reads no other digit.
        if _NAME_THEN_INDEX.match(self._text, self._next.start):
            _, register, _ = self._take(), self._take(), self._take()
            value = self._register(register)
        else:
            value = self._bracketed()
        self._old = outer
        return value

    def _register(self, token: _Token) -> Operand:
        if (name := token.as_name()) not in self._sizes:
            names = [each if _is_plain(each) else quoted(each) for each in self._sizes]
            known = f"there are {some(names)}" if names else "the circuit has none"
            raise self._error(f"no register is called {quoted(name)}; {known}", token)
        positions = range(self._sizes[name])
        while self._next.text == "[":
            positions = self._indexed(positions)
        self._spend(len(positions), token)
        with self._blaming(token):
            return Expression.of_bits(self._resolve(Digits(name, positions, self._old)))

    def _indexed(self, positions: range) -> range:
        bracket, bounds = self._take(), [self._bound()]
        while self._next.text == ":" and len(bounds) < 3:
            self._take()
            bounds.append(self._bound())
        if bounds == [None]:
            raise self._unexpected("an index")
        self._expect("]")
        if len(bounds) == 1 and (index := bounds[0]) is not None:
            if not -len(positions) <= index < len(positions):
                raise self._error(f"the index is out of range: the register has size {len(positions)}", bracket)
            return range(positions[index], positions[index] + 1)
        if bounds[2:] == [0] or not positions[slice(*bounds)]:
            raise self._error(f"the slice holds none of the register's {len(positions)} digits", bracket)
        return positions[slice(*bounds)]

    def _bound(self) -> int | None:
        if (first := self._next).text in (":", "]"):
            return None
        value = self._nested()
        if not isinstance(value, int):
            raise self._error("an index must be a constant; for a digit that varies, write (b >> k) & 1", first)
        return value

    def _apply(self, operator: _Token, *operands: Operand) -> Operand:
        with self._blaming(operator):
            value = Expression.apply(operator.text, *operands)
        self._spend(value.bit_length() // 64 if isinstance(value, int) else 0, operator)
        return value

    def _spend(self, size: int, token: _Token) -> None:
        self._size += size
        with self._blaming(token):
            active_limits().check("expression", self._size, "the size of this expression")

    def _take(self) -> _Token:
        taken, self._next = self._next, next(self._tokens, self._end)
        self._spend(1, taken)
        return taken

    def _expect(self, text: str) -> None:
        if self._next.text != text:
            raise self._unexpected(quoted(text))
        self._take()

    def _unexpected(self, wanted: str) -> InputError:
        text = self._next.text
        hint = f"; write {quoted(_INSTEAD[text])}" if text in _INSTEAD else ""
        return self._error(f"expected {wanted} but found {quoted(text) if text else 'the end'}{hint}", self._next)

    def _error(self, message: str, token: _Token) -> InputError:
        bare = re.sub(QUOTED_NAME, "", self._text)
        if name := next((name for name in self._sizes if not _is_plain(name) and name in bare), None):
            message += f"; to name the register {quoted(name)}, put it in quotes"
        return self._placed(InputError(message), token)

    def _placed(self, error: InputError, token: _Token) -> InputError:
        line = self._text.count("\n", 0, token.start) + 1
        return error.at(self._source, line, token.start - self._text.rfind("\n", 0, token.start))

    @contextmanager
    def _blaming(self, token: _Token) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise self._placed(error, token) from None
