"""Expanding one call of a gate, with its definition and modifiers, into pieces."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import TypeAlias

from concordant_backends.readers.qasm.dialects import Builtin
from concordant_backends.readers.qasm.evaluation import Evaluator, Scope, Variable
from concordant_backends.readers.qasm.expressions import Node
from concordant_backends.readers.qasm.integers import known
from concordant_backends.readers.qasm.modifiers import Piece, composed, power, with_target
from concordant_backends.readers.qasm.notes import Notes
from concordant_backends.readers.qasm.syntax import Body, Branch, Call, Declaration, Definition, Loop, Simple, Statement
from concordant_backends.readers.qasm.values import FLOAT, Value, real, snapped
from concordant_core import InputError, Limits
from concordant_core.interfaces.readers import Action, Gate, Quantity, Reset, make_state, quoted

# Actions, each on some positions among a call's operands.
Expansion: TypeAlias = Sequence[tuple[Action, tuple[int, ...]]]
RESET = Reset(make_state(0, 2))
# Qiskit exports `initialize` as a gate that resets. Among pieces, this stands for the reset.
_RESETS = Gate("reset", (2,), ())
_DISPUTED = (
    "the global phase of U, u2 or u3 shows under a modifier, and Qiskit and the specification differ on it; "
    'the option phases of the reader qasm3 chooses "qiskit" or "specification"'
)


class Watching(Evaluator):
    """An evaluator whose results are kept, so that it must know which variables they rest on."""

    def __init__(self, notes: Notes, version: int) -> None:
        super().__init__(notes, version)
        self.watched: set[Variable] = set()

    def variable(self, variable: Variable) -> Value:
        self.watched.add(variable)
        return super().variable(variable)


class Expander:
    """`scope` has the global names. `changes` counts the times that earlier expansions have become stale."""

    def __init__(self, scope: Scope, notes: Notes, version: int, limits: Limits) -> None:
        self.evaluator, self.changes = Watching(notes, version), 0
        self._scope, self._notes, self._limits = scope, notes, limits
        self._bodies: dict[tuple[Definition, tuple[Quantity, ...]], list[Piece]] = {}
        self._plain: dict[tuple[Definition | Builtin, int], Expansion] = {}
        self._turns = 0

    def changed(self, variable: Variable) -> None:
        if variable in self.evaluator.watched:
            self.evaluator.watched.clear()
            self._bodies.clear()
            self._plain.clear()
            self.changes += 1

    def size(self, call: Call, scope: Scope, evaluator: Evaluator) -> int:
        """About how many gates the call becomes, found without expanding it."""
        if not isinstance(call.gate, Definition):
            return 1
        size = call.gate.size
        for word, argument in call.modifiers:
            if word == "pow" and argument is not None and size > 1:
                size *= max(int(abs(real(evaluator.value(argument, scope), "a power").fraction("a power"))), 1)
                self._limits.check("gates", size, "the number of gates")
        return size

    def expand(self, call: Call, scope: Scope, evaluator: Evaluator) -> Expansion:
        key = None if call.params or call.modifiers else (call.gate, len(call.operands))
        if key in self._plain:
            return self._plain[key]
        pieces = filter(None, map(with_target, self._pieces(call, scope, evaluator)))
        found = [(RESET if gate is _RESETS else gate, positions) for gate, positions, *_ in pieces]
        if key:
            self._plain[key] = found
        return found

    def _pieces(self, call: Call, scope: Scope, evaluator: Evaluator) -> list[Piece]:
        gate, given = call.gate, len(call.operands)
        params, qubits = (len(gate.params), len(gate.qubits)) if isinstance(gate, Definition) else gate[1:3]
        if len(call.params) != params:
            raise InputError(f"the gate {gate.name} takes {params} parameter(s), not {len(call.params)}")
        values = [real(evaluator.value(param, scope), "a gate's parameter") for param in call.params]
        if isinstance(gate, Definition):
            pieces = self._defined(gate, tuple([snapped(value, self._notes) for value in values]))
        else:
            pieces = gate.make(*[value.angle(self._notes.angles) for value in values])
        global_phase = not qubits
        for word, argument in reversed(call.modifiers):
            pieces, qubits = self._modified(call, word, argument, pieces, qubits, scope, evaluator)
        if given != qubits and not global_phase:
            raise InputError(f"the gate {gate.name} acts on {qubits} qubit(s), not {given}")
        return pieces

    def _modified(
        self,
        call: Call,
        word: str,
        argument: Node | None,
        pieces: list[Piece],
        qubits: int,
        scope: Scope,
        of: Evaluator,
    ) -> tuple[list[Piece], int]:
        name, disputed = call.gate.name, any(piece.disputed for piece in pieces)
        if any(piece.gate is _RESETS for piece in pieces):
            raise InputError(f"the gate {name} resets a qubit, so {word} cannot modify it")
        if word in ("inv", "pow"):
            exponent = real(of.value(argument, scope), "a power").fraction("a power") if argument else Fraction(-1)
            if disputed and exponent.denominator > 1:
                self._notes.add(_DISPUTED)
            return self._power(name, pieces, qubits, exponent), qubits
        count = of.whole(argument, scope, "a number of controls") if argument else 1
        if not 0 < count <= len(call.operands) - qubits:
            raise InputError(f"{word} @ {name} needs a positive number of controls, and an operand for each")
        if disputed:
            self._notes.add(_DISPUTED)
        controls = (int(word == "ctrl"),) * count
        return [
            Piece(gate.controlled(controls), (*range(count), *(k + count for k in at)), angle)
            for gate, at, angle, _ in pieces
        ], qubits + count

    def _power(self, name: str, pieces: list[Piece], qubits: int, exponent: Fraction) -> list[Piece]:
        if len(pieces) < 2:
            return [power(piece, exponent) for piece in pieces]
        if exponent.denominator > 1:
            return [power(composed(name, pieces, qubits), exponent)]
        self._limits.check("gates", len(pieces) * abs(exponent.numerator), "the number of gates")
        once = pieces if exponent > 0 else [power(piece, Fraction(-1)) for piece in reversed(pieces)]
        return once * abs(exponent.numerator)

    def _defined(self, gate: Definition, values: tuple[Quantity, ...]) -> list[Piece]:
        if gate.body is None:
            raise InputError(f"the gate {quoted(gate.name)} is opaque, so it cannot be simulated")
        if (pieces := self._bodies.get((gate, values))) is None:
            scope = self._scope.new_child({name: Value(FLOAT, x) for name, x in zip(gate.params, values, strict=True)})
            self._add_body(pieces := [], gate.body, scope, {name: k for k, name in enumerate(gate.qubits)})
            self._bodies[gate, values] = pieces
        return pieces

    def _add_body(self, pieces: list[Piece], body: Body, scope: Scope, position: Mapping[str, int]) -> None:
        for statement in body:
            try:
                self._add(pieces, statement, scope, position)
            except InputError as error:
                raise statement.place.locate(error) from None

    def _add(self, pieces: list[Piece], statement: Statement, scope: Scope, position: Mapping[str, int]) -> None:
        evaluator = self.evaluator
        if isinstance(statement, Call):
            at = [position[operand.text[0]] for operand in statement.operands]
            if len(set(at)) < len(at):
                raise InputError("an operand is repeated")
            self._limits.check("gates", len(pieces) + self.size(statement, scope, evaluator), "the number of gates")
            for gate, places, angle, disputed in self._pieces(statement, scope, evaluator):
                pieces.append(Piece(gate, tuple([at[k] for k in places]), angle, disputed))
        elif isinstance(statement, Simple) and statement.keyword == "reset":
            pieces.append(Piece(_RESETS, (position[statement.operands[0].text[0]],)))
        elif isinstance(statement, Declaration) and statement.value:
            scope[statement.name] = evaluator.value_as(evaluator.type(statement.type, scope), statement.value, scope)
        elif isinstance(statement, Branch):
            holds = known(evaluator.holds(statement.condition, scope), "a condition in a gate")
            self._add_body(pieces, statement.then if holds else statement.otherwise, scope.new_child(), position)
        elif isinstance(statement, Loop):
            count, values = evaluator.turns(statement, scope)
            self._turns += count
            self._limits.check("gates", self._turns, "the number of turns of loops in gates")
            for value in values:
                self._add_body(pieces, statement.body, scope.new_child({statement.variable: value}), position)
