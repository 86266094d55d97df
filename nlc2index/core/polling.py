"""How long work is stopped: it calls a function often, and that function raises an exception."""

from __future__ import annotations

import time
from collections.abc import Callable

from nlc2index.core.errors import TimeLimitError

Poll = Callable[[], None]
"""A function that long work calls often. It stops the work by raising an exception."""


def carry_on() -> None:
    """Do nothing. This is the poll for work that only Ctrl-C stops."""


def poller(timeout: float | None, interrupted: Callable[[], bool] | None = None) -> Poll:
    """Return a poll that raises once `timeout` seconds have passed, or once `interrupted` returns true."""
    started = time.monotonic()

    def poll() -> None:
        if interrupted and interrupted():
            raise KeyboardInterrupt
        if timeout and time.monotonic() - started > timeout:
            raise TimeLimitError(f"no result within the timeout of {timeout:g} s")

    return poll
