"""Splitting a job into ranges of shots. A range's shots depend on the seed alone, so a lost one is drawn again."""

from __future__ import annotations

import pickle
import time
from collections import Counter, deque
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from concordant_core import InputError
from concordant_dask._parcel import Parcel

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    from concordant_core.interfaces.executors import Job

_MOST_TASKS, _FAN_IN, _CHUNK_BYTES = 4096, 8, 2**24
# Seconds between two looks at whether any worker is left.
_PATIENCE = 0.5


def _count(parcel: Parcel, start: int, stop: int) -> Counter[bytes]:
    return parcel.run(lambda job: job.count(start, stop))


def _merge(*parts: Counter[bytes]) -> Counter[bytes]:
    total: Counter[bytes] = Counter()
    for part in parts:
        total.update(part)
    return total


def _draw(parcel: Parcel, start: int, stop: int) -> list[NDArray[np.uint8]]:
    return parcel.run(lambda job: list(job.chunks(start, stop)))


async def _fetch(client: Any, future: Any) -> Any:
    return await client.gather(future, asynchronous=True)


class DaskExecutor:
    """Pass it to `Program.counts`, `sample` or `stream` as `executor`.

    `address` is a scheduler's address or a `distributed.Client`. A task draws about `task_shots` shots, and
    `timeout` is the seconds to wait for the scheduler and for a worker whenever it has none.
    """

    def __init__(self, address: Any, task_shots: int = 2**22, timeout: int = 10) -> None:
        if not address or task_shots < 1:
            raise InputError("the executor dask needs a scheduler's address, and task_shots of 1 or more")
        self._address, self._task_shots, self._timeout = address, task_shots, timeout

    def count(self, job: Job, shots: int) -> Counter[bytes]:
        """The counts, merged in a tree on the workers, so that only the total comes back."""
        size = max(self._task_shots, shots // _MOST_TASKS)
        with self._sent(job) as (client, sent):
            parts = [client.submit(_count, sent, a, min(a + size, shots), pure=False) for a in range(0, shots, size)]
            while len(parts) > 1:
                groups = (parts[k : k + _FAN_IN] for k in range(0, len(parts), _FAN_IN))
                parts = [client.submit(_merge, *group, pure=False) for group in groups]
            return _merge(*(self._result(client, part) for part in parts))

    def chunks(self, job: Job, shots: int) -> Iterator[NDArray[np.uint8]]:
        """The shots in order, with only a few tasks for each worker in flight."""
        size = min(self._task_shots, _CHUNK_BYTES // (job.plan.shot_bytes + 1) + 1)
        with self._sent(job) as (client, sent):
            pending: deque[Any] = deque()
            in_flight = 2 * sum(client.nthreads().values())
            for start in range(0, shots, size):
                pending.append(client.submit(_draw, sent, start, min(start + size, shots), pure=False))
                if len(pending) > in_flight:
                    yield from self._result(client, pending.popleft())
            while pending:
                yield from self._result(client, pending.popleft())

    def _result(self, client: Any, future: Any) -> Any:
        """Dask would keep a task for ever, in case a worker comes."""
        import asyncio
        from concurrent.futures import wait

        from distributed import KilledWorker

        # Fetching is watched too: a finished result is lost with its worker.
        fetched = asyncio.run_coroutine_threadsafe(_fetch(client, future), client.loop.asyncio_loop)
        staffed = time.monotonic()
        try:
            while not wait([fetched], _PATIENCE).done:
                if client.nthreads():
                    staffed = time.monotonic()
                elif time.monotonic() - staffed > self._timeout:
                    raise InputError(f"the Dask scheduler lost its last worker, and got none within {self._timeout} s")
            return fetched.result()
        except KilledWorker:
            raise InputError("each Dask worker that took up one of the tasks has died") from None
        finally:
            fetched.cancel()

    @contextmanager
    def _sent(self, job: Job) -> Iterator[tuple[Any, Any]]:
        """The client, and the job as a task's result: each worker fetches it once, and it outlives any worker."""
        from concurrent.futures import CancelledError

        from distributed import Client
        from distributed.comm import CommClosedError

        client, own = self._address, isinstance(self._address, str)
        try:
            if own:
                client = Client(self._address, timeout=self._timeout, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"cannot reach the Dask scheduler at {self._address!r}: {error}") from None
        try:
            try:
                client.wait_for_workers(1, timeout=self._timeout)
            except TimeoutError:
                raise InputError(f"the Dask scheduler got no worker within {self._timeout} s") from None
            yield client, client.submit(pickle.loads, pickle.dumps(Parcel(job)), pure=False)
        except (CancelledError, CommClosedError) as error:
            raise InputError(f"the Dask scheduler is gone, or has cancelled the work: {error}") from None
        finally:
            if own:
                client.close()
