"""Executors: draw a job's shots somewhere else."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Protocol

from concordant_core._program.jobs import Job

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

__all__ = ["Executor", "Job"]


class Executor(Protocol):
    """A backend of the kind `executor`. However it splits the work, its results equal the job's own."""

    def chunks(self, job: Job, shots: int) -> Iterator[NDArray[np.uint8]]:
        """The same shots, in the same order, as `job.chunks(0, shots)`."""

    def count(self, job: Job, shots: int) -> Mapping[bytes, int]:
        """The same as `job.count(0, shots)`."""
