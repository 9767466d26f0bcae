"""OpenQASM's expressions: their trees, and their exact values."""

from __future__ import annotations

import operator
import re
from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from concordant_backends.readers.qasm.tokens import Tokens, is_name
from concordant_core import InputError
from concordant_core.interfaces.readers import Quantity, quoted

# OpenQASM 3 has integers; in OpenQASM 2 every number is real.
Value: TypeAlias = int | Quantity


class Node(NamedTuple):
    """`kind` is `value`, `name`, `index`, `range`, `set`, `call`, `unary` or `chain`.

    A chain is a run of operands of one precedence, with the operators between them in `text`.
    """

    kind: str
    text: tuple[str, ...] = ()
    parts: tuple[Node, ...] = ()
    value: Value = 0


EMPTY = Node("empty")
_LEVELS = (
    ("||",),
    ("&&",),
    ("|",),
    ("^",),
    ("&",),
    ("==", "!="),
    ("<", "<=", ">", ">="),
    ("<<", ">>"),
    ("+", "-"),
    ("*", "/", "%"),
)
_LEVEL = {symbol: level for level, symbols in enumerate(_LEVELS) for symbol in symbols}
_LEVEL_2 = {symbol: _LEVEL[symbol] for symbol in "+-*/"}
_CASTS = ("int", "uint", "float", "angle", "bool")
_PI = Quantity.constant("pi")
CONSTANTS: dict[str, Value] = {"pi": _PI, "π": _PI, "tau": _PI + _PI, "τ": _PI + _PI, "true": 1, "false": 0}


def parse(tokens: Tokens, version: int, lowest: int = 0) -> Node:
    levels = _LEVEL if version == 3 else _LEVEL_2
    node = _unary(tokens, version)
    while (level := levels.get(tokens.next, -1)) >= lowest:
        symbols, parts = [], [node]
        while levels.get(tokens.next) == level:
            symbols.append(tokens.take())
            parts.append(parse(tokens, version, level + 1))
        node = Node("chain", tuple(symbols), tuple(parts))
    return node


def parse_list(tokens: Tokens, version: int, closing: str) -> tuple[Node, ...]:
    parts = []
    while not tokens.accept(closing):
        parts.append(parse(tokens, version))
        if tokens.next != closing:
            tokens.expect(",")
    return tuple(parts)


def parse_selection(tokens: Tokens, version: int) -> Node:
    """What stands in square brackets: an index, a range `start:step:stop`, or a set."""
    if version == 3 and tokens.accept("{"):
        node = Node("set", parts=parse_list(tokens, version, "}"))
    else:
        parts = [EMPTY if tokens.next == ":" and version == 3 else parse(tokens, version)]
        while version == 3 and len(parts) < 3 and tokens.accept(":"):
            parts.append(EMPTY if tokens.next in (":", "]") else parse(tokens, version))
        node = (
            parts[0]
            if len(parts) == 1
            else Node("range", parts=(parts[0], parts[1] if len(parts) == 3 else EMPTY, parts[-1]))
        )
    tokens.expect("]")
    return node


def parse_operand(tokens: Tokens, version: int) -> Node:
    name = tokens.take() if tokens.next.startswith("$") and version == 3 else tokens.name()
    if tokens.accept("["):
        return Node("index", (name,), (parse_selection(tokens, version),))
    return Node("name", (name,))


def _unary(tokens: Tokens, version: int) -> Node:
    with tokens:
        if tokens.next in ("-", "+") or (tokens.next in ("!", "~") and version == 3):
            return Node("unary", (tokens.take(),), (_unary(tokens, version),))
        node = _atom(tokens, version)
        if tokens.accept("**" if version == 3 else "^"):
            return Node("chain", ("**",), (node, _unary(tokens, version)))
        return node


@lru_cache(maxsize=4096)
def _whole_real(digits: str) -> Quantity:
    return Quantity.of(int(digits))


def _atom(tokens: Tokens, version: int) -> Node:
    token = tokens.next
    if len(token) < 19 and token.isdigit() and token.isascii():
        return Node("value", value=int(tokens.take()) if version == 3 else _whole_real(tokens.take()))
    if tokens.accept("("):
        node = parse(tokens, version)
        tokens.expect(")")
        return node
    if is_name(token):
        node = parse_operand(tokens, version)
        if tokens.next == "(" and (node.kind == "name" or token in _CASTS):
            tokens.take()
            return Node("call", (token,), (*parse_list(tokens, version, ")"), *node.parts))
        return node
    plain = token.replace("_", "") if version == 3 else token
    if version == 3 and re.fullmatch(
        r'"[01]{1,9999}"|0[bB][01]{1,9999}|0[xX][0-9a-fA-F]{1,2000}|0o[0-7]{1,2000}', plain
    ):
        value: Value = int(plain[1:-1], 2) if plain[0] == '"' else int(plain, 0)
    elif re.fullmatch(r"([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?", plain):
        value = Quantity.decimal(plain)
        if version == 3 and plain.isdigit():
            value = whole(value, "a number")
    else:
        raise tokens.unexpected("a number or a name")
    tokens.take()
    return Node("value", value=value)


def walk(node: Node) -> Iterator[Node]:
    yield node
    for part in node.parts:
        yield from walk(part)


def names(node: Node) -> set[str]:
    return {part.text[0] for part in walk(node) if part.kind in ("name", "index")}


def real(value: Value) -> Quantity:
    return Quantity.of(value) if isinstance(value, int) else value


def whole(value: Value, what: str) -> int:
    number = value if isinstance(value, int) else value.fraction(what)
    if number.denominator != 1:
        raise InputError(f"{what} must be a whole number")
    return int(number)


_REAL: dict[str, Callable[[Quantity, Quantity], Quantity]] = {
    "+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv, "**": operator.pow,
}  # fmt: skip
_ORDER = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_WHOLE: dict[str, Callable[[int, int], int]] = {
    "+": operator.add, "-": operator.sub, "&": operator.and_, "|": operator.or_, "^": operator.xor,
    "&&": lambda a, b: int(bool(a and b)), "||": lambda a, b: int(bool(a or b)),
}  # fmt: skip


def evaluate(node: Node, scope: Mapping[str, Value], notes: list[str]) -> Value:
    kind, text, parts, value = node
    if kind == "value":
        return value
    if kind == "name":
        found = scope.get(text[0], CONSTANTS.get(text[0]))
        if found is None:
            raise InputError(f"{quoted(text[0])} is not a known constant")
        return found
    if kind not in ("unary", "call", "chain") or not parts:
        raise InputError(f"{quoted(text[0]) if text else 'a range or set'} cannot be used as a number here")
    value, *others = (evaluate(part, scope, notes) for part in parts)
    if kind == "call":
        return _call(text[0], value, others)
    if kind == "unary":
        if text[0] == "~":
            raise InputError("the operator ~ is not supported on numbers")
        return -value if text[0] == "-" else value if text[0] == "+" else int(not whole(value, "the operand of !"))
    for symbol, other in zip(text, others, strict=True):
        value = _binary(symbol, value, other, notes)
    return value


def _call(function: str, value: Value, others: list[Value]) -> Value:
    if function in _CASTS and len(others) < 2:
        return convert(function, whole(others[0], "a width") if others else None, value)
    if others:
        raise InputError(f"the function {quoted(function)} is not supported with {len(others) + 1} arguments")
    return real(value).apply("ln" if function == "log" else function)


def convert(kind: str, width: int | None, value: Value) -> Value:
    """A value as one of OpenQASM 3's types. Nothing is rounded or wrapped: what would be is refused."""
    if kind == "float":
        return real(value)
    if kind == "angle":
        angle = real(value).angle()
        if (
            angle.radians
            or not 0 <= angle.half_turns < 2
            or (width and (angle.half_turns * 2 ** min(width - 1, 999)).denominator > 1)
        ):
            raise InputError("an angle type would round or wrap this value, which is not supported; use float")
        return real(value)
    if kind == "bool":
        return int(bool(real(value).fraction("a truth value")))
    number = int(real(value).fraction("an integer"))
    if (kind == "uint" and number < 0) or (
        width and (~number if number < 0 else number).bit_length() > width - (kind == "int")
    ):
        raise InputError(f"the value does not fit in this {kind}, and wrapping is not supported")
    return number


def _binary(symbol: str, left: Value, right: Value, notes: list[str]) -> Value:
    if symbol in _ORDER:
        return int(_ORDER[symbol](real(left).fraction("a compared value"), real(right).fraction("a compared value")))
    if not isinstance(left, int) or not isinstance(right, int) or (symbol == "**" and right < 0):
        if symbol not in _REAL:
            raise InputError(f"the operator {symbol} needs integers")
        return _REAL[symbol](real(left), real(right))
    if symbol in _WHOLE:
        return _WHOLE[symbol](left, right)
    if symbol in ("<<", ">>"):
        power = whole(Quantity.of(2) ** Quantity.of(right), "a power of two for a shift")
        return whole(real(left * power), "a number") if symbol == "<<" else left // power
    if symbol in ("*", "**"):
        return whole(_REAL[symbol](real(left), real(right)), "a number")
    quotient = int((real(left) / real(right)).fraction("a quotient"))
    if symbol == "/" and quotient * right != left and len(notes) < 20 and max(abs(left), abs(right)) < 10**99:
        note = f"{left}/{right} is integer division and gives {quotient}; write {left}.0/{right} for the fraction"
        if note not in notes:
            notes.append(note)
    return quotient if symbol == "/" else left - quotient * right
