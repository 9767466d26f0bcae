"""What a format tells the scanner."""

from __future__ import annotations

from typing import NamedTuple, TypeAlias

from concordant_core.interfaces.readers import Action, Condition

# The words of a statement, with `None` for each qudit: `("CZ", None, None, "if", "b3")` or `("u2(0, pi)", None)`.
# The first word is never a qudit, and nothing splits a word between round brackets.
Shape: TypeAlias = tuple[str | None, ...]


class Plain(NamedTuple):
    """A statement that applies `action` to its qudits as they are written, in groups of `arity`."""

    action: Action
    arity: int
    conditions: tuple[Condition, ...] = ()


class Syntax(NamedTuple):
    """`spaces` part words, and `end` closes a statement, which must lie on one line to be plain.

    If there is a `comma`, a qudit has that or the end straight after it. Other words keep theirs, as in `c[0];`.
    """

    spaces: str = " \t"
    comma: str = ""
    end: str = "\n"


LINES, STATEMENTS = Syntax(), Syntax(comma=",", end=";")
