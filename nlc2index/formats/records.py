"""The types of the items that readers yield."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from nlc2index.core.batch import Batch, Record
from nlc2index.core.errors import InputError


class Run(NamedTuple):
    """Valid records from consecutive lines. `Batch` describes the side columns."""

    text: bytes
    size: int
    line: int
    given: Sequence[str] | None = None
    """The lines themselves, if they were certificates or the rows of a table."""
    metadata: Sequence[Mapping[str, object] | None] | None = None
    header: str | None = None
    format: str = "graph6"

    def records(self) -> Iterator[Record]:
        """Yield the records one by one."""
        for index, text in enumerate(self.text.split()):
            given = self.given[index] if self.given else None
            metadata = self.metadata[index] if self.metadata else None
            yield Record(text, self.line + index, None, None, metadata, given, self.header, self.format)

    def batch(self, source: str, positions: range) -> Batch:
        """Return the records as one batch."""
        lines = range(self.line, self.line + self.size)
        return Batch(
            self.text,
            source,
            positions,
            lines,
            None,
            None,
            self.metadata,
            self.given,
            self.header,
            self.format,
        )


class Key(NamedTuple):
    """A key, which names a class but does not hold its graph."""

    key: str
    line: int


class KeyRun(NamedTuple):
    """Valid keys on consecutive lines, with nothing beside them."""

    keys: Sequence[str]
    line: int


class Keys(NamedTuple):
    """Consecutive keys of one source, with their places as in `Batch`."""

    keys: Sequence[str]
    source: str
    positions: Sequence[int]
    lines: Sequence[int]


Item = Record | Run | Key | KeyRun | InputError
"""A reader yields an error for a bad record, and raises one if it cannot go on."""
