"""An SQLite index of a hundred million graphs: filling it, searching it, and merging it from parts."""

from __future__ import annotations

import shutil
import sqlite3
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import closing
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from scripts.bench import inputs, report
from scripts.bench.bench import Bench, timed
from scripts.bench.processes import peak_memory, run
from scripts.bench.report import Result, Row, Target
from scripts.bench.rows import indexing
from scripts.tools import nauty, nlc2index

_MOST_GRAPHS = 100_000_000
_PARTS = 10
_POLL_SECONDS = 0.25
_SINGLE_LOOKUPS = 2000


class _Large(NamedTuple):
    """The index of all the parts, and what filling it took."""

    path: Path
    graphs: int
    memory: int
    seconds_by_tenth: list[float]


def rows(bench: Bench) -> Iterator[Row]:
    """One ingest of a hundred million distinct graphs on 11 vertices, or of fewer for a smaller `--order`."""
    index = cache(partial(_fill, bench))
    yield Row("peak-memory", Target(1000, "MB"), lambda: _memory(index()))
    yield Row("disk-a-graph", Target(130, "B"), lambda: _disk(index()))
    yield Row("last-rate-over-first", Target(0.8, least=True), lambda: _slowing(index()))
    yield Row("one-lookup", Target(0.3, "ms"), lambda: _one_lookup(bench, index()))
    yield Row("bulk-lookup", None, lambda: indexing.bulk_lookup(bench, index().path, _parts(bench)))
    yield Row("stats", Target(1, "s"), lambda: _stats(bench, index()))


def merging(bench: Bench) -> Iterator[Row]:
    """`merge` of ten indexes over the ten ingests that made them."""
    yield Row("tenth", Target(1), lambda: _merge(bench, _tenths(bench)))
    yield Row("large", Target(1), lambda: _merge(bench, _parts(bench)))


def _parts(bench: Bench) -> list[Path]:
    """Return ten files of one size, with distinct graphs that have one vertex more than the largest order."""
    n = bench.order + 1
    divisor = 10 * _PARTS if n > 9 else _PARTS  # a hundredth of a smaller family may be empty

    @cache
    def generate() -> list[NDArray[np.uint8]]:
        commands = ([nauty("geng"), "-q", str(n), f"{number}/{divisor}"] for number in range(_PARTS))
        graphs = inputs.as_table(b"".join(inputs.output_of(bench, command) for command in commands))
        return np.array_split(graphs[:_MOST_GRAPHS], _PARTS)

    return [bench.file(f"some-{n}-{at}.g6", lambda at=at: generate()[at].tobytes()) for at in range(_PARTS)]


def _tenths(bench: Bench) -> list[Path]:
    """Return ten files among which the graphs of the largest order are dealt."""

    def deal(number: int) -> bytes:
        return inputs.as_table(inputs.all_graphs(bench, bench.order).read_bytes())[number::_PARTS].tobytes()

    return [bench.file(f"all-{bench.order}-dealt-{at}.g6", partial(deal, at)) for at in range(_PARTS)]


def _fill(bench: Bench) -> _Large:
    """Ingest the parts, and watch the commits. The first tenth includes start-up, and the last the end."""
    files, path = _parts(bench), bench.scratch / "large" / "index.db"
    count = sum(map(inputs.count_lines, files))
    bench.ready()
    path.parent.mkdir()
    started, reached = time.perf_counter(), {0: 0.0}
    with ThreadPoolExecutor(1) as thread:
        memory = thread.submit(peak_memory, nlc2index("ingest", "--db", path, *files))
        while not wait([memory], _POLL_SECONDS).done:
            reached.setdefault(_committed(path), time.perf_counter() - started)
    reached[count] = time.perf_counter() - started
    counts, moments = np.array(sorted(reached.items())).T
    seconds = np.diff(np.interp(np.linspace(0, count, _PARTS + 1), counts, moments))
    return _Large(path, count, memory.result(), seconds.tolist())


def _committed(path: Path) -> int:
    try:
        with closing(sqlite3.connect(f"{path.as_uri()}?mode=ro", uri=True)) as connection:
            return connection.execute("SELECT sum(graph_count) FROM totals").fetchone()[0] or 0
    except sqlite3.OperationalError:  # it does not exist yet
        return 0


def _memory(index: _Large) -> Result:
    ours = f"{report.megabytes(index.memory)}, {report.seconds(sum(index.seconds_by_tenth))}"
    return Result(index.memory / 1e6, report.graphs(index.graphs), ours)


def _disk(index: _Large) -> Result:
    size = sum(path.stat().st_size for path in index.path.parent.iterdir())
    return Result(size / index.graphs, report.graphs(index.graphs), report.megabytes(size))


def _slowing(index: _Large) -> Result:
    seconds = index.seconds_by_tenth
    each = f"{report.graphs(index.graphs // _PARTS)} each"
    return Result(seconds[0] / seconds[-1], each, ", ".join(map(report.seconds, seconds)))


def _one_lookup(bench: Bench, large: _Large) -> Result:
    from nlc2index import Index

    queries = inputs.queries(bench, _parts(bench), _SINGLE_LOOKUPS).read_text().split()
    answers: list[object] = []
    with Index(large.path) as index:
        (taken,) = bench.medians(lambda: timed(lambda: answers.extend(map(index.lookup, queries))))
    fault = None if all(answers) else "a graph was not found"
    return Result(1e3 * taken / len(queries), f"{len(queries):,} calls", report.seconds(taken), fault=fault)


def _stats(bench: Bench, index: _Large) -> Result:
    (taken,) = bench.medians(partial(run, nlc2index("stats", "--db", index.path)))
    fault = _miscount(bench, index.path, index.graphs)
    return Result(taken, report.graphs(index.graphs), report.seconds(taken), fault=fault)


def _merge(bench: Bench, files: list[Path]) -> Result:
    count, folder = sum(map(inputs.count_lines, files)), bench.scratch / "merged"
    bench.ready()
    folder.mkdir()
    parts = [folder / f"{file.stem}.db" for file in files]
    ingests = [run(nlc2index("ingest", "--db", db, file)) for db, file in zip(parts, files, strict=True)]
    merge = run(nlc2index("merge", "--db", folder / "all.db", *parts))
    fault = _miscount(bench, folder / "all.db", count)
    shutil.rmtree(folder)
    ingest_time = sum(ingest.wall for ingest in ingests)
    peer = f"the ingests {report.seconds(ingest_time)}"
    return Result(merge.wall / ingest_time, report.graphs(count), report.seconds(merge.wall), peer, fault)


def _miscount(bench: Bench, path: Path, count: int) -> str | None:
    return None if indexing.totals(bench, path) == (count, count) else "the counts are wrong"
