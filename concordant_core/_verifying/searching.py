"""Looking for a fault by replaying single runs, where the circuit cannot be followed on all inputs at once.

One wrong gate in a decomposed Toffoli leaves superpositions that no table holds. One input still has few amplitudes.
"""

from __future__ import annotations

import random
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice, takewhile

from concordant_core._base.errors import UndecidedError
from concordant_core._verifying.questions.counterexamples import counterexample_of_state
from concordant_core._verifying.replaying.runs import assumed_lanes
from concordant_core._verifying.replaying.state_judging import Judge
from concordant_core._verifying.requirements import Requirements
from concordant_core._verifying.results import Counterexample

_MOST_RUNS = 256


def search(
    wanted: Requirements, suspects: Sequence[Collection[int]], work: int, progress: Callable[[int, int], None]
) -> tuple[Counterexample | None, int]:
    """A counter-example, or else the number of runs that passed within so much work.

    Each result that can be is as likely as any other.
    """
    rng, judge, passed = random.Random(0), Judge(wanted), 0
    inputs = chain(suspects, [wanted.reference], _random_inputs(len(wanted.inputs), rng))
    # Where one run is too wide to replay, so are the others.
    with suppress(UndecidedError):
        for ones in takewhile(lambda _: judge.work <= work, islice(inputs, _MOST_RUNS)):
            progress(judge.work, work)
            run = judge.replay(wanted.inputs.labels(ones), lambda index, possible: rng.choice(possible))
            if fault := judge.fault_in(run):
                return counterexample_of_state(wanted, fault, run), passed
            passed += run.is_sure() and assumed_lanes(wanted, run.runs())
    return None, passed


def _random_inputs(count: int, rng: random.Random) -> Iterator[set[int]]:
    """Some have mostly 1s or mostly 0s, which reach the ends of long chains of controls."""
    while True:
        for eighths in (4, 7, 4, 1, 4, 8):
            yield {bit for bit in range(count) if rng.randrange(8) < eighths}
