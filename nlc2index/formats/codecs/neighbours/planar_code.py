"""plantri's planar_code: the number of vertices, then each vertex's neighbours from 1, ended by a 0.

Each is one byte, unless the graph starts with a zero byte, and then each is two. The embedding is dropped.
"""

from __future__ import annotations

import sys
from array import array
from collections.abc import Iterator, Sequence

from nlc2index.core.batch import Record
from nlc2index.core.errors import Code, InputError
from nlc2index.formats.codecs.edges import check_order, record_of_lists
from nlc2index.formats.io.streams import Stream
from nlc2index.formats.options import ReadOptions
from nlc2index.formats.records import Item
from nlc2index.formats.report import Report

_HEADERS = {b">>planar_code<<": None, b">>planar_code le<<": "little", b">>planar_code be<<": "big"}


def read(stream: Stream, options: ReadOptions, report: Report) -> Iterator[Item]:
    """The graphs of the stream. With no lines to name, an error names the graph's number."""
    code, number = _Code(stream, options.max_record_bytes), 0
    if options.label is not None:
        report.notice("planar_code holds no vertex labels, so --label changes nothing there")
    while code.has_graph():
        number += 1
        try:
            lists = code.lists()
        except InputError as error:
            raise InputError(error.cause.reworded(f"graph {number}: {error.cause}")) from None
        try:
            yield _record(lists, options, report)
        except InputError as error:
            yield InputError(error.cause.reworded(f"graph {number}: {error.cause}"))


def _record(lists: Sequence[Sequence[int]], options: ReadOptions, report: Report) -> Record:
    n = len(lists)
    check_order(n, options)
    if (greatest := max((max(around) for around in lists if around), default=0)) > n:
        raise InputError(f"the neighbour {greatest} is outside the range 1 to {n}")
    names = range(1, n + 1)
    from_zero = [[v - 1 for v in around] for around in lists]
    return Record(record_of_lists(from_zero, names, None, options, report), names=names)


class _Code:
    """The bytes, taken a list at a time."""

    def __init__(self, stream: Stream, limit: int) -> None:
        self._stream = stream
        self._limit = limit
        self._data = bytearray()
        self._order: str | None = None
        self._size = 0  # of the graph so far

    def has_graph(self) -> bool:
        """Passes over headers. No graph starts `>>p`, for it would have 62 vertices and name the 112th."""
        while self._has(1) and self._data[0] == ord(">") and self._has(3) and self._data.startswith(b">>p"):
            header = next((h for h in _HEADERS if self._has(len(h)) and self._data.startswith(h)), None)
            if header is None:
                raise InputError("the header of planar_code is damaged")
            self._order = _HEADERS[header]
            del self._data[: len(header)]
        return bool(self._data)

    def lists(self) -> list[Sequence[int]]:
        """The neighbours of each vertex of the next graph."""
        n, width = self._data[0], 1
        self._size = 0
        del self._data[0]
        if n == 0:
            width, size = 2, self._take(2)
            if size == b"\0\0":
                return []
            order = self._order or _likely_order(size, self._data[: self._list_end(2)])
            n = _shorts(size, order)[0]
        lists: list[Sequence[int]] = []
        for _ in range(n):
            entries = self._take(self._list_end(width) + width)[:-width]
            lists.append(entries if width == 1 else _shorts(entries, order))
        return lists

    def _list_end(self, width: int) -> int:
        """The offset of the next entry that is 0."""
        start = 0
        while (end := self._data.find(bytes(width), start)) < 0 or end % width:
            start = end + 1 if end >= 0 else max(len(self._data) - 1, 0)
            if end < 0:
                self._need(len(self._data) + 1)
        return end

    def _take(self, count: int) -> bytes:
        self._need(count)
        self._size += count
        taken = bytes(self._data[:count])
        del self._data[:count]
        return taken

    def _need(self, count: int) -> None:
        if self._size + count > self._limit:
            raise InputError(
                f"the record has too many bytes, over the limit of {self._limit}", code=Code.TOO_MANY_BYTES
            )
        if not self._has(count):
            raise InputError("the planar_code is cut short")

    def _has(self, count: int) -> bool:
        while len(self._data) < count and (block := self._stream.read()):
            self._data += block
        return len(self._data) >= count


def _shorts(data: bytes | bytearray, order: str) -> array[int]:
    entries = array("H", data)
    if order != sys.byteorder:
        entries.byteswap()
    return entries


def _likely_order(size: bytes, first_list: bytearray) -> str:
    """The byte order that keeps neighbours in range, for writers differ on it under the bare header."""

    def misfit(order: str) -> tuple[bool, int, int]:
        n, greatest = _shorts(size, order)[0], max(_shorts(first_list, order), default=0)
        return greatest > n, n, greatest

    return min(("big", "little"), key=misfit)
