"""Edge lists: one edge per row, split by blanks or as CSV. A name alone on a row is a vertex."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, islice

from nlc2index.core.errors import InputError
from nlc2index.core.graph import Graph
from nlc2index.formats.codecs.cells import BLANK, Row, is_number, rows_of
from nlc2index.formats.codecs.edge_lists.edge_layout import COMMENTS, layout_of
from nlc2index.formats.codecs.edge_lists.named_graphs import NamedGraph, UnmarkedGraph
from nlc2index.formats.codecs.edges import edges_and_loops
from nlc2index.formats.io.text import Text
from nlc2index.formats.records import Item

GRAPH_MARK = re.compile(r"# graph \d+: (\d{1,20}) vertices, (\d{1,20}) edges", re.IGNORECASE)
"""The comment that `write` puts above each graph. It lets one file hold many."""

_SAMPLE = 200
_PLAIN_NAME = re.compile(r"[A-Za-z0-9_.-]+")


def read(text: Text, delimiter: str) -> Iterator[Item]:
    """Yield the one graph of the text, or one for each `GRAPH_MARK`."""
    rows = _rows(text, delimiter)
    sample = list(islice(rows, _SAMPLE))
    if sample and GRAPH_MARK.fullmatch(sample[0].text):
        yield from _marked(text, chain(sample, rows))
    elif sample:
        edges = [row for row in sample if row.cells]
        layout = layout_of(edges, text.options)
        graph = UnmarkedGraph(text, layout, delimiter, edges)
        start = edges[layout.first_row - 1].line if layout.first_row else 0
        for row in chain(sample, rows):
            if row.line > start:
                graph.read(row)
        if graph.number_of:
            yield graph.finish()


def holds_labels(labels: Sequence[str | None]) -> bool:
    """Return False, since an edge list holds no labels."""
    return all(label is None for label in labels)


def write(graph: Graph, number: int, metadata: Mapping[str, object]) -> Iterator[str]:
    """Yield the lines of one graph, under its own names if they are plain words."""
    names = [str(name) for name in graph.names]
    if len(set(names)) < graph.n or not all(map(_PLAIN_NAME.fullmatch, names)):
        names = [str(v) for v in range(graph.n)]
    yield f"# graph {number}: {graph.n} vertices, {graph.m + len(graph.loops)} edges"
    yield from (f"{names[u]} {names[v]}" for u, v in edges_and_loops(graph))
    yield from (names[v] for v, degree in enumerate(graph.degrees) if not degree and v not in graph.loops)


def _rows(text: Text, delimiter: str) -> Iterator[Row]:
    """Yield the rows without trailing comments. A comment is kept if it may be a graph mark or an edge."""
    for row in rows_of(text.lines(), delimiter, text.options.max_record_bytes, COMMENTS):
        if not row.cells:
            if GRAPH_MARK.fullmatch(row.text) or (delimiter in row.text[2:] and row.text[1:2].isalnum()):
                yield row
            continue
        cells = row.cells
        if delimiter == "\t" and len(cells) == 1 and "\t" not in row.text and is_number(cells[0].split()[0]):
            cells[:] = cells[0].split()
        if delimiter == BLANK:
            cells[:] = _before_remarks(cells)
        if cells:
            yield row


def _before_remarks(cells: list[str]) -> list[str]:
    """Cuts a comment and a closing semicolon, and makes one cell of the attributes that networkx writes."""
    for index, cell in enumerate(cells):
        if cell in (*COMMENTS, ";") or (index > 1 and cell.startswith(("#", "{}"))):
            return cells[:index]
        if index > 1 and cell.startswith("{"):
            return [*cells[:index], "0"]
    return [*cells[:-1], cells[-1].removesuffix(";")]


def _marked(text: Text, rows: Iterator[Row]) -> Iterator[Item]:
    mark = next(rows)
    graph = NamedGraph(text, mark.line)
    for row in chain(rows, [mark]):
        if row.cells:
            graph.add(*row.cells[:2])
        elif GRAPH_MARK.fullmatch(row.text):
            found = (len(graph.number_of), len(graph.edges))
            if found == tuple(map(int, re.findall(r"\d+", mark.text)[1:])):
                yield graph.record()
            else:
                cause = f"the graph under this line has {found[0]} vertices and {found[1]} edges"
                yield InputError(cause, line=mark.line)
            mark, graph = row, NamedGraph(text, row.line)
