"""DIMACS and PACE: a line `p NAME n m`, then edges as `e u v` or as `u v`, on the vertices 1 to n."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence

from nlc2index.core.batch import Record
from nlc2index.core.errors import Code, InputError
from nlc2index.core.graph import Graph
from nlc2index.core.wording import quoted
from nlc2index.formats.codecs.edges import (
    EdgeSet,
    check_order,
    edges_and_loops,
    ignoring_labels,
    ignoring_weights,
    natural,
    refuse_or_simplify,
    wants_own_labels,
)
from nlc2index.formats.io.text import Text
from nlc2index.formats.records import Item
from nlc2index.formats.report import REPEATED_EDGES

PROBLEM_LINE = re.compile(r"p\s+(?:[a-z][\w-]+\s+)?\d+\s+\d+[\d\s;]*", re.IGNORECASE)

_COMMENTS = ("c", "#", "%", "\x1a")
_DRAWING = ("d", "v", "x")  # the specification's lines for geometry and parameters
_NOT_GRAPHS = {"cnf": "a formula", "wcnf": "a formula", "sat": "a formula", "hs": "a hypergraph"}
_NO_COINCIDENCE = 20  # A file of this many edges or more is unlikely to be cut at exactly half.
_LABEL = re.compile(r"0|[1-9][0-9]*")


def read(text: Text) -> Iterator[Item]:
    """Yield one graph for each `p` line. Lines above the first are taken as a title."""
    graph: _Graph | None = None
    started = titled = False
    for number, line in text.lines():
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
                graph.read(fields, line, number)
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


def holds_labels(labels: Sequence[str | None]) -> bool:
    """Return whether `n` lines can hold these labels: other programs expect numbers there."""
    return all(label is None or _LABEL.fullmatch(label) for label in labels)


def write(graph: Graph, number: int, metadata: Mapping[str, object]) -> Iterator[str]:
    """Yield the lines of one graph."""
    yield f"p edge {graph.n} {graph.m + len(graph.loops)}"
    yield from (f"n {v} {label}" for v, label in enumerate(graph.labels or (), 1) if label is not None)
    yield from (f"e {u + 1} {v + 1}" for u, v in edges_and_loops(graph))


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
        self._edges = EdgeSet(text.options)
        self._labels: dict[int, str] = {}
        self._directed: InputError | None = None

    def read(self, fields: Sequence[str], text: str, line: int) -> None:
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
                self._edges.add(self._vertex(ends[0]), self._vertex(ends[1]))
            if len(ends) > 2:
                ignoring_weights(self._text.report)
            if kind == "a" and self._directed is None:
                self._directed = InputError(
                    "directed graph: an `a` line is an arc", line=line, code=Code.DIRECTED
                )
        elif kind not in _DRAWING:
            raise InputError(f"{quoted(text)} is not a line of DIMACS or PACE")

    def finish(self) -> Record | InputError:
        edges, report = self._edges, self._text.report
        if self._m not in (edges.listed, len(edges)):
            mismatch = f"the `p` line declares {self._m} edges, but {edges.listed} are listed"
            if self._m != 2 * edges.listed or edges.repeats or edges.listed < _NO_COINCIDENCE:
                return InputError(mismatch, line=self._line)
            self._text.notice(f"{mismatch}; it is taken to count each from both ends", self._line)
        try:
            refuse_or_simplify(self._directed, self._text.options, report)
        except InputError as error:
            return error
        report.count(REPEATED_EDGES, edges.repeats)
        labels = None
        if self._labels and self._wants_labels:
            labels = [self._labels.get(v) for v in range(self._n)]
        elif self._labels:
            ignoring_labels("the weights or colours on DIMACS `n` lines", "--label auto", report)
        return Record(edges.record(self._n), self._line, labels, range(1, self._n + 1))

    def _vertex(self, field: str) -> int:
        v = natural(field, "a vertex number")
        if not 1 <= v <= self._n:
            raise InputError(f"vertex {v} is outside the range 1 to {self._n} of the `p` line")
        return v - 1
