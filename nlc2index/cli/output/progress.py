"""A progress bar, for a person at a terminal and a job long enough to need one."""

import os
import sys
from _thread import RLock
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from time import monotonic
from typing import TYPE_CHECKING, ClassVar, NamedTuple, Self

from nlc2index.formats.meter import Meter

if TYPE_CHECKING:
    from nlc2index.cli.output.progress_line import Status

_DELAY_SECONDS = 0.5  # before the bar shows, so that a short job does not import tqdm
_REDRAW_SECONDS = 0.1
_SPEED_SECONDS = 30  # the speed is that of this much of the recent past
_USUAL_WIDTH = 80


class _Sample(NamedTuple):
    time: float
    items: int
    work: float


class Progress:
    """Shows what its `meter` measures. The bar is cleared at the end, so that a summary can take its place.

    `input_size` gives the bytes of the whole input, or None if that is unknown. It may have to look at many
    files, so it is not called until the bar shows. Without a size the bar has a count and a rate alone.

    The bar is drawn only when work moves on. A timer would write over a pager that has stopped the output.
    """

    _open: ClassVar[set["Progress"]] = set()
    _terminal_lock = RLock()

    def __init__(
        self,
        unit: str = "graphs",
        input_size: Callable[[], int | None] = lambda: None,
        *,
        hidden: bool = False,
    ) -> None:
        self.count = 0
        """The sum of the counts that `advance` was given, whether or not the bar shows."""
        self._wanted = not hidden and bool(sys.stderr) and sys.stderr.isatty()
        self.meter = Meter(self._refresh if self._wanted else None)
        self._unit = unit
        self._input_size = cache(input_size)
        self._started = monotonic()
        self._next_draw = self._started + _DELAY_SECONDS
        self._samples: deque[_Sample] = deque()
        self._sampled_stage = self.meter.stage
        self._shown = ""

    def __enter__(self) -> Self:
        self._open.add(self)
        return self

    def __exit__(self, *_error: object) -> None:
        self.close()

    def advance(self, count: int = 1) -> None:
        """Count more items as done."""
        self.count += count
        self.meter.advance(count)

    def close(self) -> None:
        """Clear the bar for good."""
        with self._terminal_lock:
            self._wanted = False
            self._open.discard(self)
            self._show("")

    @classmethod
    def close_all(cls) -> None:
        """Clear every bar for good, since results are about to be printed where they stand."""
        for progress in list(cls._open):
            progress.close()

    @classmethod
    @contextmanager
    def set_aside(cls) -> Iterator[None]:
        """Clear every bar while the block prints whole lines, and then draw it again below them."""
        with cls._terminal_lock:
            lines = {progress: progress._shown for progress in list(cls._open)}
            for progress in lines:
                progress._show("")
            yield
            for progress, line in lines.items():
                progress._show(line)

    def _refresh(self) -> None:
        if self._samples and monotonic() < self._next_draw:
            return
        with self._terminal_lock:
            if not self._wanted:
                return
            now = monotonic()
            sample = self._take_sample(now)
            if now >= self._next_draw:
                self._next_draw = now + _REDRAW_SECONDS
                if status := self._status(sample):
                    from nlc2index.cli.output.progress_line import line_of

                    self._show(line_of(status, _width(), getattr(sys.stderr, "encoding", None)))

    def _take_sample(self, now: float) -> _Sample:
        """Return the work done by now, and keep it. Time before the first work does not count as slowness."""
        meter, samples = self.meter, self._samples
        work = meter.count if meter.stage else meter.bytes_done - meter.bytes_skipped
        if meter.stage is not self._sampled_stage or not meter.count:
            self._sampled_stage = meter.stage
            samples.clear()
        samples.append(_Sample(now, meter.count, work))
        while len(samples) > 2 and samples[1].time < now - _SPEED_SECONDS:
            samples.popleft()
        return samples[-1]

    def _status(self, latest: _Sample) -> "Status | None":
        """Return what to show, or None while a pipe has given nothing, since a person may be typing."""
        from nlc2index.cli.output.progress_line import Status

        meter, stage, earliest = self.meter, self._sampled_stage, self._samples[0]
        span = latest.time - earliest.time
        rate = (latest.items - earliest.items) / span if span else None
        status = Status(self._unit, latest.items, latest.time - self._started, rate)
        total = stage.total if stage else self._input_size()
        if not total:
            return status if latest.items else None
        if not latest.items and not stage:
            share_read = meter.bytes_read / total
            return status._replace(activity="reading", share=share_read or None)
        done = latest.items if stage else meter.bytes_done
        speed = (latest.work - earliest.work) / span if span else 0
        seconds_left = max(total - done, 0) / speed if speed > 0 else None
        return status._replace(share=done / total, seconds_left=seconds_left, activity=stage and stage.name)

    def _show(self, line: str) -> None:
        """Write a line over the last one. An empty line leaves the cursor at the left edge."""
        if not sys.stderr or not (line or self._shown):
            return
        covering = line.ljust(min(len(self._shown), _width()))
        self._shown = line
        try:
            sys.stderr.write(f"\r{covering}" if line else f"\r{covering}\r")
            sys.stderr.flush()
        except OSError:
            self._wanted, self._shown = False, ""  # the terminal is gone, and the results still matter


def _width() -> int:
    """Return the columns that the bar may fill. Writing in the last one makes some terminals wrap."""
    try:
        columns = os.get_terminal_size(sys.stderr.fileno()).columns
    except (OSError, ValueError):
        columns = 0
    return (columns or _USUAL_WIDTH) - 1
