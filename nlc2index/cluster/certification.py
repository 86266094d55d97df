"""Certifies on the workers, for an index that the client fills."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING

from nlc2index.cluster.connection import explained
from nlc2index.cluster.pieces import planned
from nlc2index.cluster.transcript import Job, transcribe
from nlc2index.cluster.workers import capacity_of, check_workers, finished
from nlc2index.core.batch import Batch
from nlc2index.engine.results import Certified
from nlc2index.formats.io.sources import Source
from nlc2index.formats.options import ReadOptions
from nlc2index.formats.report import Report

if TYPE_CHECKING:
    from distributed import Client

_AHEAD = 2  # pieces under way for each thread


def certifier(
    client: Client, *, timeout: float | None = None
) -> Callable[[Source, ReadOptions, Report, int], Iterator[tuple[Batch, Certified]]]:
    """What `Index.ingest(paths, certifier=...)` takes to read and certify on a cluster.

    Workers never write to the index: the caller files each result once, in input order. `timeout` bounds
    the seconds for one graph. Raises SetupError if a worker has another certificate format.
    """
    check_workers(client)
    return partial(_certified, client, timeout)


def _certified(
    client: Client, timeout: float | None, source: Source, options: ReadOptions, report: Report, want: int
) -> Iterator[tuple[Batch, Certified]]:
    job = Job(options, int(want), timeout)
    with explained(), planned(client, [source], options, shuffled=False) as pieces:
        submitted = (client.submit(partial(transcribe, piece, job), pure=False) for piece in pieces)
        under_way = deque(islice(submitted, _AHEAD * capacity_of(client).threads))
        while under_way:
            transcript = finished(under_way.popleft()).result()
            under_way.extend(islice(submitted, 1))
            yield from transcript.replay(report)
