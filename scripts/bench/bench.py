"""What every row works with: the settings, the cache and the clock."""

from __future__ import annotations

import json
import os
import statistics
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar, cast

from scripts.bench.processes import Run
from scripts.tools import nauty_version

Value = TypeVar("Value")

CUT_OFF = 60.0
"""The seconds that a peer may take."""

_PATIENCE = 120.0  # seconds of runs after which a row starts no further round


class PreparedError(Exception):
    """Ends a row under `--prepare`, at the point where it would start to measure."""


@dataclass(frozen=True)
class Bench:
    """The options of one run. The files in `scratch` go after each row, and its folders at the end."""

    cache: Path
    scratch: Path
    repeats: int
    peer_seconds: float
    order: int
    cpu: bool
    reuse_peer: bool
    prepare: bool
    generator: str | None
    files: Sequence[Path]

    def file(self, name: str, make: Callable[[], bytes]) -> Path:
        """A file of the cache, made if it is not there."""
        path = self.cache / name
        if not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            partial = path.with_name(f"{path.name}.{os.getpid()}.part")
            partial.write_bytes(make())
            partial.replace(path)
        return path

    def remembered(self, name: str, work_out: Callable[[], Value]) -> Value:
        """Return a JSON value of the cache, and work it out if it is not there.

        Each version of nauty has its own values, since most of them are a peer's times.
        """
        place = f"notes/nauty-{nauty_version()}/{name}.json"
        path = self.file(place, lambda: json.dumps(work_out()).encode())
        value: Any = json.loads(path.read_bytes())
        return cast(Value, value)

    def ready(self) -> None:
        """Marks the point at which a row has all its inputs."""
        if self.prepare:
            raise PreparedError

    def medians(self, *sides: Callable[[], Run]) -> list[float]:
        """Runs the sides in turn, round after round, and gives the median seconds of each."""
        self.ready()
        started = time.perf_counter()
        rounds: list[list[Run]] = []
        while len(rounds) < self.repeats and (not rounds or time.perf_counter() - started < _PATIENCE):
            rounds.append([side() for side in sides])
        return [
            statistics.median(run.cpu if self.cpu else run.wall for run in runs)
            for runs in zip(*rounds, strict=True)
        ]


def timed(work: Callable[[], object]) -> Run:
    """Times a call in this process."""
    wall, cpu = time.perf_counter(), time.process_time()
    work()
    return Run(time.perf_counter() - wall, time.process_time() - cpu)
