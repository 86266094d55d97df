"""Lets a reader that takes a text line by line take a run of plain rows at once."""

from __future__ import annotations

from collections.abc import Iterator

from nlc2index.engine.reading.rows import RowRun, RowScanner
from nlc2index.formats.io.text import Text, with_line_feeds

SHORTEST_RUN = 4
"""Fewer rows than this are read sooner one by one."""


class Lines:
    """The numbered lines of a text, as `Text.lines` gives them.

    Between two lines, the reader may look at the run that lies ahead. If it can prove that it would read all
    those rows alike, it takes them at once and skips the run. Otherwise it goes on to get their lines, so
    each error and each doubt is left to the code that reads one line.
    """

    def __init__(self, text: Text) -> None:
        self._text = text
        self._chunk = b""
        self._offset = self._offered_up_to = 0
        self._line = text.line

    def __iter__(self) -> Iterator[tuple[int, str]]:
        text = self._text
        for raw in map(with_line_feeds, text.chunks()):
            self._chunk = chunk = raw if raw.isascii() else text.decode(raw).encode()
            self._offset = self._offered_up_to = 0
            while (start := self._offset) < len(chunk):
                end = chunk.index(b"\n", start)
                self._offset, self._line = end + 1, self._line + 1
                yield self._line - 1, chunk[start:end].decode()
            text.line = self._line

    def run_after(self, line: int, scanner: RowScanner) -> RowRun | None:
        """Return the run after this line, unless later lines have been read. No row is offered twice."""
        if line + 1 != self._line or self._offset < self._offered_up_to:
            return None
        if (run := scanner.run_at(self._chunk, self._offset, self._line)) is None:
            return None
        self._offered_up_to = self._offset + len(run.text)
        return run if run.size >= SHORTEST_RUN else None

    def skip(self, run: RowRun) -> None:
        """Pass over the run that lies ahead."""
        assert run.line == self._line
        self._offset += len(run.text)
        self._line += run.size
