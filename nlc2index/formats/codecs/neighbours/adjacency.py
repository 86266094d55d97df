"""Adjacency lists: `vertex: neighbours`, as House of Graphs and showg write them, or with no colon."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import islice

from nlc2index.core.batch import Record
from nlc2index.core.errors import InputError
from nlc2index.core.wording import quoted
from nlc2index.formats.codecs.edges import EdgeSet, check_order, record_of_lists
from nlc2index.formats.codecs.neighbours import graph_sections
from nlc2index.formats.io.text import Text
from nlc2index.formats.records import Item

NUMBERED_ROW = re.compile(r"[0-9]+\s*:.*")
NAMED_ROW = re.compile(r"[^\s:,{]+\s*:(?:\s[^:]*)?")

_NAME = re.compile(r"[^\s,;]+")
_SAMPLE = 100


def read(text: Text) -> Iterator[Item]:
    """Yield the graphs of the text."""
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
    """Adjacency lists in which every vertex has a line, and every edge is listed at both ends."""

    row = NUMBERED_ROW

    def __init__(self, text: Text, line: int) -> None:
        super().__init__(text, line)
        self._rows: dict[str, tuple[int, str]] = {}

    def is_row(self, line: str) -> bool:
        return bool(self.row.fullmatch(line))

    def ends_before(self, row: str, after_blank: bool) -> bool:
        """Return whether the next graph starts here. That takes a repeated vertex, not only a blank line."""
        name = row.partition(":")[0].strip()
        return name in self._rows and (after_blank or name == next(iter(self._rows)))

    def add(self, row: str, line: int) -> None:
        name, _, neighbours = row.partition(":")
        if self._rows.setdefault(name.strip(), (line, neighbours))[0] != line:
            raise InputError(f"vertex {quoted(name)} has a second row")
        check_order(len(self._rows), self.text.options)

    def record(self) -> Record:
        number_of = {name: v for v, name in enumerate(self._rows)}
        lists = []
        for line, neighbours in self._rows.values():
            try:
                lists.append([number_of[name[0]] for name in _NAME.finditer(neighbours)])
            except KeyError as error:
                raise InputError(
                    f"the neighbour {quoted(error.args[0])} has no row of its own", line=line
                ) from None
        names, lines = list(self._rows), [line for line, _ in self._rows.values()]
        text = record_of_lists(lists, names, lines, self.text.options, self.text.report)
        return Record(text, self.line, names=names)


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
                edges.add(first, v)
    if number_of:
        yield Record(edges.record(len(number_of)), 1, names=list(number_of))
