"""Many graphs at once: on the kernel's batches and threads."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import closing
from typing import Any, TypeVar

from nlc2index import engine
from nlc2index.core.batch import Batch
from nlc2index.core.errors import InputError
from nlc2index.engine.classification import Classified, classify
from nlc2index.engine.results import Certified, Want
from nlc2index.formats.objects.conversion import GraphLike, as_batches
from nlc2index.formats.options import ReadOptions
from nlc2index.formats.report import Report

Given = TypeVar("Given", bound=GraphLike)

_BATCHES_A_THREAD = 4  # in one round


def certificates(
    graphs: Iterable[GraphLike],
    label: str | None = None,
    *,
    simplify: bool = False,
    timeout: float | None = None,
    jobs: int | None = None,
) -> list[str]:
    """The `certificate` of each graph, in order. Far faster than a call for each.

    `jobs` threads compute, by default one a core. An InputError's `line` says which graph, from 1.

    >>> certificates([nx.complete_graph(3), "Bw", nx.empty_graph(3)])
    ['v1:S(3v)', 'v1:S(3v)', 'v1:P(3v)']
    """
    found: list[str] = []
    for _, certified in _certified(as_batches(graphs, label, simplify), jobs, timeout):
        found += certified.certificates.decode().splitlines()
    return found


def dedup(
    graphs: Iterable[Given],
    label: str | None = None,
    *,
    simplify: bool = False,
    timeout: float | None = None,
    jobs: int | None = None,
    client: Any = None,
) -> Iterator[Given]:
    """Yields the first graph of each isomorphism class: the caller's own objects, in order.

    It reads a few thousand small graphs ahead, so the input may be endless, and keeps only a certificate a
    class. The arguments and errors are those of `certificates`. With a Dask `client` it reads
    all the input first, and the cluster computes.

    >>> list(dedup(["Bg", "Bw", "BW", "Bo"]))
    ['Bg', 'Bw']
    >>> [len(G) for G in dedup([nx.cycle_graph(3), nx.path_graph(4), nx.complete_graph("xyz")])]
    [3, 4]
    """
    undecided: deque[Given] = deque()
    batches = as_batches(graphs, label, simplify, seen=undecided.append)
    if client is None:
        parts = classify(_certified(batches, jobs, timeout))
    else:
        parts = _classified_by(client, batches, timeout)
    for part in parts:
        for first in part.first:
            given = undecided.popleft()
            if first:
                yield given


def _classified_by(client: Any, batches: Iterator[Batch], timeout: float | None) -> Iterator[Classified]:
    from nlc2index.cluster import classification, connect

    with connect(client) as checked:
        yield from classification.classified(checked, batches, ReadOptions(), Report(), timeout=timeout)


def _certified(
    batches: Iterator[Batch], jobs: int | None, timeout: float | None
) -> Iterator[tuple[Batch, Certified]]:
    """Certifies in rounds, so that the caller's iterator runs in the caller's thread alone."""
    if jobs is not None and jobs < 1:
        raise InputError(f"jobs must be 1 or more, not {jobs}")
    threads = jobs or engine.available_cores()
    for some in _rounds(batches, 1 if threads == 1 else threads * _BATCHES_A_THREAD):
        results = engine.certify_all(some, Want.CERTIFICATES, jobs=min(threads, len(some)), timeout=timeout)
        with closing(results):
            for batch, certified in results:
                Report().failures(batch, certified.failures)
                yield batch, certified


def _rounds(batches: Iterator[Batch], size: int) -> Iterator[list[Batch]]:
    """Lists of up to `size` batches. A bad graph is raised after the batches before it."""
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
