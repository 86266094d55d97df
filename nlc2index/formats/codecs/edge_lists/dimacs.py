"""DIMACS and PACE: a line `p NAME n m`, then edges as `e u v` or as `u v`, on the vertices 1 to n.

A line `a u v` is an arc. Many files list each edge twice, so only repeated arcs count as parallel ones.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence

from nlc2index.core.batch import Record
from nlc2index.core.errors import InputError
from nlc2index.core.graph import Graph
from nlc2index.core.wording import quoted
from nlc2index.engine.reading.rows import RowRun, RowScanner
from nlc2index.formats.codecs.edges import (
    check_order,
    ignoring_labels,
    ignoring_weights,
    natural,
    wants_own_edge_labels,
    wants_own_labels,
)
from nlc2index.formats.codecs.listed_edges import ListedEdges
from nlc2index.formats.codecs.runs import Lines
from nlc2index.formats.io.text import Text
from nlc2index.formats.records import Item
from nlc2index.formats.report import REPEATED_EDGES, SIMPLIFIED

PROBLEM_LINE = re.compile(r"p\s+(?:[a-z][\w-]+\s+)?\d+\s+\d+[\d\s;]*", re.IGNORECASE)

_COMMENTS = ("c", "#", "%", "\x1a")
_DRAWING = ("d", "v", "x")  # the specification's lines for geometry and parameters
_NOT_GRAPHS = {"cnf": "a formula", "wcnf": "a formula", "sat": "a formula", "hs": "a hypergraph"}
_NO_COINCIDENCE = 20  # A file of this many edges or more is unlikely to be cut at exactly half.
_LABEL = re.compile(r"0|[1-9][0-9]*")
_WEIGHT = re.compile(r"-?[0-9]+(?:\.[0-9]+)?")


def read(text: Text) -> Iterator[Item]:
    """Yield one graph for each `p` line. Lines above the first are taken as a title."""
    graph: _Graph | None = None
    started = titled = False
    lines, scanner = Lines(text), RowScanner(" ", forbidden='";')
    for number, line in lines:
        fields = line.lower().rstrip("; \t").split(None, 6)
        if not fields or fields[0].startswith(_COMMENTS):
            continue
        try:
            if fields[0] == "p":
                if graph is not None:
                    yield graph.finish()
                graph, started = None, True
                graph = _Graph(text, fields, number)
            elif graph is not None:
                graph.read(fields, line)
                is_edge = fields[0] in ("e", "a") or fields[0].isdigit()
                if is_edge and (run := lines.run_after(number, scanner)) and graph.add_run(run, fields[0]):
                    lines.skip(run)
            elif not started and not (len(fields) > 1 and all(map(str.isdigit, fields[1:]))):
                titled = True
            elif not started:
                started = True
                raise InputError(f"{quoted(line)} comes before any line `p edge VERTICES EDGES`")
        except InputError as error:
            graph = None
            yield InputError(error.cause, line=number)
    if graph is not None:
        yield graph.finish()
    elif titled and not started:
        raise InputError("there is no line `p edge VERTICES EDGES`", line=1)


def losses(graph: Graph) -> Iterator[str]:
    """Name the labels that are not numbers, which other programs expect."""
    if not _all_match(_LABEL, graph.labels or ()):
        yield "vertex labels"
    if graph.has_edge_labels and not _all_match(_WEIGHT, (label for _, _, label in graph.connections())):
        yield "edge labels"


def write(graph: Graph, number: int, metadata: Mapping[str, object]) -> Iterator[str]:
    """Yield the lines of one graph. Parallel edges are written as arcs both ways, for only those add up."""
    links = list(graph.connections())
    as_arcs = graph.directed or graph.has_parallel_edges
    if as_arcs and not graph.directed:
        links += [(v, u, label) for u, v, label in links if u != v]
    problem, kind = ("sp", "a") if as_arcs else ("edge", "e")
    yield f"p {problem} {graph.n} {len(links)}"
    yield from (f"n {v} {label}" for v, label in enumerate(graph.labels or (), 1) if label is not None)
    yield from (f"{kind} {u + 1} {v + 1} {label or ''}".rstrip() for u, v, label in links)


def _all_start_with(run: RowRun, letter: str) -> bool:
    if (b"\n" + run.text).count(f"\n{letter} ".encode()) == run.size:
        return True
    return run.column_text(0).lower() == f"{letter}\n".encode() * run.size


def _all_match(pattern: re.Pattern[str], labels: Iterable[str | None]) -> bool:
    return all(label is None or pattern.fullmatch(label) for label in labels)


class _Graph:
    def __init__(self, text: Text, fields: Sequence[str], line: int) -> None:
        self._text = text
        self._line = line
        self._problem = fields[1] if len(fields) > 1 and not fields[1].isdigit() else ""
        if self._problem in _NOT_GRAPHS:
            raise InputError(f"`p {self._problem}` starts {_NOT_GRAPHS[self._problem]}, not a graph")
        sizes = [natural(field, "a count") for field in fields[2 if self._problem else 1 :]]
        if self._problem == "ocr" and len(sizes) > 2:  # the two sides of a bipartite graph are counted apart
            sizes[:2] = [sizes[0] + sizes[1]]
        if len(sizes) < 2:
            raise InputError("a `p` line needs the numbers of vertices and edges")
        self._n, self._m = sizes[:2]
        check_order(self._n, text.options)
        self._wants_labels = wants_own_labels(text.options, "DIMACS")
        self._edges = ListedEdges(text.options)
        self._labels: dict[int, str] = {}
        self._wants_edge_labels = wants_own_edge_labels(text.options, "DIMACS")

    def read(self, fields: Sequence[str], text: str) -> None:
        kind = fields[0]
        if kind == "n" and len(fields) > 2:
            v, label = self._vertex(fields[1]), text.rstrip("; \t").split(None, 2)[2].strip()
            if self._labels.setdefault(v, label) != label and self._wants_labels:
                raise InputError(f"vertex {v + 1} has a second label")
        elif kind in ("e", "a") or kind.isdigit():
            ends = fields if kind.isdigit() else fields[1:]
            if len(ends) < 2 and not (
                self._problem == "ocr" and ends
            ):  # it may list an order of the vertices
                raise InputError(f"{quoted(text)} lacks an end of its edge")
            if len(ends) > 1:
                self._add_edge(ends, text, is_arc=kind == "a")
        elif kind not in _DRAWING:
            raise InputError(f"{quoted(text)} is not a line of DIMACS or PACE")

    def add_run(self, run: RowRun, kind: str) -> bool:
        """Add lines that all start as the last one did, or return False if they must be read one by one."""
        has_letter, is_arc = not kind.isdigit(), kind == "a"
        has_weights = run.width > has_letter + 2
        directed = is_arc or self._text.options.directed
        if has_weights and self._wants_edge_labels:
            return False
        if has_letter and not _all_start_with(run, kind):
            return False
        pairs = run.vertices(int(has_letter), self._n)
        if pairs is None or not self._edges.can_list(run.size, directed=directed, counts=is_arc):
            return False
        if has_weights:
            ignoring_weights(self._text.report, "--edge-label auto")
        self._edges.add_pairs(pairs, directed=directed, counts=is_arc)
        return True

    def finish(self) -> Record | InputError:
        edges, report = self._edges, self._text.report
        if self._m not in (edges.listed, len(edges)):
            mismatch = f"the `p` line declares {self._m} edges, but {edges.listed} are listed"
            if self._m != 2 * edges.listed or edges.repeats or edges.listed < _NO_COINCIDENCE:
                return InputError(mismatch, line=self._line)
            self._text.notice(f"{mismatch}; it is taken to count each from both ends", self._line)
        report.count(SIMPLIFIED, edges.simplified)
        report.count(REPEATED_EDGES, edges.repeats)
        names = range(1, self._n + 1)
        return Record(edges.record(self._n), self._line, self._counted_labels(), names, format="dimacs")

    def _add_edge(self, ends: Sequence[str], text: str, is_arc: bool) -> None:
        """Add an edge or an arc. Whatever follows its two ends is its label."""
        label = None
        if len(ends) > 2 and self._wants_edge_labels:
            words = text.rstrip("; \t").split()
            label = " ".join(words[2 if words[0].isdigit() else 3 :])
        elif len(ends) > 2:
            ignoring_weights(self._text.report, "--edge-label auto")
        directed = is_arc or self._text.options.directed
        self._edges.add(self._vertex(ends[0]), self._vertex(ends[1]), label, directed=directed, counts=is_arc)

    def _counted_labels(self) -> list[str | None] | None:
        if not self._labels:
            return None
        if not self._wants_labels:
            ignoring_labels("the weights or colours on DIMACS `n` lines", "--label auto", self._text.report)
            return None
        if len(self._labels) < self._n:
            self._text.report.notice(
                "only some vertices have a DIMACS `n` line; the others have no label here, "
                "while bliss gives them the colour 0"
            )
        return [self._labels.get(v) for v in range(self._n)]

    def _vertex(self, field: str) -> int:
        v = natural(field, "a vertex number")
        if not 1 <= v <= self._n:
            raise InputError(f"vertex {v} is outside the range 1 to {self._n} of the `p` line")
        return v - 1
