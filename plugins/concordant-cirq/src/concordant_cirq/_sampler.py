"""Concordant as a Cirq sampler."""

from __future__ import annotations

import random
from typing import Any

import cirq
import numpy as np

import concordant_core as cc
from concordant_cirq._circuits import Conversion


class ConcordantSampler(cirq.Sampler):  # type: ignore[misc]
    """A `cirq.Sampler` whose qudits start in the mixed product state `initial`, given as for `from_cirq`.

    As with Cirq's simulators, a `seed` fixes the whole sequence of runs, and each run differs from the last.
    """

    def __init__(self, initial: Any = None, seed: int | None = None, *, config: cc.Config | None = None) -> None:
        self._initial, self._seeds, self._config = initial, random.Random(seed), config

    def run_sweep(
        self, program: cirq.AbstractCircuit, params: cirq.Sweepable, repetitions: int = 1
    ) -> list[cirq.Result]:
        """One result for each set of parameter values."""
        config, results = self._config or cc.Config.discover(), []
        for resolver in cirq.to_resolvers(params):
            with config.active():
                converted = Conversion(
                    cirq.resolve_parameters(program, resolver), self._initial, cirq.QubitOrder.DEFAULT
                )
            if not converted.records:
                raise cc.InputError("the circuit has no measurements to sample")
            digits = cc.compile(converted.circuit, config).sample(repetitions, self._seeds.getrandbits(63)).array()
            records = {
                key: np.stack([digits[:, bits] for bits in each], axis=1) for key, each in converted.records.items()
            }
            results.append(cirq.ResultDict(params=resolver, records=records))
        return results
