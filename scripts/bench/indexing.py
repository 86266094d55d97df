"""`ingest`, `lookup` and `stats` on SQLite."""

from __future__ import annotations

import json
import shlex
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from nlc2index.core.errors import DatabaseError
from scripts import families
from scripts.bench import classes, inputs, report
from scripts.bench.bench import Bench, timed
from scripts.bench.processes import Run, peak_memory, run
from scripts.bench.report import Result, Row, Target
from scripts.tools import nauty, nlc2index, program

_SHARES = 12  # of the graphs on 10 vertices, a twelfth is a million
_POLL_SECONDS = 0.1
_SINGLE_LOOKUPS = 2000
_BULK_LOOKUPS = 500_000


class _Large(NamedTuple):
    """The index of a whole enumeration, and what filling it took."""

    path: Path
    graphs: int
    memory: int
    seconds: float
    first_share: float
    last_share: float


def ingest(bench: Bench) -> Iterator[Row]:
    """`ingest` over `labelg` piped into the `sqlite3` shell's `.import`, followed by one `CREATE INDEX`."""
    for name, graphs in list(inputs.enumerations(bench).items())[1:]:
        yield Row(name, Target(1.5), partial(_beside_sqlite, bench, graphs))


def large(bench: Bench) -> Iterator[Row]:
    """One index of all the graphs of the largest order."""
    index = cache(partial(_fill, bench))
    yield Row("peak-memory", Target(1000, "MB"), lambda: _memory(index()))
    yield Row("disk-a-graph", Target(150, "B"), lambda: _disk(index()))
    yield Row("last-rate-over-first", Target(0.5, least=True), lambda: _slowing(index()))
    yield Row("one-lookup", Target(0.3, "ms"), lambda: _one_lookup(bench, index()))
    yield Row("bulk-lookup", Target(10, "µs"), lambda: _bulk_lookup(bench, index()))
    yield Row("stats", Target(1, "s"), lambda: _stats(bench, index()))


def totals(bench: Bench, db: str | Path) -> tuple[int, int]:
    """The graphs and classes that an index holds."""
    stats = json.loads(inputs.output_of(bench, nlc2index("stats", "--json", "--db", db)))
    return stats["graphs"], stats["classes"]


def afresh(db: Path, command: list[str]) -> Run:
    """Runs a command that creates this SQLite database."""
    for path in db.parent.glob(f"{db.name}*"):
        path.unlink()
    return run(command)


def _beside_sqlite(bench: Bench, make_input: Callable[[], Path]) -> Result:
    graphs, ours, theirs = make_input(), bench.scratch / "ours.db", bench.scratch / "theirs.db"
    shell = [program("sqlite3"), str(theirs)]
    # The shell's default separator, the bar, is a digit of graph6.
    steps = [
        "CREATE TABLE g(form TEXT)",
        ".mode tabs",
        ".import /dev/stdin g",
        "CREATE INDEX forms ON g(form)",
    ]
    pipeline = f"{shlex.join([nauty('labelg'), '-q', str(graphs)])} | {shlex.join([*shell, *steps])}"
    our_time, peer_time = bench.medians(
        partial(afresh, ours, nlc2index("ingest", "--db", ours, graphs)),
        partial(afresh, theirs, ["sh", "-c", pipeline]),
    )
    counts = inputs.output_of(bench, [*shell, "SELECT count(*), count(DISTINCT form) FROM g"])
    count, found = totals(bench, ours)
    return Result(
        our_time / peer_time,
        f"{report.graphs(count)}, {found:,} classes",
        report.seconds(our_time),
        f"`labelg` and `sqlite3` {report.seconds(peer_time)}",
        None if [count, found] == list(map(int, counts.split(b"|"))) else classes.DIFFERENT,
    )


def _fill(bench: Bench) -> _Large:
    """Watches the commits. The first share includes start-up, and the last any work that was put off."""
    graphs, path = inputs.all_graphs(bench, bench.order), bench.scratch / "kept" / "large.db"
    bench.ready()
    path.parent.mkdir(exist_ok=True)
    count, started, reached = inputs.count_lines(graphs), time.perf_counter(), {0: 0.0}
    with ThreadPoolExecutor(1) as thread:
        memory = thread.submit(peak_memory, nlc2index("ingest", "--db", path, graphs))
        while not wait([memory], _POLL_SECONDS).done:
            reached.setdefault(_filed(path), time.perf_counter() - started)
    reached[count] = taken = time.perf_counter() - started
    counts, moments = np.array(sorted(reached.items())).T
    first, rest = np.interp([count / _SHARES, count - count / _SHARES], counts, moments)
    return _Large(path, count, memory.result(), taken, first, taken - rest)


def _filed(path: Path) -> int:
    from nlc2index import Index

    try:
        with Index(path, create=False) as index:
            return index.stats().graphs
    except DatabaseError:  # it does not exist yet
        return 0


def _memory(index: _Large) -> Result:
    ours = f"{report.megabytes(index.memory)}, {report.seconds(index.seconds)}"
    return Result(index.memory / 1e6, report.graphs(index.graphs), ours)


def _disk(index: _Large) -> Result:
    size = sum(path.stat().st_size for path in index.path.parent.iterdir())
    return Result(size / index.graphs, report.graphs(index.graphs), report.megabytes(size))


def _slowing(index: _Large) -> Result:
    return Result(
        index.first_share / index.last_share,
        f"{report.graphs(index.graphs // _SHARES)} each",
        f"last {report.seconds(index.last_share)}",
        f"first {report.seconds(index.first_share)}",
    )


def _queries(bench: Bench, count: int) -> Path:
    """Shuffled copies of graphs drawn at random from the whole enumeration."""

    def make() -> bytes:
        table = inputs.as_table(inputs.all_graphs(bench, bench.order).read_bytes())
        return families.shuffled(np.random.default_rng(count).choice(table, count).tobytes())

    return bench.file(f"queries-{bench.order}-{count}.g6", make)


def _one_lookup(bench: Bench, large: _Large) -> Result:
    from nlc2index import Index

    queries = _queries(bench, _SINGLE_LOOKUPS).read_text().split()
    answers: list[object] = []
    with Index(large.path) as index:
        (taken,) = bench.medians(lambda: timed(lambda: answers.extend(map(index.lookup, queries))))
    fault = None if all(answers) else "a graph was not found"
    return Result(1e3 * taken / len(queries), f"{len(queries):,} calls", report.seconds(taken), fault=fault)


def _bulk_lookup(bench: Bench, index: _Large) -> Result:
    count = min(_BULK_LOOKUPS, index.graphs)
    # `lookup` ends with status 1, and so fails this row, if any graph is missing.
    command = nlc2index("lookup", "--db", index.path, _queries(bench, count))
    (taken,) = bench.medians(partial(run, command, bench.scratch / "ours"))
    fault = None if inputs.count_lines(bench.scratch / "ours") == count else "there is not a line a graph"
    return Result(1e6 * taken / count, report.graphs(count), report.seconds(taken), fault=fault)


def _stats(bench: Bench, index: _Large) -> Result:
    (taken,) = bench.medians(partial(run, nlc2index("stats", "--db", index.path)))
    fault = None if totals(bench, index.path) == (index.graphs, index.graphs) else "the counts are wrong"
    return Result(taken, report.graphs(index.graphs), report.seconds(taken), fault=fault)
