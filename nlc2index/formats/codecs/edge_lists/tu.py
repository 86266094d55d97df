"""TU data sets: `DS_A.txt` has the edges of all graphs, and `DS_graph_indicator.txt` each node's graph."""

from __future__ import annotations

import re
from array import array
from collections.abc import Callable, Iterator, Sequence
from typing import IO, TypeVar

from nlc2index.core.batch import Record
from nlc2index.core.errors import Cause, Code, InputError
from nlc2index.core.wording import quoted
from nlc2index.formats.codecs.edges import (
    EdgeSet,
    check_order,
    ignoring_labels,
    ignoring_weights,
    natural,
    wants_own_labels,
)
from nlc2index.formats.codecs.foreign import LFS_CAUSE, LFS_POINTER
from nlc2index.formats.codecs.markup.attributed import real
from nlc2index.formats.io.sources import tu_part
from nlc2index.formats.io.streams import Stream, decompressed
from nlc2index.formats.io.text import Text
from nlc2index.formats.options import ReadOptions
from nlc2index.formats.records import Item
from nlc2index.formats.report import REPEATED_EDGES, Report

Value = TypeVar("Value")

_EDGE = re.compile(r"([0-9]{1,18})\s*[,;\s]\s*([0-9]{1,18})")
_NODES_PER_VERTEX = 50  # A whole data set may have this many times the vertex limit of one graph.


def read(
    files: Sequence[str], open_file: Callable[[str], IO[bytes]], options: ReadOptions, report: Report
) -> Iterator[Item]:
    """Yield the graphs in order of their numbers, each with its target as metadata."""
    parts = _Parts(files, open_file, options, report)
    graph_of = array("q", parts.values("graph_indicator", _graph_number))
    targets = list(parts.values("graph_labels", _number)) if "graph_labels" in parts else None
    attributes = list(parts.values("graph_attributes", str)) if "graph_attributes" in parts else None
    labels = _labels(parts, len(graph_of), options, report)

    nodes: dict[int, array[int]] = {}
    for node, graph in enumerate(graph_of):
        nodes.setdefault(graph, array("q")).append(node)
    numbers: Sequence[int] = sorted(nodes)
    for part, column in (("graph_labels", targets), ("graph_attributes", attributes)):
        if column is not None:
            if len(column) != max(nodes, default=0):
                raise parts.error(part, f"it has {len(column)} lines for {max(nodes, default=0)} graphs")
            numbers = range(1, len(column) + 1)

    ends, faults = _edges(parts, graph_of, 2 * options.max_edges)
    for number in numbers:
        metadata: dict[str, object] = {} if targets is None else {"target": targets[number - 1]}
        if attributes is not None:  # regression sets have their targets here
            metadata["attributes" if metadata else "target"] = _number(attributes[number - 1])
        try:
            if number in faults:
                raise faults[number]
            record = _record(nodes.pop(number, ()), ends.pop(number, ()), labels, options, report)
            yield record._replace(metadata=metadata)
        except InputError as error:
            yield InputError(error.cause.reworded(f"graph {number}: {error.cause}"), error.source, error.line)


class _Parts:
    """The files of one data set."""

    def __init__(
        self,
        files: Sequence[str],
        open_file: Callable[[str], IO[bytes]],
        options: ReadOptions,
        report: Report,
    ) -> None:
        self._files = {found[1]: name for name in files if (found := tu_part(name))}
        self._open = open_file
        self._options = options
        self._report = report
        for part in ("A", "graph_indicator"):
            if part not in self._files:
                raise InputError(f"this TU data set lacks its file NAME_{part}.txt")

    def __contains__(self, part: str) -> bool:
        return part in self._files

    def error(self, part: str, cause: str, line: int | None = None) -> InputError:
        return InputError(cause, self._files[part], line)

    def lines(self, part: str) -> Iterator[tuple[int, str]]:
        """Yield the lines that are not blank."""
        with self._open(self._files[part]) as file:
            text = None
            try:
                text = Text(decompressed(Stream(file.read)), self._files[part], self._options, self._report)
                yield from ((number, line) for number, padded in text.lines() if (line := padded.strip()))
            except InputError as error:
                raise self.error(part, error.cause, text.line if text else None) from None

    def values(self, part: str, parse: Callable[[str], Value]) -> Iterator[Value]:
        """Yield the parsed value of each line. Equal lines share one object."""
        known: dict[str, Value] = {}
        for count, (number, line) in enumerate(self.lines(part)):
            try:
                if line not in known:
                    if line.startswith(LFS_POINTER):
                        raise InputError(LFS_CAUSE)
                    known[line] = parse(line)
                if count >= _NODES_PER_VERTEX * self._options.max_vertices:
                    raise InputError(
                        f"the data set has too many vertices, over the limit of {count}",
                        code=Code.TOO_MANY_VERTICES,
                    )
            except InputError as error:
                raise self.error(part, error.cause, number) from None
            yield known[line]


def _graph_number(line: str) -> int:
    if not 0 < (number := natural(line, "a graph's number")) < 1 << 62:
        raise InputError(f"graphs are numbered from 1, and {number} is out of range")
    return number


def _number(line: str) -> object:
    """Return the line as an integer or a real number if it is one, and else as text."""
    for parse in (int, real):
        try:
            return parse(line)
        except ValueError:
            continue
    return line


def _labels(parts: _Parts, count: int, options: ReadOptions, report: Report) -> list[str] | None:
    if "edge_labels" in parts or "edge_attributes" in parts:
        ignoring_weights(report)
    if options.label == "attributes" or wants_own_labels(options, "a TU data set"):
        part = "node_attributes" if options.label == "attributes" else "node_labels"
        if part not in parts:
            report.notice(f"a TU data set has no file NAME_{part}.txt, so --label changes nothing there")
            return None
        labels = list(parts.values(part, lambda line: ",".join(line.replace(",", " ").split())))
        if len(labels) != count:
            raise parts.error(part, f"it has {len(labels)} lines for {count} nodes")
        return labels
    if "node_labels" in parts:
        ignoring_labels("TU node labels", "--label auto", report)
    elif "node_attributes" in parts:
        ignoring_labels("TU node attributes", "--label attributes", report)
    return None


def _edges(
    parts: _Parts, graph_of: Sequence[int], most_lines: int
) -> tuple[dict[int, array[int]], dict[int, InputError]]:
    """Return each graph's edges as a flat array of ends, and errors for graphs joined by an edge."""
    ends: dict[int, array[int]] = {graph: array("q") for graph in set(graph_of)}
    faults: dict[int, InputError] = {}
    for number, line in parts.lines("A"):
        if not (edge := _EDGE.fullmatch(line)):
            cause = (
                LFS_CAUSE if line.startswith(LFS_POINTER) else f"{quoted(line)} is not a pair of node numbers"
            )
            raise parts.error("A", cause, number)
        u, v = int(edge[1]) - 1, int(edge[2]) - 1
        if not (0 <= u < len(graph_of) and 0 <= v < len(graph_of)):
            raise parts.error(
                "A", f"{quoted(line)} has a node outside the range 1 to {len(graph_of)}", number
            )
        if number > most_lines:
            cause = f"the data set has too many edges, over the limit of {most_lines // 2}"
            raise parts.error("A", Cause(cause, Code.TOO_MANY_EDGES), number)
        if graph_of[u] == graph_of[v]:
            ends[graph_of[u]].extend((u, v))
        else:
            fault = parts.error("A", f"an edge joins graphs {graph_of[u]} and {graph_of[v]}", number)
            faults.setdefault(graph_of[u], fault)
            faults.setdefault(graph_of[v], fault)
    return ends, faults


def _record(
    nodes: Sequence[int],
    ends: Sequence[int],
    labels: Sequence[str] | None,
    options: ReadOptions,
    report: Report,
) -> Record:
    check_order(len(nodes), options)
    vertex_of = {node: v for v, node in enumerate(nodes)}
    edges = EdgeSet(options)
    for u, v in zip(ends[::2], ends[1::2], strict=True):
        edges.add(vertex_of[u], vertex_of[v])
    report.count(REPEATED_EDGES, edges.repeats)
    own_labels = None if labels is None else [labels[node] for node in nodes]
    return Record(edges.record(len(nodes)), None, own_labels, [node + 1 for node in nodes])
