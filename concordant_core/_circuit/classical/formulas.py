"""Boolean functions of qubits, kept symbolic."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple, TypeAlias

from concordant_core._numbers.reading.parsing import TokenStream


class Compound(NamedTuple):
    """`and` or `xor` of the parts, negated or not. With no parts these are 1 and 0."""

    operator: str
    parts: tuple[Formula, ...]
    negated: bool = False


class Variable(NamedTuple):
    qubit: int
    negated: bool = False


Formula: TypeAlias = Variable | Compound
FALSE, TRUE = Compound("xor", ()), Compound("xor", (), True)

_TOKEN = re.compile(r"\w+|\S")


def negation(formula: Formula) -> Formula:
    return formula._replace(negated=not formula.negated)


def conjunction(parts: Iterable[Formula]) -> Formula:
    kept = tuple(dict.fromkeys(part for part in parts if part != TRUE))
    if FALSE in kept:
        return FALSE
    return TRUE if not kept else kept[0] if len(kept) == 1 else Compound("and", kept)


def parity(parts: Iterable[Formula]) -> Formula:
    odd: dict[Formula, None] = {}
    negated = False
    for part in parts:
        negated ^= part.negated
        for term in (
            part.parts if isinstance(part, Compound) and part.operator == "xor" else [part._replace(negated=False)]
        ):
            if term in odd:
                del odd[term]
            else:
                odd[term] = None
    plain = next(iter(odd)) if len(odd) == 1 else Compound("xor", tuple(odd))
    return negation(plain) if negated else plain


def substitute(formula: Formula, values: Mapping[int, int]) -> Formula:
    """The formula with some qubits fixed, and the constants folded away."""
    if isinstance(formula, Variable):
        value = values.get(formula.qubit)
        return formula if value is None else TRUE if value != formula.negated else FALSE
    parts = [substitute(part, values) for part in formula.parts]
    plain = conjunction(parts) if formula.operator == "and" else parity(parts)
    return negation(plain) if formula.negated else plain


def variables(formula: Formula) -> set[int]:
    if isinstance(formula, Variable):
        return {formula.qubit}
    return set().union(*map(variables, formula.parts))


def parse_formula(source: str) -> tuple[Formula, tuple[int, ...]]:
    """Read `qN`, `~ & ^ |` (binding in that order) and brackets. Also returns the qubits named."""
    tokens = TokenStream(source, _TOKEN)
    named: set[int] = set()

    def chain(level: int) -> Formula:
        if level == 3:
            return factor()
        parts = [chain(level + 1)]
        while tokens.accept("|^&"[level]):
            parts.append(chain(level + 1))
        if len(parts) == 1:
            return parts[0]
        if level == 0:
            return negation(conjunction(map(negation, parts)))
        return parity(parts) if level == 1 else conjunction(parts)

    def factor() -> Formula:
        with tokens:
            if tokens.accept("~"):
                return negation(factor())
            if tokens.accept("("):
                inside = chain(0)
                tokens.expect(")")
                return inside
        if not re.fullmatch(r"q[0-9]{1,18}", tokens.next):
            raise tokens.unexpected("a qubit such as q0")
        named.add(qubit := int(tokens.take()[1:]))
        return Variable(qubit)

    formula = chain(0)
    tokens.expect("")
    return formula, tuple(sorted(named))
