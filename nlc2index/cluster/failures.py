"""The ways in which a run on a cluster fails, in the user's terms."""

from collections.abc import Iterator
from contextlib import contextmanager

from nlc2index.core.errors import SetupError

RESULTS_CHANGED = (
    "work that had to be done again gave another result, because a file changed or a graph ran out of time "
    "only once: run the command again"
)


class BadChunkError(Exception):
    """A chunk holds bad input, so the chunks after it need not be read. The argument is its number."""


@contextmanager
def as_setup_errors() -> Iterator[None]:
    """Turn a failure of the cluster itself into SetupError."""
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
