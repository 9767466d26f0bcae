"""Expanding one call of a gate, with its definition and modifiers, into pieces."""

from __future__ import annotations

from collections import ChainMap
from collections.abc import Mapping
from fractions import Fraction

from concordant_backends.readers.qasm.expressions import Value, evaluate, real, whole
from concordant_backends.readers.qasm.modifiers import Piece, composed, power, standard
from concordant_backends.readers.qasm.syntax import Call, Definition
from concordant_core import InputError, Limits
from concordant_core.interfaces.readers import GATES, Quantity, quoted


class Expander:
    def __init__(self, constants: dict[str, Value], notes: list[str], limits: Limits) -> None:
        self._constants, self._notes, self._limits = constants, notes, limits
        self._expanded: dict[tuple[Definition, tuple[Quantity, ...]], list[Piece]] = {}

    def size(self, call: Call, scope: Mapping[str, Value]) -> int:
        """About how many gates the call becomes, found without expanding it."""
        if not isinstance(call.gate, Definition):
            return 1
        size = call.gate.size
        for word, argument in call.modifiers:
            if word == "pow" and argument is not None:
                size *= max(int(abs(real(evaluate(argument, scope, [])).fraction("a power"))), 1)
                self._limits.check("gates", size, "the number of gates")
        return size

    def pieces(self, call: Call, scope: Mapping[str, Value]) -> list[Piece]:
        gate = call.gate
        values = tuple(map(self._argument, (evaluate(param, scope, self._notes) for param in call.params)))
        if isinstance(gate, Definition):
            name, qubits, pieces = gate.name, len(gate.qubits), self._defined(gate, values)
        else:
            name, qubits = gate, GATES[gate].controls + GATES[gate].targets if gate in GATES else 0
            pieces = [standard(gate, [value.angle() for value in values])]
        for word, argument in reversed(call.modifiers):
            amount = 1 if argument is None else evaluate(argument, scope, self._notes)
            if word in ("inv", "pow"):
                exponent = Fraction(-1) if word == "inv" else real(amount).fraction("a power")
                pieces = self._power(name, pieces, qubits, exponent)
                continue
            count = whole(amount, "a number of controls")
            if not 0 < count <= len(call.operands) - qubits:
                raise InputError(f"{word} @ {name} needs a positive number of controls, and an operand for each")
            controls, qubits = (int(word == "ctrl"),) * count, qubits + count
            pieces = [
                Piece(g.controlled(controls), (*range(count), *(k + count for k in at)), angle)
                for g, at, angle in pieces
            ]
        if len(call.operands) != qubits:
            raise InputError(f"the gate {name} acts on {qubits} qubit(s), not {len(call.operands)}")
        return pieces

    def _argument(self, value: Value) -> Quantity:
        """A printed multiple of pi is recognised here, before a definition does arithmetic on it."""
        number = real(value)
        return Quantity.of(number.angle(self._notes)) if number.slack and number.plain.rational() else number

    def _defined(self, gate: Definition, values: tuple[Quantity, ...]) -> list[Piece]:
        if gate.body is None:
            raise InputError(f"the gate {quoted(gate.name)} is opaque, so it cannot be simulated")
        if len(values) != len(gate.params):
            raise InputError(f"the gate {gate.name} takes {len(gate.params)} parameter(s), not {len(values)}")
        if (gate, values) not in self._expanded:
            scope = ChainMap[str, Value](dict(zip(gate.params, values, strict=True)), self._constants)
            position = {name: k for k, name in enumerate(gate.qubits)}
            pieces: list[Piece] = []
            for call in gate.body:
                try:
                    at = [position[operand.text[0]] for operand in call.operands]
                    if len(set(at)) < len(at):
                        raise InputError("an operand is repeated")
                    self._limits.check("gates", len(pieces) + self.size(call, scope), "the number of gates")
                    pieces += [Piece(g, tuple([at[k] for k in places]), a) for g, places, a in self.pieces(call, scope)]
                except InputError as error:
                    raise call.place.locate(error) from None
            self._expanded[gate, values] = pieces
        return self._expanded[gate, values]

    def _power(self, name: str, pieces: list[Piece], qubits: int, exponent: Fraction) -> list[Piece]:
        if len(pieces) < 2:
            return [power(piece, exponent) for piece in pieces]
        if exponent.denominator > 1:
            return [power(composed(name, pieces, qubits), exponent)]
        self._limits.check("gates", len(pieces) * abs(exponent.numerator), "the number of gates")
        once = pieces if exponent > 0 else [power(piece, Fraction(-1)) for piece in reversed(pieces)]
        return once * abs(exponent.numerator)
