"""Builds graphs whose vertices are given by name."""

from __future__ import annotations

from collections.abc import Iterator

from nlc2index.core.batch import Record
from nlc2index.core.graph6 import MOST_VERTICES
from nlc2index.engine.reading.rows import Numbering, RowRun
from nlc2index.formats.codecs.edges import check_order, ignoring_directions
from nlc2index.formats.codecs.listed_edges import ListedEdges
from nlc2index.formats.io.text import Text
from nlc2index.formats.report import REPEATED_EDGES, SIMPLIFIED


class NamedGraph:
    """A graph whose vertices are numbered as their names turn up. It remembers its pairs as listed."""

    def __init__(self, text: Text, line: int, counts_repeats: bool | None = None) -> None:
        self.text = text
        self.line = line
        self.edges = ListedEdges(text.options, counts_repeats=counts_repeats)
        self.number_of: dict[str, int] | Numbering = {}
        self.firsts, self.seconds = self.edges.firsts, self.edges.seconds

    def add_vertex(self, name: str) -> int:
        """Return the number of the vertex, which is added if it is new."""
        number = self.number_of.setdefault(name, len(self.number_of))
        if number >= self.text.options.max_vertices:
            check_order(number + 1, self.text.options)
        return number

    def add(self, first: str, second: str, label: str | None = None, *, directed: bool = False) -> None:
        """Add an edge, or an arc from the first vertex to the second."""
        u, v = self.add_vertex(first), self.add_vertex(second)
        self.edges.add(u, v, label, directed=directed)

    def add_run(self, run: RowRun, columns: tuple[int, int], *, numbered: bool, directed: bool) -> bool:
        """Add the pair in these columns of each row, or return False if the rows must be added one by one."""
        most_vertices = min(self.text.options.max_vertices, MOST_VERTICES)
        if len(self.number_of) + 2 * run.size > most_vertices:
            return False
        if not self.edges.can_list(run.size, directed=directed):
            return False
        if isinstance(self.number_of, dict):
            self.number_of = Numbering(self.edges.kernel, self.number_of)
        if (pairs := self.number_of.pairs(run, columns, numbered)) is None:
            return False
        self.edges.add_pairs(pairs, directed=directed)
        return True

    def pairs(self, start: int = 0, end: int | None = None) -> Iterator[tuple[int, int]]:
        """Yield the pairs in the order in which they were listed, repeats included."""
        return zip(self.firsts[start:end], self.seconds[start:end], strict=True)

    def hint_at_directions(self, hint: str | None = None) -> None:
        """Warn that pairs which were read as edges may be arcs, given a hint or pairs that suggest it."""
        options = self.text.options
        if options.directed or options.simplify or not (hint or self.edges.repeats):
            return
        census = self.edges.census()
        if census.one_way and (hint or census.both_ways):
            ignoring_directions(
                hint or "some pairs are listed both ways, and others one way", self.text.report
            )

    def record(self) -> Record:
        """Return the graph's record, and count what was merged or simplified.

        The graph cannot be used afterwards, so that a large one leaves its memory to the engine.
        """
        self.text.report.count(REPEATED_EDGES, self.edges.repeats)
        self.text.report.count(SIMPLIFIED, self.edges.simplified)
        if self.text.options.label:
            self.text.report.notice("an edge list holds no vertex labels, so --label changes nothing there")
        names = list(self.number_of)
        text = self.edges.record(len(names))
        del self.edges, self.number_of, self.firsts, self.seconds
        return Record(text, self.line, names=names, format="edgelist")
