"""Drawing a range of shots, a chunk at a time."""

from __future__ import annotations

import hashlib
import os
from collections import Counter, deque
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from concordant_core._base.errors import InputError, PluginError
from concordant_core._circuit.quantum.states import whole
from concordant_core._config.config import Config
from concordant_core._program.batches import spelt_out
from concordant_core._program.plans import BATCH, COIN, Plan, Sampler, extra_of
from concordant_core._program.shots import tally

if TYPE_CHECKING:
    from numpy.typing import NDArray

# A chunk should fit the cache, and end soon enough for Ctrl-C and the progress bar.
_CHUNK_BYTES, _CHUNK_STEPS, _MOST_CHUNK_SHOTS = 2**21, 2**34, 2**18
# But each instruction's overhead must be spread over this many shots, as long as they take no more than these bytes.
_WIDE_CHUNK_SHOTS, _MOST_CHUNK_BYTES = 2**12, 2**24
# What NumPy spends, in operations on one word: on starting an instruction, and on a coin or an output beside a flip.
_START, _COIN_WORK, _BATCHED_WORK, _OUTPUT_WORK = 2**9, 24, 24, 8
# Below this much work, NumPy is done before the compiled kernel has loaded, and threads do not pay.
_LARGE_WORK = 2**25
_MOST_DIGITS, _MOST_THREADS, _MOST_COUNTED_BITS = 2**14, 1024, 6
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
        for part in self._map(self._count, start, stop):
            counts.update(part)
        return counts

    def _draw(self, start: int, stop: int) -> NDArray[np.uint8]:
        first = start // 64
        words = (stop + 63) // 64 - first
        shots = self._settled(self.sampler.run, first, words)
        if shots is None or shots.shape != (64 * words, self.plan.shot_bytes) or shots.dtype != np.uint8:
            raise PluginError(f"the sampler {self.sampler_name!r} did not return one row of bytes for each shot")
        return shots[start - 64 * first : stop - 64 * first]

    def _count(self, start: int, stop: int) -> Mapping[bytes, int]:
        """Few outputs are counted in their rows if the sampler can, but for the shots in part of a word."""
        count_values, bits = extra_of(self.sampler, "count_values"), len(self.plan.outputs)
        first, last = (start + 63) // 64, stop // 64
        if count_values is None or not 0 < bits <= _MOST_COUNTED_BITS or first >= last:
            return tally(self._draw(start, stop))
        found = self._settled(count_values, first, last - first)
        if found is None or found.shape != (1 << bits,) or found.sum() != 64 * (last - first):
            raise PluginError(f"the sampler {self.sampler_name!r} did not count each shot once")
        counts = Counter({bytes([value]): count for value, count in enumerate(found.tolist()) if count})
        for edge in (range(start, 64 * first), range(64 * last, stop)):
            if edge:
                counts.update(tally(self._draw(edge.start, edge.stop)))
        return counts

    def _settled(self, ask: Callable[..., NDArray[Any] | None], first: int, words: int) -> NDArray[Any] | None:
        """The sampler's answer, with as many digits as its coins need."""
        key = int.from_bytes(hashlib.blake2b(f"{self.seed:x}".encode(), digest_size=8).digest(), "little")
        plan = self.plan
        while (answer := ask(plan, key, first, words)) is None and plan.depth < _MOST_DIGITS:
            plan = plan.deeper()
        return answer

    def _map(self, work: Callable[[int, int], Result], start: int, stop: int) -> Iterator[Result]:
        size = _chunk_shots(self.plan)
        # Chunks end at multiples of their size, so that only the first and the last can have part of a word.
        starts = range(start - start % size, stop, size) if start < stop else ()
        spans = ((max(a, start), min(a + size, stop)) for a in starts)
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


def _chunk_shots(plan: Plan) -> int:
    shot_bytes = plan.shot_bytes + 1
    most = min(_CHUNK_BYTES // shot_bytes, _CHUNK_STEPS // (len(plan.instructions) + 1), _MOST_CHUNK_SHOTS)
    least = max(min(_WIDE_CHUNK_SHOTS, _MOST_CHUNK_BYTES // shot_bytes), 512)
    return 1 << (max(most, least).bit_length() - 1)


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
    name = _automatic.choice(_numpy_work(plan, shots), config) if config.sampler == "auto" else config.sampler
    sampler = config.create("sampler", name)
    return Job(plan if extra_of(sampler, "draws_batches") else spelt_out(plan), sampler, name, seed, threads)


class _Automatic:
    """The sampler `auto`. Small jobs go to NumPy until together they have done the work of a large one."""

    def __init__(self) -> None:
        self._work = 0
        self._kernel_ran: bool | None = None

    def choice(self, work: int, config: Config) -> str:
        self._work += work
        if work > _LARGE_WORK or (self._kernel_ran is None and self._work > _LARGE_WORK):
            self._kernel_ran = _kernel_runs(config)
        return "numba" if self._kernel_ran else "numpy"


# The kernel is loaded once for the whole process.
_automatic = _Automatic()


def spread_over_cores(job: Job, shots: int) -> Job:
    """If the job is large, the same with a thread for each core that this process may use, or for each chunk."""
    if _numpy_work(job.plan, shots) <= _LARGE_WORK:
        return job
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return replace(job, threads=min(cores, -(-shots // _chunk_shots(job.plan))))


def _numpy_work(plan: Plan, shots: int) -> int:
    kinds = plan.instructions[:, 0]
    coins, batched = int(np.count_nonzero(kinds == COIN)), int(np.count_nonzero(kinds >= BATCH))
    words, chunks = -(-shots // 64), -(-shots // _chunk_shots(plan))
    flips = len(kinds) + _COIN_WORK * coins + _BATCHED_WORK * batched
    return flips * (words + _START * chunks) + _OUTPUT_WORK * len(plan.outputs) * words


def _kernel_runs(config: Config) -> bool:
    """The two samplers give the same bits, so where the kernel cannot be built, only time is lost."""
    nothing = Plan(1, np.zeros((0, 4), np.uint32), np.zeros(1, np.uint32), np.zeros(1, np.bool_), ())
    try:
        config.create("sampler", "numba").run(nothing, 0, 0, 1)
    except Exception:
        return False
    return True
