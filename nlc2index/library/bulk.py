"""The public functions on many graphs at once, which use the kernel's batches and threads."""

from __future__ import annotations

from collections import deque
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing
from typing import Any, TypeVar

from nlc2index import engine
from nlc2index.core.batch import Batch
from nlc2index.core.errors import InputError
from nlc2index.engine.results import Certified
from nlc2index.formats.objects.conversion import GraphLike, as_batches
from nlc2index.formats.options import ReadOptions
from nlc2index.library.options import Names, options_of
from nlc2index.library.runs.deduplication import Deduplication
from nlc2index.library.runs.run import Run
from nlc2index.library.runs.streams import certificate_lines

Given = TypeVar("Given", bound=GraphLike)

_BATCHES_PER_THREAD = 4  # in one round of `_RunInMemory`


def certificates(
    graphs: Iterable[GraphLike],
    label: Names = None,
    *,
    simplify: bool = False,
    timeout: float | None = None,
    jobs: int | None = None,
    edge_label: Names = None,
    directed: bool = False,
    multigraph: bool = False,
) -> list[str]:
    """Return the `certificate` of each graph, in order. This is far faster than a call for each.

    `jobs` threads compute, by default one per core. An InputError's `line` says which graph, from 1.

    >>> certificates([nx.complete_graph(3), "Bw", nx.empty_graph(3)])
    ['v1:S(3v)', 'v1:S(3v)', 'v1:P(3v)']
    """
    found: list[str] = []
    options = options_of(label, edge_label, simplify, directed, multigraph)
    with _RunInMemory(as_batches(graphs, options), jobs, timeout) as run:
        for lines in certificate_lines(run):
            found += lines.decode().splitlines()
    return found


def dedup(
    graphs: Iterable[Given],
    label: Names = None,
    *,
    simplify: bool = False,
    timeout: float | None = None,
    jobs: int | None = None,
    client: Any = None,
    edge_label: Names = None,
    directed: bool = False,
    multigraph: bool = False,
) -> Iterator[Given]:
    """Yield the first graph of each isomorphism class: the caller's own objects, in order.

    It reads a few thousand small graphs ahead, so the input may be endless, and keeps one certificate per
    class. The arguments and errors are those of `certificates`. With a Dask `client` it reads
    all the input first, and the cluster computes.

    >>> list(dedup(["Bg", "Bw", "BW", "Bo"]))
    ['Bg', 'Bw']
    >>> [len(G) for G in dedup([nx.cycle_graph(3), nx.path_graph(4), nx.complete_graph("xyz")])]
    [3, 4]
    """
    undecided: deque[Given] = deque()
    options = options_of(label, edge_label, simplify, directed, multigraph)
    batches = as_batches(graphs, options, seen=undecided.append)
    with (
        _RunInMemory(batches, jobs if client is None else None, timeout) as run,
        closing(Deduplication(run, scheduler=client)) as deduplication,
    ):
        for flags in deduplication.flags():
            for is_first in flags:
                given = undecided.popleft()
                if is_first:
                    yield given


def class_ids(
    graphs: Iterable[GraphLike],
    label: Names = None,
    *,
    simplify: bool = False,
    timeout: float | None = None,
    jobs: int | None = None,
    client: Any = None,
    edge_label: Names = None,
    directed: bool = False,
    multigraph: bool = False,
) -> list[int]:
    """Return for each graph the index, from 0, of the first graph that is isomorphic to it.

    A graph whose id is not its own index is a duplicate. The ids also serve as the groups of a split that
    must not leak. The arguments and errors are those of `dedup`.

    >>> class_ids(["Bg", "Bw", "BW", "Bw"])
    [0, 1, 0, 1]
    """
    options = options_of(label, edge_label, simplify, directed, multigraph)
    with (
        _RunInMemory(as_batches(graphs, options), jobs if client is None else None, timeout) as run,
        closing(Deduplication(run, scheduler=client)) as deduplication,
    ):
        return [first for part in deduplication.class_ids() for first in part.ids]


class _RunInMemory(Run):
    """A run that certifies the caller's own graphs instead of reading files."""

    def __init__(self, batches: Iterator[Batch], jobs: int | None, timeout: float | None) -> None:
        super().__init__((), ReadOptions(), jobs=jobs, timeout=timeout)
        self._batches = batches

    def sources(self) -> Iterator[Batch]:
        return self._batches

    def _engine_results(self, want: int) -> Generator[tuple[Batch, Certified], None, None]:
        """Certify a few batches at a time, so that the caller's iterator runs only in the caller's thread."""
        if self.jobs is not None and self.jobs < 1:
            raise InputError(f"jobs must be 1 or more, not {self.jobs}")
        threads = self.jobs or engine.available_cores()
        round_size = 1 if threads == 1 else threads * _BATCHES_PER_THREAD
        for batches in _rounds(self._batches, round_size):
            results = engine.certify_all(batches, want, jobs=min(threads, len(batches)), timeout=self.timeout)
            with closing(results):
                for batch, certified in results:
                    self.report.failures(batch, certified.failures)
                    yield batch, certified


def _rounds(batches: Iterator[Batch], size: int) -> Iterator[list[Batch]]:
    """Yield lists of up to `size` batches. A bad graph's error is raised after the batches before it."""
    some: list[Batch] = []
    try:
        for batch in batches:
            some.append(batch)
            if len(some) == size:
                yield some
                some = []
    except InputError:
        if some:
            yield some
        raise
    if some:
        yield some
