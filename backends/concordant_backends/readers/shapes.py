"""What a format tells the scanner."""

from __future__ import annotations

from collections.abc import Sequence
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


class Compound(NamedTuple):
    """A statement on `arity` qudits that applies several actions, each to three of them at most, given by position."""

    steps: Sequence[tuple[Action, tuple[int, ...]]]
    arity: int
    conditions: tuple[Condition, ...] = ()


class Brace(NamedTuple):
    """A statement that opens a block under these conditions, or with none closes one."""

    conditions: tuple[Condition, ...]


Meaning: TypeAlias = Plain | Compound | Brace


class Syntax(NamedTuple):
    """`spaces` part words, and `end` closes a statement, which must lie on one line to be plain.

    If there is a `comma`, a qudit has that, the end or the `arrow` straight after it. Other words keep theirs, as in
    `c[0];`. `braces` close statements too. With them, what has conditions may go on with an `else`, so it is taken only
    if the next statement has a meaning.
    """

    spaces: str = " \t"
    comma: str = ""
    end: str = "\n"
    arrow: str = ""
    braces: str = ""


LINES, STATEMENTS = Syntax(), Syntax(comma=",", end=";", arrow=" -> ", braces="{}")
