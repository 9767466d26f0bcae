"""Qiskit's control flow, unrolled into operations under conditions on bits."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from qiskit import circuit as qk
from qiskit.circuit.classical import expr

from concordant_core import Circuit, Expression, InputError
from concordant_core.interfaces.converters import active_limits
from concordant_core.interfaces.readers import Assignment, Condition, Operation
from concordant_qiskit._expressions import Scope, Value, apply, width
from concordant_qiskit._instructions import has_parts, operations_of
from concordant_qiskit._noise import Noise

# A block, with the values that choose it. `None` stands for all the values of no other arm.
Arm = tuple[Sequence[int] | None, Any]


@dataclass
class _Loop:
    """`flags` has a bit for `break` or `continue` once either may have happened, and `left` one that surely has."""

    depth: int
    conditions: tuple[Condition, ...]
    flags: dict[str, int] = field(default_factory=dict)
    left: str = ""


@dataclass(frozen=True)
class _Place:
    """What surrounds a block."""

    noise: Noise
    variables: Mapping[Any, Sequence[int] | int]
    conditions: tuple[Condition, ...] = ()
    loops: tuple[_Loop, ...] = ()
    depth: int = 0

    def under(self, *conditions: Condition) -> _Place:
        return replace(self, conditions=(*self.conditions, *conditions), depth=self.depth + 1)

    def all_conditions(self) -> tuple[Condition, ...]:
        running = [Condition((flag,), (0,)) for loop in self.loops for flag in loop.flags.values()]
        return (*self.conditions, *running)


def _written(block: Any, clbits: Sequence[int]) -> Iterator[int]:
    """The clbits that a block may write, once for each instruction that does."""
    scope = Scope(dict(zip(block.clbits, clbits, strict=True)), {})
    for instruction in block.data:
        operation, own = instruction.operation, scope.bits(instruction.clbits)
        if isinstance(operation, qk.ControlFlowOp):
            yield from (bit for inner in operation.blocks for bit in _written(inner, own))
        elif isinstance(operation, qk.Store):
            yield from (bit for v in expr.iter_vars(operation.lvalue) if not v.standalone for bit in scope.bits(v))
        else:
            yield from own


class Blocks:
    """Converts one circuit. The bits that control flow needs are added to `result` as variables."""

    def __init__(self, result: Circuit, noise_model: Any) -> None:
        self._result, self._noise, self._no_noise = result, Noise(noise_model, result.notes), Noise(None, result.notes)
        self._noisy = noise_model is not None
        self._operations: list[Operation] = []
        self._variables: dict[Any, range] = {}
        self._rounds = 0

    def convert(self, circuit: Any) -> list[Operation]:
        self._block(circuit, range(circuit.num_qubits), range(circuit.num_clbits), _Place(self._noise, {}))
        return self._operations

    def _add(self, operations: Iterable[Operation], conditions: tuple[Condition, ...]) -> None:
        self._operations += (Operation(each.action, each.qudits, 0, conditions) for each in operations)
        active_limits().check("gates", len(self._operations), "the number of gates")

    def _assign(self, bits: Sequence[int], value: Value, conditions: tuple[Condition, ...] = ()) -> None:
        self._add([Operation(Assignment.of(bits, value, self._result.bit_dims), ())], conditions)

    def _variable(self, key: Any, name: str, size: int) -> range:
        """Bits that are 0 now, and that their user sets to 0 again, since they are part of the state."""
        if (key, size) not in self._variables:
            self._variables[key, size] = self._result.add_variable(name, size)
        return self._variables[key, size]

    def _block(self, block: Any, qubits: Sequence[int], clbits: Sequence[int], place: _Place) -> None:
        active_limits().check("nesting", place.depth, "the depth of blocks")
        own = {v: self._variable(v, v.name, width(v.type)) for v in block.iter_declared_vars()}
        place = replace(place, variables={**place.variables, **own})
        qubit_of = dict(zip(block.qubits, qubits, strict=True))
        scope = Scope(dict(zip(block.clbits, clbits, strict=True)), place.variables)
        for instruction in block.data:
            if place.loops and place.loops[-1].left:
                break
            operands = [qubit_of[qubit] for qubit in instruction.qubits], scope.bits(instruction.clbits)
            self._instruction(instruction.operation, *operands, scope, place)
        for bits in own.values() if place.depth else ():
            self._assign(bits, 0)

    def _instruction(
        self, operation: Any, qubits: Sequence[int], clbits: Sequence[int], scope: Scope, place: _Place
    ) -> None:
        if isinstance(operation, qk.WhileLoopOp):
            raise InputError(
                "while loops are not supported: the number of rounds depends on measurements, so the loop need not "
                "end. Use for_loop with break_loop"
            )
        if isinstance(operation, qk.IfElseOp):
            test = operation.condition
            target, value = test if isinstance(test, tuple) else (test, 1)
            arms: list[Arm] = list(zip(([int(value)], None), operation.blocks, strict=False))
            self._choose(target, arms, qubits, clbits, scope, place)
        elif isinstance(operation, qk.SwitchCaseOp):
            cases = operation.cases_specifier()
            arms = [(None if qk.CASE_DEFAULT in values else [*map(int, values)], block) for values, block in cases]
            self._choose(operation.target, arms, qubits, clbits, scope, place)
        elif isinstance(operation, qk.ForLoopOp):
            self._loop(*operation.params, qubits=qubits, clbits=clbits, place=place)
        elif isinstance(operation, qk.BreakLoopOp | qk.ContinueLoopOp):
            self._leave(operation.name.removesuffix("_loop"), place)
        elif isinstance(operation, qk.BoxOp):
            names = {each.namespace for each in getattr(operation, "annotations", ())}
            notes = {f"the annotation {name!r} of a box was not carried out" for name in names}
            self._result.notes += sorted(notes.difference(self._result.notes))
            self._block(operation.body, qubits, clbits, place.under())
        elif isinstance(operation, qk.Store):
            self._assign(*scope.stored(operation.lvalue, scope.value(operation.rvalue)), place.all_conditions())
        elif has_parts(operation):
            whole = place.noise.knows(operation)
            inner = replace(place.under(), noise=self._no_noise if whole else place.noise)
            self._block(operation.definition, qubits, clbits, inner)
            self._add(place.noise.of(operation, qubits) if whole else (), place.all_conditions())
        else:
            self._add(operations_of(operation, qubits, clbits, place.noise, self._result.notes), place.all_conditions())

    def _choose(
        self, target: Any, arms: list[Arm], qubits: Sequence[int], clbits: Sequence[int], scope: Scope, place: _Place
    ) -> None:
        """Run the arm that the target's value chooses, as that value was before any arm could change it."""
        node = expr.lift(target)
        if isinstance(node, expr.Var) and not node.standalone and self._can_test(scope.bits(node), arms, clbits):
            self._arms(scope.bits(node), arms, qubits, clbits, place)
            return
        value, listed = scope.value(node), [arm for arm in arms if arm[0] is not None]
        number: Value = 0
        for k, (values, _) in enumerate(listed, 1):
            for each in values or ():
                number = apply("if", apply("==", value, each), k, number)
        numbered: list[Arm] = [([k], block) for k, (_, block) in enumerate(listed, 1)]
        numbered += [([0], block) for values, block in arms if values is None]
        if not isinstance(number, Expression):
            for block in (block for values, block in numbered if values == [number]):
                self._block(block, qubits, clbits, place.under())
            return
        bits = self._variable(("choice", place.depth), "choice", len(listed).bit_length())
        self._assign(bits, number)
        self._arms(bits, numbered, qubits, clbits, place)
        self._assign(bits, 0)

    def _can_test(self, bits: Sequence[int], arms: list[Arm], clbits: Sequence[int]) -> bool:
        """Whether the bits themselves can be each arm's condition: no operation but the very last may change them."""
        if any(values is not None and (len(values) != 1 or values[0] >> len(bits)) for values, _ in arms):
            return False
        writes = [bit for _, block in arms for bit in _written(block, clbits) if bit in bits]
        last = arms[-1][1] if writes else None
        if last is None or self._noisy or len(writes) > 1 or not last.data or last.data[-1].name != "measure":
            return not writes
        return clbits[last.find_bit(last.data[-1].clbits[0]).index] in bits

    def _arms(
        self, bits: Sequence[int], arms: list[Arm], qubits: Sequence[int], clbits: Sequence[int], place: _Place
    ) -> None:
        def equals(value: int, negated: bool = False) -> Condition:
            return Condition(tuple(bits), tuple(value >> k & 1 for k in range(len(bits))), negated)

        otherwise = [equals(values[0], negated=True) for values, _ in arms if values]
        for values, block in arms:
            self._block(block, qubits, clbits, place.under(*([equals(values[0])] if values else otherwise)))

    def _loop(
        self, values: Any, variable: Any, body: Any, *, qubits: Sequence[int], clbits: Sequence[int], place: _Place
    ) -> None:
        self._rounds += len(values)
        active_limits().check("gates", self._rounds, "the number of rounds of loops")
        loop = _Loop(place.depth, place.conditions)
        inner = replace(place.under(), loops=(*place.loops, loop))
        for value in values:
            if isinstance(variable, expr.Var):
                constant = int(value) % 2 ** width(variable.type)
                self._block(body, qubits, clbits, replace(inner, variables={**inner.variables, variable: constant}))
            else:
                bound = body.assign_parameters({variable: value}) if variable in body.parameters else body
                self._block(bound, qubits, clbits, inner)
            if "continue" in loop.flags:
                self._assign([loop.flags.pop("continue")], 0)
            if loop.left == "break":
                break
            loop.left = ""
        if "break" in loop.flags:
            self._assign([loop.flags["break"]], 0)

    def _leave(self, word: str, place: _Place) -> None:
        if not place.loops:
            raise InputError(f"{word}_loop stands outside any for_loop")
        loop = place.loops[-1]
        if place.conditions == loop.conditions and "continue" not in loop.flags:
            loop.left = word
            return
        (flag,) = self._variable((word, loop.depth), word, 1)
        self._assign([flag], 1, place.all_conditions())
        loop.flags[word] = flag
