"""The grammar of OpenQASM 2 and 3. A gate's name is bound when it is read, so a later definition wins from there on."""

from __future__ import annotations

from collections.abc import Iterator

from concordant_backends.readers.qasm import expressions
from concordant_backends.readers.qasm.expressions import (
    Node,
    names,
    parse_list,
    parse_operand,
    parse_selection,
)
from concordant_backends.readers.qasm.syntax import (
    Branch,
    Call,
    Declaration,
    Definition,
    Include,
    Loop,
    Place,
    Simple,
    Statement,
)
from concordant_backends.readers.qasm.tokens import Tokens, is_name
from concordant_core import InputError
from concordant_core.interfaces.readers import GATES, quoted, unknown_gate

_TYPES = ("int", "uint", "float", "angle", "bool")
_MODIFIERS = ("ctrl", "negctrl", "inv", "pow")
_UNSUPPORTED = {
    "while", "def", "defcal", "defcalgrammar", "cal", "extern", "input", "switch", "break", "continue", "return",
    "end", "array", "complex", "duration", "stretch",
}  # fmt: skip
STANDARD = frozenset(name for name, spec in GATES.items() if not spec.any_dimension)


class Parser:
    def __init__(self, tokens: Tokens, version: int, definitions: dict[str, Definition]) -> None:
        self.tokens, self.version, self.definitions = tokens, version, definitions

    def header(self) -> None:
        tokens = self.tokens
        if tokens.accept("OPENQASM"):
            if tokens.next.partition(".")[0] != str(self.version):
                raise tokens.error(f"this reader takes OpenQASM {self.version}, not version {quoted(tokens.next)}")
            tokens.take()
            tokens.expect(";")

    def statement(self, top: bool = False) -> list[Statement]:
        place = Place(self.tokens, self.tokens.line, self.tokens.start)
        try:
            return list(self._statement(place, top))
        except InputError as error:
            raise place.locate(error) from None

    def _statement(self, place: Place, top: bool) -> Iterator[Statement]:
        tokens, word, modern = self.tokens, self.tokens.next, self.version == 3
        if word in ("gate", "opaque", "include", "qreg", "creg") or (
            modern and word in ("qubit", "bit", "let", "output")
        ):
            if not top:
                raise InputError(f"{word} is supported only at the top level")
            yield from self._declaration(place)
        elif word == "if":
            yield self._branch(place)
        elif word in ("measure", "reset", "barrier"):
            yield self._simple(place)
        elif word == ";":
            tokens.take()
        elif not modern or word in self.definitions:
            yield self._call(place)
        elif word in ("pragma", "#", "@"):
            tokens.skip_line()
        elif word == "for":
            yield self._loop(place)
        elif word == "const" or word in _TYPES:
            yield self._constant(place)
        elif word == "delay":
            while tokens.next and tokens.take() != ";":
                pass
        elif word in _UNSUPPORTED or word in ("box", "{"):
            raise InputError(f"the statement {word!r} is not supported")
        else:
            yield self._call(place)

    def _expression(self) -> Node:
        return expressions.parse(self.tokens, self.version)

    def _size(self) -> Node | None:
        if not self.tokens.accept("["):
            return None
        size = self._expression()
        self.tokens.expect("]")
        return size

    def _declaration(self, place: Place) -> Iterator[Statement]:
        tokens = self.tokens
        if tokens.accept("output") and tokens.next != "bit":
            raise InputError("an output that is not a bit is not supported")
        word = tokens.take()
        if word in ("gate", "opaque"):
            self._definition(opaque=word == "opaque")
            return
        if word == "include":
            if tokens.next[:1] not in ("'", '"') or len(tokens.next) < 2:
                raise tokens.unexpected("a file name in quotes")
            yield Include(place, tokens.take()[1:-1])
        elif word in ("qreg", "creg"):
            yield Declaration(place, "qubit" if word == "qreg" else "bit", tokens.name(), self._size())
        elif word == "let":
            name, pieces = tokens.name(), list[Node]()
            tokens.expect("=")
            while not pieces or tokens.accept("++"):
                pieces.append(parse_operand(tokens, self.version))
            yield Declaration(place, word, name, None, tuple(pieces))
        else:
            size, name = self._size(), tokens.name()
            yield Declaration(place, word, name, size)
            if word == "bit" and tokens.accept("="):
                if tokens.accept("measure"):
                    yield Simple(place, "measure", (parse_operand(tokens, self.version), Node("name", (name,))))
                elif self._expression() != Node("value"):
                    raise InputError("a bit that does not start as 0 is not supported")
        tokens.expect(";")

    def _constant(self, place: Place) -> Declaration:
        tokens = self.tokens
        tokens.accept("const")
        if tokens.next not in _TYPES:
            raise InputError(f"the type {quoted(tokens.next)} is not supported")
        kind, size, name = tokens.take(), self._size(), tokens.name()
        if not tokens.accept("="):
            raise InputError(f"a variable is not supported: {quoted(name)} needs a constant value")
        value = self._expression()
        tokens.expect(";")
        return Declaration(place, kind, name, size, (value,))

    def _names(self, *closing: str) -> tuple[str, ...]:
        found = []
        while self.tokens.next not in closing:
            found.append(self.tokens.name())
            if self.tokens.next not in closing:
                self.tokens.expect(",")
        return tuple(found)

    def _definition(self, opaque: bool) -> None:
        tokens, name = self.tokens, self.tokens.name()
        params: tuple[str, ...] = ()
        if tokens.accept("("):
            params = self._names(")")
            tokens.take()
        qubits = self._names(";" if opaque else "{")
        tokens.take()
        if name in self.definitions:
            raise InputError(f"the gate {quoted(name)} is defined twice")
        if not qubits or len({*params, *qubits}) < len(params) + len(qubits):
            raise InputError(f"the gate {quoted(name)} needs at least one qubit, and no argument twice")
        body: list[Call] = []
        while not opaque and not tokens.accept("}"):
            for statement in self.statement():
                body += _checked_in_gate(statement, params, qubits, self.version)
        inner = [call.gate for call in body if isinstance(call.gate, Definition)]
        # An empty gate still costs a call, so it counts as one.
        size, depth = (
            sum(d.size - 1 for d in inner) + max(len(body), 1),
            max((d.depth + 1 for d in inner), default=0),
        )
        tokens.source.limits.check("nesting", depth, "the depth of gate definitions")
        if not opaque or name not in STANDARD:
            self.definitions[name] = Definition(name, params, qubits, None if opaque else tuple(body), size, depth)

    def _operands(self) -> tuple[Node, ...]:
        operands = []
        while not self.tokens.accept(";"):
            operands.append(parse_operand(self.tokens, self.version))
            if self.tokens.next != ";" and not self.tokens.accept(","):
                raise self.tokens.unexpected("',' or ';'")
        return tuple(operands)

    def _simple(self, place: Place) -> Simple:
        tokens, keyword = self.tokens, self.tokens.take()
        if keyword == "barrier":
            return Simple(place, keyword, self._operands())
        operands = [parse_operand(tokens, self.version)]
        if keyword == "measure" and (tokens.next == "->" or self.version == 2):
            tokens.expect("->")
            operands.append(parse_operand(tokens, self.version))
        tokens.expect(";")
        return Simple(place, keyword, tuple(operands))

    def _call(self, place: Place) -> Statement:
        tokens, modifiers = self.tokens, []
        while self.version == 3 and tokens.next in _MODIFIERS:
            word, argument = tokens.take(), None
            if word != "inv" and (word == "pow" or tokens.next == "("):
                tokens.expect("(")
                argument = self._expression()
                tokens.expect(")")
            tokens.expect("@")
            modifiers.append((word, argument))
            tokens.source.limits.check("qudits", len(modifiers), "the number of modifiers")
        if not is_name(tokens.next):
            raise tokens.unexpected("a statement")
        head = parse_operand(tokens, self.version)
        name = head.text[0]
        if (
            self.version == 3
            and not modifiers
            and (head.kind == "index" or tokens.next in ("=", "+", "-", "*", "/", "^", "|", "&"))
        ):
            if not tokens.accept("=") or not tokens.accept("measure"):
                raise InputError(f"assignment to {quoted(name)} is not supported, except of a measurement")
            qubits = parse_operand(tokens, self.version)
            tokens.expect(";")
            return Simple(place, "measure", (qubits, head))
        if head.kind == "index" or not (
            name in self.definitions or name in STANDARD or (name, self.version) == ("gphase", 3)
        ):
            raise unknown_gate(name, [*list(self.definitions)[:999], *sorted(STANDARD)])
        params = parse_list(tokens, self.version, ")") if tokens.accept("(") else ()
        return Call(place, self.definitions.get(name, name), tuple(modifiers), params, self._operands())

    def _block(self) -> tuple[Statement, ...]:
        with self.tokens:
            if not self.tokens.accept("{"):
                return tuple(self.statement())
            body: list[Statement] = []
            while not self.tokens.accept("}"):
                body += self.statement()
            return tuple(body)

    def _branch(self, place: Place) -> Branch:
        tokens = self.tokens
        tokens.take()
        tokens.expect("(")
        condition = expressions.parse(tokens, 3)
        tokens.expect(")")
        return Branch(
            place,
            condition,
            self._block(),
            self._block() if self.version == 3 and tokens.accept("else") else (),
        )

    def _loop(self, place: Place) -> Loop:
        tokens = self.tokens
        tokens.take()
        if tokens.next in _TYPES:
            tokens.take()
            self._size()
        variable = tokens.name()
        tokens.expect("in")
        if tokens.accept("{"):
            values = Node("set", parts=parse_list(tokens, 3, "}"))
        elif not tokens.accept("[") or (values := parse_selection(tokens, 3)).kind != "range":
            raise InputError("a for loop is supported over a constant range or set only")
        return Loop(place, variable, values, self._block())


def _checked_in_gate(
    statement: Statement, params: tuple[str, ...], qubits: tuple[str, ...], version: int
) -> list[Call]:
    if isinstance(statement, Simple) and statement.keyword == "barrier":
        return []
    if not isinstance(statement, Call):
        raise statement.place.locate(InputError("only gates are supported inside a gate definition"))
    for operand in statement.operands:
        if operand.kind != "name" or operand.text[0] not in qubits:
            raise statement.place.locate(
                InputError(f"{quoted(operand.text[0])} is not a qubit of this gate, or is indexed")
            )
    unknown = set().union(*map(names, statement.params)) - {*params, "pi"}
    if unknown and version == 2:
        raise statement.place.locate(InputError(f"{quoted(min(unknown))} is not a parameter of this gate"))
    return [statement]
