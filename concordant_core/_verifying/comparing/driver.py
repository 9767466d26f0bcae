"""From two circuits to a verdict on whether they do the same."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

from concordant_core._circuit.circuit import Circuit, with_operations
from concordant_core._following.habits import QUICK_HABITS, SLOW_HABITS, Habit
from concordant_core._verifying.comparing.pairs import Pair
from concordant_core._verifying.driver import Verifier, is_internal_error
from concordant_core._verifying.inputs import input_count
from concordant_core._verifying.measurements import measurements_of
from concordant_core._verifying.requirements import Requirements, requirements_of
from concordant_core._verifying.results import Verification

_ALL_HABITS = (*QUICK_HABITS, *SLOW_HABITS)
_BOTH_RANDOM = "the two can end differently, but so can two runs of each, so they may still be the same channel"
_NO_FORM = (
    "the circuits do not both end in basis states, so one must be undone. That needs one without measurements in its "
    "middle, the same closing measurements, no claim or clean input, and a phase of 0"
)
_BOTH_READ = "both circuits end by measuring, which hides phases; --phase any compares only the outputs"


def compare(pair: Pair, wanted: Requirements, verifier: Callable[[Requirements], Verifier]) -> Verification:
    """`wanted` is about the first circuit."""
    can_go_back = pair.can_go_back(wanted)
    # The later habits are slow to fail, and there and back they have less to follow.
    answer = _side_by_side(pair, wanted, verifier, QUICK_HABITS if can_go_back else _ALL_HABITS)
    if answer is None or (answer.verified is None and not is_internal_error(answer)):
        if can_go_back:
            later = verifier(pair.there_and_back(wanted)).run()
            answer = answer if answer is not None and later.verified is None else later
        elif answer is None:
            checked, notes, inputs = ["the same outputs"], pair.first.notes, input_count(pair.first)
            answer = Verification(verified=None, checked=checked, reason=_NO_FORM, notes=notes, inputs=inputs)
    if answer.counterexample and all(measurements_of(each).closing for each in (pair.first, pair.second)):
        is_hidden = answer.counterexample.fails == "phase"
        return replace(answer, notes=[*answer.notes, *[_BOTH_READ] * is_hidden])
    return answer


def _side_by_side(
    pair: Pair, wanted: Requirements, verifier: Callable[[Requirements], Verifier], habits: Sequence[Habit]
) -> Verification | None:
    both = pair.side_by_side(wanted)
    answer = verifier(both).on_basis_states(habits) if both else None
    if answer is None or not (found := answer.counterexample) or found.fails in ("claim", "clean"):
        return answer

    def is_steady(circuit: Circuit) -> bool:
        """Whether it does one thing to each input, whatever its results. Then it differs from what can do another."""
        twins = Pair(circuit, circuit)
        alone = twins.side_by_side(requirements_of(twins.first, (), (), (), 0 if wanted.phase else "any"))
        return bool(alone and verifier(alone).on_basis_states(habits))

    second = with_operations(pair.second, pair.second.operations)
    second.set_initial(
        [pair.first.initial[pair.shared[k]] if k in pair.shared else x for k, x in enumerate(second.initial)]
    )
    if pair.circuits_of_gates or is_steady(second) or is_steady(pair.first):
        return answer
    return replace(answer, verified=None, counterexample=None, reason=_BOTH_RANDOM)
