"""The grammar of OpenQASM's expressions."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from concordant_backends.readers.qasm.reals import IMAGINARY
from concordant_backends.readers.qasm.tokens import Tokens, is_name
from concordant_backends.readers.qasm.values import DURATION, FLOAT, INT, Type, Value, real, whole
from concordant_core.interfaces.readers import Quantity


class Node(NamedTuple):
    """A part of an expression.

    `kind` is `value`, `name`, `index`, `item`, `range`, `set`, `call`, `cast`, `unary`, `chain`, `measure` or `join`.
    An index selects from a name, and an item from any other expression. A cast has a type, which is a name or an index,
    and an operand. A chain is a run of operands of one precedence, with the operators between them in `text`. A join
    has the registers of an alias.
    """

    kind: str
    text: tuple[str, ...] = ()
    parts: tuple[Node, ...] = ()
    value: Value = Value(INT, 0)


EMPTY = Node("empty")
TYPES = ("bit", "int", "uint", "float", "angle", "bool", "complex", "duration", "stretch")
_LEVELS = ("||", "&&", "|", "^", "&", "== !=", "< <= > >=", "<< >>", "+ -", "* / %")
_LEVEL = {symbol: level for level, symbols in enumerate(_LEVELS) for symbol in symbols.split()}
_LEVEL_2 = {symbol: _LEVEL[symbol] for symbol in "+-*/"}
_PATTERN = re.compile(r"0[bB][01]{1,9999}|0[xX][0-9a-fA-F]{1,2000}|0o[0-7]{1,2000}")
_DECIMAL = re.compile(r"((?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)(\w*)")
_TIMES = ("dt", "ns", "us", "µs", "μs", "ms", "s")


def parse(tokens: Tokens, version: int, lowest: int = 0) -> Node:
    levels = _LEVEL if version == 3 else _LEVEL_2
    node = _unary(tokens, version)
    while (level := levels.get(tokens.next, -1)) >= lowest:
        symbols, parts = [], [node]
        while levels.get(tokens.next) == level:
            symbol = tokens.take()
            symbols.append("/." if (symbol, version) == ("/", 2) else symbol)
            parts.append(parse(tokens, version, level + 1))
        node = Node("chain", tuple(symbols), tuple(parts))
    return node


def parse_list(tokens: Tokens, version: int, closing: str) -> tuple[Node, ...]:
    return tokens.listed(lambda: parse(tokens, version), closing)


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
        if version == 3 and tokens.accept("["):
            node = Node("item", parts=(node, parse_selection(tokens, version)))
        if tokens.accept("**" if version == 3 else "^"):
            return Node("chain", ("**",), (node, _unary(tokens, version)))
        return node


def _atom(tokens: Tokens, version: int) -> Node:
    token = tokens.next
    if tokens.accept("("):
        node = parse(tokens, version)
        tokens.expect(")")
        return node
    if version == 3 and tokens.accept("durationof"):
        tokens.skip_brackets("(", ")")
        return Node("value", value=Value(DURATION, 0))
    if not is_name(token) and not token.startswith("$"):
        return Node("value", value=_literal(tokens, version))
    node = parse_operand(tokens, version)
    if token in TYPES and version == 3 and tokens.accept("("):
        node = Node("cast", parts=(node, parse(tokens, version)))
        tokens.expect(")")
    elif node.kind == "name" and tokens.accept("("):
        node = Node("call", (token,), parse_list(tokens, version, ")"))
    return node


def _literal(tokens: Tokens, version: int) -> Value:
    plain, unit = tokens.next.replace("_", "") if version == 3 else tokens.next, ""
    if len(plain) < 19 and plain.isdigit() and plain.isascii():
        value = Value(INT, int(plain))
    elif version == 3 and re.fullmatch(r'"[01]{1,9999}"', plain):
        value = Value(Type("bit", len(plain) - 2), int(plain[1:-1], 2))
    elif version == 3 and _PATTERN.fullmatch(plain):
        value = Value(INT, int(plain, 0))
    # Qiskit writes the amplitudes of `initialize` in version 2 as Python does.
    elif (match := _DECIMAL.fullmatch(plain)) and match[2] in (("", "im", *_TIMES) if version == 3 else ("", "j")):
        value, unit = Value(FLOAT, Quantity.decimal(match[1])), match[2]
        if plain.isdigit():
            value = Value(INT, whole(value, "a number"))
    else:
        raise tokens.unexpected("a number or a name")
    line = tokens.line
    tokens.take()
    if version == 3 and not unit and tokens.next in ("im", *_TIMES) and tokens.line == line:
        unit = tokens.take()
    if unit in ("im", "j"):
        return Value(FLOAT, real(value) * IMAGINARY)
    return Value(DURATION, 0) if unit else value


def walk(node: Node) -> Iterator[Node]:
    yield node
    for part in node.parts:
        yield from walk(part)


def names(node: Node) -> set[str]:
    return {part.text[0] for part in walk(node) if part.kind in ("name", "index")}
