"""Pragmas and annotations. Braket's can change the state; any other is named in a note."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction

from concordant_backends.readers.qasm.evaluation import Evaluator, new_scope
from concordant_backends.readers.qasm.expressions import Node, parse_list, parse_operand
from concordant_backends.readers.qasm.notes import Notes
from concordant_backends.readers.qasm.syntax import Place, Pragma
from concordant_backends.readers.qasm.tokens import Tokens
from concordant_backends.readers.qasm.values import real
from concordant_core import Exact, InputError
from concordant_core.interfaces.readers import (
    Channel,
    Gate,
    Quantity,
    kraus_channel,
    named_channel,
    pauli_noise,
    quoted,
)

_BRAKET = re.compile(r"#?[ \t]*pragma[ \t]+braket[ \t]+(\w+)")
# For each of Braket's channels, how many probabilities it takes. The p of its damping is that of relaxing towards 0.
_NOISE: dict[str, tuple[int, Callable[..., Channel]]] = {
    "bit_flip": (1, lambda p: named_channel("bit_flip", [p])),
    "phase_flip": (1, lambda p: named_channel("phase_flip", [p])),
    "pauli_channel": (3, lambda *ps: named_channel("pauli_channel", ps)),
    "depolarizing": (1, lambda p: named_channel("depolarize", [p])),
    "two_qubit_depolarizing": (1, lambda p: named_channel("depolarize", [p], (2, 2))),
    "two_qubit_dephasing": (1, lambda p: pauli_noise({s: p * Fraction(1, 3) for s in ("IZ", "ZI", "ZZ")})),
    "amplitude_damping": (1, lambda g: named_channel("amplitude_damp", [g])),
    "generalized_amplitude_damping": (2, lambda g, p: named_channel("amplitude_damp", [g, 1 - p])),
    "phase_damping": (1, lambda g: named_channel("phase_damp", [g])),
}
Matrix = Sequence[Sequence[Quantity]]


class Pragmas:
    def __init__(self, notes: Notes) -> None:
        self._notes, self._evaluator = notes, Evaluator(notes)
        self._made: dict[str, Gate | Channel] = {}

    def read(self, place: Place) -> list[Pragma]:
        """Take the line of a pragma or an annotation."""
        tokens = place.tokens
        braket = _BRAKET.match(tokens.text, tokens.start)
        if not braket or braket[1] not in ("unitary", "noise"):
            text = tokens.take_line()
            if braket and braket[1] == "result":
                self._notes.add("Braket's result types are ignored: an outcome has the bits, or else all the qubits")
            elif not braket or braket[1] != "verbatim":
                self._notes.add(f"line {place.line} is ignored: {quoted(text)}", "pragma")
            return []
        tokens.jump(braket.end(), tokens.line)
        start, name = tokens.start, tokens.name() if braket[1] == "noise" else ""
        tokens.expect("(")
        action = self._noise(name, tokens) if name not in ("", "kraus") else self._operators(name, tokens)
        action = self._made.setdefault(tokens.text[start : tokens.start], action)
        operands: list[Node] = []
        while not operands or (tokens.line == place.line and tokens.accept(",")):
            if tokens.line != place.line:
                raise InputError("a pragma and its qubits must stand on one line")
            operands.append(parse_operand(tokens, 3))
        if tokens.line == place.line and tokens.next and not tokens.accept(";"):
            raise tokens.unexpected("the end of the line")
        return [Pragma(place, action, tuple(operands))]

    def _number(self, node: Node) -> Quantity:
        return real(self._evaluator.value(node, new_scope()))

    def _noise(self, name: str, tokens: Tokens) -> Channel:
        if name not in _NOISE:
            raise InputError(f"unknown noise {quoted(name)}; Braket has kraus, {', '.join(_NOISE)}")
        (count, make), nodes = _NOISE[name], parse_list(tokens, 3, ")")
        if len(nodes) != count:
            raise InputError(f"the noise {name} takes {count} parameter(s), not {len(nodes)}")
        return make(*(self._number(node).number() for node in nodes))

    def _operators(self, name: str, tokens: Tokens) -> Gate | Channel:
        matrices = [self._matrix(tokens)]
        while name and tokens.accept(","):
            matrices.append(self._matrix(tokens))
        tokens.expect(")")
        dims = (2,) * max(len(matrices[0]).bit_length() - 1, 1)

        def made(entry: Callable[[Quantity], Exact]) -> Gate | Channel:
            rows = [[list(map(entry, row)) for row in matrix] for matrix in matrices]
            return kraus_channel(rows, dims) if name else Gate.from_matrix(rows[0], dims, "unitary")

        if any(entry.slack for matrix in matrices for row in matrix for entry in row):
            with suppress(InputError):
                action = made(_recognised)
                self._notes.add("long decimals in a pragma's matrix were read as the exact numbers that they round")
                return action
        return made(Quantity.number)

    def _matrix(self, tokens: Tokens) -> Matrix:
        rows: list[list[Quantity]] = []
        tokens.expect("[")
        while not rows or tokens.accept(","):
            tokens.expect("[")
            rows.append([self._number(node) for node in parse_list(tokens, 3, "]")])
        tokens.expect("]")
        return rows


def _recognised(entry: Quantity) -> Exact:
    from concordant_core import recognise

    value = entry.number()
    return recognise(complex(value)) if entry.slack and value * value.conjugate() < 4 else value
