"""From a bloq to a block, through its decompositions."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

import networkx
from qualtran import (
    Adjoint,
    CompositeBloq,
    Controlled,
    DecomposeNotImplementedError,
    DecomposeTypeError,
    LeftDangle,
    RightDangle,
)
from qualtran.bloqs.mcmt import And
from qualtran.bloqs.mcmt.classically_controlled import ClassicallyControlled

from concordant_core import ConcordantError, InputError
from concordant_core.interfaces.converters import active_limits
from concordant_qualtran._blocks import Block
from concordant_qualtran._leaves import conjunction, known_leaf
from concordant_qualtran._matrices import cirq_leaf, tensor_leaf
from concordant_qualtran._registers import classical_wires, name_of
from concordant_qualtran._wrappers import conditional, control_values, controlled, inverse

# One element of one register: its name and index.
_Port = tuple[str, tuple[int, ...]]


class Decomposer:
    """Converts each distinct bloq once. `notes` names those that were taken on the word of their tensors."""

    def __init__(self) -> None:
        self.notes: list[str] = []
        self._blocks: dict[Any, Block] = {}
        self._open: list[Any] = []

    def convert(self, bloq: Any) -> Block:
        """An error names the bloq at fault, which is the innermost one that is still open."""
        try:
            return self._block(bloq)
        except InputError as error:
            raise type(error)(f"{self._place()} cannot be converted: {error}") from None
        except (ConcordantError, MemoryError):
            raise
        except Exception as error:
            # A bloq's methods are anyone's code, and refuse symbols with all kinds of errors.
            raise InputError(f"{self._place()} cannot be converted: {type(error).__name__}: {error}") from error

    def _place(self) -> str:
        *outer, inner = map(name_of, self._open)
        return f"the bloq {inner}" + (f" (in {' > '.join(outer[-4:])})" if outer else "")

    def _block(self, bloq: Any) -> Block:
        self._open.append(bloq)
        # Only the outermost bloq can lack a hash, and it is met once.
        key = bloq if len(self._open) > 1 else None
        if (block := self._blocks.get(key)) is None:
            active_limits().check("nesting", len(self._open), "the depth of decompositions")
            block = self._blocks[key] = known_leaf(bloq) or cirq_leaf(bloq) or self._by_parts(bloq)
        self._open.pop()
        return block

    def _by_parts(self, bloq: Any) -> Block:
        if type(bloq) is ClassicallyControlled:
            classical = classical_wires(bloq.subbloq.signature.lefts())
            return conditional(name_of(bloq), self._block(bloq.subbloq), control_values(bloq.ctrl_spec), classical)
        if type(bloq) in (Controlled, Adjoint) and cirq_leaf(bloq.subbloq) and (block := self._atom(bloq)):
            return block
        try:
            parts = bloq if isinstance(bloq, CompositeBloq) else bloq.decompose_bloq()
        except (DecomposeNotImplementedError, DecomposeTypeError) as error:
            if block := self._atom(bloq):
                return block
            detail = f" ({error})" if isinstance(error, DecomposeTypeError) else ""
            raise InputError(f"it has no decomposition{detail}, and is no gate with a known action") from None
        if _sides(parts) != _sides(bloq):
            raise InputError("its decomposition has other registers than its signature")
        return self._composite(bloq, parts)

    def _atom(self, bloq: Any) -> Block | None:
        if type(bloq) is Controlled:
            values = control_values(bloq.ctrl_spec)
            if type(bloq.subbloq) is And:
                return conjunction(bloq.subbloq, values)
            return controlled(name_of(bloq), self._block(bloq.subbloq), values)
        if type(bloq) is Adjoint:
            return inverse(name_of(bloq), self._block(bloq.subbloq))
        if block := tensor_leaf(bloq):
            self.notes.append(f"the bloq {name_of(bloq)} has no decomposition, and is taken to be its tensor")
        return block

    def _composite(self, bloq: Any, parts: Any) -> Block:
        block = Block(name_of(bloq), len(classical_wires(bloq.signature.lefts())))
        sources: dict[Any, dict[_Port, tuple[Any, _Port]]] = defaultdict(dict)
        for connection in parts.connections:
            left, right = connection.left, connection.right
            sources[right.binst][right.reg.name, right.idx] = left.binst, (left.reg.name, left.idx)
        live = {LeftDangle: _by_port(bloq.signature.lefts(), range(block.inputs))}

        def take(instance: Any, registers: Iterable[Any]) -> list[int]:
            wires, own = list[int](), sources[instance]
            for port, register in _ports(registers):
                source, its_port = own.get(port, (None, port))
                if len(taken := live.get(source, {}).pop(its_port, [])) != register.bitsize:
                    raise InputError(f"in its decomposition, the register {port[0]!r} of {instance} is not connected")
                wires += taken
            return wires

        for instance in _in_order(parts.bloq_instances, sources):
            signature = instance.bloq.signature
            outputs = block.call(self._block(instance.bloq), take(instance, signature.lefts()))
            live[instance] = _by_port(signature.rights(), outputs)
        block.outputs = take(RightDangle, bloq.signature.rights())
        if any(wires for ports in live.values() for wires in ports.values()):
            raise InputError("its decomposition leaves a register that is neither freed nor an output")
        return block


def _sides(bloq: Any) -> list[dict[str, tuple[Any, ...]]]:
    sides = bloq.signature.lefts(), bloq.signature.rights()
    return [{each.name: (each.shape, each.bitsize) for each in side} for side in sides]


def _ports(registers: Iterable[Any]) -> Iterator[tuple[_Port, Any]]:
    return (((register.name, index), register) for register in registers for index in register.all_idxs())


def _by_port(registers: Iterable[Any], wires: Iterable[int]) -> dict[_Port, list[int]]:
    left = iter(wires)
    return {port: list(islice(left, register.bitsize)) for port, register in _ports(registers)}


def _in_order(instances: Iterable[Any], sources: dict[Any, dict[_Port, tuple[Any, _Port]]]) -> list[Any]:
    """As near as can be to the order in which they were added, where each uncomputation follows its computation."""
    ordered = sorted(instances, key=lambda instance: instance.i)
    numbers = {instance: number for number, instance in enumerate(ordered)}
    graph = networkx.DiGraph()
    graph.add_nodes_from(numbers.values())
    for number, instance in enumerate(ordered):
        graph.add_edges_from((numbers[source], number) for source, _ in sources[instance].values() if source in numbers)
    return [ordered[number] for number in networkx.lexicographical_topological_sort(graph)]
