"""A job on its way to the workers, whose machines may not be able to do what this one can."""

from __future__ import annotations

import logging
import pickle
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any, TypeVar, cast

from concordant_core import Config

if TYPE_CHECKING:
    from concordant_core.interfaces.executors import Job

Result = TypeVar("Result")


class Parcel:
    """The sampler is packed apart from the job and unpacked on first use, since even importing it can fail."""

    def __init__(self, job: Job) -> None:
        import cloudpickle

        self._bare, self._sampler = replace(job, sampler=cast("Any", None)), cloudpickle.dumps(job.sampler)
        self._job: Job | None = None

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_job": None}

    def run(self, work: Callable[[Job], Result]) -> Result:
        """The work's result. `numba` and `numpy` give the same bits, so without the kernel only time is lost."""
        try:
            self._job = self._job or replace(self._bare, sampler=pickle.loads(self._sampler))
            return work(self._job)
        except Exception as error:
            if self._bare.sampler_name != "numba":
                raise
            logging.getLogger(__name__).warning("this worker draws with NumPy, as the kernel failed: %s", error)
        self._job = replace(self._bare, sampler=Config().create("sampler", "numpy"), sampler_name="numpy")
        return work(self._job)
