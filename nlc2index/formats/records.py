"""The types of the items that readers yield."""

from collections.abc import Sequence
from typing import NamedTuple

from nlc2index.core.batch import Record
from nlc2index.core.errors import InputError


class Run(NamedTuple):
    """Valid records on consecutive lines, with nothing beside them."""

    text: bytes
    size: int
    line: int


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
