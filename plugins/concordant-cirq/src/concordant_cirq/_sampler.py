"""Concordant as a Cirq sampler."""

from __future__ import annotations

import logging
import random
from typing import Any

import cirq
import numpy as np

import concordant_core as cc
from concordant_cirq._circuits import Conversion

_LOG = logging.getLogger("concordant_cirq")


class ConcordantSampler(cirq.Sampler):  # type: ignore[misc]
    """A `cirq.Sampler` whose qudits start in the mixed product state `initial`, given as for `from_cirq`.

    As with Cirq's simulators, a `seed` fixes the whole sequence of runs, and each run differs from the last.
    With `noise`, it samples `circuit.with_noise(noise)`. A simulator's own `noise=` can differ from that, since it
    may split the circuit at its measurements first. `reports` has the verdict and notes for each result of the
    latest sweep. Each note is also logged once, as a warning.
    """

    def __init__(
        self,
        initial: Any = None,
        seed: int | np.integer[Any] | np.random.RandomState | np.random.Generator | None = None,
        *,
        config: cc.Config | None = None,
        noise: Any = None,
    ) -> None:
        self._initial, self._config, self._noise = initial, config, noise
        self._seeds: random.Random | np.random.RandomState | np.random.Generator = (
            seed
            if isinstance(seed, np.random.RandomState | np.random.Generator)
            else random.Random(int(seed) if isinstance(seed, np.integer) else seed)
        )
        self.reports: list[cc.Report] = []
        self._logged: set[str] = set()

    def run_sweep(
        self, program: cirq.AbstractCircuit, params: cirq.Sweepable, repetitions: int = 1
    ) -> list[cirq.Result]:
        """One result for each set of parameter values."""
        config, results, self.reports = self._config or cc.Config.discover(), [], []
        for resolver in cirq.to_resolvers(params):
            with config.active():
                resolved = cirq.resolve_parameters(program, resolver)
                converted = Conversion(resolved, self._initial, cirq.QubitOrder.DEFAULT, self._noise)
            if not converted.records:
                raise cc.InputError("the circuit has no measurements to sample")
            compiled = cc.compile(converted.circuit, config)
            self.reports.append(compiled.report)
            for note in compiled.report.notes:
                if note not in self._logged:
                    self._logged.add(note)
                    _LOG.warning("note: %s", note)
            # Signed, as in Cirq's simulators, so that `1 - 2*m` is a sign.
            kind = np.min_scalar_type(-max(compiled.dims))
            digits = compiled.sample(repetitions, self._next_seed()).array().astype(kind)
            records = {key: digits[:, each] for key, each in converted.positions().items()}
            results.append(cirq.ResultDict(params=resolver, records=records))
        return results

    def _next_seed(self) -> int:
        if isinstance(self._seeds, random.Random):
            return self._seeds.getrandbits(63)
        return int.from_bytes(self._seeds.bytes(8), "little") >> 1
