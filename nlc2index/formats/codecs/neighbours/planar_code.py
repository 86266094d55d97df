"""plantri's planar_code: the number of vertices, then each vertex's neighbours from 1, ended by a 0.

Each is one byte, unless the graph starts with a zero byte, and then each is two. After three zero
bytes each is four, as nauty's planarg writes over 65,535 vertices. The embedding is dropped.
"""

from __future__ import annotations

import sys
from array import array
from collections import Counter
from collections.abc import Iterator, Sequence

from nlc2index.core.batch import Record
from nlc2index.core.errors import Code, InputError
from nlc2index.formats.codecs.edges import check_order, lacking_labels, record_of_lists
from nlc2index.formats.io.streams import Stream
from nlc2index.formats.options import ReadOptions
from nlc2index.formats.records import Item
from nlc2index.formats.report import Report

_HEADERS = {b">>planar_code<<": None, b">>planar_code le<<": "little", b">>planar_code be<<": "big"}
_FOUR_BYTE_SIZES = range(1 << 16, 1 << 24)


def read(stream: Stream, options: ReadOptions, report: Report) -> Iterator[Item]:
    """Yield the graphs of the stream. With no lines to name, an error names the graph's number."""
    code, number = _Decoder(stream, options.max_record_bytes), 0
    lacking_labels("planar_code", options, report)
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
    if not options.simplify and (arc := _one_way_arc(lists)):
        cause = f"vertex {arc[0]} has the neighbour {arc[1]}, but not the other way round"
        raise InputError(cause, code=Code.DIRECTED)
    from_zero = [[v - 1 for v in around] for around in lists]
    text = record_of_lists(from_zero, options, report, halves_loops=True)
    return Record(text, names=range(1, n + 1), format="planar_code")


def _one_way_arc(lists: Sequence[Sequence[int]]) -> tuple[int, int] | None:
    """Return a vertex and a neighbour that lists it less often, which no embedding has."""
    arcs = Counter((u, v) for u, around in enumerate(lists, 1) for v in around)
    return next(((u, v) for (u, v), count in arcs.items() if arcs[v, u] < count), None)


class _Decoder:
    """Splits a stream of planar_code into each graph's lists of neighbours."""

    def __init__(self, stream: Stream, limit: int) -> None:
        self._stream = stream
        self._limit = limit
        self._data = bytearray()
        self._order: str | None = None
        self._size = 0  # The bytes of the current graph that have been consumed.

    def has_graph(self) -> bool:
        """Pass over any headers, and return whether a graph follows."""
        while self._at_header():
            self._read_header()
        return bool(self._data)

    def lists(self) -> list[Sequence[int]]:
        """Read the next graph, and return the neighbours of each vertex."""
        self._size = 0
        n = self._data.pop(0)
        if n == 0:
            return self._two_byte_lists()
        return [self._take_list(1) for _ in range(n)]

    def _at_header(self) -> bool:
        # No graph starts with ">>p": it would have 62 vertices, and a neighbour numbered 112.
        starts_alike = self._has(1) and self._data[0] == ord(">")
        return starts_alike and self._has(3) and self._data.startswith(b">>p")

    def _read_header(self) -> None:
        for header, order in _HEADERS.items():
            if self._has(len(header)) and self._data.startswith(header):
                self._order = order
                del self._data[: len(header)]
                return
        raise InputError("the header of planar_code is damaged")

    def _two_byte_lists(self) -> list[Sequence[int]]:
        size = self._take(2)
        if size == b"\0\0":
            return self._four_byte_lists()
        if self._order is None:
            return self._lists_of_unstated_order(size)
        n = _entries(size, "H", self._order)[0]
        return [_entries(self._take_list(2), "H", self._order) for _ in range(n)]

    def _lists_of_unstated_order(self, size: bytes) -> list[Sequence[int]]:
        """Read two-byte lists in the byte order that gives fewer vertices, unless they then make no graph."""
        readings = ((_entries(size, "H", each)[0], each) for each in ("big", "little"))
        (fewer, order), (more, other) = sorted(readings)
        taken = [self._take_list(2) for _ in range(fewer)]
        lists: list[Sequence[int]] = [_entries(each, "H", order) for each in taken]
        is_graph = (any(taken) or fewer > 255) and _one_way_arc(lists) is None
        if is_graph or not self._has(2 * (more - fewer)):
            return lists
        taken += [self._take_list(2) for _ in range(more - fewer)]
        return [_entries(each, "H", other) for each in taken]

    def _four_byte_lists(self) -> list[Sequence[int]]:
        """Read what follows three zero bytes. Unless that is a large size, they were an empty graph."""
        order = self._order or "big"
        if not self._has(4) or _entries(self._data[:4], "I", order)[0] not in _FOUR_BYTE_SIZES:
            return []
        n = _entries(self._take(4), "I", order)[0]
        return [_entries(self._take_list(4), "I", order) for _ in range(n)]

    def _take_list(self, width: int) -> bytes:
        """Consume one list of entries of `width` bytes, and return it without the 0 that ends it."""
        return self._take(self._list_end(width) + width)[:-width]

    def _list_end(self, width: int) -> int:
        """Return the offset of the next entry that is 0, reading more bytes until there is one."""
        start = 0
        while True:
            end = self._data.find(bytes(width), start)
            if end < 0:
                start = max(len(self._data) - width + 1, 0)
                self._need(len(self._data) + 1)
            elif end % width:  # These zero bytes belong to two different entries.
                start = end + 1
            else:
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


def _entries(data: bytes | bytearray, type_code: str, order: str) -> array[int]:
    entries = array(type_code, data)
    if order != sys.byteorder:
        entries.byteswap()
    return entries
