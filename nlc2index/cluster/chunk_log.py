"""Reads and certifies one chunk on a worker, and logs all that happens.

The client replays the logs in order, so that results, warnings and errors come as they would on one machine.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from nlc2index import engine
from nlc2index.cluster.chunks import Chunk
from nlc2index.cluster.workers import Versions, own_versions, refuse_other_format
from nlc2index.core.batch import Batch
from nlc2index.core.errors import InputError
from nlc2index.engine.results import Certified
from nlc2index.engine.selection import before_first_failure
from nlc2index.formats.meter import Meter
from nlc2index.formats.options import ReadOptions
from nlc2index.formats.ranges import Range, read_range
from nlc2index.formats.reading import read_batches
from nlc2index.formats.report import Report, error_at


@dataclass(frozen=True)
class Job:
    """The settings that all the tasks of a run share."""

    options: ReadOptions
    want: int
    timeout: float | None
    strict: bool = False
    """Whether a graph that the engine fails on ends the chunk, as its error."""
    versions: Versions = field(default_factory=own_versions)


class CertifiedBatch(NamedTuple):
    """A batch with the engine's results."""

    batch: Batch
    certified: Certified


class _Notice(NamedTuple):
    message: str
    topic: str | None


@dataclass
class ChunkLog:
    """A chunk's results, skipped records and notices in input order, and any error that ended it."""

    events: list[CertifiedBatch | InputError | _Notice] = field(default_factory=list)
    counts: dict[tuple[str, str], int] = field(default_factory=dict)
    error: InputError | OSError | None = None

    def results(self) -> list[CertifiedBatch]:
        """Return the certified batches."""
        return [event for event in self.events if isinstance(event, CertifiedBatch)]

    def change_results(self, change: Callable[[Certified], Certified]) -> None:
        """Apply a function to the engine's results for each batch."""
        self.events = [
            CertifiedBatch(event.batch, change(event.certified))
            if isinstance(event, CertifiedBatch)
            else event
            for event in self.events
        ]

    def note_read(self, meter: Meter, size: float) -> None:
        """Tell the client's meter that the chunk's graphs have been read, and fill this many bytes."""
        with meter.reading(size, lambda: 1):
            meter.note_read(sum(batch.size for batch, _ in self.results()))

    def replay(self, report: Report) -> Iterator[CertifiedBatch]:
        """Yield the results, pass the other events to the report, and then raise any error."""
        for event in self.events:
            if isinstance(event, CertifiedBatch):
                yield event
            elif isinstance(event, _Notice):
                report.notice(*event)
            else:
                report.bad(event)
        for wording, amount in self.counts.items():
            report.count(wording, amount)
        if self.error:
            raise self.error


class _Recorder(Report):
    """A report that writes to a chunk's log instead of to the user."""

    def __init__(self, skip_bad: bool, log: ChunkLog) -> None:
        super().__init__(skip_bad)
        self.counts = log.counts
        self._events = log.events

    def bad(self, error: InputError) -> None:
        if not self.skip_bad:
            raise error
        self._events.append(error)

    def notice(self, message: str, topic: str | None = None) -> None:
        if (topic or message) not in self._topics:
            self._topics.add(topic or message)
            self._events.append(_Notice(message, topic))


def certify_chunk(chunk: Chunk, job: Job) -> ChunkLog:
    """Read and certify a chunk. It changes nothing, so Dask may run it any number of times."""
    refuse_other_format(own_versions(), job.versions)
    log = ChunkLog()
    batches = _batches(chunk, job.options, _Recorder(job.options.skip_bad, log))
    try:
        for batch in batches:
            certified = _certify(batch, job)
            if certified.failures and job.strict:
                log.events += [CertifiedBatch(*good) for good in before_first_failure(batch, certified)]
                failed = min(certified.failures)
                raise error_at(batch, failed, certified.failures[failed])
            log.events.append(CertifiedBatch(batch, certified))
    except (InputError, OSError) as error:
        log.error = error
    return log


def _certify(batch: Batch, job: Job) -> Certified:
    """Certify a batch, but give up once nobody wants the task.

    Dask cannot stop a thread, and one graph may take hours.
    """
    from distributed import Reschedule, get_worker

    worker = get_worker()
    task = worker.state.tasks[worker.get_current_task()]

    def unwanted() -> bool:
        return task.state == "cancelled" or worker.status.name in ("closing", "closed")

    try:
        return engine.current().certify(batch.text, batch.labels, job.want, job.timeout, unwanted)
    except KeyboardInterrupt:
        raise Reschedule from None  # harmless if the task is wanted again by now


def _batches(chunk: Chunk, options: ReadOptions, report: Report) -> Iterator[Batch]:
    for segment in chunk:
        if isinstance(segment, Batch):
            yield segment
        elif isinstance(segment, Range):
            yield from read_range(segment, options, report)
        else:
            yield from read_batches([segment], options, report)
