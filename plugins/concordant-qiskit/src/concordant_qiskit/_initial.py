"""Initial states for a transpiled circuit, whose transpiler took every qubit to start as 0."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from typing import Any

from qiskit.exceptions import QiskitError
from qiskit.quantum_info import Clifford

from concordant_core import Circuit
from concordant_core.interfaces.readers import Gate, Operation, State
from concordant_qiskit._layout import Layout

_DEVICE_QUBIT = re.compile(r"q\s*\[\s*([0-9]{1,18})\s*\]")


def explain_zeros(result: Circuit, circuit: Any, layout: Layout, operations: Iterable[Operation]) -> None:
    """Have `set_initial` note a state for a qubit that the transpiler took, or may have taken, for a clean ancilla."""
    count = len(layout.qubits)
    result.explain_initial(range(count, len(layout.starts)), "the 0 of a clean ancilla that the transpiler added")
    if not _is_clifford(circuit):
        changed = _changed(operations)
        result.explain_initial(
            [qudit for qudit in range(count) if layout.starts[qudit] in changed],
            "a 0 that the transpiler may have borrowed as a clean ancilla; "
            "the answer can differ from the original circuit's unless `transpile` had qubits_initially_zero=False",
        )


def _is_clifford(circuit: Any) -> bool:
    """Whether the circuit surely has no Toffoli gate in any form, without which no ancilla is of use."""
    gates = [each for each in circuit.data if each.name not in ("barrier", "delay", "measure", "reset")]
    if not all(gate.is_standard_gate() for gate in gates):
        return False
    try:
        for gate in {(gate.name, *gate.params): gate for gate in gates}.values():
            Clifford(gate.operation)
    except QiskitError:
        return False
    return True


def _changed(operations: Iterable[Operation]) -> set[int]:
    """The qubits that meet others, and that a gate can flip. Nothing records a borrowed qubit, but it is among them."""
    joined, flipped = set[int](), set[int]()
    for action, qubits, _, _ in operations:
        if isinstance(action, Gate):
            joined.update(qubits if len(qubits) > 1 else ())
            if any(row != k for k, column in enumerate(action.columns) for row, _ in column):
                flipped.update(qubits[len(action.control_values) :])
    return joined & flipped


def on_qudits(initial: Any, result: Circuit, layout: Layout) -> Any:
    """`initial` for `set_initial`. What is meant for all qubits leaves out the transpiler's ancillas."""
    if isinstance(initial, Mapping) and not isinstance(initial.get("probs", ""), list | tuple):
        pairs = list(initial.items())
    elif isinstance(initial, Mapping | State | str | int):
        pairs = [("all", initial)]
    elif not isinstance(initial, Iterable):
        return initial
    elif len(states := list(initial)) == len(layout.qubits):
        return dict(enumerate(states))
    else:
        # A list with states for the ancillas too was written for the device.
        return [states[wire] for wire in layout.starts] if len(states) == len(layout.starts) else states
    found: dict[str, Any] = {}
    for wires, state in pairs:
        key = ",".join(_wires(item.strip(), result, layout) for item in str(wires).split(","))
        # Later entries win, also where two keys have become one.
        found.pop(key, None)
        found[key] = state
    return found


def _wires(item: str, result: Circuit, layout: Layout) -> str:
    """Unless the original circuit had a register `q`, that name is the device's."""
    if item == "all" and 0 < len(layout.qubits) < len(layout.starts):
        note = "the state for all qubits was not given to the transpiler's ancillas, which start clean"
        result.notes += {note}.difference(result.notes)
        return f"0-{len(layout.qubits) - 1}"
    if "q" in result.registers:
        return item
    if (element := _DEVICE_QUBIT.fullmatch(item)) and int(element[1]) in layout.starts:
        return str(layout.starts.index(int(element[1])))
    return "all" if item == "q" else item
