"""TU data sets: `DS_A.txt` has the edges of all graphs, and `DS_graph_indicator.txt` each node's graph."""

from __future__ import annotations

import re
from array import array
from bisect import bisect_right
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache
from itertools import chain, pairwise, starmap, takewhile
from typing import IO, Any, TypeVar

from nlc2index.core.batch import Record
from nlc2index.core.errors import Cause, Code, InputError
from nlc2index.core.wording import quoted
from nlc2index.engine.reading.pairs import split_pairs
from nlc2index.engine.reading.rows import RowRun
from nlc2index.formats.codecs.edge_lists.tu_files import Parts, label_of_row
from nlc2index.formats.codecs.edges import check_order, ignoring_labels, ignoring_weights, natural
from nlc2index.formats.codecs.foreign import LFS_CAUSE, LFS_POINTER
from nlc2index.formats.codecs.markup.attributed import real
from nlc2index.formats.codecs.pairs import PairRecords
from nlc2index.formats.labels import attribute_names, joined_label
from nlc2index.formats.options import ReadOptions
from nlc2index.formats.records import Item
from nlc2index.formats.report import Report

Rows = Sequence[str | None]
Value = TypeVar("Value")

_EDGE = re.compile(r"([0-9]{1,18})\s*[,;\s]\s*([0-9]{1,18})")
_FLAG_OF = {"node": "--label", "edge": "--edge-label"}
_NODE_NAMES = range(1, 1 << 62)
_NONE = range(0)
_ONE_WAY = "a TU data set lists some pairs only one way"


def read(
    files: Sequence[str], open_file: Callable[[str], IO[bytes]], options: ReadOptions, report: Report
) -> Iterator[Item]:
    """Yield the graphs in order of their numbers, each with its target as metadata."""
    data_set = _DataSet(Parts(files, open_file, options, report), options, report)
    report.meter.expect(len(data_set.numbers))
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
        self._number = cache(_number)
        self._records = PairRecords(self._options, report, _ONE_WAY)

        graph_of = parts.values("graph_indicator", _graph_number)
        self._nodes = _nodes_by_graph(graph_of)
        count = max(notes.graphs, max(self._nodes, default=0))
        self._graph_rows = {
            part: self._rows(part, count, "graphs")
            for part in ("graph_labels", "graph_attributes")
            if part in parts
        }
        # A set for regression has its targets among the attributes.
        self._fields = list(zip(("target", "attributes"), self._graph_rows.values(), strict=False))
        is_counted = self._graph_rows or notes.graphs
        self.numbers: Sequence[int] = range(1, count + 1) if is_counted else sorted(self._nodes)

        self._node_parts = self._counting_parts("node", options.label)
        self._edge_parts = self._counting_parts("edge", options.edge_label)
        self._node_rows = self._all_rows("node", len(graph_of), self._node_parts)
        self._faults: dict[int, InputError] = {}
        self._ends, self._pairs = self._by_graph(_PairReader(parts, len(graph_of), options), graph_of)
        self._edge_rows = self._all_rows("edge", len(self._ends) // 2, self._edge_parts)
        if not self._edge_rows and not self._faults:
            self._warn_if_cut_short()

    def record(self, number: int) -> Record:
        """Return one graph, with its own rows of every part. Raises InputError if it is a bad record."""
        if number in self._faults:
            raise self._faults[number]
        nodes, indexes = self._nodes.pop(number, _NONE), self._pairs.pop(number, _NONE)
        check_order(len(nodes), self._options)
        own = self._own_rows(number, nodes, indexes)
        edge_labels = self._labels(own, self._edge_parts)
        text = self._records.of_ends(len(nodes), own["A"], edge_labels)
        labels, names = self._labels(own, self._node_parts), list(_picked(_NODE_NAMES, nodes))
        metadata = {field: self._number(rows[number - 1]) for field, rows in self._fields}
        return Record(text, None, labels, names, metadata, None, None, "tu", own)

    def _own_rows(self, number: int, nodes: Sequence[int], indexes: Sequence[int]) -> dict[str, Any]:
        """Return a graph's rows of every part, given its nodes and the indexes of its pairs."""
        if isinstance(indexes, range):
            ends = self._ends[2 * indexes.start : 2 * indexes.stop]
        else:
            ends = array("I", (self._ends[2 * index + side] for index in indexes for side in (0, 1)))
        own: dict[str, Any] = {"A": ends, "notes": self._notes}
        for part, rows in self._graph_rows.items():
            own[part] = [rows[number - 1]]
        for part, rows in self._node_rows.items():
            own[part] = _picked(rows, nodes)
        for part, rows in self._edge_rows.items():
            own[part] = _picked(rows, indexes)
        return own

    def _warn_if_cut_short(self) -> None:
        """Warn if the graphs without edges are several and all at the end, as when `DS_A.txt` is cut short.

        Such graphs would pass for duplicates of each other. Only a file with a row for each edge could
        confirm the number of edges. Graphs of one vertex prove nothing, and are left out.
        """
        last_first = (number for number in reversed(self.numbers) if len(self._nodes.get(number, ())) > 1)
        edgeless = list(takewhile(lambda number: not self._pairs[number], last_first))
        if len(edgeless) > 1 and all(self._pairs[number] for number in last_first):
            cause = f"no graph from number {edgeless[-1]} on has an edge, so this file may be cut short"
            self._report.notice(str(self._parts.error("A", cause)))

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

        rows = self._parts.values(part, meaning)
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

    def _by_graph(
        self, pairs: _PairReader, graph_of: Sequence[int]
    ) -> tuple[array[int], dict[int, Sequence[int]]]:
        """Return the ends of all pairs, numbered within their graphs, and the indexes of each graph's pairs.

        A pair may not join two graphs.
        """
        starts = [nodes.start for nodes in self._nodes.values() if isinstance(nodes, range)]
        if starts and (found := split_pairs(pairs.firsts, pairs.seconds, [*starts, len(graph_of)])):
            return found[0], dict(zip(self._nodes, starmap(range, pairwise(found[1])), strict=True))

        vertex_of = array("I", [0]) * len(graph_of)
        for nodes in self._nodes.values():
            for vertex, node in enumerate(nodes):
                vertex_of[node] = vertex
        ends, indexes = array("I"), {graph: array("q") for graph in self._nodes}
        for index, (u, v, line) in enumerate(zip(pairs.firsts, pairs.seconds, pairs.lines(), strict=True)):
            ends.extend((vertex_of[u], vertex_of[v]))
            if graph_of[u] == graph_of[v]:
                indexes[graph_of[u]].append(index)
            else:
                fault = self._parts.error("A", f"an edge joins graphs {graph_of[u]} and {graph_of[v]}", line)
                self._faults.setdefault(graph_of[u], fault)
                self._faults.setdefault(graph_of[v], fault)
        return ends, dict(indexes)


class _PairReader:
    """Reads the pairs of nodes in `DS_A.txt`, and numbers the nodes from 0."""

    def __init__(self, parts: Parts, node_count: int, options: ReadOptions) -> None:
        self._parts = parts
        self._node_count = node_count
        self._most_lines = 2 * options.max_edges
        self._lines: list[range] = []
        self.firsts, self.seconds = array("I"), array("I")
        for number, line in parts.lines("A", self._add_run):
            self._add(number, line)

    def lines(self) -> Iterator[int]:
        """Yield the line of each pair."""
        return chain.from_iterable(self._lines)

    def _add(self, number: int, line: str) -> None:
        parts = self._parts
        if not (edge := _EDGE.fullmatch(line)):
            cause = f"{quoted(line)} is not a pair of node numbers"
            raise parts.error("A", LFS_CAUSE if line.startswith(LFS_POINTER) else cause, number)
        u, v = int(edge[1]) - 1, int(edge[2]) - 1
        if not (0 <= u < self._node_count and 0 <= v < self._node_count):
            cause = f"{quoted(line)} has a node outside the range 1 to {self._node_count}"
            raise parts.error("A", cause, number)
        if number > self._most_lines:
            cause = f"the data set has too many edges, over the limit of {self._most_lines // 2}"
            raise parts.error("A", Cause(cause, Code.TOO_MANY_EDGES), number)
        self.firsts.append(u)
        self.seconds.append(v)
        self._note_lines(number, number + 1)

    def _add_run(self, run: RowRun) -> bool:
        """Add the lines straight after the last one, or return False if they must be read one by one."""
        if run.width != 2 or run.line + run.size - 1 > self._most_lines:
            return False
        if (pairs := run.vertices(0, self._node_count)) is None:
            return False
        self.firsts.extend(pairs[0])
        self.seconds.extend(pairs[1])
        self._note_lines(run.line, run.line + run.size)
        return True

    def _note_lines(self, start: int, stop: int) -> None:
        if self._lines and self._lines[-1].stop == start:
            start = self._lines.pop().start
        self._lines.append(range(start, stop))


def _nodes_by_graph(graph_of: list[int]) -> dict[int, Sequence[int]]:
    """Return the nodes of each graph. If the graphs come in order, as they usually do, each gets a range."""
    if graph_of != sorted(graph_of):
        listed: dict[int, array[int]] = {}
        for node, graph in enumerate(graph_of):
            listed.setdefault(graph, array("q")).append(node)
        return dict(listed)
    nodes: dict[int, Sequence[int]] = {}
    start = 0
    while start < len(graph_of):
        end = bisect_right(graph_of, graph_of[start], start)
        nodes[graph_of[start]] = range(start, end)
        start = end
    return nodes


def _picked(values: Sequence[Value], indexes: Sequence[int]) -> Sequence[Value]:
    if isinstance(indexes, range):
        return values[indexes.start : indexes.stop]
    return [values[index] for index in indexes]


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
