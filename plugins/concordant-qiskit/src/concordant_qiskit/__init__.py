"""Qiskit circuits and a `SamplerV2` for Concordant."""

from concordant_qiskit._circuits import from_qiskit
from concordant_qiskit._sampler import ConcordantSampler

__all__ = ["ConcordantSampler", "from_qiskit"]
