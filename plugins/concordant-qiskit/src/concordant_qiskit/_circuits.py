"""From a `QuantumCircuit` to a Concordant circuit."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from qiskit import circuit as qk

from concordant_core import Circuit, InputError
from concordant_qiskit._blocks import Blocks


def from_qiskit(circuit: qk.QuantumCircuit, initial: Any = None, *, noise_model: Any = None) -> Circuit:
    """The same circuit, with qubit k as qudit k and classical bit k as digit k of an outcome.

    `initial` is as for `Circuit.set_initial`, and may use the names of Qiskit's registers. `noise_model` is a
    `NoiseModel` of Aer. A float within a few ulps of a simple multiple of pi is that multiple. A matrix must be
    recognisably exact.
    """
    for variable in (*circuit.iter_input_vars(), *circuit.iter_captured_vars()):
        raise InputError(f"the variable {variable.name!r} has no value; declare it with add_var")
    result = Circuit()
    _declare(circuit.qregs, circuit.qubits, result.add_qudits, "q")
    _declare(circuit.cregs, circuit.clbits, result.add_bits, "c")
    result.source = circuit.name
    result.extend(Blocks(result, noise_model).convert(circuit))
    for register in circuit.qregs:
        result.name_qudits(register.name, [circuit.find_bit(qubit).index for qubit in register])
    return result if initial is None else result.set_initial(initial)


def _declare(registers: Sequence[Any], bits: Sequence[Any], add: Callable[[str, int], range], fallback: str) -> None:
    if [bit for register in registers for bit in register] == list(bits):
        for register in registers:
            add(register.name, register.size)
    else:
        add(fallback, len(bits))
