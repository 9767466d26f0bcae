"""What the driver needs of a circuit and its requirements, once they are translated into a question."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import Protocol

from concordant_core._labels.machine import Question, Trajectory
from concordant_core._verifying.proving.trials import Trial
from concordant_core._verifying.questions.checks import Check
from concordant_core._verifying.replaying.runs import Fault
from concordant_core._verifying.results import Counterexample


class Translation(Protocol):
    """A `question` that is made of these `checks`. `ranks` and `ancillas` are as a `Proof` takes them."""

    question: Question
    checks: Sequence[Check]
    ranks: Sequence[int]
    ancillas: Collection[int]

    def confirm(self, trajectory: Trajectory) -> Counterexample | None:
        """Replay a trajectory that fails a check, and say how it fails there. May raise `UndecidedError`."""

    def disagreement(self, trial: Trial) -> str | None:
        """Replay trajectories that a proof covers, and say where one differs from it or fails a requirement."""


def missed(fault: Fault | None) -> str | None:
    return fault and f"a run that the proof covers fails {fault.fails}: {fault.reason}"
