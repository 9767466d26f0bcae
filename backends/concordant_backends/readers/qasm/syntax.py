"""OpenQASM's statements, as the parser gives them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from concordant_backends.readers.qasm.expressions import Node
from concordant_backends.readers.qasm.tokens import Tokens
from concordant_core import InputError


class Place(NamedTuple):
    tokens: Tokens
    line: int
    position: int

    def locate(self, error: InputError) -> InputError:
        return error.at(self.tokens.source.name, self.line, self.tokens.column(self.position))


@dataclass(frozen=True, eq=False)
class Definition:
    """A gate that the file defines. With no `body` it is opaque. `size` counts its gates when expanded."""

    name: str
    params: tuple[str, ...]
    qubits: tuple[str, ...]
    body: tuple[Call, ...] | None
    size: int = 1
    depth: int = 0


class Call(NamedTuple):
    """`gate` is a definition, a name from the gate table, or `gphase`. Modifiers stand outermost first."""

    place: Place
    gate: Definition | str
    modifiers: tuple[tuple[str, Node | None], ...]
    params: tuple[Node, ...]
    operands: tuple[Node, ...]


class Simple(NamedTuple):
    """`measure` (qubits, then any bits), `reset` or `barrier`."""

    place: Place
    keyword: str
    operands: tuple[Node, ...]


class Branch(NamedTuple):
    place: Place
    condition: Node
    then: tuple[Statement, ...]
    otherwise: tuple[Statement, ...]


class Loop(NamedTuple):
    place: Place
    variable: str
    values: Node
    body: tuple[Statement, ...]


class Declaration(NamedTuple):
    """`kind` is `qubit`, `bit`, `let` or a classical type. An alias has the pieces that it joins in `values`."""

    place: Place
    kind: str
    name: str
    size: Node | None
    values: tuple[Node, ...] = ()


class Include(NamedTuple):
    place: Place
    name: str


Statement: TypeAlias = Call | Simple | Branch | Loop | Declaration | Include
