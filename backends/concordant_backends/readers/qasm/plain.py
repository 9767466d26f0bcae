"""What the scanner may take of a large file: gates, resets and measurements on single qubits, perhaps under an `if`."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import cache

from concordant_backends.readers.qasm.calls import RESET, Expander
from concordant_backends.readers.qasm.evaluation import Operand, Scope
from concordant_backends.readers.qasm.integers import as_condition, operand
from concordant_backends.readers.qasm.syntax import Body, Branch, Call, Simple
from concordant_backends.readers.qasm.timeline import Timeline
from concordant_backends.readers.rows import Rows
from concordant_backends.readers.scanner import Brace, Compound, Meaning, Plain, Shape
from concordant_core import InputError
from concordant_core.interfaces.readers import Condition

_ITEM = re.compile(r"([\w$]+)(?:\[([0-9]{1,9})\])?")
_BIT_TEST = re.compile(r"\((?:(!?)(\w+(?:\[[0-9]+\])?)|(\w+(?:\[[0-9]+\])?) ?== ?(0|1|false|true))\)")
_BEFORE_INDEX = re.compile(r"(?:(?:if)?\(!?)?(\w+)\[")
# A gate on single qubits, alone on one line: nearly every statement of a file.
_GATE = re.compile(r"(\s*+)(\w++(?:\([^();\n]*+\))?+) ([\w$\[\], ]++);")
# The parser expands a longer definition at little cost for each of its gates.
_LONGEST_BODY = 64


class Meanings:
    """Answers the scanner's questions. `parse` reads a text that is one statement, and may raise."""

    def __init__(self, scope: Scope, expander: Expander, timeline: Timeline, parse: Callable[[str], Body]) -> None:
        self._scope, self._names, self._expander, self._timeline = scope, scope.maps[0], expander, timeline
        self._parse = parse

    def qubit(self, word: str) -> int | None:
        return self._item(word, "qubit")

    def register(self, start: str) -> range | None:
        found = self._names.get(match[1]) if (match := _BEFORE_INDEX.fullmatch(start)) else None
        bits = found.items if isinstance(found, Operand) and found.kind == "bit" else None
        return bits if isinstance(bits, range) and bits.step == 1 else None

    def _item(self, word: str, kind: str) -> int | None:
        match = _ITEM.fullmatch(word)
        found = self._names.get(match[1]) if match else None
        if not match or not isinstance(found, Operand) or found.kind != kind:
            return None
        index = int(match[2] or 0)
        return found.items[index] if index < len(found.items) and (match[2] or found.single) else None

    def meaning(self, shape: Shape) -> Meaning | None:
        try:
            return self._meaning(shape)
        except InputError:
            return None

    def _meaning(self, shape: Shape) -> Meaning | None:
        match shape:
            case (str(bit), "=", "measure", None):
                return self._measurement(bit)
            case ("measure", None, "->", str(bit)) if bit.endswith(";"):
                return self._measurement(bit[:-1])
            case ("}",):
                return Brace(())
            case ("if", str(tested), *rest) if tested.startswith("(") and tested.endswith(")"):
                return self._conditional(tested, tuple(rest))
            case (str(head), *rest) if head.startswith("if(") and head.endswith(")"):
                return self._conditional(head[2:], tuple(rest))
        return self._call(shape)

    def _measurement(self, word: str) -> Plain | None:
        bit = self._item(word, "bit")
        return None if bit is None else Plain(self._timeline.measurement(bit), 1)

    def _conditional(self, tested: str, rest: Shape) -> Meaning | None:
        if (condition := self._condition(tested)) is None:
            return None
        if rest == ("{",):
            return Brace((condition,))
        plain = self._call(rest)
        return plain and plain._replace(conditions=(condition,))

    def _condition(self, tested: str) -> Condition | None:
        if (match := _BIT_TEST.fullmatch(tested)) and (bit := self._item(match[2] or match[3], "bit")) is not None:
            return Condition((bit,), (int(not match[1] and match[4] not in ("0", "false")),))
        match self._parse(f"if {tested} {{}}"):
            case (Branch() as branch,):
                found = as_condition(operand(self._expander.evaluator.holds(branch.condition, self._scope)))
                return found if isinstance(found, Condition) else None
        return None

    def _call(self, shape: Shape) -> Plain | Compound | None:
        count = shape.count(None)
        if not count or any(shape[-count:]) or count == len(shape):
            return None
        # A shape is the same whatever its qubits are, so any name can stand for them.
        match self._parse(f"{' '.join(filter(None, shape))} {', '.join('q' * count)};"):
            case (Simple(_, keyword, operands),) if len(operands) == count:
                return Plain(RESET, 1) if keyword == "reset" else Compound((), count)
            case (Call() as call,) if len(call.operands) == count:
                return self._expanded(call)
        return None

    def _expanded(self, call: Call) -> Plain | Compound | None:
        evaluator, count = self._expander.evaluator, len(call.operands)
        if self._expander.size(call, self._scope, evaluator) > _LONGEST_BODY:
            return None
        expansion = self._expander.expand(call, self._scope, evaluator)
        if len(expansion) == 1 and expansion[0][1] == tuple(range(count)):
            return Plain(expansion[0][0], count)
        if len(expansion) > _LONGEST_BODY or any(len(positions) > 3 for _, positions in expansion):
            return None
        return Compound(expansion, count)


class ShortRuns:
    """Does the scanner's work on the commonest statements, for a file that is not worth loading NumPy for."""

    def __init__(self, text: str, rows: Rows, meanings: Meanings) -> None:
        self._text, self._rows = text, rows
        self._qubit, self._meaning = cache(meanings.qubit), cache(meanings.meaning)

    def forget(self) -> None:
        self._qubit.cache_clear()
        self._meaning.cache_clear()

    def take(self, position: int, line: int) -> tuple[int, int]:
        while match := _GATE.match(self._text, position):
            qubits = [qubit for word in match[3].split(",") if (qubit := self._qubit(word.strip())) is not None]
            if len(set(qubits)) != match[3].count(",") + 1:
                break
            plain = self._meaning((match[2], *[None] * len(qubits)))
            if not isinstance(plain, Plain):
                break
            position, line = match.end(), line + match[1].count("\n")
            self._rows.add(plain.action, qubits, line)
        return position, line
