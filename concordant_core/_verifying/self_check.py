"""The two checks that a proof must pass before anything is called verified.

The provers answer the question that they are given. These checks are of the step before them: that the question has
every requirement in it, and that it is about this circuit.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from concordant_core._config.config import Config
from concordant_core._verifying.proving import Proof
from concordant_core._verifying.requirements import Requirement, Requirements, in_words
from concordant_core._verifying.subjects import Subject
from concordant_core._verifying.trials import Trial


def flaw_in(
    proof: Proof, proved: Sequence[Requirement], wanted: Requirements, subject: Subject, config: Config
) -> str | None:
    """What is wrong with a proof of these requirements, if anything."""
    asked = Counter(wanted.each())
    if missing := asked - Counter(proved):
        return f"no check was proved for {' and '.join(in_words(missing))}"
    if extra := Counter(proved) - asked:
        return f"the proof has a check for {' and '.join(in_words(extra))} beyond what was asked"
    return subject.disagreement(Trial(proof, config))
