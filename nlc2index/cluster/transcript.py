"""What a worker makes of a piece, kept so that the client can tell it as one machine would have."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from nlc2index import engine
from nlc2index.cluster.pieces import Piece
from nlc2index.cluster.workers import Edition, edition, refuse_other_format
from nlc2index.core.batch import Batch
from nlc2index.core.errors import InputError
from nlc2index.engine.results import Certified
from nlc2index.engine.selection import select_results
from nlc2index.formats.options import ReadOptions
from nlc2index.formats.ranges import Range, read_range
from nlc2index.formats.reading import read_batches
from nlc2index.formats.report import Report, error_at


@dataclass(frozen=True)
class Job:
    """What all the tasks of a run share."""

    options: ReadOptions
    want: int
    timeout: float | None
    strict: bool = False
    """Whether a graph that the engine fails on ends the piece, as its error."""
    edition: Edition = field(default_factory=edition)


class Result(NamedTuple):
    batch: Batch
    certified: Certified


class _Notice(NamedTuple):
    message: str
    topic: str | None


@dataclass
class Transcript:
    """Results, skipped records and notices in input order, then the error that ended the piece, if any."""

    events: list[Result | InputError | _Notice] = field(default_factory=list)
    counts: dict[tuple[str, str], int] = field(default_factory=dict)
    error: InputError | OSError | None = None

    def results(self) -> list[Result]:
        return [event for event in self.events if isinstance(event, Result)]

    def change_results(self, change: Callable[[Certified], Certified]) -> None:
        self.events = [
            Result(event.batch, change(event.certified)) if isinstance(event, Result) else event
            for event in self.events
        ]

    def replay(self, report: Report) -> Iterator[Result]:
        """Yields the results, tells the report the rest, and raises the error."""
        for event in self.events:
            if isinstance(event, Result):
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
    def __init__(self, skip_bad: bool, transcript: Transcript) -> None:
        super().__init__(skip_bad)
        self.counts = transcript.counts
        self._events = transcript.events

    def bad(self, error: InputError) -> None:
        if not self.skip_bad:
            raise error
        self._events.append(error)

    def notice(self, message: str, topic: str | None = None) -> None:
        if (topic or message) not in self._topics:
            self._topics.add(topic or message)
            self._events.append(_Notice(message, topic))


def transcribe(piece: Piece, job: Job) -> Transcript:
    """Reads and certifies a piece. It changes nothing, so Dask may run it any number of times."""
    refuse_other_format(edition(), job.edition)
    transcript = Transcript()
    batches = _batches(piece, job.options, _Recorder(job.options.skip_bad, transcript))
    try:
        for batch in batches:
            certified = _certify(batch, job)
            if certified.failures and job.strict:
                if good := min(certified.failures):
                    flags = (b"\1" * good).ljust(batch.size, b"\0")
                    transcript.events.append(Result(*select_results(batch, certified, flags)))
                raise error_at(batch, good, certified.failures[good])
            transcript.events.append(Result(batch, certified))
    except (InputError, OSError) as error:
        transcript.error = error
    return transcript


def _certify(batch: Batch, job: Job) -> Certified:
    """Gives up once nobody wants the task, since Dask cannot stop a thread and one graph may take hours."""
    from distributed import Reschedule, get_worker

    worker = get_worker()
    task = worker.state.tasks[worker.get_current_task()]

    def unwanted() -> bool:
        return task.state == "cancelled" or worker.status.name in ("closing", "closed")

    try:
        return engine.current().certify(batch.text, batch.labels, job.want, job.timeout, unwanted)
    except KeyboardInterrupt:
        raise Reschedule from None  # harmless if the task is wanted again by now


def _batches(piece: Piece, options: ReadOptions, report: Report) -> Iterator[Batch]:
    for part in piece:
        if isinstance(part, Batch):
            yield part
        elif isinstance(part, Range):
            yield from read_range(part, options, report)
        else:
            yield from read_batches([part], options, report)
