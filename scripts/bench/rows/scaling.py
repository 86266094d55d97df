"""Dask and PostgreSQL, on a whole enumeration in 16 files of which 4 are given twice."""

from __future__ import annotations

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, partial
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

import numpy as np

from scripts.bench import classes, inputs, report
from scripts.bench.bench import Bench
from scripts.bench.processes import Run, run
from scripts.bench.report import Result, Row, Target
from scripts.bench.rows import indexing
from scripts.tools import MissingError, nlc2index

_FILES = 16
_TWICE = slice(1, _FILES, 4)
_WORKER_MEGABYTES = 400


class _Times(NamedTuple):
    threads: float
    two_workers: float
    one_worker: float
    fault: str | None


def dask(bench: Bench) -> Iterator[Row]:
    """`dedup --scheduler` on 16 files, 4 of them twice. Times with `local` include starting the cluster."""
    times = cache(partial(_times, bench))
    yield Row("two-workers-over-one", Target(1.6, least=True), lambda: _speed_up(bench, times()))
    yield Row("time-over-threads", Target(2), lambda: _overhead(bench, times()))
    yield Row("limited-workers", Target(_WORKER_MEGABYTES, "MB"), partial(_limited, bench))


def postgres(bench: Bench) -> Iterator[Row]:
    """`ingest` into PostgreSQL over `ingest` into SQLite, on 16 files, 4 of them twice."""
    yield Row("time-over-sqlite", Target(2), partial(_beside_sqlite, bench))


def _files(bench: Bench) -> list[Path]:
    whole = inputs.all_graphs(bench, bench.order)

    def part(number: int) -> bytes:
        return np.array_split(inputs.as_table(whole.read_bytes()), _FILES)[number].tobytes()

    files = [
        bench.file(f"{whole.stem}-parts/{number:02}.g6", partial(part, number)) for number in range(_FILES)
    ]
    return files + files[_TWICE]


def _described(bench: Bench) -> str:
    return report.graphs(sum(map(inputs.count_lines, _files(bench))))


def _fault(bench: Bench, *outputs: Path) -> str | None:
    """The first graphs of the classes are the enumeration itself."""
    fingerprints = set(map(classes.file_fingerprint, (inputs.all_graphs(bench, bench.order), *outputs)))
    return None if len(fingerprints) == 1 else "the output is not the enumeration"


def _require(module: str, extra: str) -> None:
    if not find_spec(module):
        raise MissingError(f"the extra `{extra}` is not installed")


def _times(bench: Bench) -> _Times:
    _require("distributed", "cluster")
    files = _files(bench)
    flags = (["--jobs", 2], ["--scheduler", "local", "--jobs", 2], ["--scheduler", "local", "--jobs", 1])
    outputs = [bench.scratch / f"ours-{number}" for number in range(len(flags))]
    sides = [
        partial(run, nlc2index("dedup", *each, *files), out) for each, out in zip(flags, outputs, strict=True)
    ]
    threads, two_workers, one_worker = bench.medians(*sides)
    return _Times(threads, two_workers, one_worker, _fault(bench, *outputs))


def _speed_up(bench: Bench, times: _Times) -> Result:
    ours, beside = report.seconds(times.two_workers), f"one worker {report.seconds(times.one_worker)}"
    return Result(times.one_worker / times.two_workers, _described(bench), ours, beside, times.fault)


def _overhead(bench: Bench, times: _Times) -> Result:
    ours, beside = report.seconds(times.two_workers), f"two threads {report.seconds(times.threads)}"
    return Result(times.two_workers / times.threads, _described(bench), ours, beside, times.fault)


def _limited(bench: Bench) -> Result:
    """The figure is the greatest resident size that a worker reached."""
    _require("distributed", "cluster")
    from distributed import Client, LocalCluster

    files, output = _files(bench), bench.scratch / "ours"
    bench.ready()
    loopback = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "silence_logs": logging.ERROR,
        "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"},
    }
    limit = f"{_WORKER_MEGABYTES}MB"
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, memory_limit=limit, **loopback) as cluster,
        Client(cluster) as client,
    ):
        workers = set(client.nthreads())
        taken = run(
            nlc2index("dedup", "--scheduler", cluster.scheduler_address, *files), output, limit=300
        ).wall
        peaks = client.run(_peak_resident_bytes)
    fault = _fault(bench, output) or (None if set(peaks) == workers else "a worker was killed")
    return Result(max(peaks.values()) / 1e6, _described(bench), report.seconds(taken), fault=fault)


def _peak_resident_bytes() -> int:
    status = Path("/proc/self/status").read_text()
    return 1024 * int(status.partition("VmHWM:")[2].split()[0])


@contextmanager
def _databases() -> Iterator[Callable[[], str]]:
    """What makes an empty database on a server of our own, which writes through to the disk."""
    _require("psycopg", "postgres")
    from tests.support.postgres import Server

    if not Server.available():  # type: ignore[no-untyped-call]
        raise MissingError("PostgreSQL is not installed")
    with Server(durable=True) as server:  # type: ignore[no-untyped-call]
        yield server.new_database


def _beside_sqlite(bench: Bench) -> Result:
    files, sqlite, urls = _files(bench), bench.scratch / "theirs.db", []
    bench.ready()
    with _databases() as new_database:

        def into_postgres() -> Run:
            urls.append(new_database())
            return run(nlc2index("ingest", "--db", urls[-1], *files))

        into_sqlite = partial(indexing.afresh, sqlite, nlc2index("ingest", "--db", sqlite, *files))
        our_time, peer_time = bench.medians(into_postgres, into_sqlite)
        totals = indexing.totals(bench, urls[-1])
    count = inputs.count_lines(inputs.all_graphs(bench, bench.order))
    return Result(
        our_time / peer_time,
        f"{report.graphs(totals[0])} filed",
        report.seconds(our_time),
        f"SQLite {report.seconds(peer_time)}",
        None if totals == indexing.totals(bench, sqlite) and totals[1] == count else "the counts are wrong",
    )
