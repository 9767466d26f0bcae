"""From a circuit and its requirements to a verdict."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from concordant_core._config import Config
from concordant_core._errors import UndecidedError
from concordant_core._garbage import no_collection
from concordant_core._verifying.compiled import Compiled, counterexample_at, reading_for
from concordant_core._verifying.lowering import label_of
from concordant_core._verifying.monomials import NotClassical
from concordant_core._verifying.outcomes import Inexact
from concordant_core._verifying.requirements import Requirements
from concordant_core._verifying.results import Verification
from concordant_core._verifying.settling import Settler
from concordant_core._verifying.subjects import Subject
from concordant_core._verifying.traced import Traced

_SHOTS = 4096


def verification(wanted: Requirements, config: Config, progress: Callable[[int, int], None]) -> Verification:
    notes = list(wanted.circuit.notes)
    if all(label_of(state) is not None for state in set(wanted.circuit.initial)):
        notes.append("no qudit starts mixed, so there is only one input; choose the inputs with --initial WIRES=mixed")
    result = partial(Verification, checked=wanted.in_words(), notes=notes)
    if not wanted.in_words():
        return result(verified=True)
    reasons = []
    subject: Subject
    try:
        subject = Traced(wanted, progress)
    except NotClassical as obstacle:
        if wanted.phase:
            reasons.append(f"phases cannot be followed: {obstacle}. Leave them out with --phase any")
            if not wanted.claims and not wanted.clean:
                return result(verified=None, reason=reasons[0])
        try:
            reading = reading_for(wanted, config, progress)
            subject = Compiled(wanted, reading, config, progress)
        except Inexact as error:
            # A shot is a run of the circuit, so it can refute what nothing can prove.
            shots = 0 if reading.rounded else _SHOTS
            for values in reading.shots(shots, config):
                if found := counterexample_at(wanted, values):
                    return result(verified=False, counterexample=found)
            return result(verified=None, reason=str(error), passed=shots)
        except UndecidedError as error:
            return result(verified=None, reason=str(error))
    reasons += filter(None, [subject.doubt])
    settler = Settler(config)
    with no_collection():
        trajectory, left, why = settler.settle(subject.question, subject.ranks, subject.ancillas)
    result = partial(result, passed=settler.passed, provers=list(settler.used))
    if trajectory:
        if found := subject.confirm(trajectory):
            return result(verified=False, counterexample=found)
        reasons.append("a prover found a failure, but replaying it on the circuit did not confirm it")
    elif left:
        reasons.append(f"could not prove {', nor '.join(subject.names[place] for place in left)}: {why}")
    return result(verified=None, reason="; ".join(reversed(reasons))) if reasons else result(verified=True)
