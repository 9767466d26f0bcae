"""A compiled circuit."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import TYPE_CHECKING

from concordant_core._api.report import Report
from concordant_core._circuit.states import whole
from concordant_core._config import Config, registry_of
from concordant_core._errors import InputError, LongNumberError, UndecidedError
from concordant_core._numbers.exact import Real
from concordant_core._numbers.parsing import Number
from concordant_core._program.outcomes import parse_outcome, separator
from concordant_core._program.state import FinalState

if TYPE_CHECKING:
    from concordant_core._api.samples import Samples
    from concordant_core._counting.estimates import Estimate
    from concordant_core._program.jobs import Job
    from concordant_core._program.plans import Plan
    from concordant_core.interfaces.executors import Executor

_TRY_ESTIMATE = ", or get a sampled estimate with --estimate SHOTS"


class Program:
    """A classical reversible program with the circuit's outcomes. Get one from `compile` or `load_program`.

    `report` has the verdict, `dims` the dimension of each digit of an outcome, and `names` its name. In
    the methods, `bits` picks digits by position. A seed gives the same shots for any sampler, number of
    threads or executor, and fewer shots are the first of more.
    """

    def __init__(self, state: FinalState, report: Report, config: Config) -> None:
        self._state, self._config = state, config
        self.report, self.dims, self.names = report, state.dims, tuple(state.names)

    def __repr__(self) -> str:
        return f"<Program: {self.report.verdict}, {len(self._state.history.steps)} steps, {len(self.dims)} digits>"

    def sample(
        self, shots: int, seed: int | None = None, *, threads: int = 1, executor: Executor | None = None
    ) -> Samples:
        """Draw shots and keep them in memory, in the order drawn."""
        import numpy as np

        from concordant_core._api.samples import Samples

        job = self._job(shots, seed, threads)
        packed, start = np.empty((shots, job.plan.shot_bytes), np.uint8), 0
        with self._config.active():
            for chunk in executor.chunks(job, shots) if executor else job.chunks(0, shots):
                packed[start : start + len(chunk)] = chunk
                start += len(chunk)
        return Samples(packed, self.dims, self.names, job.seed)

    def stream(
        self, shots: int, seed: int | None = None, *, threads: int = 1, executor: Executor | None = None
    ) -> Iterator[Samples]:
        """The same shots as `sample`, a batch at a time, in constant memory."""
        return self._stream(self._job(shots, seed, threads), shots, executor)

    def counts(
        self, shots: int, seed: int | None = None, *, threads: int = 1, executor: Executor | None = None
    ) -> dict[str, int]:
        """How often each outcome comes up in the same shots, without keeping them."""
        from concordant_core._program.shots import named_counts

        job = self._job(shots, seed, threads)
        with self._config.active():
            return named_counts(executor.count(job, shots) if executor else job.count(0, shots), self.dims)

    def probabilities(self, bits: Sequence[int] | None = None) -> dict[str, Real]:
        """The exact probability of each outcome that can occur. Rational values are `Fraction`s."""
        from concordant_core._counting.laws import distribution

        joiner = separator(self.dims)
        with self._exactly(_TRY_ESTIMATE):
            law = distribution(self._state, self._positions(bits), self._config)
        return {joiner.join(map(str, digits)): law[digits] for digits in sorted(law)}

    def probability(self, outcome: str | Sequence[int], bits: Sequence[int] | None = None) -> Real:
        """The exact probability of one outcome, such as `"0110"`, at any width where the structure allows."""
        from concordant_core._counting.means import probability

        positions = self._positions(bits)
        digits = parse_outcome(outcome, [self.dims[p] for p in positions], separator(self.dims))
        with self._exactly(_TRY_ESTIMATE):
            return probability(self._state, positions, digits, self._config)

    def expectation(self, observable: str | Mapping[int, str | Sequence[Sequence[Number]]]) -> Real:
        """The exact mean of a product of local observables, in the state before the closing measurements.

        Give a Pauli string such as `"XIZ"` or `"X0 Z2"`, or map qudits to letters or Hermitian matrices.
        """
        from concordant_core._counting.means import expectation

        with self._exactly(_TRY_ESTIMATE):
            return expectation(self._state, observable, self._config)

    def estimate(
        self,
        shots: int,
        seed: int | None = None,
        *,
        bits: Sequence[int] | None = None,
        confidence: float = 0.95,
    ) -> dict[str, Estimate]:
        """Sampled estimates of the probabilities, with confidence intervals. These are not exact."""
        from concordant_core._counting.estimates import estimates

        return estimates(self._marginal_counts(shots, seed, bits), confidence)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the program as JSON, whole or not at all."""
        from concordant_core._files import write_whole
        from concordant_core._program.saving import program_text

        with self._config.active(), write_whole(path) as stream:
            stream.write(program_text(self._state, self.report).encode())

    def to_qasm(self) -> str:
        """OpenQASM 2 with the same outcomes: local rotations, reversible gates, local rotations."""
        from concordant_core._program.export import qasm_text

        return qasm_text(self._state)

    def _repr_html_(self) -> str:
        return self.report._repr_html_()

    @contextmanager
    def _exactly(self, advice: str = "") -> Iterator[None]:
        """Numbers that grow too long here are a budget that ran out, and no fault of the input."""
        try:
            with self._config.active():
                yield
        except LongNumberError as error:
            raise UndecidedError(f"the exact value is too long to write out: {error}{advice}") from None

    @cached_property
    def _plan(self) -> Plan:
        from concordant_core._sampling.planning import plan_of

        with self._exactly():
            return plan_of(self._state, range(len(self.dims)))

    def _job(self, shots: int, seed: int | None, threads: int) -> Job:
        from concordant_core._program.jobs import make_job

        return make_job(self._plan, self._config, shots, seed, threads)

    def _stream(self, job: Job, shots: int, executor: Executor | None) -> Iterator[Samples]:
        from concordant_core._api.samples import Samples

        with registry_of(self._config).blame():
            for chunk in executor.chunks(job, shots) if executor else job.chunks(0, shots):
                yield Samples(chunk, self.dims, self.names, job.seed)

    def _marginal_counts(self, shots: int, seed: int | None, bits: Sequence[int] | None) -> dict[str, int]:
        from concordant_core._program.jobs import make_job
        from concordant_core._program.shots import named_counts
        from concordant_core._sampling.planning import plan_of

        positions = self._positions(bits)
        with self._exactly():
            job = make_job(plan_of(self._state, positions), self._config, shots, seed, 1)
            return named_counts(job.count(0, shots), [self.dims[p] for p in positions], separator(self.dims))

    def _positions(self, bits: Sequence[int] | None) -> list[int]:
        positions = list(range(len(self.dims))) if bits is None else [whole(bit, "a position") for bit in bits]
        for position in positions:
            if not 0 <= position < len(self.dims):
                raise InputError(f"there is no position {position}: an outcome has {len(self.dims)} digits")
        if len(set(positions)) != len(positions):
            raise InputError("a position is listed twice")
        return positions
