"""Moves the progress bar of an ingest, partly as graphs are certified and partly as rows are written."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from nlc2index.formats.meter import Meter

_ROWS_PER_GRAPH = 2  # at most: a class and a member


def share_for_writing(member_count: int) -> int:
    """Return how many of the meter's steps are kept back until this many members are written.

    The meter takes one step for each graph. Most of the work on a small graph is writing its rows.
    """
    return 3 * member_count // 4


@contextmanager
def paced_by_rows(meter: Meter, steps: int, member_count: int) -> Iterator[Callable[[int], None]]:
    """Lend a function that is told of new rows, and advances the meter by `steps` over the whole block."""
    rows_written = steps_taken = 0

    def on_rows(count: int) -> None:
        nonlocal rows_written, steps_taken
        rows_written += count
        due = steps * rows_written // (_ROWS_PER_GRAPH * member_count)
        meter.advance(due - steps_taken)
        steps_taken = due

    yield on_rows
    meter.advance(steps - steps_taken)
