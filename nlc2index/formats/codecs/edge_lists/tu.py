"""TU data sets: `DS_A.txt` has the edges of all graphs, and `DS_graph_indicator.txt` each node's graph."""

from __future__ import annotations

import re
from array import array
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache
from typing import IO, Any

from nlc2index.core.batch import Record
from nlc2index.core.errors import Cause, Code, InputError
from nlc2index.core.wording import quoted
from nlc2index.formats.codecs.edge_lists.tu_files import Parts, label_of_row
from nlc2index.formats.codecs.edges import check_order, ignoring_labels, ignoring_weights, natural
from nlc2index.formats.codecs.foreign import LFS_CAUSE, LFS_POINTER
from nlc2index.formats.codecs.markup.attributed import real
from nlc2index.formats.codecs.pairs import record_of_pairs
from nlc2index.formats.labels import attribute_names, joined_label
from nlc2index.formats.options import ReadOptions
from nlc2index.formats.records import Item
from nlc2index.formats.report import Report

Rows = Sequence[str | None]

_EDGE = re.compile(r"([0-9]{1,18})\s*[,;\s]\s*([0-9]{1,18})")
_FLAG_OF = {"node": "--label", "edge": "--edge-label"}
_ONE_WAY = "a TU data set lists some pairs only one way"


def read(
    files: Sequence[str], open_file: Callable[[str], IO[bytes]], options: ReadOptions, report: Report
) -> Iterator[Item]:
    """Yield the graphs in order of their numbers, each with its target as metadata."""
    data_set = _DataSet(Parts(files, open_file, options, report), options, report)
    for number in data_set.numbers:
        try:
            yield data_set.record(number)
        except InputError as error:
            yield InputError(error.cause.reworded(f"graph {number}: {error.cause}"), error.source, error.line)


class _DataSet:
    """A whole data set in memory, since its files may list nodes and edges in any order."""

    def __init__(self, parts: Parts, options: ReadOptions, report: Report) -> None:
        self._parts = parts
        self._report = report
        self._notes = notes = parts.notes()
        self._options = options._replace(
            directed=options.directed or notes.directed, multigraph=options.multigraph or notes.multigraph
        )
        self._label_of_row = cache(label_of_row)

        graph_of = array("q", parts.values("graph_indicator", _graph_number))
        self._nodes: dict[int, array[int]] = {}
        for node, graph in enumerate(graph_of):
            self._nodes.setdefault(graph, array("q")).append(node)
        count = max(notes.graphs, max(self._nodes, default=0))
        self._graph_rows = {
            part: self._rows(part, count, "graphs")
            for part in ("graph_labels", "graph_attributes")
            if part in parts
        }
        is_counted = self._graph_rows or notes.graphs
        self.numbers: Sequence[int] = range(1, count + 1) if is_counted else sorted(self._nodes)

        self._node_parts = self._counting_parts("node", options.label)
        self._edge_parts = self._counting_parts("edge", options.edge_label)
        self._node_rows = self._all_rows("node", len(graph_of), self._node_parts)
        self._ends = array("q")
        self._pairs: dict[int, array[int]] = {graph: array("q") for graph in self._nodes}
        self._faults: dict[int, InputError] = {}
        self._read_pairs(graph_of)
        self._edge_rows = self._all_rows("edge", len(self._ends) // 2, self._edge_parts)

    def record(self, number: int) -> Record:
        """Return one graph, with its own rows of every part. Raises InputError if it is a bad record."""
        if number in self._faults:
            raise self._faults[number]
        nodes, indexes = self._nodes.pop(number, ()), self._pairs.pop(number, ())
        check_order(len(nodes), self._options)
        vertex_of = {node: v for v, node in enumerate(nodes)}
        ends = array("I", (vertex_of[self._ends[2 * index + side]] for index in indexes for side in (0, 1)))

        own: dict[str, Sequence[Any]] = {"A": ends, "notes": self._notes}
        own |= {part: [rows[number - 1]] for part, rows in self._graph_rows.items()}
        own |= {part: [rows[node] for node in nodes] for part, rows in self._node_rows.items()}
        own |= {part: [rows[index] for index in indexes] for part, rows in self._edge_rows.items()}

        pairs, edge_labels = zip(ends[::2], ends[1::2], strict=True), self._labels(own, self._edge_parts)
        text = record_of_pairs(len(nodes), pairs, edge_labels, self._options, self._report, _ONE_WAY)
        labels, names = self._labels(own, self._node_parts), [node + 1 for node in nodes]
        return Record(text, None, labels, names, _metadata(own), format="tu", parts=own)

    def _counting_parts(self, owner: str, option: str | Sequence[str] | None) -> list[str]:
        """Return the parts that give the labels of nodes or of edges, and give notice of what is ignored."""
        flag, parts = _FLAG_OF[owner], self._parts
        part_of = {"label": f"{owner}_labels", "attributes": f"{owner}_attributes"}
        asked = []
        for name in attribute_names(option):
            if name not in part_of:
                ways = f"{flag} auto takes its labels, and {flag} attributes its attributes"
                raise InputError(f"a TU data set has no attribute {quoted(name)}; {ways}")
            if part_of[name] not in parts:
                lack = f"a TU data set has no file NAME_{part_of[name]}.txt"
                self._report.notice(f"{lack}, so {flag} changes nothing there")
            asked.append(part_of[name])
        if option is None and (ignored := [part for part in part_of.values() if part in parts]):
            remedy = f"{flag} {'auto' if ignored[0].endswith('labels') else 'attributes'}"
            if owner == "node":
                ignoring_labels(f"TU {ignored[0].replace('_', ' ')}", remedy, self._report)
            else:
                ignoring_weights(self._report, remedy)
        return asked if any(part in parts for part in asked) else []

    def _all_rows(self, owner: str, count: int, counting: Sequence[str]) -> dict[str, Rows]:
        """Read the parts that describe nodes or edges. One that does not count may be bad."""
        rows = {}
        for part in (f"{owner}_labels", f"{owner}_attributes"):
            try:
                if part in self._parts:
                    rows[part] = self._rows(part, count, f"{owner}s")
            except InputError as error:
                if part in counting:
                    raise
                self._report.notice(f"{error}, so this file is passed over")
        return rows

    def _rows(self, part: str, count: int, things: str) -> Rows:
        noted: Rows = getattr(self._notes, part, ())
        meanings = {str(number): label for number, label in enumerate(noted)}

        def meaning(line: str) -> str | None:
            if meanings and line not in meanings:
                raise InputError(f"the notes in NAME_label_readme.txt have no label {quoted(line)}")
            return meanings.get(line, line)

        rows = list(self._parts.values(part, meaning))
        if len(rows) != count:
            raise self._parts.error(part, f"it has {len(rows)} lines for {count} {things}")
        return rows

    def _labels(self, own: Mapping[str, Rows], counting: Sequence[str]) -> Rows | None:
        if not counting:
            return None
        count = max(len(own.get(part, ())) for part in counting)
        columns = [self._texts(part, own[part]) if part in own else [None] * count for part in counting]
        return columns[0] if len(columns) == 1 else list(map(joined_label, zip(*columns, strict=True)))

    def _texts(self, part: str, rows: Rows) -> Rows:
        is_exact = getattr(self._notes, part, ())
        return rows if is_exact else list(map(self._label_of_row, rows))

    def _read_pairs(self, graph_of: Sequence[int]) -> None:
        """Read the ends of all pairs and the indexes of each graph's. A pair may not join two graphs."""
        parts, most_lines = self._parts, 2 * self._options.max_edges
        for index, (number, line) in enumerate(parts.lines("A")):
            if not (edge := _EDGE.fullmatch(line)):
                cause = f"{quoted(line)} is not a pair of node numbers"
                raise parts.error("A", LFS_CAUSE if line.startswith(LFS_POINTER) else cause, number)
            u, v = int(edge[1]) - 1, int(edge[2]) - 1
            if not (0 <= u < len(graph_of) and 0 <= v < len(graph_of)):
                cause = f"{quoted(line)} has a node outside the range 1 to {len(graph_of)}"
                raise parts.error("A", cause, number)
            if number > most_lines:
                cause = f"the data set has too many edges, over the limit of {most_lines // 2}"
                raise parts.error("A", Cause(cause, Code.TOO_MANY_EDGES), number)
            self._ends.extend((u, v))
            if graph_of[u] == graph_of[v]:
                self._pairs[graph_of[u]].append(index)
            else:
                fault = parts.error("A", f"an edge joins graphs {graph_of[u]} and {graph_of[v]}", number)
                self._faults.setdefault(graph_of[u], fault)
                self._faults.setdefault(graph_of[v], fault)


def _metadata(own: Mapping[str, Sequence[str]]) -> dict[str, object]:
    """Return a graph's target and attributes. A set for regression has its targets among the attributes."""
    values = [_number(own[part][0]) for part in ("graph_labels", "graph_attributes") if part in own]
    return dict(zip(("target", "attributes"), values, strict=False))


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
