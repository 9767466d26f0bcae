"""The cost of one call among many, as in a notebook, a sweep or a Qiskit job. Each call has a new circuit."""

import random
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import stim
from qiskit import QuantumCircuit
from qiskit_aer.primitives import SamplerV2

import concordant_core as cc
from benchmarks import circuits
from benchmarks.measuring import Setting, assert_same_bits, share

SHOTS = 1024
# Qubits, gates, and the calls that are timed for each repeat.
_CLIFFORD_SIZES = ((20, 100, 50), (1000, 10_000, 5), (1000, 100_000, 2))
_JOB_CIRCUITS = 50


def _compare(
    setting: Setting,
    work: str,
    inputs: Sequence[Any],
    ours: Callable[[Any], Any],
    peer: str,
    theirs: Callable[[Any], Any],
) -> None:
    """The first input checks that the two agree, and has them import all that they need. The others are timed."""
    assert_same_bits(ours(inputs[0]), theirs(inputs[0]))
    for_us, for_them = iter(inputs[1:]), iter(inputs[1:])
    mine, others = replace(setting, repeats=len(inputs) - 1).medians(
        lambda: ours(next(for_us)), lambda: theirs(next(for_them))
    )
    share(work, mine, peer, others)


def _our_clifford(text: str) -> np.ndarray:
    return cc.compile(cc.loads(text)).sample(SHOTS, threads=1).array()


def _stims_clifford(text: str) -> np.ndarray:
    return stim.Circuit(text).compile_sampler().sample(SHOTS)


def small_circuit(rng: random.Random) -> QuantumCircuit:
    circuit = QuantumCircuit(4)
    circuit.ry(rng.uniform(0, 3), 0)
    circuit.ry(rng.uniform(0, 3), 1)
    circuit.ccx(0, 1, 2)
    circuit.cx(2, 3)
    circuit.measure_all()
    return circuit


def _job_by(sampler: Any) -> Callable[[list[QuantumCircuit]], np.ndarray]:
    """What runs a job, and gives the bits of all its circuits side by side."""
    return lambda job: np.hstack([each.data.meas.to_bool_array() for each in sampler.run(job, shots=SHOTS).result()])


def run(setting: Setting) -> None:
    for qubits, gates, calls in _CLIFFORD_SIZES:
        seeds = range(1 + calls * setting.repeats)
        texts = [circuits.stim_text(*circuits.clifford(qubits, gates, seed=seed)) for seed in seeds]
        work = f"Load, compile and {SHOTS:,} shots of {gates:,} Clifford gates on {qubits:,} qubits"
        _compare(setting, work, texts, _our_clifford, "Stim", _stims_clifford)
    _qiskit_jobs(setting)


def _qiskit_jobs(setting: Setting) -> None:
    # The plugin is installed on its own, and no other part needs it.
    from concordant_qiskit import ConcordantSampler

    rng = random.Random(0)
    jobs = [[small_circuit(rng) for _ in range(_JOB_CIRCUITS)] for _ in range(1 + setting.repeats)]
    aer = SamplerV2(options={"backend_options": {"max_parallel_threads": 1}})
    work = f"{_JOB_CIRCUITS} circuits of 4 qubits with two ry angles and a Toffoli, through the Qiskit sampler"
    _compare(setting, work, jobs, _job_by(ConcordantSampler()), "Aer's sampler", _job_by(aer))
