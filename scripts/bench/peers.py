"""nauty and bliss as peers: which variant is best on an input, and how long the input must be."""

from __future__ import annotations

import math
import statistics
from collections.abc import Sequence
from itertools import cycle, islice
from pathlib import Path
from typing import NamedTuple, Protocol

from nlc2index.core import graph6
from scripts.bench import classes, inputs
from scripts.bench.bench import CUT_OFF, Bench
from scripts.bench.processes import CutOffError, FailedError, Run, run
from scripts.tools import nauty, program

_MARGIN = 1.4  # over the time aimed at, since runs vary
_CLEARLY_SLOWER = 1.2  # times the best variant's time
_STEP = 30  # the most by which one trial's input outgrows the last


class Plan(NamedTuple):
    """How to run a peer on a pool of graphs, and what came of that."""

    peer: str
    graphs: int
    cpu: float | None
    """None if the peer was cut off."""
    classes: str | None = None
    """The fingerprint of the classes that it found."""


class Peer(Protocol):
    name: str

    def plan(self, pool: Path, aim: float) -> Plan:
        """Finds how many graphs, going round the pool, take `aim` seconds or more."""

    def run(self, plan: Plan, pool: Path, lengthened: Path) -> Run: ...


class Labelg:
    """The fastest of some variants of `labelg`."""

    def __init__(self, bench: Bench, name: str, variants: Sequence[str], whole_pools: bool = False) -> None:
        self.name = name
        self._bench = bench
        self._variants = variants
        self._whole_pools = whole_pools

    def plan(self, pool: Path, aim: float) -> Plan:
        size, variants = inputs.count_lines(pool), list(self._variants)
        step = size if self._whole_pools else 1
        count, expected = step, 0.02
        while True:
            trial = inputs.lengthened(pool, count, self._bench.scratch / "trial")
            times = self._race(variants, trial, expected)
            if not times:
                return Plan(variants[0], count, None)
            best = min(times, key=times.__getitem__)
            if times[best] >= aim:
                found = classes.first_members_in(self._output(best))
                return Plan(best, count, times[best], classes.fingerprint(found))
            # Once a trial has covered the pool and outlasted start-up, longer ones rank the variants alike.
            settled = count >= size and times[best] > 0.1
            variants = [
                best,
                *(other for other in variants if other != best and (other in times or not settled)),
            ]
            growth = _growth(times[best], aim)
            count, expected = step * math.ceil(count * growth / step), times[best] * growth

    def run(self, plan: Plan, pool: Path, lengthened: Path) -> Run:
        return self._run(plan.peer, lengthened, None)

    def _race(self, variants: list[str], graphs: Path, expected: float) -> dict[str, float]:
        """The times of the variants that are not clearly slower than the best. Drops those that fail."""
        budget = min(3 * expected, CUT_OFF) if len(variants) > 1 else CUT_OFF
        while True:
            times: dict[str, float] = {}
            for variant in list(variants):
                limit = min([budget, *(_CLEARLY_SLOWER * time + 0.01 for time in times.values())])
                try:
                    times[variant] = self._run(variant, graphs, limit).cpu
                except CutOffError:
                    continue
                except FailedError:
                    variants.remove(variant)
                    if not variants:
                        raise
            if times or budget == CUT_OFF:
                return times
            budget = min(4 * budget, CUT_OFF)

    def _run(self, variant: str, graphs: Path, cpu_limit: float | None) -> Run:
        command = [nauty("labelg"), "-q", *variant.split()[1:], str(graphs)]
        return run(command, self._output(variant), cpu_limit=cpu_limit)

    def _output(self, variant: str) -> Path:
        return self._bench.scratch / variant


class Bliss:
    """`bliss -can`, which reads one DIMACS graph a process.

    It is charged for reading and labelling each graph, and not for starting: the time of a process on one
    vertex is taken off each of its processes. Our one process is charged in full.
    """

    name = "bliss"

    def __init__(self, bench: Bench, directed: bool = False) -> None:
        self._bench = bench
        self._flags = ["-directed"] if directed else []

    def plan(self, pool: Path, aim: float) -> Plan:
        form, start = self._bench.scratch / "form", self._start()
        forms: list[bytes] = []
        times = []
        for path in self._files(pool):
            try:
                cpu = run([program("bliss"), *self._flags, f"-ocan={form}", path], limit=CUT_OFF).cpu
            except CutOffError:
                return Plan("bliss -can", len(forms) + 1, None)
            forms.append(form.read_bytes())
            times.append(
                cpu if cpu > aim else run([program("bliss"), *self._flags, "-can", path]).cpu - start.cpu
            )
            if sum(times) >= aim:
                break
        each = max(statistics.mean(times), 1e-4)
        count = len(forms) if sum(times) >= aim else math.ceil(_MARGIN * aim / each)
        found = classes.first_members(islice(cycle(forms), count))
        return Plan("bliss -can", count, each * count, classes.fingerprint(found))

    def run(self, plan: Plan, pool: Path, lengthened: Path) -> Run:
        start, bliss = self._start(), program("bliss")
        runs = [
            run([bliss, *self._flags, "-can", path]) for path in islice(cycle(self._files(pool)), plan.graphs)
        ]
        return Run(sum(each.wall - start.wall for each in runs), sum(each.cpu - start.cpu for each in runs))

    def _start(self) -> Run:
        command = [program("bliss"), "-can", str(self._bench.file("dimacs/point", lambda: b"p edge 1 0\n"))]
        runs = [run(command) for _ in range(21)]
        return Run(
            statistics.median(each.wall for each in runs), statistics.median(each.cpu for each in runs)
        )

    def _files(self, pool: Path) -> list[Path]:
        def file(number: int, record: bytes) -> Path:
            return self._bench.file(f"dimacs/{pool.stem}-{number}", lambda: _dimacs(record))

        return [file(*numbered) for numbered in enumerate(pool.read_bytes().split())]


def _growth(taken: float, aim: float) -> float:
    """How much longer the next trial's input is. A short trial is too rough to aim from."""
    wanted = _MARGIN * aim if taken > aim / 20 else aim / 8
    return min(wanted / max(taken, 1e-3), _STEP)


def _dimacs(record: bytes) -> bytes:
    graph = graph6.decode(record)
    return "".join(
        [f"p edge {graph.n} {graph.m}\n", *(f"e {u + 1} {v + 1}\n" for u, v, _ in graph.connections())]
    ).encode()
