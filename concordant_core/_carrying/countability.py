"""Where steered qubits reach the end by windows, and a steered tail is the better way to probabilities all the same."""

from __future__ import annotations

from concordant_core._carrying.journey import Carried, Journey
from concordant_core._program.tail_state import TailState

# Counters cope with every case of so many inputs, and with so many cases at once.
_INPUTS, _CASES = 20, 2**23
# With so few wires at once, a tail's outcomes are quick to list, so its samples are quick too. Counters manage fewer.
_WIRES, _COUNTED_WIRES = 16, 12


def tail_instead_of(carried: Carried, journey: Journey) -> Carried | None:
    """A narrow steered tail, if counters would hardly reach the values of this state.

    Only a state with postponed gates gives way, which like a tail cannot be exported; and never for one that is cut.
    """
    if not any(way["method"] == "steered" for way in carried.findings.carried_on):
        return None
    state = carried.state
    values = max((len(block.labels) for block in state.postponed), default=1)
    many_cases = values << _WIRES > _CASES and sum(len(support) > 1 for support in state.history.support) > _INPUTS
    if not many_cases or not (tailed := journey.by_steered_tail()) or (tailed.state.cut and not state.cut):
        return None
    assert isinstance(tailed.state, TailState)
    wires = tailed.state.course(range(len(tailed.state.taps))).most_wires()
    # Counters hold each value of the phase with each case of the wires. The tail holds only the latter.
    return tailed if wires <= _WIRES and (wires > _COUNTED_WIRES or values << wires > _CASES) else None
