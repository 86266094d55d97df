"""The text of DGCNN's and GIN's data sets.

The first line counts the graphs. Each graph is a line `n target`, and then one line for each vertex: its
label, its degree, its neighbours counted from 0, and perhaps further attributes, which are ignored.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from nlc2index.core.batch import Record
from nlc2index.core.errors import InputError
from nlc2index.core.wording import quoted
from nlc2index.formats.codecs.edges import EdgeSet, check_order, natural
from nlc2index.formats.codecs.numbered.lines import content_lines, refuse_further_lines, vertex_labels
from nlc2index.formats.io.text import Text
from nlc2index.formats.records import Item


def read(text: Text) -> Iterator[Item]:
    """Yield the graphs of the text."""
    lines = content_lines(text)
    start, opening = next(lines, (1, "0"))
    count = natural(opening, "a number of graphs")
    for _ in range(count):
        if (found := next(lines, None)) is None:
            raise InputError(f"the file ends before its {count} graphs do", line=start)
        yield _record(*found, lines, text)
    refuse_further_lines(lines, "graphs")


def matches(lines: Sequence[str]) -> bool:
    """Return whether these first lines are a count, and then graphs whose vertices state their degrees."""
    if len(lines) < 4 or not lines[0].isdecimal():
        return False
    n = missing = edges = 0
    try:
        for line in lines[1:]:
            if missing:
                edges += len(_vertex(line, n)[1])
                missing -= 1
            else:
                n = missing = _opening(line)[0]
    except InputError:
        return False
    return edges > 1


def _opening(line: str) -> tuple[int, str]:
    words = line.split()
    if len(words) != 2:
        raise InputError(f"{quoted(line)} is not a graph's number of vertices and its target")
    return natural(words[0], "a number of vertices"), words[1]


def _vertex(line: str, n: int) -> tuple[str, list[int], bool]:
    """Return a vertex's label and neighbours, and whether it has further attributes."""
    label, *words = line.split()
    degree = natural(words[0] if words else "", "a degree")
    neighbours = [natural(word, "a vertex") for word in words[1 : degree + 1]]
    if len(neighbours) < degree or any(u >= n for u in neighbours):
        raise InputError(f"the line does not list {degree} neighbours among the {n} vertices")
    return label, neighbours, len(words) > degree + 1


def _record(start: int, opening: str, lines: Iterator[tuple[int, str]], text: Text) -> Record:
    place, labels, edges = start, [], EdgeSet(text.options, counts_repeats=False)
    try:
        n, target = _opening(opening)
        check_order(n, text.options)
        for v in range(n):
            if (found := next(lines, None)) is None:
                raise InputError(f"the file ends before the {n} vertices of its last graph do")
            place, line = found
            label, neighbours, has_attributes = _vertex(line, n)
            labels.append(label)
            for u in neighbours:
                edges.add(v, u, directed=text.options.directed)
            if has_attributes:
                text.report.notice("the attributes after each vertex's neighbours are ignored")
    except InputError as error:
        raise InputError(error.cause, line=place) from None
    counted_labels = vertex_labels(labels, "vertex labels", text)
    return Record(edges.record(n), start, counted_labels, metadata={"target": target}, format="dgcnn")
