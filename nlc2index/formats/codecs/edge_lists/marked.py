"""Edge lists as they are written here: each graph under a comment that counts its vertices and edges.

The comment lets one file hold many graphs, and says whether the rows are arcs and whether repeats count.
A label is written as networkx writes an attribute, so networkx reads the file of one graph too.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence

from nlc2index.core.errors import InputError
from nlc2index.core.graph import Graph
from nlc2index.core.wording import quoted
from nlc2index.formats.codecs.cells import BLANK, cells_of
from nlc2index.formats.codecs.edge_lists.edge_layout import COMMENTS, EdgeRow
from nlc2index.formats.codecs.edge_lists.named_graphs import NamedGraph
from nlc2index.formats.codecs.edge_lists.rows.edge_labels import attributes_of
from nlc2index.formats.codecs.edge_lists.rows.splitting import before_remarks, split_dictionary
from nlc2index.formats.codecs.edges import ignoring_weights
from nlc2index.formats.io.text import Text
from nlc2index.formats.labels import attribute_names, label_from
from nlc2index.formats.records import Item

GRAPH_MARK = re.compile(
    r"# graph \d+: (?P<n>\d{1,20}) vertices, (?P<m>\d{1,20}) "
    r"(?P<kind>edges|arcs)(?P<parallel>, some parallel)?",
    re.IGNORECASE,
)
"""The comment above each graph."""

_PLAIN_NAME = re.compile(r"[A-Za-z0-9_.-]+")


def read(text: Text) -> Iterator[Item]:
    """Yield the graph under each mark."""
    names = attribute_names(text.options.edge_label)
    if names not in ((), ("label",)):
        raise InputError(
            "these edges have no attribute but their label, which --edge-label auto takes", line=1
        )
    section = None
    for number, line in text.lines():
        line = line.strip()
        if mark := GRAPH_MARK.fullmatch(line):
            if section is not None:
                yield section.finish()
            section = _Section(text, mark, number, names)
        elif section is not None and line not in ("", "\x1a") and not line.startswith(COMMENTS):
            section.add(line, number)
    if section is not None:
        yield section.finish()


def write(graph: Graph, number: int, metadata: Mapping[str, object]) -> Iterator[str]:
    """Yield the lines of one graph, under its own names if they are plain words."""
    names = [str(name) for name in graph.names]
    if len(set(names)) < graph.n or not all(map(_PLAIN_NAME.fullmatch, names)):
        names = [str(v) for v in range(graph.n)]
    kind = ("arcs" if graph.directed else "edges") + (", some parallel" if graph.has_parallel_edges else "")
    yield f"# graph {number}: {graph.n} vertices, {graph.m + graph.loop_count} {kind}"
    for u, v, label in graph.connections():
        yield f"{names[u]} {names[v]}" + ("" if label is None else f" {{'label': {label!a}}}")
    yield from (names[v] for v, degree in enumerate(graph.degrees) if not degree and v not in graph.loops)


def losses(graph: Graph) -> Iterable[str]:
    """Return what `write` leaves out of the graph."""
    return ["vertex labels"] if any(label is not None for label in graph.labels or ()) else []


class _Section:
    """The rows under one mark, and the first error among them."""

    def __init__(self, text: Text, mark: re.Match[str], line: int, label_names: Sequence[str]) -> None:
        self._text = text
        self._mark = mark
        self._label_names = label_names
        self._directed = mark["kind"].lower() == "arcs"
        self._graph = NamedGraph(text, line, counts_repeats=True if mark["parallel"] else None)
        self._fault: InputError | None = None

    def add(self, line: str, number: int) -> None:
        try:
            if self._fault is None:
                self._add(line, number)
        except InputError as error:
            self._fault = InputError(error.cause, line=number)

    def finish(self) -> Item:
        graph = self._graph
        if self._fault is not None:
            return self._fault
        n, m = len(graph.number_of), len(graph.edges)
        if n != int(self._mark["n"]) or int(self._mark["m"]) not in (m, graph.edges.listed):
            return InputError(f"the graph under this line has {n} vertices and {m} edges", line=graph.line)
        return graph.record()

    def _add(self, line: str, number: int) -> None:
        ends, dictionary = split_dictionary(line, BLANK)
        cells = cells_of(ends, BLANK)
        names = before_remarks(cells) if cells else []
        if not names:
            raise InputError(f"{quoted(line)} is not an edge")
        if len(names) == 1:
            self._graph.add_vertex(names[0])
            return
        label = None
        if self._label_names:
            label = label_from(attributes_of(EdgeRow(number, names, line, dictionary)), self._label_names)
        elif dictionary and self._text.options.edge_label is None and not self._text.options.simplify:
            ignoring_weights(self._text.report, "--edge-label auto")
        self._graph.add(names[0], names[1], label, directed=self._directed)
