"""Rotations, and other small leaves that are known only by their matrices."""

from __future__ import annotations

from typing import Any

import cirq
from qualtran import Bloq, Side
from qualtran.bloqs.basic_gates import GlobalPhase
from qualtran.cirq_interop import CirqGateAsBloqBase

from concordant_cirq import from_cirq
from concordant_core import InputError
from concordant_core.interfaces.converters import active_limits, rounded_gate
from concordant_core.interfaces.readers import Gate, named_gate
from concordant_qualtran._blocks import Block, Step, in_place
from concordant_qualtran._registers import classical_wires, name_of


def cirq_leaf(bloq: Any) -> Block | None:
    """A small gate of Cirq's goes whole, since its decomposition may drop a global phase or be worked out in floats."""
    if not isinstance(bloq, CirqGateAsBloqBase) or isinstance(bloq.cirq_gate, Bloq):
        return None
    gate, width = bloq.cirq_gate, cirq.num_qubits(bloq.cirq_gate)
    if cirq.is_parameterized(gate):
        raise InputError("it has symbolic parameters")
    if set(cirq.qid_shape(gate)) - {2}:
        raise InputError("it acts on qudits that are not qubits")
    if type(bloq) is GlobalPhase:
        return _global_phase(name_of(bloq), _power(cirq.ZPowGate(exponent=bloq.exponent)))
    if not _is_small(width) or not cirq.has_unitary(gate):
        return None
    if isinstance(gate, cirq.EigenGate):
        return in_place(name_of(bloq), width, Step(_power(gate), range(width)))
    return _of_matrix(bloq, cirq.unitary(gate), width)


def tensor_leaf(bloq: Any) -> Block | None:
    """A small bloq that keeps its qubits and gives its own tensor."""
    # Asking for a tensor imports a library that takes seconds to start.
    if type(bloq).my_tensors is Bloq.my_tensors:
        return None
    wires = classical_wires(bloq.signature.lefts())
    if any(wires) or not _is_small(len(wires)) or any(register.side != Side.THRU for register in bloq.signature):
        return None
    try:
        matrix = bloq.tensor_contract()
    except NotImplementedError:
        return None
    return _of_matrix(bloq, matrix, len(wires))


def _is_small(width: int) -> bool:
    return 1 << width <= active_limits().finder_dimension


def _power(gate: Any) -> Gate:
    """With its exact angle, which its matrix in floats may not show."""
    actions = [each.action for each in from_cirq(cirq.Circuit(gate.on(*cirq.LineQid.for_gate(gate)))).operations]
    if len(actions) != 1 or not isinstance(action := actions[0], Gate):
        raise InputError("its matrix is not recognisably exact")
    return action


def _of_matrix(bloq: Any, matrix: Any, width: int) -> Block:
    if not width:
        return _global_phase(name_of(bloq), rounded_gate([[1, 0], [0, complex(matrix.item())]], (2,), name_of(bloq)))
    return in_place(name_of(bloq), width, Step(rounded_gate(matrix, (2,) * width, name_of(bloq)), range(width)))


def _global_phase(name: str, on_one: Gate) -> Block:
    """A gate needs a qubit, so the phase is given to a spare one that is 1 for the moment."""
    block = Block(name, 0)
    block.cleared = [block.allocate()]
    for gate in (named_gate("x"), on_one, named_gate("x")):
        block.add(Step(gate, [0]))
    return block
