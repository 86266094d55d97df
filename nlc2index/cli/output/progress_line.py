"""Lays out the line of the progress bar. A short job never imports this module."""

from typing import NamedTuple

from tqdm import tqdm

_LEAST_BAR_WIDTH = 10


class Status(NamedTuple):
    """What the bar says at one moment. What is not known is None."""

    unit: str
    items: int
    seconds: float
    rate: float | None = None
    share: float | None = None
    seconds_left: float | None = None
    activity: str | None = None
    """What is going on, if it is not the main work. The count and the rate are then left out."""


def line_of(status: Status, width: int, encoding: str | None) -> str:
    """Return the bar in at most `width` columns. The share and the time left are the last to be dropped."""
    count = rate = left = ""
    if status.activity is None:
        count = f"{_amount(status.items)} {status.unit}"
        rate = f"{_amount(status.rate)} {status.unit}/s" if status.rate else ""
    if status.seconds_left is not None:
        left = f"{tqdm.format_interval(status.seconds_left + 0.999)} left"
    elapsed = f"{tqdm.format_interval(status.seconds)} so far"
    share = min(status.share or 0, 1)
    percent = "" if status.share is None else f"{int(100 * share):3}%"
    head = " ".join(filter(None, (status.activity, percent)))

    details = [detail for detail in (left, count, rate, elapsed) if detail]
    # Room is kept for the longest figures, so that the bar does not change its length as they do.
    room_of = {left: 10, count: len(status.unit) + 6, rate: len(status.unit) + 8, elapsed: 12}
    for kept in range(len(details), 0, -1):
        tail = ", ".join(details[:kept])
        room = max(len(tail), sum(room_of[detail] + 2 for detail in details[:kept]) - 2)
        bar_width = width - len(head) - len("|| ") - room
        if percent and bar_width >= _LEAST_BAR_WIDTH:
            is_ascii = not (encoding or "").lower().startswith("utf")
            bar = tqdm.format_meter(share, 1, 0, ncols=bar_width, ascii=is_ascii, bar_format="{bar}")
            return f"{head}|{bar}| {tail}"
        line = f"{head} {tail}" if head else tail
        if len(line) <= width and (kept == 1 or not percent):
            return line
    return (head or count)[:width]


def _amount(number: float) -> str:
    """Return a number in three digits, as in 12.5, 640 or 1.25M."""
    return f"{number:.3g}" if number < 999.5 else tqdm.format_sizeof(number)
