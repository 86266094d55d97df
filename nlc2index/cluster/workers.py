"""Checks that the workers are fit, measures what they can hold, and notices when they are stuck."""

from __future__ import annotations

from collections import Counter
from typing import TYPE_CHECKING, Any, NamedTuple

from nlc2index import __version__
from nlc2index.canon import keys
from nlc2index.cluster.failures import as_setup_errors
from nlc2index.core.errors import SetupError
from nlc2index.core.warning import warn_caller

if TYPE_CHECKING:
    from distributed import Client, Future, Worker

Versions = tuple[int, str]
"""A certificate format, and the version of nlc2index that writes it."""

_QUIET_WAIT_SECONDS = 5
_STUCK_CHECKS = 12  # a worker is stuck if it is found paused after this many consecutive quiet waits
_IDLE_BYTES = 220_000_000  # a worker with pandas loaded and the shuffle's buffers


class Capacity(NamedTuple):
    """How much work the cluster can take at once."""

    threads: int
    memory: int | None
    """The least memory that a thread has to work in, if any worker has a limit."""


def own_versions() -> Versions:
    """Return the certificate format and the version of nlc2index in this process."""
    return keys.FORMAT, __version__


def refuse_other_format(theirs: Versions, ours: Versions, worker: str = "a worker") -> None:
    """Raise SetupError unless a worker's certificates can be compared with the client's."""
    if theirs[0] != ours[0]:
        raise SetupError(
            f"{worker} writes certificate format {theirs[0]} (nlc2index {theirs[1]}), and this client format "
            f"{ours[0]} (nlc2index {ours[1]}): install one version on both"
        )


@as_setup_errors()
def check_workers(client: Client) -> None:
    """Wait until there are workers, and refuse an unfit one. Each task checks again, for latecomers."""
    try:
        client.wait_for_workers(1, timeout=_QUIET_WAIT_SECONDS)
    except TimeoutError:
        warn_caller("the cluster has no workers yet: waiting for one", RuntimeWarning)
        client.wait_for_workers(1)
    for address, answer in client.run(own_versions, on_error="return").items():
        if isinstance(answer, ImportError):
            raise SetupError(f"worker {address} cannot import nlc2index ({answer})")
        if not isinstance(answer, Exception):  # a worker that has just died is no reason to stop
            refuse_other_format(answer, own_versions(), f"worker {address}")


def capacity_of(client: Client) -> Capacity:
    """Return the capacity of the workers that are there now."""
    workers = client.run(_threads_and_limit, on_error="ignore").values()
    memory_per_thread = ((limit - _IDLE_BYTES) // threads for threads, limit in workers if limit)
    thread_count = sum(threads for threads, _ in workers)
    return Capacity(max(thread_count, 1), min(memory_per_thread, default=None))


def finished(future: Future[Any]) -> Future[Any]:
    """Wait until the future has a result or an error, and return it.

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
