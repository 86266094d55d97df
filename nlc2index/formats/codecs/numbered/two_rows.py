"""An `edge_index` as `numpy.savetxt` writes it: one row of the edges' first ends, and one of their second."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import islice

from nlc2index.core.errors import InputError
from nlc2index.core.wording import quoted
from nlc2index.formats.codecs.cells import whole_number
from nlc2index.formats.codecs.edge_lists.named_graphs import NamedGraph
from nlc2index.formats.codecs.numbered.lines import content_lines
from nlc2index.formats.io.text import Text
from nlc2index.formats.records import Item

_WORD = re.compile(r"[^\s,;]+")
_WIDEST_EDGE = 4  # An edge with a weight and a time has this many columns.
_MOST_TESTED = 1000


def read(text: Text) -> Iterator[Item]:
    """Yield the one graph of the text."""
    lines = list(islice(content_lines(text), 3))
    rows = [_vertices(line, number) for number, line in lines]
    if len(rows) != 2 or len(rows[0]) != len(rows[1]):
        raise InputError("an edge_index has two rows of the same length", line=1)
    graph = NamedGraph(text, lines[0][0])
    for u, v in zip(*rows, strict=True):
        graph.add(u, v, directed=text.options.directed)
    graph.hint_at_directions()
    yield graph.record()._replace(format="edge_index")


def matches(lines: Sequence[str]) -> bool:
    """Return False, or raise InputError if the text may be an edge_index. Two rows never prove that it is."""
    if len(lines) != 2:
        return False
    try:
        firsts, seconds = (_vertices(line, 1, _MOST_TESTED) for line in lines)
    except InputError:
        return False
    width = len(firsts)
    if width < 3 or width != len(seconds) or firsts[:2] == seconds[:2]:
        return False
    cause = (
        "the two rows may be an edge_index, with one edge in each column; --format edge_index reads them so"
    )
    if width > _WIDEST_EDGE:
        raise InputError(cause, line=1)
    vertices = set(map(int, firsts + seconds))
    has_loop = any(u == v for u, v in zip(firsts, seconds, strict=True))
    if vertices == set(range(len(vertices))) and not has_loop:
        raise InputError(f"{cause}, and --columns 1,2 reads one edge in each row", line=1)
    return False


def _vertices(line: str, place: int, most: int | None = None) -> list[str]:
    vertices = []
    for word in islice(_WORD.finditer(line), most):
        if (number := whole_number(word[0])) is None or number < 0:
            raise InputError(f"{quoted(word[0])} is not the number of a vertex", line=place)
        vertices.append(str(number))
    return vertices
