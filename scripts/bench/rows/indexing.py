"""`ingest` into SQLite, beside nauty and the `sqlite3` shell, and what the other rows on an index share."""

from __future__ import annotations

import json
import shlex
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from scripts.bench import classes, inputs, report
from scripts.bench.bench import Bench
from scripts.bench.processes import Run, run
from scripts.bench.report import Result, Row, Target
from scripts.tools import nauty, nlc2index, program

_BULK_LOOKUPS = 500_000


def ingest(bench: Bench) -> Iterator[Row]:
    """`ingest` over `labelg` piped into the `sqlite3` shell's `.import`, followed by one `CREATE INDEX`."""
    for make_input, name, most in (
        (inputs.copies, "copies", 0.9),
        (inputs.tenth, "tenth", 1.3),
        (inputs.nlc2_copies, f"nlc2-{bench.order}x2", 1.5),
    ):
        yield Row(name, Target(most), partial(_beside_sqlite, bench, partial(make_input, bench)))


def totals(bench: Bench, db: str | Path) -> tuple[int, int]:
    """The graphs and classes that an index holds."""
    stats = json.loads(inputs.output_of(bench, nlc2index("stats", "--json", "--db", db)))
    return stats["graphs"], stats["classes"]


def afresh(db: Path, command: list[str]) -> Run:
    """Runs a command that creates this SQLite database."""
    for path in db.parent.glob(f"{db.name}*"):
        path.unlink()
    return run(command)


def bulk_lookup(bench: Bench, db: Path, files: list[Path]) -> Result:
    """Time `lookup` of many graphs in an index of these files."""
    queries = inputs.queries(bench, files, min(_BULK_LOOKUPS, totals(bench, db)[0]))
    count = inputs.count_lines(queries)
    # `lookup` ends with status 1, and so fails this row, if any graph is missing.
    command = nlc2index("lookup", "--db", db, queries)
    (taken,) = bench.medians(partial(run, command, bench.scratch / "ours"))
    fault = None if inputs.count_lines(bench.scratch / "ours") == count else "there is not a line a graph"
    return Result(1e6 * taken / count, f"µs for each of {count:,}", report.seconds(taken), fault=fault)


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
