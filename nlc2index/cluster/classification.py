"""Sorts graphs into isomorphism classes on a cluster, with the results of one machine."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Generator, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

from nlc2index import engine
from nlc2index.cluster.connection import explained
from nlc2index.cluster.pieces import Piece, planned
from nlc2index.cluster.transcript import Job
from nlc2index.cluster.verdicts import CHANGED, StoppedError, Verdicts
from nlc2index.cluster.workers import check_workers, finished
from nlc2index.core.batch import Batch
from nlc2index.core.errors import SetupError
from nlc2index.engine.classification import Classified
from nlc2index.engine.results import Want
from nlc2index.formats.io.sources import Path
from nlc2index.formats.options import ReadOptions
from nlc2index.formats.report import Report

if TYPE_CHECKING:
    from distributed import Client, Future


def dedup(
    paths: str | os.PathLike[str] | Iterable[str | os.PathLike[str]],
    client: Client,
    *,
    timeout: float | None = None,
    **read_options: Any,
) -> Iterator[str]:
    """The first graph of each isomorphism class in these files, as graph6 or sparse6, in input order.

    The workers of `client` must see the files under the same paths. `read_options` are those of
    `read_graphs`, and `timeout` bounds the seconds for one graph. Raises InputError at a bad record, after
    the graphs before it, and SetupError if the cluster is unfit or fails.
    """
    options = ReadOptions(**read_options)
    report = Report(options.skip_bad)
    inputs = [paths] if isinstance(paths, str | os.PathLike) else paths
    for part in classified(client, inputs, options, report, timeout=timeout):
        report.failures(part.batch, part.certified.failures)
        yield from engine.current().select_lines(part.batch.text, part.first).decode().split()


def classified(
    client: Client,
    inputs: Iterable[Path | Batch],
    options: ReadOptions,
    report: Report,
    want: int = Want.CERTIFICATES,
    *,
    timeout: float | None = None,
    sizes: bool = False,
) -> Generator[Classified, None, None]:
    """What `classify` gives for these files and batches or, with `sizes`, what `with_sizes` does.

    Classes have numbers only with `sizes`, and these are not consecutive. The engine's failures are left
    in the results under `skip_bad`, and raised otherwise.
    """
    job = Job(options, int(want | Want.CERTIFICATES), timeout, strict=not options.skip_bad)
    check_workers(client)
    with explained(), planned(client, inputs, options, shuffled=True) as pieces:
        futures, fails = _started(client, pieces, job, sizes) if pieces else (deque(), False)
        stream = (part for verdicts in _collected(futures) for part in verdicts.replay(report))
        if sizes and fails:  # sizes are those of the whole input, so there are none to give
            deque(stream, maxlen=0)
            raise SetupError(CHANGED)
        yield from stream


def _started(
    client: Client, pieces: Sequence[Piece], job: Job, sizes: bool
) -> tuple[deque[Future[Verdicts]], bool]:
    """The verdicts up to the first error in the input, and whether there is one.

    Whichever task meets an error stops the run at once. The next run ends with that piece.
    """
    from nlc2index.cluster import stages

    fails = False
    while True:
        futures = deque(client.compute(stages.verdicts(pieces, job, sizes, fails)))
        stop = finished(futures[0]).exception()
        if not isinstance(stop, StoppedError):
            return futures, fails
        pieces, fails = pieces[: stop.args[0] + 1], True


def _collected(futures: deque[Future[Verdicts]]) -> Iterator[Verdicts]:
    """The results in order. The workers forget each once it is here."""
    stamps = set()
    while futures:
        try:
            verdicts = finished(futures.popleft()).result()
        except StoppedError:
            raise SetupError(CHANGED) from None
        stamps.add(verdicts.stamp)
        if len(stamps) > 1:
            raise SetupError(CHANGED)
        yield verdicts
