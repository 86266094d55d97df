"""Sorts classes in Python as the database would, and merges them with those that it has sorted."""

from __future__ import annotations

import heapq
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import Any

from nlc2index.index.store.profiles.values import Columns
from nlc2index.index.store.search import SortKey

_Row = tuple[Any, ...]
_BYTES_REVERSED = bytes(range(255, -1, -1))


def ascending(value: Any) -> tuple[bool, Any]:
    """Return what a value is sorted by. An unknown value comes last."""
    return value is None, value


def descending(value: Any) -> tuple[bool, Any]:
    """Return what a value is sorted by to turn the order round. An unknown value still comes last."""
    if isinstance(value, str | bytes):
        # All digests have one length, and no kind starts with another.
        return False, (value.encode() if isinstance(value, str) else value).translate(_BYTES_REVERSED)
    return value is None, value and -value


def merged(
    settled: Iterable[Columns],
    sifted: Iterator[Columns],
    sifted_is_sorted: bool,
    names: Sequence[str],
    sort: Sequence[SortKey],
    limit: int | None,
    chunk_size: int,
) -> Iterator[Columns]:
    """Yield the first `limit` classes of two streams, in order. `settled` is sorted and cut short already."""
    if limit == 0:
        return
    if (first := next(sifted, None)) is None:
        yield from settled
        return
    key = _key_of_rows(names, sort)
    sifted_rows: Iterable[_Row] = _rows(chain([first], sifted), names)
    if not sifted_is_sorted:
        sifted_rows = heapq.nsmallest(limit, sifted_rows, key) if limit else sorted(sifted_rows, key=key)
    rows = islice(heapq.merge(_rows(settled, names), sifted_rows, key=key), limit)
    size = 1  # the chunks grow, so that the first results of a slow search are not held back
    while chunk := list(islice(rows, size)):
        yield dict(zip(names, zip(*chunk, strict=True), strict=True))
        size = min(2 * size, chunk_size)


def _rows(chunks: Iterable[Columns], names: Sequence[str]) -> Iterator[_Row]:
    return chain.from_iterable(zip(*(found[name] for name in names), strict=True) for found in chunks)


def _key_of_rows(names: Sequence[str], sort: Sequence[SortKey]) -> Callable[[_Row], list[Any]]:
    parts = [(names.index(key.field), descending if key.descending else ascending) for key in sort]
    return lambda row: [order(row[place]) for place, order in parts]
