"""OpenQASM's statements, as the parser gives them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from concordant_backends.readers.qasm.dialects import Builtin
from concordant_backends.readers.qasm.expressions import Node
from concordant_backends.readers.qasm.tokens import Tokens
from concordant_core import InputError
from concordant_core.interfaces.readers import Channel, Gate


class Place(NamedTuple):
    tokens: Tokens
    line: int
    position: int

    def locate(self, error: InputError) -> InputError:
        return error.at(self.tokens.source.name, self.line, self.tokens.column(self.position))


@dataclass(frozen=True, eq=False)
class Definition:
    """A gate that the file defines. With no `body` it is opaque. `size` is a number of gates that it has at least."""

    name: str
    params: tuple[str, ...]
    qubits: tuple[str, ...]
    body: Body | None
    size: int = 1
    depth: int = 0


class Call(NamedTuple):
    """A gate on operands. Modifiers stand outermost first."""

    place: Place
    gate: Definition | Builtin
    modifiers: tuple[tuple[str, Node | None], ...]
    params: tuple[Node, ...]
    operands: tuple[Node, ...]


class Simple(NamedTuple):
    """`reset`, or `barrier`, which also stands for the other statements that only take time."""

    place: Place
    keyword: str
    operands: tuple[Node, ...]


class Pragma(NamedTuple):
    """A matrix or noise, on the qubits of all its operands together."""

    place: Place
    action: Gate | Channel
    operands: tuple[Node, ...]


class Assign(NamedTuple):
    """With no `target`, the value is worked out and dropped. It may be a measurement. `symbol` is the `^` of `^=`."""

    place: Place
    target: Node | None
    value: Node
    symbol: str = ""


class Block(NamedTuple):
    place: Place
    body: Body


class Branch(NamedTuple):
    place: Place
    condition: Node
    then: Body
    otherwise: Body


class Switch(NamedTuple):
    place: Place
    selector: Node
    cases: tuple[tuple[tuple[Node, ...], Body], ...]
    default: Body


class Loop(NamedTuple):
    """`type` is absent in the older form of a loop."""

    place: Place
    type: Node | None
    variable: str
    values: Node
    body: Body


class Jump(NamedTuple):
    """`break`, `continue`, `return` or `end`."""

    place: Place
    keyword: str
    value: Node | None = None


class Declaration(NamedTuple):
    """`type` is a name or an index, as in `bit[3]`. It may be `qubit`, or `let`, whose `value` is a join."""

    place: Place
    type: Node
    name: str
    value: Node | None = None
    constant: bool = False
    output: bool = False


class Include(NamedTuple):
    place: Place
    name: str


@dataclass(frozen=True, eq=False)
class Subroutine:
    name: str
    params: tuple[Declaration, ...]
    result: Node | None
    body: Body


Statement: TypeAlias = Call | Simple | Pragma | Assign | Block | Branch | Switch | Loop | Jump | Declaration | Include
Body: TypeAlias = tuple[Statement, ...]


def bodies(statement: Statement) -> list[Body]:
    if isinstance(statement, Branch):
        return [statement.then, statement.otherwise]
    if isinstance(statement, Switch):
        return [*(body for _, body in statement.cases), statement.default]
    return [statement.body] if isinstance(statement, Block | Loop) else []


def flattened(body: Sequence[Statement]) -> Iterator[Statement]:
    """The statements, and those within them."""
    for statement in body:
        yield statement
        for inner in bodies(statement):
            yield from flattened(inner)
