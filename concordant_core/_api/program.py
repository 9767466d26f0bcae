"""A compiled circuit."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

from concordant_core._api.origins import Origin, SavedOrigin
from concordant_core._api.questions import Given, Question, exactly
from concordant_core._api.report import Report
from concordant_core._base.errors import UndecidedError
from concordant_core._circuit.classical.registers import Part, parts_of, registers_by_name, selected
from concordant_core._config.config import Config
from concordant_core._numbers.bounds import Bounds
from concordant_core._numbers.exact import Real
from concordant_core._numbers.reading.parsing import Number
from concordant_core._program.outcomes import parse_outcome, separator
from concordant_core._program.state import FinalState
from concordant_core._proof.passes import Progress

if TYPE_CHECKING:
    from concordant_core._api.samples import Samples
    from concordant_core._counting.estimates import Estimate, EventEstimate
    from concordant_core.interfaces.executors import Executor


class Program:
    """A classical reversible program with the circuit's outcomes. Get one from `compile` or `load_program`.

    `report` has the verdict, `dims` the dimension of each digit of an outcome, and `names` its name. In
    the methods, `bits` picks digits by position, or by text such as `"0,3-5"` or a register's name. `event` and
    `given` are expressions such as `"b == old(a) + old(b)"`; of the shots drawn, only those where `given` holds are
    kept. A seed gives the same shots for any sampler, number of threads or executor, and fewer shots are the first
    of more.

    Probabilities and means are exact, or else an `UndecidedError`. With `digits`, one that is too long to write out,
    or that rests on a rounded block, comes as `Bounds` that are proved to so many decimal places.
    """

    def __init__(self, state: FinalState, report: Report, config: Config, origin: Origin | None = None) -> None:
        self._state, self._config = state, config
        self._origin = origin or SavedOrigin(registers_by_name(state.names))
        self.report, self.dims, self.names = report, state.dims, tuple(state.names)

    def __repr__(self) -> str:
        return f"<Program: {self.report.verdict}, {len(self._state.history.steps)} steps, {len(self.dims)} digits>"

    def sample(
        self,
        shots: int,
        seed: int | None = None,
        *,
        threads: int = 1,
        executor: Executor | None = None,
        bits: Sequence[int] | str | None = None,
        given: str | None = None,
    ) -> Samples:
        """Draw shots and keep them in memory, in the order drawn."""
        question = question_of(self, bits, given=given)
        return question.sample(question.job(shots, seed, threads), shots, executor)

    def stream(
        self,
        shots: int,
        seed: int | None = None,
        *,
        threads: int = 1,
        executor: Executor | None = None,
        bits: Sequence[int] | str | None = None,
        given: str | None = None,
    ) -> Iterator[Samples]:
        """The same shots as `sample`, a batch at a time, in constant memory."""
        question = question_of(self, bits, given=given)
        return (batch for batch, _ in question.stream(question.job(shots, seed, threads), shots, executor))

    def counts(
        self,
        shots: int,
        seed: int | None = None,
        *,
        threads: int = 1,
        executor: Executor | None = None,
        bits: Sequence[int] | str | None = None,
        given: str | None = None,
    ) -> dict[str, int]:
        """How often each outcome comes up in the same shots, without keeping them."""
        question = question_of(self, bits, given=given)
        return question.counts(question.job(shots, seed, threads), shots, executor)

    def values(self, outcome: str | Sequence[int], bits: Sequence[int] | str | None = None) -> dict[str, int]:
        """An outcome as the values of its registers, such as `{"a": 3, "b": 5}`."""
        question = question_of(self, bits)
        digits = parse_outcome(outcome, question.dims, question.joiner)
        return {part.name: part.value(digits, question.dims) for part in register_parts(self, question)}

    def probabilities(
        self, bits: Sequence[int] | str | None = None, *, given: str | None = None, digits: int | None = None
    ) -> dict[str, Real | Bounds]:
        """The exact probability of each outcome that can occur. Rational values are `Fraction`s."""
        return question_of(self._for(digits), bits, given=given).probabilities(digits)

    def probability(
        self,
        outcome: str | Sequence[int],
        bits: Sequence[int] | str | None = None,
        *,
        given: str | None = None,
        digits: int | None = None,
    ) -> Real | Bounds:
        """The exact probability of one outcome, such as `"0110"`, at any width where the structure allows."""
        return question_of(self._for(digits), bits, given=given).probability(outcome, digits)

    def event_probability(self, event: str, *, given: str | None = None, digits: int | None = None) -> Real | Bounds:
        """The exact probability that an expression is not 0."""
        return question_of(self._for(digits), (), event, given).event_probability(digits)

    def expectation(
        self, observable: str | Mapping[int, str | Sequence[Sequence[Number]]], *, digits: int | None = None
    ) -> Real | Bounds:
        """The exact mean of a product of local observables, in the state before the closing measurements.

        Give a Pauli string such as `"XIZ"` or `"X0 Z2"`, or map qudits to letters or Hermitian matrices. Readout
        errors are no part of that state, and a warning says so.
        """
        mean, notes = mean_of(self, observable, digits)
        for note in notes:
            warnings.warn(note, stacklevel=2)
        return mean

    def estimate(
        self,
        shots: int,
        seed: int | None = None,
        *,
        bits: Sequence[int] | str | None = None,
        confidence: float = 0.95,
        given: str | None = None,
    ) -> dict[str, Estimate]:
        """Sampled estimates of the probabilities, with confidence intervals. These are not exact."""
        question = question_of(self, bits, given=given)
        counts = question.counts(question.job(shots, seed, 1), shots, None)
        return question.estimates(counts, shots, confidence, counts)

    def event_estimate(
        self,
        event: str,
        shots: int,
        seed: int | None = None,
        *,
        given: str | None = None,
        confidence: float = 0.95,
        threads: int = 1,
        executor: Executor | None = None,
    ) -> EventEstimate:
        """How often an expression is not 0 in some shots, which are counted and not kept."""
        question = question_of(self, (), event, given)
        job = question.job(shots, seed, threads)
        return question.event_estimate(question.counts(job, shots, executor), job, shots, confidence)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the program as JSON, whole or not at all."""
        from concordant_core._base.files import write_whole
        from concordant_core._program.files.saving import program_text

        with self._config.active(), write_whole(path) as stream:
            stream.write(program_text(self._state, self.report, self._origin.registers).encode())

    def to_qasm(self) -> str:
        """OpenQASM 2 with the same outcomes: local rotations, reversible gates, local rotations."""
        from concordant_core._program.files.qasm import qasm_text

        return qasm_text(self._state)

    def _repr_html_(self) -> str:
        return self.report._repr_html_()

    def _for(self, digits: int | None) -> Program:
        return self._unrounded if digits is None else self

    @cached_property
    def _unrounded(self) -> Program:
        """The program that exact values are asked of, which closes no rounded block for them."""
        config = self._config.replace(tolerance=0) if self._config.tolerance else self._config
        with config.active():
            state = self._origin.unrounded(config) if self._state.error else None
        return Program(state or self._state, self.report, config, self._origin)

    @cached_property
    def _everything(self) -> Question:
        """It is kept, with its plan, for those who draw again and again."""
        return Question(self._state, self._config, range(len(self.dims)), separator(self.dims))


def question_of(
    program: Program,
    bits: Sequence[int] | str | None = None,
    event: str | None = None,
    given: str | None = None,
    *,
    prefix: str = "",
    progress: Progress | None = None,
) -> Question:
    """Messages call the expressions `event` and `given`, after the `prefix`."""
    whole, origin = program._everything, program._origin
    if bits is not None:
        whole = replace(whole, positions=selected(bits, program.names, lambda: origin.registers))
    texts = {prefix + name: text for name, text in (("event", event), ("given", given)) if text is not None}
    if not texts:
        return whole
    try:
        with whole.config.active():
            state, tests = origin.tested(whole.state, texts, whole.config, progress)
    except UndecidedError as error:
        raise UndecidedError(str(error), program.report) from None
    condition = None if given is None else Given(tests[prefix + "given"], prefix + "given")
    return replace(whole, state=state, event=tests.get(prefix + "event"), given=condition)


def mean_of(
    program: Program, observable: str | Mapping[int, str | Sequence[Sequence[Number]]], digits: int | None
) -> tuple[Real | Bounds, list[str]]:
    """The mean of an observable, and notes on it."""
    from concordant_core._circuit.quantum.observables import operators_of

    question, origin = question_of(program._for(digits)), program._origin
    with exactly(question.config):
        operators = operators_of(observable, question.state.qudit_dims())
        if question.state.cut:
            question = replace(question, state=origin.observed(operators, question.config))
    return question.expectation(operators, digits), origin.notes_on_means()


def register_parts(program: Program, question: Question) -> list[Part]:
    return parts_of(program._origin.registers, question.positions)


def register_sizes(program: Program) -> list[int]:
    """The sizes of the groups that Qiskit would write a whole outcome in."""
    return program._state.groups
