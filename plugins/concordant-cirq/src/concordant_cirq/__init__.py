"""Cirq circuits and a `cirq.Sampler` for Concordant."""

from concordant_cirq._circuits import from_cirq
from concordant_cirq._sampler import ConcordantSampler

__all__ = ["ConcordantSampler", "from_cirq"]
