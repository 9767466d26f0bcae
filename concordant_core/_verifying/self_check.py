"""The two checks that a proof must pass before anything is called verified.

The provers answer the question that they are given. These checks are of the step before them: that the question has
every requirement in it, and that it is about this circuit.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from concordant_core._config.config import Config
from concordant_core._verifying.proving.proof import Proof
from concordant_core._verifying.proving.trials import Trial
from concordant_core._verifying.questions.translation import Translation
from concordant_core._verifying.requirements import Requirement, Requirements, in_words


def flaw_in(
    proof: Proof, proved: Sequence[Requirement], wanted: Requirements, translation: Translation, config: Config
) -> str | None:
    """What is wrong with a proof of these requirements, if anything."""
    asked = Counter(wanted.each())
    if missing := asked - Counter(proved):
        return f"no check was proved for {' and '.join(in_words(missing))}"
    if extra := Counter(proved) - asked:
        return f"the proof has a check for {' and '.join(in_words(extra))} beyond what was asked"
    return translation.disagreement(Trial(proof, config))
