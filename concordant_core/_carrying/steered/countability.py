"""Where steered qubits reach the end by windows, and a steered tail is the better way to probabilities all the same."""

from __future__ import annotations

from concordant_core._program.state import FinalState
from concordant_core._program.tail_state import TailState

# Counters cope with every case of so many inputs, and with so many cases at once.
_INPUTS, _CASES = 20, 2**23
# With so few wires at once, a tail's outcomes are quick to list, so its samples are quick too. Counters manage fewer.
_WIRES, _COUNTED_WIRES = 16, 12


def is_hard_to_count(state: FinalState) -> bool:
    """Whether counters would hardly reach the values of a state in which steered qubits have reached the end.

    Only one with postponed gates can be, and like a tail that cannot be exported.
    """
    return _values(state) << _WIRES > _CASES and sum(len(support) > 1 for support in state.history.support) > _INPUTS


def is_better(tail: TailState, state: FinalState) -> bool:
    """Whether this steered tail should replace such a state. One that is cut never replaces one that is not."""
    if tail.cut and not state.cut:
        return False
    wires = tail.course(range(len(tail.taps))).most_wires()
    # Counters hold each value of the phase with each case of the wires. The tail holds only the latter.
    return wires <= _WIRES and (wires > _COUNTED_WIRES or _values(state) << wires > _CASES)


def _values(state: FinalState) -> int:
    return max((len(block.labels) for block in state.postponed), default=1)
