"""Columns of bytes, in which graphs reach the database without any Python code running for each one.

A column holds one item per graph, end to end: 64-bit numbers, digests, or lines of text.
"""

from __future__ import annotations

from array import array
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import repeat
from typing import Any, NamedTuple

from nlc2index import engine
from nlc2index.canon.keys import DIGEST_SIZE
from nlc2index.engine import columns as python_columns

NUMBER_SIZE = 8

CHUNK_SIZE = 9600
"""How many items are handled at once: enough to hide the cost of a call, and few enough to stay in cache."""


class Groups(NamedTuple):
    """Items sorted by digest and certificate, in groups of equal ones. Each field is a column of numbers."""

    order: bytes
    """The indices of the items, in sorted order."""
    group_at: bytes
    """The number of the group at each place of `order`."""
    firsts: bytes
    """The index of the first item of each group."""
    sizes: bytes
    """The number of items in each group."""


class Lines:
    """The lines at some indices of a column. They become strings only when a slice is asked for."""

    def __init__(self, column: bytes, indices: bytes) -> None:
        self.text: bytes
        self.longest: int
        self.text, starts, self.longest = _functions().gather_lines(column, indices)
        self.starts = numbers(starts)
        """The offset of each line in the text, and that of the text's end."""

    def __len__(self) -> int:
        return len(self.starts) - 1

    def __getitem__(self, part: slice) -> list[str]:
        start, stop, _ = part.indices(len(self))
        if start >= stop:
            return []
        return self.text[self.starts[start] : self.starts[stop] - 1].decode("ascii").split("\n")


def packed(values: Iterable[int]) -> bytes:
    """Return these numbers as a column."""
    if isinstance(values, range) and values.step == 1:
        return _functions().consecutive_numbers(values.start, len(values))  # type: ignore[no-any-return]
    return array("q", values).tobytes()


def numbers(column: bytes) -> memoryview:
    """Return the values in a column of numbers."""
    return memoryview(column).cast("q")


def constant_or_all(values: memoryview) -> int | memoryview:
    """Return the one number that all these are, which is quicker to handle, or else the numbers."""
    return values[0] if len(values) > 1 and values[1:] == values[:-1] else values


def chunks(count: int, size: int = CHUNK_SIZE) -> Iterator[slice]:
    """Yield consecutive slices of at most `size` items, which together cover `count` items."""
    return (slice(start, min(start + size, count)) for start in range(0, count, size))


def digests_in(column: bytes, chunk: slice) -> bytes:
    """Return a slice of a column of digests."""
    return column[chunk.start * DIGEST_SIZE : chunk.stop * DIGEST_SIZE]


def group(digests: bytes, certificates: bytes = b"") -> Groups:
    """Sort and group items by digest and certificate. Without certificates, the digests alone decide."""
    return Groups(*_functions().group_rows(digests, certificates))


def gather(column: bytes, width: int, indices: bytes) -> bytes:
    """Return the items at these indices, from a column that has `width` bytes per item."""
    return _functions().gather_rows(column, width, indices)  # type: ignore[no-any-return]


def row_values(columns: list[Any], start: int, stop: int) -> Sequence[Any]:
    """Return the values of some rows, row after row, as SQLite's driver takes them."""
    return _functions().row_values(columns, start, stop)  # type: ignore[no-any-return]


def add_to_filter(bits: bytearray, digests: bytes) -> None:
    """Add digests to a Bloom filter."""
    _functions().add_to_filter(bits, digests)


def places_in_filters(filters: Collection[bytes], digests: bytes) -> list[bytes]:
    """Return, for each Bloom filter, the places of the digests that it may hold. It lacks the others."""
    return [*map(_functions().places_in_filter, filters, repeat(digests))] if filters else []


def _functions() -> Any:
    """Return the module that sorts and gathers for the engine in use."""
    chosen: Any = engine.current()
    return chosen.native if chosen.NAME == "kernel" else python_columns
