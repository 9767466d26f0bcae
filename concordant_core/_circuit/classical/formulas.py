"""The formula of a phase oracle: logic with one output, whose digits are qubits."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from functools import reduce

from concordant_core._circuit.classical.logic import FALSE, TRUE, Literal, Logic, LogicBuilder
from concordant_core._numbers.reading.parsing import TokenStream

ALWAYS = Logic((), (TRUE,))
_TOKEN = re.compile(r"\w+|\S")


def summands(builder: LogicBuilder, literals: Iterable[Literal]) -> list[Literal]:
    """The XOR of the literals as terms that are no XORs, without those that cancel. `TRUE` is one if it is negated."""
    odd, pending = set[Literal](), list(literals)
    while pending:
        operator, left, right = builder.nodes[(literal := pending.pop()) >> 1]
        if operator == "xor":
            pending += left ^ literal & 1, right
        else:
            odd ^= {literal & ~1, literal & 1}
    return sorted(odd - {FALSE})


def parity(builder: LogicBuilder, literals: Iterable[Literal]) -> Literal:
    """The XOR of the literals, in one form whatever their order."""
    return reduce(builder.xor, summands(builder, literals), FALSE)


def substitute(formula: Logic, values: Mapping[int, int]) -> Logic:
    """The formula with some qubits fixed, and the constants folded away."""
    if not values:
        return formula
    builder = LogicBuilder()
    found = builder.include(
        formula, lambda q, value: int(values[q] == value) if q in values else builder.test(q, value)
    )
    return builder.finish([parity(builder, [found[formula.outputs[0]]])])


def parse_formula(source: str, controls: Iterable[tuple[int, int]] = ()) -> tuple[Logic, tuple[int, ...]]:
    """Read `qN`, `~ & ^ |` (binding in that order) and brackets. Also returns the qubits named.

    The formula is 0 unless each of the `controls`, a qubit and a value, is met.
    """
    tokens, builder = TokenStream(source, _TOKEN), LogicBuilder()
    named: set[int] = set()

    def chain(level: int) -> Literal:
        if level == 3:
            return factor()
        parts = [chain(level + 1)]
        while tokens.accept("|^&"[level]):
            parts.append(chain(level + 1))
        if len(parts) == 1:
            return parts[0]
        if level == 0:
            return builder.any_of(parts)
        return parity(builder, parts) if level == 1 else builder.every(parts)

    def factor() -> Literal:
        with tokens:
            if tokens.accept("~"):
                return factor() ^ 1
            if tokens.accept("("):
                inside = chain(0)
                tokens.expect(")")
                return inside
        if not re.fullmatch(r"q[0-9]{1,18}", tokens.next):
            raise tokens.unexpected("a qubit such as q0")
        named.add(qubit := int(tokens.take()[1:]))
        return builder.test(qubit, 1)

    formula = builder.every([chain(0), *(builder.test(qubit, 1) ^ value ^ 1 for qubit, value in controls)])
    tokens.expect("")
    return builder.finish([formula]), tuple(sorted(named))
