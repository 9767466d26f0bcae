"""What the tests of the OpenQASM readers share."""

import warnings

import numpy as np
import qiskit.qasm2
from qiskit import QuantumCircuit
from qiskit.quantum_info import Operator

import concordant_core as cc
from concordant_core.interfaces.readers import GATES
from tests.support import dense

LEGACY = qiskit.qasm2.LEGACY_CUSTOM_INSTRUCTIONS
QELIB = sorted(
    name
    for name, spec in GATES.items()
    if not spec.any_dimension and name not in ("phase", "cphase", "ccz", "cnot", "ccnot", "c3sx")
)
STDGATES = (
    "p x y z h s sdg t tdg sx rx ry rz cx cy cz cp crx cry crz ch swap ccx cswap cu CX phase cphase id u1 u2 u3 U"
)
ANGLES = ["pi/3", "-pi/2", "0.25", "2*pi/5 - 1", "-(1.5e-1)", "3*pi"]


def unitary(circuit):
    rebuilt = QuantumCircuit(len(circuit.dims))
    for gate, qubits, _, _ in circuit.operations:
        values = list(gate.control_values)
        spec = {"matrix": np.array(gate.rows(), complex), "targets": qubits[len(values) :]}
        matrix, on = dense.unitary(spec | {"controls": qubits[: len(values)], "control_values": values}, circuit.dims)
        rebuilt.unitary(matrix, on[::-1])
    return Operator(rebuilt)


def call(rng, name, qubits, params=ANGLES, modifiers="", controls=0):
    spec = GATES[name]
    angles = ["1"] if name == "u0" else rng.choices(params, k=spec.params)
    operands = ", ".join(rng.sample(qubits, spec.controls + spec.targets + controls))
    return f"{modifiers}{name}{f'({chr(44).join(angles)})' if angles else ''} {operands};\n"


def outcomes(text):
    return cc.compile(cc.loads(text)).probabilities()


def _interpreted(text):
    from braket.default_simulator.openqasm.interpreter import Interpreter

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return Interpreter().run(text)


def braket_variables(text, names):
    """The values that Braket's interpreter leaves in these variables."""
    context = _interpreted(text)
    return [int(context.get_value(name).value) for name in names]


def run_braket(text, qubits):
    """The density matrix that Braket's own matrices make of all zeros, with the first qubit most significant."""
    state = np.zeros((2,) * 2 * qubits, complex)
    state.flat[0] = 1
    for step in _interpreted(text).circuit.instructions:
        on, total = list(step.targets), 0
        for matrix in step.matrices if hasattr(step, "matrices") else [step.matrix]:
            moved = state
            for factor, axes in ((np.array(matrix), on), (np.conj(matrix), [qubits + k for k in on])):
                moved = np.tensordot(factor.reshape((2,) * 2 * len(on)), moved, (range(len(on), 2 * len(on)), axes))
                moved = np.moveaxis(moved, range(len(on)), axes)
            total = total + moved
        state = total
    return state.reshape(2**qubits, -1)
