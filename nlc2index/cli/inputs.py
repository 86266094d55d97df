"""A command's input: its graphs, what the engine makes of them, and what became of the rest."""

from argparse import Namespace
from collections.abc import Generator, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from itertools import chain, islice
from typing import Self

from nlc2index import engine
from nlc2index.cli.output.messages import note, warn
from nlc2index.cli.output.progress import Progress
from nlc2index.core.batch import Batch, PlacedGraph
from nlc2index.core.errors import InputError
from nlc2index.core.wording import counted
from nlc2index.engine.results import FAILED, OTHER, Certified, Want
from nlc2index.engine.selection import flags_of, select_results
from nlc2index.formats.options import ReadOptions
from nlc2index.formats.reading import read_batches
from nlc2index.formats.report import Report

_SLIGHT = 256  # bytes of graphs that are certified in less time than threads take to start


def origins(batch: Batch) -> Iterator[dict[str, object]]:
    """The JSON fields that say where each graph came from."""
    for index, position in enumerate(batch.positions):
        metadata = batch.metadata[index] if batch.metadata else None
        yield {"source": batch.source, "position": position, "metadata": dict(metadata or {})}


class Inputs:
    """Reads by the flags of `options.add_input`. Leaving the context stops its threads and sums up."""

    def __init__(self, args: Namespace) -> None:
        self.options = ReadOptions(**{field: getattr(args, field) for field in ReadOptions._fields})
        self.report = Report(self.options.skip_bad, tell=warn)
        self._args = args
        self._nlc2_only: bool = getattr(args, "nlc2_only", False)
        self.blanks = (FAILED, OTHER) if self._nlc2_only else (FAILED,)
        """The kinds of the graphs that get no answer."""
        self._passed_over = 0
        self._summaries: list[str] = []
        self._cleanup = ExitStack()
        self._progress = self._cleanup.enter_context(Progress(hidden=args.quiet))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, failure: object, *_rest: object) -> None:
        self._cleanup.close()
        if failure is None and not self._args.quiet:
            if self._passed_over:
                note(f"passed over {counted(self._passed_over, 'graph')} outside NLC-2")
            for line in (*self.report.summary(), *self._summaries):
                note(line)

    def summarise(self, line: str) -> None:
        """Adds a line to the closing summary."""
        self._summaries.append(line)

    def advance(self, count: int) -> None:
        """Moves the progress bar, for a command that calls the reader itself."""
        self._progress.advance(count)

    def bad(self, error: InputError) -> None:
        """Raises the error, or with --skip-bad lists it."""
        self.report.bad(error)

    @contextmanager
    def placed(self, record: PlacedGraph) -> Iterator[None]:
        """Makes an InputError inside, such as a timeout, a bad record at this record's place."""
        try:
            yield
        except InputError as error:
            self.bad(type(error)(error.cause, record.source, record.line))

    def batches(self, paths: Sequence[str] | None = None) -> Iterator[Batch]:
        """The graphs of these files, by default those on the command line."""
        for batch in self._read(paths):
            yield batch
            self.advance(batch.size)

    def graphs(self, paths: Sequence[str] | None = None) -> Iterator[PlacedGraph]:
        """The same, one by one."""
        for batch in self._read(paths):
            for record in batch.graphs():
                yield record
                self.advance(1)

    def one_graph(self, path: str) -> PlacedGraph:
        """The graph of a file that must hold exactly one."""
        records = list(islice(self.graphs([path]), 2))
        if not records:
            raise InputError("holds no graph, and one is needed", "<stdin>" if path == "-" else path)
        if len(records) > 1:
            cause = "holds a second graph, and this command takes one a file"
            raise InputError(cause, records[1].source, records[1].line)
        return records[0]

    def wanting(self, want: int) -> int:
        """What to ask of the engine, given --nlc2-only."""
        return want | Want.NLC2_ONLY if self._nlc2_only else want

    def certified(self, want: int) -> Iterator[tuple[Batch, Certified]]:
        """Each batch with its results. Graphs that are skipped or passed over stay in it, blank."""
        results = self._results(self.wanting(want))
        for batch, certified in self._cleanup.enter_context(closing(results)):
            if certified.failures and not self.options.skip_bad and (good := min(certified.failures)):
                yield select_results(batch, certified, (b"\1" * good).ljust(batch.size, b"\0"))
            self.account(batch, certified)
            yield batch, certified

    def answered(self, want: int) -> Iterator[tuple[Batch, Certified]]:
        """As `certified`, with the blanks taken out."""
        for batch, certified in self.certified(want):
            if not any(kind in certified.kinds for kind in self.blanks):
                yield batch, certified
            elif 1 in (flags := flags_of(certified.kinds, but=self.blanks)):
                yield select_results(batch, certified, flags)

    def account(self, batch: Batch, certified: Certified) -> None:
        """Reports a batch's failures, counts what --nlc2-only passed over, and moves the bar."""
        self.report.failures(batch, certified.failures)
        if self._nlc2_only:
            self._passed_over += certified.kinds.count(OTHER)
        self.advance(batch.size)

    def _results(self, want: int) -> Generator[tuple[Batch, Certified], None, None]:
        """Threads start at the first batch that is worth them."""
        batches, timeout = self._read(), self._args.timeout
        for batch in batches:
            if len(batch.text) > _SLIGHT:
                rest = chain([batch], batches)
                yield from engine.certify_all(rest, want, jobs=self._args.jobs, timeout=timeout)
            else:
                yield from engine.certify_all([batch], want, jobs=1, timeout=timeout)

    def _read(self, paths: Sequence[str] | None = None) -> Iterator[Batch]:
        return read_batches(self._args.files if paths is None else paths, self.options, self.report)
