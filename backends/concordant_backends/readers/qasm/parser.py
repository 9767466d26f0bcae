"""The grammar of OpenQASM 2 and 3. A gate's name is bound when it is read, so a later definition wins from there on."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import ClassVar, TypeAlias

from concordant_backends.readers.qasm import expressions
from concordant_backends.readers.qasm.definitions import Definitions
from concordant_backends.readers.qasm.expressions import TYPES, Node, parse_list, parse_operand, parse_selection
from concordant_backends.readers.qasm.pragmas import Pragmas
from concordant_backends.readers.qasm.syntax import (
    Assign,
    Block,
    Body,
    Branch,
    Call,
    Declaration,
    Include,
    Jump,
    Loop,
    Place,
    Simple,
    Statement,
    Subroutine,
    Switch,
)
from concordant_backends.readers.qasm.tokens import Tokens, is_name
from concordant_core import InputError
from concordant_core.interfaces.readers import quoted

_MODIFIERS = ("ctrl", "negctrl", "inv", "pow")
_COMPOUND = ("+", "-", "*", "/", "%", "**", "^", "|", "&", "<<", ">>")
_TOP_LEVEL = ("gate", "opaque", "include", "qreg", "qubit", "def", "output")
_UNSUPPORTED = ("while", "defcal", "defcalgrammar", "cal", "extern", "input", "array")
Rule: TypeAlias = Callable[["Parser", Place], Body]


class Parser:
    def __init__(self, tokens: Tokens, version: int, definitions: Definitions, pragmas: Pragmas) -> None:
        self.tokens, self.version, self.definitions, self.pragmas = tokens, version, definitions, pragmas

    def header(self) -> None:
        tokens = self.tokens
        if tokens.accept("OPENQASM"):
            if tokens.next.partition(".")[0] != str(self.version):
                raise tokens.error(f"this reader takes OpenQASM {self.version}, not version {quoted(tokens.next)}")
            tokens.take()
            tokens.expect(";")

    def statement(self, top: bool = False) -> Body:
        """What the next statement comes to. A definition comes to nothing, and is kept in `definitions`."""
        word, place = self.tokens.next, Place(self.tokens, self.tokens.line, self.tokens.start)
        rule = self._RULES.get(word)
        if not rule and self.version == 3 and word not in self.definitions.gates:
            rule = self._RULES_3.get(word)
        try:
            if rule and not top and (word in _TOP_LEVEL or (word, self.version) == ("creg", 2)):
                raise InputError(f"{word} is supported only at the top level")
            return rule(self, place) if rule else self._named(place)
        except InputError as error:
            raise place.locate(error) from None

    def _unsupported(self, place: Place) -> Body:
        raise InputError(f"the statement {self.tokens.next!r} is not supported")

    def _empty(self, place: Place) -> Body:
        self.tokens.take()
        return ()

    def _pragma(self, place: Place) -> Body:
        return tuple(self.pragmas.read(place))

    def _include(self, place: Place) -> Body:
        tokens = self.tokens
        tokens.take()
        if tokens.next[:1] not in ("'", '"') or len(tokens.next) < 2:
            raise tokens.unexpected("a file name in quotes")
        return self._closed(Include(place, tokens.take()[1:-1]))

    def _closed(self, statement: Statement) -> Body:
        self.tokens.expect(";")
        return (statement,)

    def _value(self) -> Node:
        """What may be assigned or returned."""
        if self.tokens.accept("measure"):
            return Node("measure", parts=(parse_operand(self.tokens, self.version),))
        return expressions.parse(self.tokens, 3)

    def _bracketed(self, opening: str = "(", closing: str = ")") -> Node:
        self.tokens.expect(opening)
        node = expressions.parse(self.tokens, 3)
        self.tokens.expect(closing)
        return node

    def _typed_name(self, place: Place) -> Declaration:
        tokens = self.tokens
        if tokens.next in ("qreg", "creg"):
            kind, name = "qubit" if tokens.take() == "qreg" else "bit", parse_operand(tokens, self.version)
            return Declaration(place, name._replace(text=(kind,)), name.text[0])
        if tokens.next not in (*TYPES, "qubit"):
            raise InputError(f"the type {quoted(tokens.next)} is not supported")
        return Declaration(place, parse_operand(tokens, 3), tokens.name())

    def _declaration(self, place: Place) -> Body:
        tokens = self.tokens
        constant, declaration = tokens.accept("const"), self._typed_name(place)
        if constant or (tokens.next == "=" and declaration.type.text != ("qubit",)):
            tokens.expect("=")
            declaration = declaration._replace(value=self._value(), constant=constant)
        return self._closed(declaration)

    def _output(self, place: Place) -> Body:
        self.tokens.take()
        declaration = self._typed_name(place)._replace(output=True)
        kind, width = declaration.type.text[0], declaration.type.parts
        if kind not in ("bit", "bool", "int", "uint") and not (kind == "angle" and width):
            raise InputError(
                f"an output of type {kind} is not supported, since an outcome is made of bits; "
                "use bit, bool, int, uint or angle[n]"
            )
        return self._closed(declaration._replace(value=self._value() if self.tokens.accept("=") else None))

    def _alias(self, place: Place) -> Body:
        tokens, pieces = self.tokens, list[Node]()
        kind, name = Node("name", (tokens.take(),)), tokens.name()
        tokens.expect("=")
        while not pieces or tokens.accept("++"):
            pieces.append(parse_operand(tokens, 3))
        return self._closed(Declaration(place, kind, name, Node("join", parts=tuple(pieces))))

    def _gate(self, place: Place) -> Body:
        tokens = self.tokens
        opaque, name = tokens.take() == "opaque", tokens.name()
        params = tokens.listed(tokens.name, ")") if tokens.accept("(") else ()
        qubits = tokens.listed(tokens.name, ";" if opaque else "{")
        self.definitions.add_gate(name, params, qubits, None if opaque else self._until_brace())
        return ()

    def _subroutine(self, place: Place) -> Body:
        tokens = self.tokens
        tokens.take()
        name = tokens.name()
        tokens.expect("(")
        params = tokens.listed(lambda: self._typed_name(place), ")")
        result = parse_operand(tokens, 3) if tokens.accept("->") else None
        tokens.expect("{")
        self.definitions.add_subroutine(Subroutine(name, params, result, self._until_brace()))
        return ()

    def _operands(self) -> tuple[Node, ...]:
        operands = []
        while not self.tokens.accept(";"):
            operands.append(parse_operand(self.tokens, self.version))
            if self.tokens.next != ";" and not self.tokens.accept(","):
                raise self.tokens.unexpected("',' or ';'")
        return tuple(operands)

    def _idle(self, place: Place) -> Body:
        duration = self._duration(place) if self.tokens.take() == "delay" else ()
        return (*duration, Simple(place, "barrier", self._operands()))

    def _duration(self, place: Place) -> Body:
        """Time changes nothing, so a duration is worked out only for what the subroutines in it do."""
        tokens, start, line = self.tokens, self.tokens.start, self.tokens.line
        opening, closing = ("(", ")") if tokens.next == "(" else ("[", "]")
        if not any(token in self.definitions.subroutines for token in tokens.skip_brackets(opening, closing)):
            return ()
        tokens.jump(start, line)
        return (Assign(place, None, self._bracketed(opening, closing)),)

    def _reset(self, place: Place) -> Body:
        return self._closed(Simple(place, self.tokens.take(), (parse_operand(self.tokens, self.version),)))

    def _measure(self, place: Place) -> Body:
        value, target = self._value(), None
        if self.tokens.next == "->" or self.version == 2:
            self.tokens.expect("->")
            target = parse_operand(self.tokens, self.version)
        return self._closed(Assign(place, target, value))

    def _named(self, place: Place) -> Body:
        """A statement that begins with no keyword: an assignment, or a call of a gate or a subroutine."""
        tokens, modifiers = self.tokens, self._modifiers()
        if not is_name(tokens.next):
            raise tokens.unexpected("a statement")
        head = parse_operand(tokens, self.version)
        name = head.text[0]
        if not modifiers and (head.kind == "index" or tokens.next == "=" or tokens.next in _COMPOUND):
            symbol = tokens.take() if tokens.next in _COMPOUND else ""
            tokens.expect("=")
            return self._closed(Assign(place, head, self._value(), symbol))
        if name in self.definitions.subroutines and not modifiers and tokens.accept("("):
            return self._closed(Assign(place, None, Node("call", (name,), parse_list(tokens, 3, ")"))))
        if head.kind == "index":
            raise InputError(f"the gate {quoted(name)} cannot be indexed")
        gate = self.definitions.gate(name)
        params = parse_list(tokens, self.version, ")") if tokens.accept("(") else ()
        return (Call(place, gate, modifiers, params, self._operands()),)

    def _modifiers(self) -> tuple[tuple[str, Node | None], ...]:
        tokens, modifiers = self.tokens, []
        while self.version == 3 and tokens.next in _MODIFIERS:
            word = tokens.take()
            modifiers.append(
                (word, self._bracketed() if word == "pow" or (word != "inv" and tokens.next == "(") else None)
            )
            tokens.expect("@")
            tokens.source.limits.check("qudits", len(modifiers), "the number of modifiers")
        return tuple(modifiers)

    def _until_brace(self) -> Body:
        body: list[Statement] = []
        while not self.tokens.accept("}"):
            body += self.statement()
        return tuple(body)

    def _body(self) -> Body:
        tokens = self.tokens
        with tokens:
            # An annotation belongs to the statement after it.
            while tokens.next == "@":
                self.statement()
            return self._until_brace() if tokens.accept("{") else self.statement()

    def _block(self, place: Place) -> Body:
        tokens = self.tokens
        duration = self._duration(place) if tokens.accept("box") and tokens.next == "[" else ()
        if tokens.next != "{":
            raise tokens.unexpected("'{'")
        return (*duration, Block(place, self._body()))

    def _branch(self, place: Place) -> Body:
        self.tokens.take()
        condition, then = self._bracketed(), self._body()
        return (
            Branch(place, condition, then, self._body() if self.version == 3 and self.tokens.accept("else") else ()),
        )

    def _switch(self, place: Place) -> Body:
        tokens, cases, default = self.tokens, [], None
        tokens.take()
        selector = self._bracketed()
        tokens.expect("{")
        while not tokens.accept("}"):
            with tokens:
                if tokens.accept("case"):
                    cases.append((parse_list(tokens, 3, "{"), self._until_brace()))
                elif default is None and tokens.accept("default"):
                    tokens.expect("{")
                    default = self._until_brace()
                else:
                    raise tokens.unexpected("'case', or one 'default'")
        return (Switch(place, selector, tuple(cases), default or ()),)

    def _loop(self, place: Place) -> Body:
        tokens = self.tokens
        tokens.take()
        kind, variable = parse_operand(tokens, 3) if tokens.next in TYPES else None, tokens.name()
        tokens.expect("in")
        if tokens.accept("{"):
            values = Node("set", parts=parse_list(tokens, 3, "}"))
        elif not tokens.accept("["):
            values = parse_operand(tokens, 3)
        elif (values := parse_selection(tokens, 3)).kind != "range":
            raise InputError("a for loop goes over a range, a set or a register of bits")
        return (Loop(place, kind, variable, values, self._body()),)

    def _jump(self, place: Place) -> Body:
        word = self.tokens.take()
        return self._closed(Jump(place, word, self._value() if word == "return" and self.tokens.next != ";" else None))

    # The rule for each keyword of both versions, and for each that only version 3 has.
    _RULES: ClassVar[Mapping[str, Rule]] = {
        "gate": _gate, "opaque": _gate, "include": _include, "qreg": _declaration, "creg": _declaration, "if": _branch,
        "measure": _measure, "reset": _reset, "barrier": _idle, ";": _empty, "#": _pragma,
    }  # fmt: skip
    _RULES_3: ClassVar[Mapping[str, Rule]] = {
        "let": _alias, "def": _subroutine, "for": _loop, "switch": _switch, "box": _block, "{": _block,
        "delay": _idle, "nop": _idle, "pragma": _pragma, "@": _pragma, "output": _output,
        **dict.fromkeys(("qubit", "const", *TYPES), _declaration),
        **dict.fromkeys(("break", "continue", "return", "end"), _jump),
        **dict.fromkeys(_UNSUPPORTED, _unsupported),
    }  # fmt: skip
