"""The bloqs whose action is known here. A subclass may do something else, so only these very classes count."""

from __future__ import annotations

from typing import Any

from qualtran.bloqs import basic_gates as gates
from qualtran.bloqs import bookkeeping
from qualtran.bloqs.gf_arithmetic.gf2_multiplication import Parity
from qualtran.bloqs.mcmt import And
from qualtran.symbolics import is_symbolic

from concordant_core import InputError, exact
from concordant_core.interfaces.readers import Gate, named_gate
from concordant_qualtran._blocks import Block, Measure, Step, Uncompute, in_place
from concordant_qualtran._registers import classical_wires, name_of

# Each gate's name, and its number of controls.
_GATES = {
    gates.XGate: ("x", 0), gates.CNOT: ("x", 1), gates.Toffoli: ("x", 2), gates.YGate: ("y", 0), gates.CYGate: ("y", 1),
    gates.ZGate: ("z", 0), gates.CZ: ("z", 1), gates.Hadamard: ("h", 0), gates.CHadamard: ("h", 1),
    gates.TwoBitSwap: ("swap", 0), gates.TwoBitCSwap: ("swap", 1), gates.SGate: ("s", 0), gates.TGate: ("t", 0),
}  # fmt: skip
_MINUS_Z = Gate.from_matrix([[exact(-1), exact(0)], [exact(0), exact(1)]], (2,), "-z")
# The gates that make each state from 0. Each is its own inverse.
_STATES = {gates.ZeroState: "", gates.OneState: "x", gates.PlusState: "h", gates.MinusState: "xh"}
_EFFECTS = {gates.ZeroEffect: "", gates.OneEffect: "x", gates.PlusEffect: "h", gates.MinusEffect: "xh"}
# These only group the same wires in another way.
_REGROUPINGS = {
    bookkeeping.Split, bookkeeping.Join, bookkeeping.Partition, bookkeeping.Split2, bookkeeping.Join2, bookkeeping.Cast,
    gates.Identity,
}  # fmt: skip


def known_leaf(bloq: Any) -> Block | None:
    kind, name, lefts = type(bloq), name_of(bloq), classical_wires(bloq.signature.lefts())
    wires = range(len(lefts))
    if kind in _GATES:
        base, controls = _GATES[kind]
        base += "dg" * (base in ("s", "t") and bloq.is_adjoint)
        return in_place(name, len(wires), Step(named_gate("c" * controls + base), wires))
    if kind in _REGROUPINGS:
        if lefts != classical_wires(bloq.signature.rights()):
            raise InputError("it casts between qubits and classical bits, which is no operation; measure instead")
        return in_place(name, len(wires))
    if kind is And:
        return conjunction(bloq, ())
    block = Block(name, len(wires))
    if kind is bookkeeping.Allocate:
        if any(rights := classical_wires(bloq.signature.rights())):
            block.outputs = [block.new_bit() for _ in rights]
        else:
            block.outputs = [block.borrow() if bloq.dirty else block.allocate() for _ in rights]
    elif kind is bookkeeping.Free:
        if any(lefts):
            raise InputError("it frees classical bits; use Discard")
        (block.given_back if bloq.dirty else block.freed).extend(wires)
    elif kind in _STATES:
        block.outputs = [block.allocate()]
        for gate in _STATES[kind]:
            block.add(Step(named_gate(gate), [0]))
    elif kind in _EFFECTS:
        block.freed = [0]
        for gate in reversed(_EFFECTS[kind]):
            block.add(Step(named_gate(gate), [0]))
    elif kind in (gates.MeasureX, gates.MeasureZ):
        block.outputs, block.cleared = [block.new_bit()], [0]
        block.add(Step(Measure("x" if kind is gates.MeasureX else "z"), [0, 1]))
    elif kind is gates.DiscardQ:
        block.cleared = [0]
        block.add(Step("reset", [0]))
    elif kind is Parity:
        block.outputs = [*wires, block.new_bit()]
        block.add(Step("parity", tuple(block.outputs)))
    elif kind is not gates.Discard:
        return None
    return block


def conjunction(bloq: Any, controls: tuple[int, ...]) -> Block:
    """`And` or its adjoint, after any further controls with these values."""
    if is_symbolic(bloq.cv1, bloq.cv2):
        raise InputError("its control values are symbolic")
    values = (*controls, int(bloq.cv1), int(bloq.cv2))
    block = Block(name_of(bloq), len(values) + bloq.uncompute, outputs=list(range(len(values))))
    if bloq.uncompute:
        sign = named_gate("z") if values[-1] else _MINUS_Z
        block.add(Step(Uncompute(sign.controlled(values[:-1])), range(block.inputs)))
        block.cleared = [len(values)]
    else:
        block.outputs.append(block.allocate())
        block.add(Step(named_gate("x").controlled(values), tuple(block.outputs)))
    return block
