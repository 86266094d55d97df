"""Reaches a cluster, or starts a local one."""

from __future__ import annotations

import logging
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from importlib.util import find_spec
from typing import TYPE_CHECKING

from nlc2index import engine
from nlc2index.core.errors import SetupError

if TYPE_CHECKING:
    from distributed import Client

_NEEDED = ("dask", "distributed", "pandas", "pyarrow")
_CONNECT_SECONDS = 10


@contextmanager
def connect(scheduler: str | Client, jobs: int | None = None) -> Iterator[Client]:
    """Open a client of the scheduler at this address, for the length of a `with` block.

    For "local" it starts `jobs` processes of one thread on loopback, by default one per core, and stops them
    afterwards. A client is given back as it is, and left open. Raises SetupError if Dask is not installed or
    the scheduler does not answer.
    """
    if not isinstance(scheduler, str):
        yield scheduler
        return
    if not all(map(find_spec, _NEEDED)):
        raise SetupError("a cluster needs Dask: install nlc2index with its extra `cluster`")
    with ExitStack() as stack:
        stack.enter_context(_without_logs())
        if scheduler == "local":
            from nlc2index.cluster.local import local_client

            yield stack.enter_context(local_client(jobs or engine.available_cores()))
        else:
            yield stack.enter_context(_remote_client(scheduler))


def _remote_client(address: str) -> Client:
    from distributed import Client

    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise SetupError(f"cannot reach a Dask scheduler at {address} ({error})") from error


@contextmanager
def _without_logs() -> Iterator[None]:
    """Silence logging, since Dask logs tracebacks for events that it recovers from or that we report."""
    level = logging.root.manager.disable
    logging.disable()
    try:
        yield
    finally:
        logging.disable(level)
