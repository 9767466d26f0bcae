"""Where steered qubits reach the end by windows, and a steered tail is the better way to probabilities all the same."""

from __future__ import annotations

from fractions import Fraction

from concordant_core._carrying.journey import Carried, Journey
from concordant_core._program.tail_state import TailState

# Counters cope with so many irrational coins, with every case of so many inputs, and with so many cases at once.
_COINS, _INPUTS, _CASES = 128, 20, 2**23
# With so few wires at once, a tail's outcomes are quick to list, so its samples are quick too. Counters manage fewer.
_WIRES, _COUNTED_WIRES = 16, 12


def tail_instead_of(carried: Carried, journey: Journey) -> Carried | None:
    """A narrow steered tail, if counters would hardly reach the values of this state."""
    if not any(way["method"] == "steered" for way in carried.findings.carried_on):
        return None
    history, blocks = carried.state.history, carried.state.postponed
    # A qubit that is measured before the end has a coin for each value of its phase.
    many_coins = sum(not isinstance(chances[0], Fraction) for chances in history.inputs) > _COINS
    values = max((len(block.labels) for block in blocks), default=1)
    many_cases = values << _WIRES > _CASES and sum(len(support) > 1 for support in history.support) > _INPUTS
    if not (many_coins or many_cases) or not (tailed := journey.by_steered_tail()):
        return None
    assert isinstance(tailed.state, TailState)
    wires = tailed.state.course(range(len(tailed.state.taps))).most_wires()
    # Counters hold each value of the phase with each case of the wires. The tail holds only the latter.
    return tailed if wires <= _WIRES and (many_coins or wires > _COUNTED_WIRES or values << wires > _CASES) else None
