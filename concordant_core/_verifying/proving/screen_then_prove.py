"""A question put to the provers: first to find a failure by trying, then to prove each check."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import NamedTuple

from concordant_core._base.errors import LimitError
from concordant_core._base.limits import active_limits
from concordant_core._labels.machine import Question, Trajectory
from concordant_core._networks.panel import Panel
from concordant_core._verifying.proving.proof import Proof


class Answer(NamedTuple):
    """A `trajectory` that fails a check; or a `proof` of the checks at some `places`, and `why` any others are open.

    `passed` counts the random inputs that failed none.
    """

    passed: int
    trajectory: Trajectory | None = None
    proof: Proof | None = None
    places: Sequence[int] = ()
    why: str = ""


def settle(question: Question, panel: Panel, ranks: Sequence[int], ancillas: Collection[int]) -> Answer:
    passed = 0
    for name, prover in panel.provers.items():
        if screening := prover.screen(question):
            panel.used[name] = None
            if screening.failure:
                return Answer(passed, screening.failure)
            passed += screening.passed
    try:
        active_limits().check("proof_steps", len(question.machine.code), "the number of steps in a proof")
    except LimitError as error:
        return Answer(passed, why=str(error))
    proof, proved = Proof(question, panel, ranks, ancillas), []
    for place, check in enumerate(question.checks):
        if isinstance(answer := proof.settle(check), Trajectory):
            return Answer(passed, answer)
        if answer:
            proved.append(place)
    return Answer(passed, None, proof, proved, panel.exhausted() if len(proved) < len(question.checks) else "")
