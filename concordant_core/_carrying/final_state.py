"""The final state of a pass, and where each digit of an outcome comes from."""

from __future__ import annotations

from collections.abc import Sequence
from math import prod

from concordant_core._base.limits import active_limits
from concordant_core._carrying.blocks import Blocks
from concordant_core._carrying.patience import SHORT_ENTRY
from concordant_core._circuit.circuit import Circuit, outputs_of
from concordant_core._circuit.operations import Measurement
from concordant_core._numbers.vectors import standard_basis
from concordant_core._program.frames import Frame, Group, PostponedBlock
from concordant_core._program.state import FinalState, Tap
from concordant_core._proof.closing import closing_start, observed_at
from concordant_core._proof.passes import Pass
from concordant_core._proof.steps.bits import Bits
from concordant_core._states.ensembles import Ensemble, ensemble_of

# A block in Clifford+T has four phases.
_FEW_PHASES = 8
# What planning one coin costs, in products of phases.
_COIN_WORK = 256


def _dear_to_square(ensemble: Ensemble) -> bool:
    """A probability can have a phase for each pair of the entries' phases, and then its digits are best enclosed."""
    if len(ensemble.dims) > 1:
        return ensemble.longest > 1 and ensemble.variety > _FEW_PHASES
    return ensemble.longest > SHORT_ENTRY and ensemble.variety**2 > active_limits().terms


def _postponed_blocks(dims: Sequence[int], frames: Sequence[Frame], groups: Sequence[Group]) -> list[PostponedBlock]:
    frame_of = {qudit: frame for frame in frames for qudit in frame.qudits}
    found = [
        PostponedBlock([frame_of[site] for site in group.sites if frame_of[site].qudits[0] == site], group.gates, dims)
        for group in groups
    ]
    grouped = {site for group in groups for site in group.sites}
    alone = (frame for frame in frames if frame.qudits[0] not in grouped)
    return found + [PostponedBlock([frame], [], dims) for frame in alone if _dear_to_square(frame.ensemble)]


def final_state(done: Pass, blocks: Blocks, groups: Sequence[Group]) -> FinalState:
    circuit, register = done.circuit, done.register
    frames = [
        Frame((site,), (register.wires[site],), ensemble_of(register.locals[site]))
        for site in range(len(circuit.dims))
        if site not in blocks.block_of
    ]
    frames += [Frame(tuple(block.sites), tuple(block.wires), block.ensemble) for block in blocks.open]
    postponed = _postponed_blocks(register.history.dims, frames, groups)
    # Their samples take each gate through every amplitude, one at a time, and then need a coin for each.
    # A lone qudit is let off. Its cases are within `window-states`, and they give exact values where a tail would not.
    joint = (block for block in postponed if len(block.qudits) > 1)
    blocks.patience.spend(
        sum(len(block.labels) * prod(block.dims) * (len(block.gates) // 2 + _COIN_WORK) for block in joint)
    )
    state = FinalState(register.history, frames, postponed, *outcome_of(circuit, done.bits))
    state.cut, state.error = is_cut(circuit), blocks.error
    return state


def is_cut(circuit: Circuit) -> bool:
    """Whether a pass goes through some of the measurements before which observables are taken."""
    return outputs_of(circuit) is not None and observed_at(circuit.operations) < closing_start(circuit.operations)


def outcome_of(circuit: Circuit, written: Bits) -> tuple[list[Tap], list[str], list[int]]:
    """The taps, their names, and the sizes of their registers."""
    if (bits := outputs_of(circuit)) is None:
        every: list[Tap] = [(site, standard_basis(dimension)) for site, dimension in enumerate(circuit.dims)]
        return every, list(circuit.names), [len(every)]
    last = {
        op.action.bit: (op.qudits[0], op.action.basis)
        for op in circuit.operations[closing_start(circuit.operations) :]
        if isinstance(op.action, Measurement)
    }
    taps: list[Tap] = [last.get(bit) or written.wire(bit) for bit in bits]
    return taps, [circuit.bit_names[bit] for bit in bits], _register_sizes(circuit, list(bits))


def _register_sizes(circuit: Circuit, bits: list[int]) -> list[int]:
    """The sizes of the registers that an outcome is made of: all of them, or some in another order."""
    every, place = list(circuit.bit_registers.values()), {bit: k for k, bit in enumerate(bits)}
    some = sorted((each for each in every if each and each[0] in place), key=lambda each: place[each[0]])
    for registers in (every, some):
        if [bit for register in registers for bit in register] == bits:
            return list(map(len, registers))
    return [len(bits)]
