"""Sorts graphs into isomorphism classes on a cluster, with the results of one machine."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Generator, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

from nlc2index import engine
from nlc2index.cluster.chunk_classes import ChunkClasses
from nlc2index.cluster.chunk_log import Job
from nlc2index.cluster.chunks import Chunk, cut_into_chunks, shares_of
from nlc2index.cluster.failures import RESULTS_CHANGED, BadChunkError, as_setup_errors
from nlc2index.cluster.workers import check_workers, finished
from nlc2index.core.batch import Batch
from nlc2index.core.errors import SetupError
from nlc2index.engine.classification import Classified
from nlc2index.engine.results import Want
from nlc2index.formats.io.sizes import InputSize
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
    """Yield the first graph of each isomorphism class in these files, as a record, in input order.

    A record is graph6, sparse6, digraph6 or an arc record, and holds everything but vertex labels.
    The workers of `client` must see the files under the same paths. `read_options` are those of
    `read_graphs`, and `timeout` bounds the seconds for one graph. Raises InputError at a bad record, after
    the graphs before it, and SetupError if the cluster is unfit or fails.
    """
    options = ReadOptions(**read_options)
    report = Report(options.skip_bad)
    inputs = [paths] if isinstance(paths, str | os.PathLike) else paths
    for result in classified(client, inputs, options, report, timeout=timeout):
        report.failures(result.batch, result.certified.failures)
        kept_lines = engine.current().select_lines(result.batch.text, result.first)
        yield from kept_lines.decode().split()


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
    """Yield what `classify` would for these files and batches or, with `sizes`, what `with_sizes` would.

    Classes have numbers only with `sizes`, and these are not consecutive. The engine's failures are left
    in the results under `skip_bad`, and raised otherwise.
    """
    job = Job(options, int(want | Want.CERTIFICATES), timeout, strict=not options.skip_bad)
    inputs = list(inputs)
    size = report.meter.is_watched and InputSize([path for path in inputs if isinstance(path, str)]).total()
    check_workers(client)
    with as_setup_errors(), cut_into_chunks(client, inputs, options, shuffled=True) as chunks:
        if not chunks:
            return
        futures, has_bad_input = _submit(client, chunks, job, sizes)
        stream = _replayed(_collect(futures), [share * (size or 0) for share in shares_of(chunks)], report)
        if sizes and has_bad_input:
            # Sizes need the whole input, so yield nothing. Replaying the logs raises the input's error.
            deque(stream, maxlen=0)
            raise SetupError(RESULTS_CHANGED)
        yield from stream


def _replayed(
    results: Iterator[ChunkClasses], sizes: Sequence[float], report: Report
) -> Iterator[Classified]:
    """Yield the batches of each chunk. `sizes` has the bytes of input that each chunk stands for."""
    for classes, size in zip(results, sizes, strict=False):
        classes.log.note_read(report.meter, size)
        yield from classes.replay(report)


def _submit(
    client: Client, chunks: Sequence[Chunk], job: Job, sizes: bool
) -> tuple[deque[Future[ChunkClasses]], bool]:
    """Submit the chunks. Return a future for each up to the first bad input, and whether there is any.

    A task that meets bad input stops the whole computation at once. It is then submitted again without the
    chunks after that one, so that the graphs before the error still get their classes.
    """
    from nlc2index.cluster.stages import delayed_classes

    has_bad_input = False
    while True:
        futures = deque(client.compute(delayed_classes(chunks, job, sizes, has_bad_input)))
        stop = finished(futures[0]).exception()
        if not isinstance(stop, BadChunkError):
            return futures, has_bad_input
        bad_chunk = stop.args[0]
        chunks = chunks[: bad_chunk + 1]
        has_bad_input = True


def _collect(futures: deque[Future[ChunkClasses]]) -> Iterator[ChunkClasses]:
    """Yield the result of each chunk in order. The workers forget each one once it is here."""
    checksums = set()
    while futures:
        try:
            classes = finished(futures.popleft()).result()
        except BadChunkError:
            raise SetupError(RESULTS_CHANGED) from None
        checksums.add(classes.checksum)
        if len(checksums) > 1:
            raise SetupError(RESULTS_CHANGED)
        yield classes
