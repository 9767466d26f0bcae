"""From a `QuantumCircuit` to a Concordant circuit."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import count
from typing import Any

from qiskit import circuit as qk

from concordant_core import Circuit, InputError
from concordant_qiskit._blocks import Blocks
from concordant_qiskit._initial import explain_zeros, on_qudits
from concordant_qiskit._layout import Layout


def from_qiskit(circuit: qk.QuantumCircuit, initial: Any = None, *, noise_model: Any = None) -> Circuit:
    """The same circuit, with qubit k as qudit k and classical bit k as digit k of an outcome.

    A transpiled circuit's `layout` is followed: qubits have the numbers and registers that they had before
    transpiling, at the start and at the end, and the transpiler's ancillas come last.

    `initial` is as for `Circuit.set_initial`, and may use the names of Qiskit's registers. `noise_model` is a
    `NoiseModel` of Aer, on the device's qubits. A float within a few ulps of a simple multiple of pi is that
    multiple. A matrix must be recognisably exact.
    """
    return convert(circuit, Layout.of(circuit), initial, noise_model)


def convert(circuit: Any, transpiled: Layout | None, initial: Any, noise_model: Any) -> Circuit:
    """With no layout to follow, the qubits are taken as they stand."""
    layout = transpiled or Layout.trivial(circuit)
    for variable in (*circuit.iter_input_vars(), *circuit.iter_captured_vars()):
        raise InputError(f"the variable {variable.name!r} has no value; declare it with add_var")
    result = Circuit()
    _declare_qubits(layout, result)
    _declare(circuit.cregs, circuit.clbits, result.add_bits, "c")
    result.source = circuit.name
    operations = Blocks(result, noise_model).convert(circuit)
    result.extend(layout.followed(operations))
    if layout.moves_qubits():
        result.notes.append("the layout was followed: qubits are numbered as before transpiling, not as on the device")
    if transpiled:
        explain_zeros(result, circuit, layout, operations)
        initial = on_qudits(initial, result, layout)
    return result if initial is None else result.set_initial(initial)


def _declare_qubits(layout: Layout, result: Circuit) -> None:
    _declare(layout.registers, layout.qubits, result.add_qudits, "q")
    place = {qubit: k for k, qubit in enumerate(layout.qubits)}
    for register in layout.registers:
        result.name_qudits(register.name, [place[qubit] for qubit in register])
    if ancillas := len(layout.starts) - len(layout.qubits):
        names = (f"ancilla{k or ''}" for k in count())
        result.add_qudits(next(name for name in names if name not in result.registers), ancillas)


def _declare(registers: Sequence[Any], bits: Sequence[Any], add: Callable[[str, int], range], fallback: str) -> None:
    if [bit for register in registers for bit in register] == list(bits):
        for register in registers:
            add(register.name, register.size)
    else:
        add(fallback, len(bits))
