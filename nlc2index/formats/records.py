"""The types of the items that readers yield."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from nlc2index.core.batch import Record
from nlc2index.core.errors import InputError


class Run(NamedTuple):
    """Valid records from consecutive lines, with nothing beside them."""

    text: bytes
    size: int
    line: int
    given: Sequence[str] | None = None
    """The lines themselves, if they were certificates."""

    def records(self) -> Iterator[Record]:
        """Yield the records one by one."""
        for index, text in enumerate(self.text.split()):
            given = self.given[index] if self.given else None
            yield Record(text, self.line + index, given=given, format="graph6")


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
