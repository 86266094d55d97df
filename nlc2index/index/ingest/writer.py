"""The thread that commits an ingest, so that the next graphs are certified meanwhile."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable
from typing import Generic, Self, TypeVar

from nlc2index.core.polling import Poll
from nlc2index.engine.signals import WAKE_SECONDS

Item = TypeVar("Item")

FULL = 128 << 20
"""The bytes of graphs that make a transaction: over a million small graphs. Each commit rewrites much of the
index on digests, so smaller ones would slow down as it grows."""

PATIENCE = 2.0
"""The seconds after which graphs are committed although they are few, as they are from a slow pipe."""

_BRISK = 8 << 20
"""The bytes per second at which graphs soon fill a transaction, and so are worth waiting for."""


class _Abandoned(Exception):
    """Ends the thread, and undoes its transaction."""


class Writer(Generic[Item]):
    """Passes runs of items to `commit`, in order. Its failure is raised by the next `put`, or on leaving.

    Leaving commits all that was put, even after an error in the input. Ctrl-C abandons what is uncommitted.
    """

    def __init__(self, commit: Callable[[list[Item], Poll], None]) -> None:
        self._commit = commit
        self._changed = threading.Condition()
        self._queued: list[Item] = []
        self._weight = 0
        self._due = 0.0
        self._closing = self._abandoned = self._busy = False
        self._failure: BaseException | None = None
        self._ended = threading.Event()

    def __enter__(self) -> Self:
        threading.Thread(target=self._work, name="nlc2index writer", daemon=True).start()
        return self

    def __exit__(self, kind: type[BaseException] | None, *_rest: object) -> None:
        try:
            if kind is None or issubclass(kind, Exception):
                self._end(abandon=False)
        finally:
            self._end(abandon=True)
        if self._failure and (kind is None or issubclass(kind, Exception)):
            raise self._failure

    def put(self, item: Item, weight: int) -> None:
        """Add an item, once there is room."""
        with self._changed:
            while not self._failure and self._weight >= FULL:
                self._changed.wait(WAKE_SECONDS)
            if self._failure:
                raise self._failure
            latest = time.monotonic() + PATIENCE
            if self._queued:
                self._due = min(self._due + weight / _BRISK, latest)
            else:
                self._due = latest
                self._changed.notify_all()
            self._queued.append(item)
            self._weight += weight
            if self._weight >= FULL:
                self._changed.notify_all()

    def busy(self) -> bool:
        """Tell whether a commit is under way. Commits set the pace, so they should not share a core."""
        return self._busy

    def _end(self, abandon: bool) -> None:
        with self._changed:
            self._closing, self._abandoned = True, abandon
            self._changed.notify_all()
        while not self._ended.wait(WAKE_SECONDS):
            pass

    def _poll(self) -> None:
        if self._abandoned:
            raise _Abandoned

    def _next_run(self) -> list[Item]:
        """Wait for the items of the next commit. The list is empty when there will be no more."""
        with self._changed:
            while not self._closing and self._weight < FULL:
                wait = self._due - time.monotonic() if self._queued else None
                if wait is not None and wait <= 0:
                    break
                self._changed.wait(wait)
            self._poll()
            run, self._queued, self._weight = self._queued, [], 0
            self._changed.notify_all()
            return run

    def _work(self) -> None:
        try:
            while run := self._next_run():
                self._busy = True
                self._commit(run, self._poll)
                self._busy = False
        except _Abandoned:
            pass
        except BaseException as failure:
            with self._changed:
                self._failure = failure
                self._changed.notify_all()
        finally:
            self._ended.set()
