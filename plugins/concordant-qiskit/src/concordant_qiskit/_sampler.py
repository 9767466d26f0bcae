"""Concordant as a Qiskit primitive."""

from __future__ import annotations

import logging
import random
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from qiskit.primitives import BaseSamplerV2, BitArray, DataBin, PrimitiveJob, PrimitiveResult, SamplerPubResult
from qiskit.primitives.containers.sampler_pub import SamplerPub

import concordant_core as cc
from concordant_qiskit._circuits import convert
from concordant_qiskit._layout import Layout

_LOG = logging.getLogger("concordant_qiskit")


def _restore_labels(bound: Any, circuit: Any) -> None:
    """Binding copies a circuit, and the copy's delays lose the labels by which a noise model finds them."""
    for k, instruction in enumerate(circuit.data):
        if instruction.name == "delay" and instruction.label:
            delay = bound.data[k].operation.copy()
            delay.label = instruction.operation.label
            bound.data[k] = bound.data[k].replace(operation=delay)


class ConcordantSampler(BaseSamplerV2):  # type: ignore[misc]
    """A `SamplerV2` whose qubits start in the mixed product state `initial`, given as for `from_qiskit`.

    With a whole number as `seed`, each call of `run` gives the same shots; a NumPy generator moves on.
    `noise_model` is a `NoiseModel` of Aer. A result's metadata has the `verdicts`, one for each set of parameter
    values, and the reports' `notes`. Each note is also logged once, as a warning. Discord that cannot be carried
    raises `DiscordError` from `result()`.
    """

    def __init__(
        self,
        initial: Any = None,
        seed: int | np.integer[Any] | np.random.Generator | np.random.RandomState | None = None,
        *,
        default_shots: int = 1024,
        config: cc.Config | None = None,
        noise_model: Any = None,
    ) -> None:
        self.initial, self.seed, self.default_shots, self.config = initial, seed, default_shots, config
        self.noise_model = noise_model
        self._logged: set[str] = set()

    def run(self, pubs: Iterable[Any], *, shots: int | None = None) -> PrimitiveJob:
        """Sample each pub: a circuit, with any parameter values and number of shots."""
        coerced = [SamplerPub.coerce(pub, self.default_shots if shots is None else shots) for pub in pubs]
        job = PrimitiveJob(self._run, coerced, self._seeds())
        # Qiskit's own primitives start their jobs in this way; there is no public call for it.
        job._submit()  # noqa: SLF001
        return job

    def _seeds(self) -> random.Random:
        seed = self.seed
        if isinstance(seed, np.random.Generator | np.random.RandomState):
            return random.Random(seed.bytes(16))
        return random.Random(int(seed) if isinstance(seed, np.integer) else seed)

    def _run(self, pubs: Sequence[Any], seeds: random.Random) -> PrimitiveResult:
        config = self.config or cc.Config.discover()
        return PrimitiveResult([self._run_pub(pub, seeds, config) for pub in pubs], metadata={"version": 2})

    def _run_pub(self, pub: Any, seeds: random.Random, config: cc.Config) -> SamplerPubResult:
        circuit, verdicts = pub.circuit, np.empty(pub.shape, object)
        bits = np.empty((*pub.shape, pub.shots, circuit.num_clbits), bool)
        notes: dict[str, None] = {}
        for index, bound in np.ndenumerate(pub.parameter_values.bind_all(circuit)):
            _restore_labels(bound, circuit)
            # Only classical bits are read, so a layout matters only to initial states.
            layout = None if self.initial is None else Layout.of(bound)
            with config.active():
                converted = convert(bound, layout, self.initial, self.noise_model)
                converted.set_outputs(range(circuit.num_clbits))
            program = cc.compile(converted, config)
            bits[index] = program.sample(pub.shots, seeds.getrandbits(63)).array()
            verdicts[index] = program.report.verdict
            notes |= dict.fromkeys(program.report.notes)
        for note in notes:
            if note not in self._logged:
                self._logged.add(note)
                _LOG.warning("note: %s", note)
        registers = {
            register.name: BitArray.from_bool_array(
                bits[..., [circuit.find_bit(bit).index for bit in register]], "little"
            )
            for register in circuit.cregs
        }
        metadata = {"shots": pub.shots, "circuit_metadata": circuit.metadata, "verdicts": verdicts.tolist()}
        return SamplerPubResult(DataBin(**registers, shape=pub.shape), metadata={**metadata, "notes": list(notes)})
