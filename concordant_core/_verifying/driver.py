"""From a circuit and its requirements to a verdict."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from concordant_core._config import Config
from concordant_core._errors import UndecidedError, quoted
from concordant_core._garbage import no_collection
from concordant_core._verifying.compiled import Compiled, counterexample_in, reading_for
from concordant_core._verifying.inputs import input_count
from concordant_core._verifying.monomials import NotClassical
from concordant_core._verifying.outcomes import Inexact
from concordant_core._verifying.requirements import Requirements, in_words
from concordant_core._verifying.results import Verification
from concordant_core._verifying.self_check import flaw_in
from concordant_core._verifying.settling import Settler
from concordant_core._verifying.subjects import Subject
from concordant_core._verifying.traced import Traced

_SHOTS = 4096
_INTERNAL = "internal error: {}. Concordant or one of its provers is at fault, and not the circuit; please report it"


def verification(
    wanted: Requirements, config: Config, progress: Callable[[int, int], None], self_check: bool
) -> Verification:
    inputs = input_count(wanted.circuit)
    notes = [*wanted.circuit.notes, *_notes_on_stand_ins(wanted)]
    if inputs == 1:
        notes.append("no qudit starts mixed, so there is only one input; choose the inputs with --initial WIRES=mixed")
    undecided = Verification(verified=None, checked=in_words(wanted.each()), inputs=inputs, notes=notes)
    if not wanted.each():
        return replace(undecided, verified=True)
    subject: Subject
    try:
        subject, doubts = Traced(wanted, progress), []
    except NotClassical as obstacle:
        doubts = [f"phases cannot be followed: {obstacle}. Leave them out with --phase any"] if wanted.phase else []
        if not wanted.claims and not wanted.clean:
            return replace(undecided, reason=doubts[0])
        try:
            reading = reading_for(wanted, config, progress)
            subject = Compiled(wanted, reading, config, progress)
        except Inexact as error:
            # A shot is a run of the circuit, so it can refute what nothing can prove.
            shots = 0 if reading.rounded else _SHOTS
            if shots and (found := counterexample_in(wanted, reading.shots(shots, config), reading.positions)):
                return replace(undecided, verified=False, counterexample=found)
            return replace(undecided, reason=str(error), passed=shots)
        except UndecidedError as error:
            return replace(undecided, reason=str(error))
    doubts = [subject.doubt, *doubts] if subject.doubt else doubts
    settler = Settler(config)
    with no_collection():
        trajectory, proof, places, why = settler.settle(subject.question, subject.ranks, subject.ancillas)
        undecided = replace(undecided, passed=settler.passed, provers=list(settler.used))
        if trajectory and (found := subject.confirm(trajectory)):
            return replace(undecided, verified=False, counterexample=found)
        if trajectory:
            doubts.insert(0, "a prover found a failure, but replaying it on the circuit did not confirm it")
        elif why:
            left = (check.name for k, check in enumerate(subject.checks) if k not in places and check.failure.outputs)
            doubts.insert(0, f"could not prove {', nor '.join(left)}: {why}")
        if doubts or not proof:
            return replace(undecided, reason="; ".join(doubts))
        proved = [requirement for place in places for requirement in subject.checks[place].covers]
        if self_check and (flaw := flaw_in(proof, proved, wanted, subject, config)):
            return replace(undecided, reason=_INTERNAL.format(flaw))
    return replace(undecided, verified=True, checked=in_words(proved))


def _notes_on_stand_ins(wanted: Requirements) -> list[str]:
    read = set(wanted.claimed_digits()) if wanted.readings.stand_ins else set()
    if not (qudits := [end.number for end, bit in wanted.readings.stand_ins.items() if bit in read]):
        return []
    name = quoted(wanted.circuit.names[min(qudits)]) + f" and {len(qudits) - 1} more" * (len(qudits) > 1)
    return [f"for {name} a claim reads the result of the closing measurement, and the qudit itself may end otherwise"]
