"""A question put to the provers: first to find a failure by trying, then to prove each check."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import NamedTuple

from concordant_core._base.errors import LimitError
from concordant_core._config.config import Config
from concordant_core._labels.machine import Question, Trajectory
from concordant_core._verifying.proving.proof import Proof
from concordant_core.interfaces.provers import Prover


class Answer(NamedTuple):
    """A `trajectory` that fails a check; or a `proof` of the checks at some `places`, and `why` any others are open."""

    trajectory: Trajectory | None = None
    proof: Proof | None = None
    places: Sequence[int] = ()
    why: str = ""


class Provers:
    """`passed` counts the random inputs that have passed, and `used` has the provers that have taken part."""

    def __init__(self, config: Config) -> None:
        self._limits = config.limits
        self._provers: dict[str, Prover] = {name: config.create("prover", name) for name in config.provers}
        self.passed = 0
        self.used: dict[str, None] = {}

    def settle(self, question: Question, ranks: Sequence[int], ancillas: Collection[int]) -> Answer:
        for name, prover in self._provers.items():
            if screening := prover.screen(question):
                self.used[name] = None
                if screening.failure:
                    return Answer(screening.failure)
                self.passed += screening.passed
        try:
            self._limits.check("proof_steps", len(question.machine.code), "the number of steps in a proof")
        except LimitError as error:
            return Answer(why=str(error))
        proof, proved = Proof(question, self._provers, ranks, ancillas), []
        try:
            for place, check in enumerate(question.checks):
                if isinstance(answer := proof.settle(check), Trajectory):
                    return Answer(answer)
                if answer:
                    proved.append(place)
        finally:
            self.used |= proof.used
        why = f"the provers ({', '.join(self._provers) or 'none'}) used up their budgets, which --option can raise"
        return Answer(None, proof, proved, why if len(proved) < len(question.checks) else "")
