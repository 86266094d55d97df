"""Reads and certifies on the workers, for an index that the client fills."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING

from nlc2index.cluster.chunk_log import Job, certify_chunk
from nlc2index.cluster.chunks import cut_into_chunks, shares_of
from nlc2index.cluster.failures import as_setup_errors
from nlc2index.cluster.workers import capacity_of, check_workers, finished
from nlc2index.core.batch import Batch
from nlc2index.engine.results import Certified
from nlc2index.formats.io.sizes import size_of
from nlc2index.formats.io.sources import Source
from nlc2index.formats.options import ReadOptions
from nlc2index.formats.report import Report

if TYPE_CHECKING:
    from distributed import Client

_CHUNKS_AHEAD_PER_THREAD = 2


def certifier(
    client: Client, *, timeout: float | None = None
) -> Callable[[Source, ReadOptions, Report, int], Iterator[tuple[Batch, Certified]]]:
    """Return the `certifier` that makes `Index.ingest` read and certify on a cluster.

    Workers never write to the index: the caller stores each result once, in input order. `timeout` bounds
    the seconds for one graph. Raises SetupError if a worker has another certificate format.
    """
    check_workers(client)
    return partial(_certified, client, timeout)


def _certified(
    client: Client, timeout: float | None, source: Source, options: ReadOptions, report: Report, want: int
) -> Iterator[tuple[Batch, Certified]]:
    """Yield the batches of one source with their results, in order, while a few chunks run ahead."""
    job = Job(options, int(want), timeout)
    with as_setup_errors(), cut_into_chunks(client, [source], options, shuffled=False) as chunks:
        submitted = (client.submit(partial(certify_chunk, chunk, job), pure=False) for chunk in chunks)
        under_way = deque(islice(submitted, _CHUNKS_AHEAD_PER_THREAD * capacity_of(client).threads))
        size = size_of(source) or 0
        for share in shares_of(chunks):
            log = finished(under_way.popleft()).result()
            under_way.extend(islice(submitted, 1))
            log.note_read(report.meter, share * size)
            yield from log.replay(report)
