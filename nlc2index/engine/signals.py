"""Helpers that keep Ctrl-C from being lost."""

from __future__ import annotations

import signal
from collections.abc import Iterator
from contextlib import contextmanager

WAKE_SECONDS = 0.1
"""The longest that the main thread sleeps. Ctrl-C does not wake it if the signal goes to another thread, or
comes just before the sleep begins."""


@contextmanager
def held(*numbers: signal.Signals) -> Iterator[None]:
    """Hold these signals back until the block ends. A process started in the block never gets them."""
    if not hasattr(signal, "pthread_sigmask"):  # Windows
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, numbers)
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)
