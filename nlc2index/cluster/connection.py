"""Reaches or starts a cluster, and puts Dask's failures in the user's terms."""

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
    """A client of the scheduler at this address, for the length of a `with` block.

    For "local" it starts `jobs` processes of one thread on loopback, by default one a core, and stops them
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


@contextmanager
def explained() -> Iterator[None]:
    """Turns a failure of the cluster itself into SetupError."""
    from concurrent.futures import CancelledError

    from distributed import KilledWorker
    from distributed.comm.core import CommClosedError
    from distributed.shuffle._exceptions import P2POutOfDiskError

    try:
        yield
    except KilledWorker as error:
        raise SetupError("workers died again and again on one task: they may need more memory") from error
    except P2POutOfDiskError as error:
        raise SetupError("a worker's disk is full: give it another --local-directory") from error
    except (CancelledError, CommClosedError) as error:
        raise SetupError("the Dask scheduler has gone away or cancelled the work") from error
    except ImportError as error:
        raise SetupError(f"a worker lacks nlc2index or its extra `cluster` ({error})") from error


def _remote_client(address: str) -> Client:
    from distributed import Client

    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise SetupError(f"cannot reach a Dask scheduler at {address} ({error})") from error


@contextmanager
def _without_logs() -> Iterator[None]:
    """Dask logs tracebacks for events that it recovers from, and for those that `explained` words."""
    level = logging.root.manager.disable
    logging.disable()
    try:
        yield
    finally:
        logging.disable(level)
