"""Concordant as a Qiskit primitive."""

from __future__ import annotations

import random
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from qiskit.primitives import BaseSamplerV2, BitArray, DataBin, PrimitiveJob, PrimitiveResult, SamplerPubResult
from qiskit.primitives.containers.sampler_pub import SamplerPub

import concordant_core as cc
from concordant_qiskit._circuits import from_qiskit


class ConcordantSampler(BaseSamplerV2):  # type: ignore[misc]
    """A `SamplerV2` whose qubits start in the mixed product state `initial`, given as for `from_qiskit`.

    With a `seed`, each call of `run` gives the same shots. A result's metadata has the `verdicts`, one for
    each set of parameter values. Discord that no window can carry raises `DiscordError` from `result()`.
    """

    def __init__(
        self,
        initial: Any = None,
        seed: int | None = None,
        *,
        default_shots: int = 1024,
        config: cc.Config | None = None,
    ) -> None:
        self.initial, self.seed, self.default_shots, self.config = initial, seed, default_shots, config

    def run(self, pubs: Iterable[Any], *, shots: int | None = None) -> PrimitiveJob:
        """Sample each pub: a circuit, with any parameter values and number of shots."""
        coerced = [SamplerPub.coerce(pub, self.default_shots if shots is None else shots) for pub in pubs]
        job = PrimitiveJob(self._run, coerced)
        # Qiskit's own primitives start their jobs in this way; there is no public call for it.
        job._submit()
        return job

    def _run(self, pubs: Sequence[Any]) -> PrimitiveResult:
        seeds, config = random.Random(self.seed), self.config or cc.Config.discover()
        return PrimitiveResult([self._run_pub(pub, seeds, config) for pub in pubs], metadata={"version": 2})

    def _run_pub(self, pub: Any, seeds: random.Random, config: cc.Config) -> SamplerPubResult:
        circuit, verdicts = pub.circuit, np.empty(pub.shape, object)
        bits = np.empty((*pub.shape, pub.shots, circuit.num_clbits), bool)
        for index, bound in np.ndenumerate(pub.parameter_values.bind_all(circuit)):
            with config.active():
                converted = from_qiskit(bound, self.initial).set_outputs(range(circuit.num_clbits))
            program = cc.compile(converted, config)
            bits[index] = program.sample(pub.shots, seeds.getrandbits(63)).array()
            verdicts[index] = program.report.verdict
        registers = {
            register.name: BitArray.from_bool_array(
                bits[..., [circuit.find_bit(bit).index for bit in register]], "little"
            )
            for register in circuit.cregs
        }
        metadata = {"shots": pub.shots, "circuit_metadata": circuit.metadata, "verdicts": verdicts.tolist()}
        return SamplerPubResult(DataBin(**registers, shape=pub.shape), metadata=metadata)
