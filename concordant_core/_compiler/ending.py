"""The final state of a pass, and where each digit of an outcome comes from."""

from __future__ import annotations

from functools import cache

from concordant_core._circuit.operations import Measurement
from concordant_core._compiler.driver import Run
from concordant_core._compiler.windows import ensemble_of
from concordant_core._numbers.vectors import standard_basis
from concordant_core._program.state import FinalState, Frame, Tap


def final_state(run: Run) -> FinalState:
    circuit, executor = run.circuit, run.executor
    register, windows, shared = executor.register, executor.windows, cache(ensemble_of)
    windows.now = run.end
    frames = [
        Frame((site,), (register.wires[site],), shared(register.locals[site]))
        for site in range(len(circuit.dims))
        if site not in windows.block_of
    ]
    frames += [Frame(tuple(block.sites), tuple(block.wires), block.ensemble) for block in windows.open]
    if circuit._outputs is None and not any(isinstance(op.action, Measurement) for op in reversed(circuit.operations)):
        every: list[Tap] = [(site, standard_basis(dimension)) for site, dimension in enumerate(circuit.dims)]
        return FinalState(register.history, frames, every, list(circuit.names), [len(every)])
    last = {
        op.action.bit: (op.qudits[0], op.action.basis)
        for op in circuit.operations[run.end :]
        if isinstance(op.action, Measurement)
    }
    bits = range(len(circuit.bit_dims)) if circuit._outputs is None else circuit._outputs
    taps = [last.get(bit) or executor.dynamics.wire(bit) for bit in bits]
    groups = [len(group) for group in circuit.bit_registers.values()]
    if [bit for group in circuit.bit_registers.values() for bit in group] != list(bits):
        groups = [len(taps)]
    return FinalState(register.history, frames, taps, [circuit.bit_names[bit] for bit in bits], groups)
