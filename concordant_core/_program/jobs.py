"""Drawing a range of shots, a chunk at a time."""

from __future__ import annotations

import hashlib
import os
from collections import Counter, deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from concordant_core._circuit.states import whole
from concordant_core._config import Config
from concordant_core._errors import InputError, PluginError
from concordant_core._program.plans import Plan, Sampler
from concordant_core._program.shots import tally

if TYPE_CHECKING:
    from numpy.typing import NDArray

_CHUNK_BYTES, _CHUNK_STEPS, _MOST_CHUNK_SHOTS = 2**21, 2**34, 2**18
# Word operations past which the compiled kernel is taken. Below this NumPy is done before the kernel has loaded.
_COMPILED_WORK = 2**25
_MOST_DIGITS, _MOST_THREADS = 2**14, 1024
Result = TypeVar("Result")


@dataclass(frozen=True, eq=False)
class Job:
    """A plan with a seed and a sampler. It can be pickled, and any range of its shots drawn on its own."""

    plan: Plan
    sampler: Sampler
    sampler_name: str
    seed: int
    threads: int = 1

    def chunks(self, start: int, stop: int) -> Iterator[NDArray[np.uint8]]:
        """The packed shots from `start` up to `stop`, in order, in chunks of bounded size."""
        return self._map(self._draw, start, stop)

    def count(self, start: int, stop: int) -> Counter[bytes]:
        """How often each packed outcome comes up in those shots."""
        counts: Counter[bytes] = Counter()
        for part in self._map(lambda a, b: tally(self._draw(a, b)), start, stop):
            counts.update(part)
        return counts

    def _draw(self, start: int, stop: int) -> NDArray[np.uint8]:
        key = int.from_bytes(hashlib.blake2b(f"{self.seed:x}".encode(), digest_size=8).digest(), "little")
        plan, first = self.plan, start // 64
        words = (stop + 63) // 64 - first
        while (shots := self.sampler.run(plan, key, first, words)) is None and plan.depth < _MOST_DIGITS:
            plan = plan.deeper()
        if shots is None or shots.shape != (64 * words, plan.shot_bytes) or shots.dtype != np.uint8:
            raise PluginError(f"the sampler {self.sampler_name!r} did not return one row of bytes for each shot")
        return shots[start - 64 * first : stop - 64 * first]

    def _map(self, work: Callable[[int, int], Result], start: int, stop: int) -> Iterator[Result]:
        most = min(_CHUNK_BYTES // (self.plan.shot_bytes + 1), _CHUNK_STEPS // (len(self.plan.instructions) + 1))
        size = 1 << (min(max(most, 512), _MOST_CHUNK_SHOTS).bit_length() - 1)
        spans = ((a, min(a + size, stop)) for a in range(start, stop, size))
        if self.threads == 1:
            yield from (work(*span) for span in spans)
            return
        from concurrent.futures import Future, ThreadPoolExecutor

        pool = ThreadPoolExecutor(self.threads)
        pending: deque[Future[Result]] = deque()
        try:
            for span in spans:
                pending.append(pool.submit(work, *span))
                if len(pending) > 2 * self.threads:
                    yield pending.popleft().result()
            while pending:
                yield pending.popleft().result()
        finally:
            pool.shutdown(cancel_futures=True)


def new_seed() -> int:
    """Small enough for any reader of JSON to hold exactly."""
    return int.from_bytes(os.urandom(6), "little")


def make_job(plan: Plan, config: Config, shots: int, seed: int | None, threads: int) -> Job:
    seed = new_seed() if seed is None else whole(seed, "the seed")
    if not 0 <= whole(shots, "the number of shots") < 2**63:
        raise InputError("the number of shots must be from 0 to 2^63 - 1")
    if seed < 0:
        raise InputError("the seed cannot be negative")
    if not 1 <= whole(threads, "the number of threads") <= _MOST_THREADS:
        raise InputError(f"the number of threads must be from 1 to {_MOST_THREADS}")
    name = config.sampler
    if name == "auto":
        large = shots // 64 * (len(plan.instructions) + 8 * len(plan.outputs)) > _COMPILED_WORK
        name = "numba" if large and _kernel_runs(plan, config) else "numpy"
    return Job(plan, config.create("sampler", name), name, seed, threads)


def _kernel_runs(plan: Plan, config: Config) -> bool:
    """The two samplers give the same bits, so where the kernel cannot be built, only time is lost."""
    try:
        config.create("sampler", "numba").run(plan, 0, 0, 1)
    except Exception:
        return False
    return True
