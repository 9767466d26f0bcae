"""From a circuit and its requirements to a verdict."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from itertools import takewhile

from concordant_core._base.errors import InputError, UndecidedError
from concordant_core._base.garbage import no_collection
from concordant_core._circuit.branches import has_noise
from concordant_core._circuit.circuit import intent_of
from concordant_core._circuit.initial_notes import first_of
from concordant_core._circuit.quantum.gates import has_rounded
from concordant_core._config.config import Config
from concordant_core._following.habits import QUICK_HABITS, SLOW_HABITS, Habit
from concordant_core._labels.machine import Trajectory
from concordant_core._networks.panel import Panel
from concordant_core._numbers.bounds import above
from concordant_core._verifying.assuming import count_of, reference_for
from concordant_core._verifying.by_compiling import SHOTS, Compiled
from concordant_core._verifying.inputs import input_count
from concordant_core._verifying.machines.follower import Followed, Follower, Simplified
from concordant_core._verifying.monomials import NotClassical
from concordant_core._verifying.proving.proof import Proof
from concordant_core._verifying.proving.screen_then_prove import settle
from concordant_core._verifying.questions.from_following import WITHIN_TOLERANCE, FromFollowing
from concordant_core._verifying.questions.from_operations import FromOperations
from concordant_core._verifying.questions.translation import Translation
from concordant_core._verifying.requirements import Requirement, Requirements, in_words, with_values_at_start
from concordant_core._verifying.results import Counterexample, Verification
from concordant_core._verifying.searching import search
from concordant_core._verifying.self_check import flaw_in

# The operations and amplitudes that single runs may take.
_SHORT_SEARCH, _LONG_SEARCH = 100_000, 1_000_000
_ONE_INPUT = "no qudit starts mixed, so there is only one input; choose the inputs with --initial QUDITS=mixed"
_UNCOUNTED = "no counter could tell how many inputs meet the assumptions, so the number given is that of all inputs"
_NOT_CONFIRMED = "a prover found a failure, but replaying it on the circuit did not confirm it"
_TIED = "phases are compared with one value of the qubits, which must meet the assumptions with any classical input"
_NO_PHASES = "phases cannot be followed: {}. Leave them out with --phase any"
_INTERNAL = "internal error: {}. This is a fault of Concordant or of a prover; please report it"


class Verifier:
    """`_answer` has all that is known so far. It stays undecided until a counter-example or a proof is confirmed."""

    def __init__(
        self, wanted: Requirements, config: Config, progress: Callable[[int, int], None], self_check: bool
    ) -> None:
        self._config, self._progress, self._self_check = config, progress, self_check
        self._panel, wanted = Panel.of(config, progress), with_values_at_start(wanted)
        circuit = wanted.circuit
        tolerance = Fraction(config.tolerance) if has_rounded(circuit.operations.actions.items) else Fraction(0)
        self._wanted = replace(wanted, tolerance=tolerance)
        inputs, notes = count_of(wanted, config), [*circuit.notes, *_notes_on_stand_ins(wanted)]
        notes += [_ONE_INPUT] * (input_count(circuit) == 1) + [_UNCOUNTED] * (inputs is None)
        self._answer = Verification(
            verified=None,
            checked=in_words(wanted.each()),
            inputs=inputs or input_count(circuit),
            notes=notes,
            assumed=[each.text for each in wanted.assumptions],
        )
        # What following the circuit has come to, if not to basis states.
        self._partly: Followed | None = None
        self._reason, self._suspects = "", list[Collection[int]]()

    def run(self) -> Verification:
        """The slow habits are slowest on a faulty circuit, so single runs get a chance before them."""
        stages: Sequence[Callable[[], Verification | None]] = (
            lambda: self.on_basis_states(QUICK_HABITS),
            lambda: self._by_single_runs(_SHORT_SEARCH),
            lambda: self._by_following(SLOW_HABITS),
            self._in_superposition,
            lambda: self._by_single_runs(_LONG_SEARCH),
            self._by_compiling,
        )
        for stage in stages:
            if (answer := stage()) is not None:
                return answer
        return self._undecided(self._reason)

    def on_basis_states(self, habits: Sequence[Habit]) -> Verification | None:
        """The answer if every input is found to end in a basis state, and otherwise `None`."""
        try:
            wanted = self._wanted = replace(self._wanted, reference=reference_for(self._wanted, self._panel))
        except UndecidedError as error:
            return self._undecided(str(error))
        if not wanted.each():
            return replace(self._answer, verified=True)
        if not wanted.tolerance:
            with suppress(NotClassical):
                return self._settle(FromOperations(wanted, self._progress), [])
        return self._by_following(habits)

    @cached_property
    def _simplified(self) -> Simplified:
        return Simplified.of(self._wanted, self._config)

    def _by_following(self, habits: Sequence[Habit]) -> Verification | None:
        for habit in takewhile(lambda _: not (self._partly and has_noise(self._wanted.circuit)), habits):
            follower = Follower(self._wanted, self._simplified, habit, self._panel, self._config)
            try:
                with no_collection():
                    followed = follower.run(self._progress)
            except UndecidedError as error:
                self._reason = str(error)
            else:
                # Roundings that do not cancel by this habit may by another.
                if not followed.superposed and (answer := self._settle_followed(followed)).reason != WITHIN_TOLERANCE:
                    return answer
                self._partly = self._partly or followed
            self._suspects += follower.referee.suspects
        return None

    def _in_superposition(self) -> Verification | None:
        """Claims and clean wires may still be proved or refuted."""
        if not self._partly:
            return None
        answer = self._settle_followed(self._partly)
        self._reason = answer.reason
        return answer if answer.verified is not None or is_internal_error(answer) else None

    def _by_single_runs(self, work: int) -> Verification | None:
        found, passed = search(self._wanted, self._suspects, work, self._progress)
        self._answer = replace(self._answer, passed=max(self._answer.passed, passed))
        return self._refuted(found) if found else None

    def _by_compiling(self) -> Verification | None:
        wanted = self._wanted
        is_open = not self._reason.startswith(_NO_PHASES.partition(":")[0])
        if not is_open or not (wanted.claims or wanted.clean) or wanted.outputs or wanted.tolerance:
            return None
        # A superposed start has no value to measure.
        with suppress(UndecidedError, InputError):
            compiled = Compiled(wanted, self._config, self._progress)
            if found := compiled.failing_shot():
                return self._refuted(found)
            self._answer = replace(self._answer, passed=max(self._answer.passed, SHOTS))
            if not wanted.phase and compiled.never_fails():
                return replace(self._answer, verified=True)
        return None

    def _settle_followed(self, followed: Followed) -> Verification:
        wanted, doubts = self._wanted, []
        exact = "it must be exact" * intent_of(wanted.circuit).exact_phase
        if wanted.phase and (
            why := "the circuit has noise" * has_noise(wanted.circuit) or followed.superposed or exact
        ):
            wanted, doubts = replace(wanted, phase=None), [_NO_PHASES.format(why)]
        if not wanted.each():
            return self._undecided(*doubts)
        answer = self._settle(FromFollowing(wanted, followed, self._progress), doubts)
        return replace(answer, rounding=above(followed.error)) if answer.verified and followed.error else answer

    def _settle(self, translation: Translation, doubts: Sequence[str]) -> Verification:
        """`doubts` say why proving every check would not settle the matter."""
        checks, ranks = translation.checks, self._wanted.inputs.ranks
        with no_collection():
            passed, trajectory, proof, places, why = settle(
                translation.question, self._panel, ranks, translation.ancillas
            )
            self._answer = replace(self._answer, passed=passed, provers=list(self._panel.used))
            if trajectory:
                return self._refute(translation, trajectory, doubts)
            if why:
                left = (c.name for place, c in enumerate(checks) if place not in places and c.failure.outputs)
                doubts = [f"could not prove {', nor '.join(left)}: {why}", *doubts]
            if doubts or not proof:
                return self._undecided(*doubts)
            return self._accept(translation, proof, [each for place in places for each in checks[place].covers])

    def _refute(self, translation: Translation, trajectory: Trajectory, doubts: Sequence[str]) -> Verification:
        try:
            may_be_tied = self._wanted.assumptions and self._wanted.inputs.classical
            found, reason = translation.confirm(trajectory), _TIED if may_be_tied else _NOT_CONFIRMED
        except UndecidedError as error:
            found, reason = None, str(error)
        return self._refuted(found) if found else self._undecided(reason, *doubts)

    def _accept(self, translation: Translation, proof: Proof, proved: Sequence[Requirement]) -> Verification:
        if self._self_check and (flaw := flaw_in(proof, proved, self._wanted, translation, self._config)):
            return self._undecided(_INTERNAL.format(flaw))
        return replace(self._answer, verified=True, checked=in_words(proved))

    def _refuted(self, found: Counterexample) -> Verification:
        return replace(self._answer, verified=False, counterexample=found)

    def _undecided(self, *reasons: str) -> Verification:
        return replace(self._answer, reason="; ".join(reasons))


def is_internal_error(answer: Verification) -> bool:
    """No other method may hide one behind an answer."""
    return answer.reason.startswith(_INTERNAL.partition(":")[0])


def _notes_on_stand_ins(wanted: Requirements) -> list[str]:
    read = set(wanted.claimed_digits()) if wanted.readings.stand_ins else set()
    if not (qudits := [end.number for end, bit in wanted.readings.stand_ins.items() if bit in read]):
        return []
    name = first_of(sorted(qudits), wanted.circuit.names)
    return [f"for {name} a claim reads the result of the closing measurement, and the qudit itself may end otherwise"]
