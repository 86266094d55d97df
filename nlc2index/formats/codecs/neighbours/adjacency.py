"""Adjacency lists: `vertex: neighbours`, as House of Graphs and showg write them, or with no colon."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import islice

from nlc2index.core.batch import Record
from nlc2index.core.errors import InputError
from nlc2index.core.wording import quoted
from nlc2index.formats.codecs.edges import EdgeSet, check_order, lacking_labels, record_of_lists
from nlc2index.formats.codecs.neighbours import graph_sections
from nlc2index.formats.io.text import Text
from nlc2index.formats.records import Item
from nlc2index.formats.report import SIMPLIFIED

NUMBERED_ROW = re.compile(r"[0-9]+\s*:.*")
NAMED_ROW = re.compile(r"[^\s:,{]+\s*:(?:\s[^:]*)?")

_NAME = re.compile(r"[^\s,;]+")
_REST_OF_ROW = re.compile(r"[0-9][0-9 ]*;?")
_SAMPLE = 100


def read(text: Text) -> Iterator[Item]:
    """Yield the graphs of the text."""
    lacking_labels("an adjacency list", text.options, text.report)
    lines = [line.strip() for line in islice(text.preview(), _SAMPLE)]
    if any(NUMBERED_ROW.fullmatch(line) or line.lower().startswith("number of vertices:") for line in lines):
        named = [line for line in lines if NAMED_ROW.fullmatch(line) and not NUMBERED_ROW.fullmatch(line)]
        listed = {name for line in lines if NUMBERED_ROW.fullmatch(line) for name in _names(line)}
        mixed = any(line.partition(":")[0].strip() in listed for line in named)
        return graph_sections.read(text, _NamedLists if mixed else _Lists)
    if any(NAMED_ROW.fullmatch(line) for line in lines if not line.startswith("#")):
        return graph_sections.read(text, _NamedLists)
    return _without_colons(text)


def _names(row: str) -> list[str]:
    return [match[0] for match in islice(_NAME.finditer(row.partition(":")[2]), _SAMPLE)]


class _Lists(graph_sections.Section):
    """Adjacency lists with a row per vertex. An edge is listed at both ends, and an arc at its tail.

    showg wraps a long row, and ends each row with a semicolon.
    """

    row = NUMBERED_ROW

    def __init__(self, text: Text, line: int) -> None:
        super().__init__(text, line)
        self._rows: dict[str, tuple[int, list[str]]] = {}
        self._open_row: list[str] | None = None  # The pieces of the last row, until a semicolon ends it.

    def is_row(self, line: str) -> bool:
        return bool(self.row.fullmatch(line) or (self._open_row and _REST_OF_ROW.fullmatch(line)))

    def ends_before(self, row: str, after_blank: bool) -> bool:
        """Return whether the next graph starts here. That takes a repeated vertex, not only a blank line."""
        name, colon, _ = row.partition(":")
        name = name.strip()
        return bool(colon) and name in self._rows and (after_blank or name == next(iter(self._rows)))

    def add(self, row: str, line: int) -> None:
        name, colon, neighbours = row.partition(":")
        if colon:
            self._open_row = [neighbours]
            if self._rows.setdefault(name.strip(), (line, self._open_row))[0] != line:
                raise InputError(f"vertex {quoted(name)} has a second row")
            check_order(len(self._rows), self.text.options)
        elif self._open_row:
            self._open_row.append(row)
        else:
            raise InputError(f"{quoted(row)} belongs to no row")
        if row.endswith(";"):
            self._open_row = None

    def record(self) -> Record:
        number_of = {name: v for v, name in enumerate(self._rows)}
        lists = []
        for line, pieces in self._rows.values():
            if len(pieces) > 1 and not pieces[-1].endswith(";"):
                raise InputError("this row goes on in the next line, but no semicolon ends it", line=line)
            try:
                lists.append([number_of[name[0]] for name in _NAME.finditer(" ".join(pieces))])
            except KeyError as error:
                raise InputError(
                    f"the neighbour {quoted(error.args[0])} has no row of its own", line=line
                ) from None
        options = self.text.options
        text = record_of_lists(lists, options, self.text.report, halves_loops=not options.multigraph)
        return Record(text, self.line, names=list(self._rows), format="adjlist")


class _NamedLists(_Lists):
    row = NAMED_ROW


def _without_colons(text: Text) -> Iterator[Item]:
    """Yield the one graph of lists without colons. An edge may be listed at either end or at both."""
    edges, number_of = EdgeSet(text.options), dict[str, int]()
    for _, line in text.lines():
        first = None
        for name in _NAME.finditer(line.partition("#")[0]):
            v = number_of.setdefault(name[0], len(number_of))
            check_order(len(number_of), text.options)
            if first is None:
                first = v
            else:
                edges.add(first, v, directed=text.options.directed)
    if number_of:
        text.report.count(SIMPLIFIED, edges.simplified)
        yield Record(edges.record(len(number_of)), 1, names=list(number_of), format="adjlist")
