"""From a circuit and its requirements to a verdict."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

from concordant_core._base.errors import UndecidedError
from concordant_core._base.garbage import no_collection
from concordant_core._circuit.initial_notes import first_of
from concordant_core._config.config import Config
from concordant_core._labels.machine import Trajectory
from concordant_core._verifying.inputs import input_count
from concordant_core._verifying.machines.outcomes import Inexact
from concordant_core._verifying.monomials import NotClassical
from concordant_core._verifying.proving.proof import Proof
from concordant_core._verifying.proving.screen_then_prove import Provers
from concordant_core._verifying.questions.from_history import FromHistory, counterexample_in, reading_for
from concordant_core._verifying.questions.from_operations import FromOperations
from concordant_core._verifying.questions.translation import Translation
from concordant_core._verifying.requirements import Requirement, Requirements, in_words
from concordant_core._verifying.results import Verification
from concordant_core._verifying.self_check import flaw_in

_SHOTS = 4096
_ONE_INPUT = "no qudit starts mixed, so there is only one input; choose the inputs with --initial QUDITS=mixed"
_ROUNDED = "the circuit compiles only with rounded gates, and a proof about those is none about the gates as written"
_NOT_CONFIRMED = "a prover found a failure, but replaying it on the circuit did not confirm it"
_INTERNAL = "internal error: {}. This is a fault of Concordant or of a prover; please report it"


class Verifier:
    """`_answer` has all that is known so far. It stays undecided until a counter-example or a proof is confirmed."""

    def __init__(
        self, wanted: Requirements, config: Config, progress: Callable[[int, int], None], self_check: bool
    ) -> None:
        self._wanted, self._config, self._progress, self._self_check = wanted, config, progress, self_check
        inputs, notes = input_count(wanted.circuit), [*wanted.circuit.notes, *_notes_on_stand_ins(wanted)]
        if inputs == 1:
            notes.append(_ONE_INPUT)
        self._answer = Verification(verified=None, checked=in_words(wanted.each()), inputs=inputs, notes=notes)

    def run(self) -> Verification:
        if not self._wanted.each():
            return replace(self._answer, verified=True)
        try:
            translation = FromOperations(self._wanted, self._progress)
        except NotClassical as obstacle:
            return self._by_compiling(f"phases cannot be followed: {obstacle}. Leave them out with --phase any")
        return self._settle(translation, [])

    def _by_compiling(self, about_phases: str) -> Verification:
        wanted, config = self._wanted, self._config
        if not wanted.claims and not wanted.clean:
            return replace(self._answer, reason=about_phases)
        try:
            reading = reading_for(wanted, config, self._progress)
            translation = FromHistory(wanted, reading, config, self._progress)
        except Inexact as error:
            # A shot is a run of the circuit, so it can refute what nothing can prove.
            shots = 0 if reading.rounded else _SHOTS
            if shots and (found := counterexample_in(wanted, reading.shots(shots, config), reading.positions)):
                return replace(self._answer, verified=False, counterexample=found)
            return replace(self._answer, reason=str(error), passed=shots)
        except UndecidedError as error:
            return replace(self._answer, reason=str(error))
        doubts = ((_ROUNDED, reading.rounded), (about_phases, wanted.phase))
        return self._settle(translation, [doubt for doubt, applies in doubts if applies])

    def _settle(self, translation: Translation, doubts: Sequence[str]) -> Verification:
        """`doubts` say why proving every check would not settle the matter."""
        provers, checks = Provers(self._config), translation.checks
        with no_collection():
            trajectory, proof, places, why = provers.settle(
                translation.question, translation.ranks, translation.ancillas
            )
            self._answer = replace(self._answer, passed=provers.passed, provers=list(provers.used))
            if trajectory:
                return self._refute(translation, trajectory, doubts)
            if why:
                left = (c.name for place, c in enumerate(checks) if place not in places and c.failure.outputs)
                doubts = [f"could not prove {', nor '.join(left)}: {why}", *doubts]
            if doubts or not proof:
                return replace(self._answer, reason="; ".join(doubts))
            return self._accept(translation, proof, [each for place in places for each in checks[place].covers])

    def _refute(self, translation: Translation, trajectory: Trajectory, doubts: Sequence[str]) -> Verification:
        try:
            found, reason = translation.confirm(trajectory), _NOT_CONFIRMED
        except UndecidedError as error:
            found, reason = None, str(error)
        if found:
            return replace(self._answer, verified=False, counterexample=found)
        return replace(self._answer, reason="; ".join([reason, *doubts]))

    def _accept(self, translation: Translation, proof: Proof, proved: Sequence[Requirement]) -> Verification:
        if self._self_check and (flaw := flaw_in(proof, proved, self._wanted, translation, self._config)):
            return replace(self._answer, reason=_INTERNAL.format(flaw))
        return replace(self._answer, verified=True, checked=in_words(proved))


def _notes_on_stand_ins(wanted: Requirements) -> list[str]:
    read = set(wanted.claimed_digits()) if wanted.readings.stand_ins else set()
    if not (qudits := [end.number for end, bit in wanted.readings.stand_ins.items() if bit in read]):
        return []
    name = first_of(sorted(qudits), wanted.circuit.names)
    return [f"for {name} a claim reads the result of the closing measurement, and the qudit itself may end otherwise"]
