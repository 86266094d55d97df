"""The graph that every layer shares."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cached_property

Labels = Sequence[str | None]
"""The label of each vertex, as text; None where a vertex has none."""


def members(vertices: int) -> Iterator[int]:
    """The vertices of a bitmask, in ascending order."""
    digits = bin(vertices)[:1:-1]
    vertex = digits.find("1")
    while vertex >= 0:
        yield vertex
        vertex = digits.find("1", vertex + 1)


def lowest(vertices: int) -> int:
    """The least vertex of a bitmask that is not empty."""
    return (vertices & -vertices).bit_length() - 1


def mask_of(vertices: Iterable[int]) -> int:
    """The bitmask that holds these vertices."""
    mask = 0
    for vertex in vertices:
        mask |= 1 << vertex
    return mask


class Graph:
    """An undirected graph on the vertices 0 to n - 1, never changed once built.

    The edges have two views, each derived on first use from the one the graph was built with.
    `neighbours` takes O(n + m) memory. `rows`, a bitmask a vertex, takes up to n² bits and makes set
    operations fast. Loops are in neither view. `names` are the user's names for the vertices.
    """

    def __init__(
        self,
        n: int,
        edges: Iterable[tuple[int, int]] = (),
        *,
        loops: Iterable[int] = (),
        labels: Labels | None = None,
        names: Sequence[Hashable] | None = None,
    ) -> None:
        """An edge given twice is one edge, and an edge (v, v) is a loop."""
        self.n = n
        self.labels = labels
        self.names: Sequence[Hashable] = range(n) if names is None else names
        looped = set(loops)
        ends: dict[int, set[int]] = {}
        for u, v in edges:
            if u == v:
                looped.add(u)
            else:
                ends.setdefault(u, set()).add(v)
                ends.setdefault(v, set()).add(u)
        self.loops = frozenset(looped)
        self._ends: dict[int, set[int]] | None = ends

    @classmethod
    def from_rows(
        cls,
        rows: Sequence[int],
        *,
        loops: Iterable[int] = (),
        labels: Labels | None = None,
        names: Sequence[Hashable] | None = None,
    ) -> Graph:
        """The graph of a symmetric bit matrix whose diagonal is empty."""
        graph = cls(len(rows), loops=loops, labels=labels, names=names)
        graph._ends = None
        graph.rows = rows
        return graph

    @cached_property
    def neighbours(self) -> Sequence[Sequence[int]]:
        """Each vertex's neighbours, in ascending order."""
        if self._ends is None:
            return [list(members(row)) for row in self.rows]
        return [sorted(self._ends[v]) if v in self._ends else () for v in range(self.n)]

    @cached_property
    def rows(self) -> Sequence[int]:
        """Each vertex's neighbours, as a bitmask."""
        return [mask_of(around) for around in self.neighbours]

    @cached_property
    def degrees(self) -> Sequence[int]:
        """Each vertex's number of neighbours. A loop adds nothing."""
        if self._ends is None:
            return [row.bit_count() for row in self.rows]
        return [len(around) for around in self.neighbours]

    @property
    def m(self) -> int:
        """The number of edges, loops left out."""
        return sum(self.degrees) // 2

    def edges(self) -> Iterator[tuple[int, int]]:
        """Each edge once, as (u, v) with u < v, ordered by v and then u. Loops are left out."""
        for v, around in enumerate(self.neighbours):
            for u in around:
                if u > v:
                    break
                yield u, v

    def induced(self, vertex_at: Sequence[int]) -> Graph:
        """The subgraph on these vertices, numbered in the order given, with their loops, labels and names."""
        loops = [position for position, v in enumerate(vertex_at) if v in self.loops]
        labels = None if self.labels is None else [self.labels[v] for v in vertex_at]
        names = [self.names[v] for v in vertex_at]
        if self._ends is None:
            return Graph.from_rows(
                induced_rows(self.rows, vertex_at), loops=loops, labels=labels, names=names
            )
        position_of = {v: position for position, v in enumerate(vertex_at)}
        edges = (
            (position, position_of[u])
            for position, v in enumerate(vertex_at)
            for u in self.neighbours[v]
            if u < v and u in position_of
        )
        return Graph(len(vertex_at), edges, loops=loops, labels=labels, names=names)


def induced_rows(rows: Sequence[int], vertex_at: Sequence[int]) -> list[int]:
    """The bit matrix of the subgraph on these vertices, numbered in the order given."""
    n = len(rows)
    # With the chosen rows laid end to end as digits, a column is one slice, and by symmetry it is a row.
    digits = "".join(format(rows[v], f"0{n}b") for v in reversed(vertex_at))
    return [int(digits[n - 1 - v :: n], 2) for v in vertex_at]
