"""Measures how far a run has come through its input, for a progress bar.

Reading runs ahead of the work, so the place in a file does not tell what is done. The reader therefore notes
at which byte each batch ends, and whoever finishes graphs only counts them. Both go through the graphs in the
same order, so the meter can turn that count into bytes.
"""

from _thread import allocate_lock
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple


class _Mark(NamedTuple):
    """Says that the first `graphs` graphs of the input fill its first `offset` bytes."""

    graphs: int
    offset: float

    def toward(self, later: "_Mark", graphs: int) -> "_Mark":
        """Return the mark for a number of graphs between two marks, as if those graphs had one size."""
        share = (graphs - self.graphs) / (later.graphs - self.graphs)
        return _Mark(graphs, self.offset + share * (later.offset - self.offset))


class _Part(NamedTuple):
    """The stretch of the input that is being read: a file, a data set or a member of an archive."""

    start: float
    size: float
    share_read: Callable[[], float]


class Stage(NamedTuple):
    """Work that follows the pass over the input, and has a total of its own."""

    name: str
    total: int


class Meter:
    """Counts the graphs that are done, and the bytes of input that they stand for.

    One thread reads, and any thread may call `advance` and `skip`. `on_change` is called on those threads.
    Without it nobody is watching, and the meter measures nothing.
    """

    def __init__(self, on_change: Callable[[], None] | None = None) -> None:
        self.is_watched = on_change is not None
        self.count = 0
        """The graphs that this run has finished or, in a later stage, the units of that stage."""
        self.bytes_done = 0.0
        """The bytes of input that need no more work. A compressed file counts as it lies on the disk."""
        self.bytes_skipped = 0.0
        """The part of `bytes_done` that took no work, and so says nothing about the speed."""
        self.stage: Stage | None = None
        self.refresh = on_change or (lambda: None)
        """Call this during long work in which no graph is finished, so that the watcher can show the time."""
        self._lock = allocate_lock()
        self._part = _Part(0, 0, lambda: 0)
        self._next_start = 0.0
        self._bytes_unread = 0  # offsets leave these out
        self._last_read = self._last_passed = _Mark(0, 0)
        self._expected: _Mark | None = None
        self._marks_ahead: deque[_Mark] = deque()

    @property
    def bytes_read(self) -> float:
        """The bytes of input that the reader has been through, or has been spared."""
        return self._reader_offset() + self._bytes_unread

    @contextmanager
    def reading(self, size: float, share_read: Callable[[], float] = lambda: 0) -> Iterator[None]:
        """Take the block as the reading of the next `size` bytes. Blocks inside it divide those bytes.

        `share_read` tells at any time how far the block has come, from 0 to 1.
        """
        start = self._next_start
        self._part = _Part(start, size, share_read)
        yield
        self._next_start = start + size
        self._part = _Part(self._next_start, 0, lambda: 0)
        self.note_read(0)

    def expect(self, graph_count: int) -> None:
        """Spread the rest of the file evenly over this many graphs, which are about to be yielded.

        A reader calls this if its place in the bytes tells nothing, as when it takes in a whole file first.
        """
        self._expected = _Mark(self._last_read.graphs + graph_count, self._part.start + self._part.size)

    def expect_so_far(self, graph_count: int) -> None:
        """Do as `expect` does, but only with the bytes read so far, since more graphs may follow these."""
        self._expected = _Mark(self._last_read.graphs + graph_count, self._reader_offset())

    def note_read(self, graph_count: int) -> None:
        """Note that this many more graphs have been read, and that they end where the reader now stands."""
        if not self.is_watched:
            return
        with self._lock:
            graphs = self._last_read.graphs + graph_count
            if self._expected and self._last_read.graphs < graphs <= self._expected.graphs:
                self._last_read = self._last_read.toward(self._expected, graphs)
            else:
                self._last_read, self._expected = _Mark(graphs, self._reader_offset()), None
            self._marks_ahead.append(self._last_read)
            self._pass_graphs(0)
        self.refresh()

    def advance(self, count: int) -> None:
        """Count this many more graphs as done, or this many more units of a later stage."""
        if not self.is_watched:
            return
        with self._lock:
            self.count += count
            self._pass_graphs(count)
        self.refresh()

    def skip(self, graph_count: int) -> None:
        """Pass over graphs that have been read, but need no work because an earlier run did it."""
        if not self.is_watched:
            return
        with self._lock:
            self.bytes_skipped += self._pass_graphs(graph_count)
        self.refresh()

    def skip_bytes(self, size: int) -> None:
        """Pass over the next `size` bytes of the input, which are not read at all."""
        with self._lock:
            self._bytes_unread += size
            self.bytes_done += size
            self.bytes_skipped += size
        self.refresh()

    def start_stage(self, name: str, total: int) -> None:
        """Start work that follows the pass over the input. `advance` now counts from 0 up to `total`."""
        with self._lock:
            self.stage, self.count = Stage(name, total), 0

    def _reader_offset(self) -> float:
        start, size, share_read = self._part
        return max(start + size * min(share_read(), 1), self._last_read.offset)

    def _pass_graphs(self, count: int) -> float:
        """Move past this many graphs, add their bytes to `bytes_done`, and return the number of bytes."""
        before = self._last_passed.offset
        graphs = self._last_passed.graphs + count
        while self._marks_ahead and self._marks_ahead[0].graphs <= graphs:
            self._last_passed = self._marks_ahead.popleft()
        if self._marks_ahead:
            self._last_passed = self._last_passed.toward(self._marks_ahead[0], graphs)
        passed = self._last_passed.offset - before
        self.bytes_done += passed
        return passed
