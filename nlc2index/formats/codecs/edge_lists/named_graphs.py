"""Builds graphs whose vertices are given by name."""

from __future__ import annotations

from array import array
from collections.abc import Iterator

from nlc2index.core.batch import Record
from nlc2index.formats.codecs.edges import EdgeSet, check_order, ignoring_directions
from nlc2index.formats.io.text import Text
from nlc2index.formats.report import REPEATED_EDGES, SIMPLIFIED


class NamedGraph:
    """A graph whose vertices are numbered as their names turn up. It remembers its pairs as listed."""

    def __init__(self, text: Text, line: int, counts_repeats: bool | None = None) -> None:
        self.text = text
        self.line = line
        self.edges = EdgeSet(text.options, counts_repeats=counts_repeats)
        self.number_of: dict[str, int] = {}
        self.firsts = array("I")
        self.seconds = array("I")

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
        if len(self.firsts) <= 2 * self.text.options.max_edges:  # Endless repeats must not fill the memory.
            self.firsts.append(u)
            self.seconds.append(v)

    def pairs(self, start: int = 0, end: int | None = None) -> Iterator[tuple[int, int]]:
        """Yield the pairs in the order in which they were listed, repeats included."""
        return zip(self.firsts[start:end], self.seconds[start:end], strict=True)

    def hint_at_directions(self, hint: str | None = None) -> None:
        """Warn that pairs which were read as edges may be arcs, given a hint or pairs that suggest it."""
        options = self.text.options
        if options.directed or options.simplify or not (hint or self.edges.repeats):
            return
        upwards, downwards = self._pairs_each_way()
        if upwards != downwards and (hint or not upwards.isdisjoint(downwards)):
            ignoring_directions(
                hint or "some pairs are listed both ways, and others one way", self.text.report
            )

    def record(self) -> Record:
        """Return the graph's record, and count what was merged or simplified.

        The graph is empty afterwards, so that a large one leaves its memory to the engine.
        """
        self.text.report.count(REPEATED_EDGES, self.edges.repeats)
        self.text.report.count(SIMPLIFIED, self.edges.simplified)
        if self.text.options.label:
            self.text.report.notice("an edge list holds no vertex labels, so --label changes nothing there")
        names = list(self.number_of)
        text = self.edges.record(len(names))
        self.edges, self.number_of = EdgeSet(self.text.options), {}
        return Record(text, self.line, names=names, format="edgelist")

    def _pairs_each_way(self) -> tuple[set[int], set[int]]:
        """Return the pairs that are listed from low to high, and those from high to low, in one code."""
        upwards = {u << 32 | v for u, v in self.pairs() if u < v}
        downwards = {v << 32 | u for u, v in self.pairs() if u > v}
        return upwards, downwards
