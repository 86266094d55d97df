"""Threads, vector instructions, start-up, memory and growth."""

from __future__ import annotations

import math
import select
import subprocess
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from scripts import families
from scripts.bench import classes, inputs, report
from scripts.bench.bench import Bench
from scripts.bench.processes import CutOffError, FailedError, Run, peak_memory, run
from scripts.bench.report import Result, Row, Target
from scripts.tools import nlc2index

_PORTABLE = ("env", "NLC2INDEX_VECTORS=portable")
_GROWTH_LIMIT = 15  # seconds for one graph
_PIPE_LIMIT = 5  # seconds for an answer


def kernel(bench: Bench) -> Iterator[Row]:
    """The speed of two threads over one, and of the vector kernel over the portable one. Start-up."""
    small = inputs.enumerations(bench)[f"all-{bench.order - 1}x4"]
    pools: dict[str, Callable[[], Path]] = {
        "small": small,
        "nlc2-200": partial(inputs.pool, bench, "nlc2", 200),
        "gnp-64": partial(inputs.pool, bench, "gnp", 64),
    }
    one, two = (nlc2index("cert", "--jobs", jobs) for jobs in (1, 2))
    for name, pool in pools.items():
        measure = partial(_speed_up, bench, pool, two, one, "one thread")
        yield Row(f"threads-{name}", Target(1.7, least=True), measure)
    for name, pool in pools.items():
        yield Row(
            f"vector-{name}", None, partial(_speed_up, bench, pool, one, [*_PORTABLE, *one], "portable")
        )
    yield Row("start-up", Target(0.1, "s"), partial(_start_up, bench))
    for command in ("cert", "recognize"):
        yield Row(f"slow-pipe-{command}", Target(0.1, "s"), partial(_slow_pipe, bench, command))


def memory(bench: Bench) -> Iterator[Row]:
    """Peak resident memory. That of a stream is divided by that on its first quarter."""
    for command in ("cert", "recognize"):
        yield Row(f"stream-{command}", Target(1.2), partial(_stream, bench, command))
    yield Row("dedup-a-class", Target(48, "B"), partial(_dedup_memory, bench))
    for family in ("tree", "sparse-cograph"):
        yield Row(f"{family}-1000000", Target(1000, "MB"), partial(_million, bench, family))


def growth(bench: Bench) -> Iterator[Row]:
    """`cert --jobs 1`: the time for a byte of input at 10,000 vertices over that at 1,000, start-up aside."""
    for family in families.FAMILIES:
        yield Row(family, Target(2), partial(_growth, bench, family))


def _one_graph(bench: Bench) -> Path:
    return inputs.members(bench, "gnp", 10, 1)


def _lengthened_for(bench: Bench, command: list[str], pool: Path, aim: float, limit: float = 1800) -> Path:
    """The pool, as many times over as our command needs to take about `aim` seconds."""
    bench.ready()
    start, count, path = run([*command, _one_graph(bench)]).cpu, inputs.count_lines(pool), pool
    while (taken := run([*command, path], limit=limit).cpu - start) < aim / 3:
        count *= 4
        path = inputs.lengthened(pool, count, bench.scratch / pool.name)
    return inputs.lengthened(pool, math.ceil(count * aim / taken), bench.scratch / pool.name)


def _speed_up(bench: Bench, pool: Callable[[], Path], fast: list[str], slow: list[str], name: str) -> Result:
    graphs = _lengthened_for(bench, slow, pool(), 2 * bench.peer_seconds)  # never less, though runs vary
    outputs = bench.scratch / "fast", bench.scratch / "slow"
    fast_time, slow_time = bench.medians(
        partial(run, [*fast, graphs], outputs[0]), partial(run, [*slow, graphs], outputs[1])
    )
    return Result(
        slow_time / fast_time,
        report.graphs(inputs.count_lines(graphs)),
        report.seconds(fast_time),
        f"{name} {report.seconds(slow_time)}",
        None if len(set(map(classes.file_fingerprint, outputs))) == 1 else "the outputs differ",
    )


def _start_up(bench: Bench) -> Result:
    command = nlc2index("cert", _one_graph(bench))
    times = sorted(bench.medians(*[partial(run, command)] * 7))
    return Result(times[3], report.graphs(1), report.seconds(times[3]))


def _slow_pipe(bench: Bench, command: str) -> Result:
    """The longest wait for an answer to a line, the first aside, while the pipe stays open."""
    line, waits = _one_graph(bench).read_bytes(), []
    bench.ready()
    with subprocess.Popen(
        nlc2index(command), stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0
    ) as process:
        assert process.stdin and process.stdout
        for _ in range(10):
            started = time.perf_counter()
            process.stdin.write(line)
            if not select.select([process.stdout], [], [], _PIPE_LIMIT)[0] or not process.stdout.readline():
                process.kill()
                raise CutOffError(f"no answer within {_PIPE_LIMIT} s")
            waits.append(time.perf_counter() - started)
    return Result(max(waits[1:]), f"{len(waits)} lines, one by one", report.seconds(max(waits[1:])))


def _stream(bench: Bench, command: str) -> Result:
    graphs = inputs.all_graphs(bench, bench.order)
    bench.ready()
    count = inputs.count_lines(graphs)
    quarter = inputs.lengthened(graphs, count // 4, bench.scratch / "quarter")
    whole, part = (peak_memory(nlc2index(command, path)) for path in (graphs, quarter))
    return Result(
        whole / part, report.graphs(count), report.megabytes(whole), f"a quarter {report.megabytes(part)}"
    )


def _dedup_memory(bench: Bench) -> Result:
    graphs, output = inputs.all_graphs(bench, bench.order), bench.scratch / "ours"
    bench.ready()
    run(nlc2index("cert", graphs), output)
    count = inputs.count_lines(output)
    held = output.stat().st_size - count
    empty, peak = (peak_memory(nlc2index("dedup", path), output) for path in (_one_graph(bench), graphs))
    return Result(
        (peak - empty - held) / count,
        f"{count:,} classes",
        report.megabytes(peak),
        f"certificates {report.megabytes(held)}, one graph {report.megabytes(empty)}",
        None if inputs.count_lines(output) == count else "classes were merged",
    )


def _million(bench: Bench, family: str) -> Result:
    graph = inputs.members(bench, family, 1_000_000, 1)
    bench.ready()
    started = time.perf_counter()
    peak = peak_memory(nlc2index("cert", graph))
    taken = time.perf_counter() - started
    return Result(
        peak / 1e6,
        report.megabytes(graph.stat().st_size),
        f"{report.megabytes(peak)}, {report.seconds(taken)}",
    )


def _growth(bench: Bench, family: str) -> Result:
    command = nlc2index("cert", "--jobs", 1)
    pools = inputs.members(bench, family, 10_000, 1), inputs.members(bench, family, 1000, 8)
    paths = [_lengthened_for(bench, command, pool, bench.peer_seconds / 5, _GROWTH_LIMIT) for pool in pools]
    sides: list[Callable[[], Run]] = [partial(run, [*command, path]) for path in (_one_graph(bench), *paths)]
    start, *times = bench.medians(*sides)
    if min(times) < 2 * start:
        raise FailedError("the runs varied too much to tell work from start-up")
    a_graph = [(taken - start) / inputs.count_lines(path) for taken, path in zip(times, paths, strict=True)]
    a_byte = [(taken - start) / path.stat().st_size for taken, path in zip(times, paths, strict=True)]
    return Result(
        a_byte[0] / a_byte[1],
        " and ".join(report.graphs(inputs.count_lines(path)) for path in paths),
        f"{report.number(1e3 * a_graph[0])} ms a graph",
        f"at 1,000 {report.number(1e3 * a_graph[1])} ms",
    )
