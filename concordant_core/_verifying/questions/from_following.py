"""The question about a circuit that was followed through superpositions. Its replays have amplitudes."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress

from concordant_core._base.errors import UndecidedError
from concordant_core._circuit.classical.logic import Literal
from concordant_core._circuit.readings import Digit
from concordant_core._labels.digits import join
from concordant_core._labels.machine import Trajectory
from concordant_core._verifying.machines.follower import Followed
from concordant_core._verifying.machines.from_network import FromNetwork
from concordant_core._verifying.proving.trials import Trial
from concordant_core._verifying.questions.counterexamples import counterexample_of_state
from concordant_core._verifying.questions.stray_phase import author_of, neighbours_of
from concordant_core._verifying.questions.translation import Translation, missed
from concordant_core._verifying.replaying.runs import assumed_lanes
from concordant_core._verifying.replaying.state_judging import PRECISIONS, Judge
from concordant_core._verifying.replaying.state_replay import StateReplay, choosing
from concordant_core._verifying.requirements import Requirements
from concordant_core._verifying.results import Counterexample

# A proof is held against this many random runs and as many rare ones, or fewer once they have done so much work.
_RUNS, _WORK = 64, 100_000
WITHIN_TOLERANCE = "a prover found a failure, but its replay shows none beyond the --tolerance"


class FromFollowing(Translation):
    def __init__(self, wanted: Requirements, followed: Followed, progress: Callable[[int, int], None]) -> None:
        self._followed = followed
        self._digits = [*wanted.digits_in_z(), *(digit for pair in wanted.outputs for digit in pair)]
        self._digits += [Digit(kind, wire) for wire in wanted.clean for kind in ("start", "end")]
        turns, denominator = (followed.turns, wanted.phase.denominator) if wanted.phase else ({}, 1)
        self._network = FromNetwork(followed, self._digits, turns, denominator)
        super().__init__(wanted, self._network, progress)

    def confirm(self, trajectory: Trajectory) -> Counterexample | None:
        inputs, coins = self.simplified(trajectory)
        lanes, size = neighbours_of(inputs, self.wanted.reference, len(self.wanted.inputs))
        full = (1 << size) - 1
        words = self._words(lanes, [full * (coin in coins) for coin in range(len(self._network.coins))], full)
        for bits in PRECISIONS:
            run = self._replay(judge := Judge(self.wanted, bits), words, 0)
            if fault := judge.fault_in(run):
                if fault.is_of_angle():
                    fault = fault._replace(at=author_of(self.wanted.circuit.operations, self._followed, words, size))
                return counterexample_of_state(self.wanted, fault, run)
            if self.wanted.tolerance:
                raise UndecidedError(WITHIN_TOLERANCE)
        return None

    def disagreement(self, trial: Trial) -> str | None:
        words, judge = self._words(trial.inputs, trial.coins, (1 << trial.size) - 1), Judge(self.wanted)
        # Where one run is too wide to replay, so are the others.
        with suppress(UndecidedError):
            for number, lane in enumerate(trial.telling_lanes(_RUNS)):
                if number > 1 and judge.work > _WORK:
                    break
                run = self._replay(judge, words, lane)
                if fault := judge.fault_in(run):
                    return missed(fault)
                if not self._followed.superposed and run.is_sure() and assumed_lanes(self.wanted, run.runs()):
                    for digit in self._digits:
                        if run.value(digit) != _number([trial.word(bit) for bit in self.holders(digit)], lane):
                            return "the proof and a replay of the circuit disagree about an outcome"
        return None

    def _words(self, inputs: Sequence[int], coins: Sequence[int], full: int) -> Callable[[Literal], int]:
        """The value of any function in some runs. A coin that the machine does without is 0."""
        followed = self._followed
        leaves = dict(
            zip([*(bit >> 1 for bit in followed.inputs), *self._network.coins], [*inputs, *coins], strict=True)
        )
        words = followed.network.words(lambda node: leaves.get(node, 0), full)
        return lambda literal: words[literal >> 1] ^ full * (literal & 1)

    def _replay(self, judge: Judge, word: Callable[[Literal], int], lane: int) -> StateReplay:
        start = [_number(list(map(word, code)), lane) for code in self._followed.starts]
        results = {index: _number(list(map(word, code)), lane) for index, code in self._followed.results.items()}
        return judge.replay(start, choosing(results))


def _number(words: Sequence[int], lane: int) -> int:
    return join((word >> lane & 1 for word in words), (2,) * len(words))
