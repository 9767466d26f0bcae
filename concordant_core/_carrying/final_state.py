"""The final state of a pass, and where each digit of an outcome comes from."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import prod
from typing import NamedTuple

from concordant_core._base.limits import active_limits
from concordant_core._circuit.circuit import Circuit, outputs_of
from concordant_core._numbers.vectors import standard_basis
from concordant_core._program.state import FinalState, Tap
from concordant_core._program.subsystems import Group, PostponedBlock, Subsystem
from concordant_core._proof.closing import closing_measurements, observed_at
from concordant_core._proof.passes import Pass
from concordant_core._proof.state.register import Register
from concordant_core._proof.steps.bits import Bits
from concordant_core._states.ensembles import Ensemble, ensemble_of

# An entry with so few phases is cheap to square. A qudit's Fourier basis has many phases, but such entries.
SHORT_ENTRY = 4
# A block in Clifford+T has four phases.
_FEW_PHASES = 8
# What planning one coin costs, in products of phases.
_COIN_WORK = 256


class Unfinished(NamedTuple):
    """What the ways still hold at the end: open blocks, postponed gates, and the bound on what rounding has changed."""

    blocks: Sequence[Subsystem] = ()
    groups: Sequence[Group] = ()
    error: Fraction = Fraction(0)


def _dear_to_square(ensemble: Ensemble) -> bool:
    """A probability can have a phase for each pair of the entries' phases, and then its digits are best enclosed."""
    if len(ensemble.dims) > 1:
        return ensemble.longest > 1 and ensemble.variety > _FEW_PHASES
    return ensemble.longest > SHORT_ENTRY and ensemble.variety**2 > active_limits().terms


def _postponed_blocks(
    dims: Sequence[int], subsystems: Sequence[Subsystem], groups: Sequence[Group]
) -> list[PostponedBlock]:
    holding = {qudit: subsystem for subsystem in subsystems for qudit in subsystem.qudits}
    found = [
        PostponedBlock([holding[site] for site in group.sites if holding[site].qudits[0] == site], group.gates, dims)
        for group in groups
    ]
    grouped = {site for group in groups for site in group.sites}
    alone = (subsystem for subsystem in subsystems if subsystem.qudits[0] not in grouped)
    return found + [PostponedBlock([subsystem], [], dims) for subsystem in alone if _dear_to_square(subsystem.ensemble)]


def final_state(done: Pass, held: Unfinished) -> FinalState:
    circuit, register = done.circuit, done.register
    in_blocks = {site for block in held.blocks for site in block.qudits}
    subsystems = [subsystem_of(register, site) for site in range(len(circuit.dims)) if site not in in_blocks]
    subsystems += held.blocks
    postponed = _postponed_blocks(register.history.dims, subsystems, held.groups)
    state = FinalState(register.history, subsystems, postponed, *outcome_of(circuit, done.bits))
    state.cut, state.error = is_cut(circuit, done.end), held.error
    return state


def subsystem_of(register: Register, site: int) -> Subsystem:
    """Of a site that no way holds."""
    return Subsystem((site,), (register.wires[site],), ensemble_of(register.locals[site]))


def planning_work(state: FinalState) -> int:
    """The samples of a postponed block take each gate through every amplitude, and then need a coin for each."""
    # A lone qudit is let off. Its cases are within `window-states`, and they give exact values where a tail would not.
    joint = (block for block in state.postponed if len(block.qudits) > 1)
    return sum(len(block.labels) * prod(block.dims) * (len(block.gates) // 2 + _COIN_WORK) for block in joint)


def is_cut(circuit: Circuit, end: int) -> bool:
    """Whether a pass up to `end` goes through some of the measurements before which observables are taken."""
    classical_last = end > 0 and not circuit.operations[end - 1].qudits
    return classical_last and outputs_of(circuit) is not None and observed_at(circuit.operations) < end


def outcome_of(circuit: Circuit, written: Bits) -> tuple[list[Tap], list[str], list[int]]:
    """The taps, their names, and the sizes of their registers."""
    if (bits := outputs_of(circuit)) is None:
        every: list[Tap] = [(site, standard_basis(dimension)) for site, dimension in enumerate(circuit.dims)]
        return every, list(circuit.names), [len(every)]
    last = closing_measurements(circuit.operations)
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
