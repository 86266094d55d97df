"""Whether the workers are fit, what they can hold, and whether they are stuck."""

from __future__ import annotations

import warnings
from collections import Counter
from typing import TYPE_CHECKING, Any, NamedTuple

from nlc2index import __version__
from nlc2index.canon import keys
from nlc2index.cluster.connection import explained
from nlc2index.core.errors import SetupError

if TYPE_CHECKING:
    from distributed import Client, Future, Worker

Edition = tuple[int, str]
"""A certificate format, and the version of nlc2index that writes it."""

_QUIET_WAIT_SECONDS = 5
_STUCK_CHECKS = 12  # in a row, one after each quiet wait
_IDLE_BYTES = 220_000_000  # a worker with pandas loaded and the shuffle's buffers


class Capacity(NamedTuple):
    threads: int
    memory: int | None
    """The least memory that a thread has to work in, if any worker has a limit."""


def edition() -> Edition:
    """What this process writes."""
    return keys.FORMAT, __version__


def refuse_other_format(theirs: Edition, ours: Edition, worker: str = "a worker") -> None:
    """Raises SetupError unless a worker's certificates can be compared with the client's."""
    if theirs[0] != ours[0]:
        raise SetupError(
            f"{worker} writes certificate format {theirs[0]} (nlc2index {theirs[1]}), and this client format "
            f"{ours[0]} (nlc2index {ours[1]}): install one version on both"
        )


@explained()
def check_workers(client: Client) -> None:
    """Waits until there are workers, and refuses an unfit one. Each task checks again, for latecomers."""
    try:
        client.wait_for_workers(1, timeout=_QUIET_WAIT_SECONDS)
    except TimeoutError:
        warnings.warn("the cluster has no workers yet: waiting for one", RuntimeWarning, stacklevel=2)
        client.wait_for_workers(1)
    for address, answer in client.run(edition, on_error="return").items():
        if isinstance(answer, ImportError):
            raise SetupError(f"worker {address} cannot import nlc2index ({answer})")
        if not isinstance(answer, Exception):  # a worker that has just died is no reason to stop
            refuse_other_format(answer, edition(), f"worker {address}")


def capacity_of(client: Client) -> Capacity:
    """That of the workers that are there now."""
    each = client.run(_threads_and_limit, on_error="ignore").values()
    rooms = ((limit - _IDLE_BYTES) // threads for threads, limit in each if limit)
    return Capacity(max(sum(threads for threads, _ in each), 1), min(rooms, default=None))


def finished(future: Future[Any]) -> Future[Any]:
    """The future, once it has a result or an error.

    Dask pauses a worker that is near its memory limit, and would wait for ever if nothing can be freed.
    """
    checks: Counter[str] = Counter()
    while True:
        try:
            future.exception(timeout=_QUIET_WAIT_SECONDS)
        except TimeoutError:
            paused = future.client.run(_is_paused, on_error="ignore")
            checks = Counter({address: checks[address] + 1 for address in paused if paused[address]})
        else:
            return future
        for address, count in checks.items():
            if count >= _STUCK_CHECKS:
                raise SetupError(f"worker {address} has stopped for want of memory: raise its --memory-limit")


def _threads_and_limit(dask_worker: Worker) -> tuple[int, int | None]:
    return dask_worker.state.nthreads, dask_worker.memory_manager.memory_limit


def _is_paused(dask_worker: Worker) -> bool:
    return dask_worker.status.name == "paused" and not dask_worker.state.executing
