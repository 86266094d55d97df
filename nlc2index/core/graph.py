"""The graph that every layer shares.

A *rich* graph is one that has a direction, an edge label or a parallel edge somewhere. All three are
described in one way: each ordered pair of vertices has a *bundle*, which lists the labels of the arcs from
the first vertex to the second. An edge is two opposite arcs, and a loop is one arc.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property

Labels = Sequence[str | None]
"""The label of each vertex, as text, with None where a vertex has none."""

Arc = tuple[int, int, str | None]
"""An arc from one vertex to another, or an edge between them, with its label or None."""

Bundle = tuple[str | None, ...]
"""The labels of all the arcs from one vertex to another, in the order that `bundle_of` gives them."""

NO_ARC: Bundle = ()
PLAIN_ARC: Bundle = (None,)
"""The bundle of one arc that has no label. A simple graph has no other but `NO_ARC`."""


def bundle_of(labels: Iterable[str | None]) -> Bundle:
    """Sort the labels of parallel arcs, so that bundles of the same arcs are equal."""
    return tuple(sorted(labels, key=lambda label: (label is not None, label)))


def members(vertices: int) -> Iterator[int]:
    """Yield the vertices of a bitmask, in ascending order."""
    digits = bin(vertices)[:1:-1]
    vertex = digits.find("1")
    while vertex >= 0:
        yield vertex
        vertex = digits.find("1", vertex + 1)


def lowest(vertices: int) -> int:
    """Return the least vertex of a bitmask that is not empty."""
    return (vertices & -vertices).bit_length() - 1


def mask_of(vertices: Iterable[int]) -> int:
    """Return the bitmask that holds these vertices."""
    mask = 0
    for vertex in vertices:
        mask |= 1 << vertex
    return mask


class Graph:
    """A graph on the vertices 0 to n - 1, whose edges never change once it is built.

    `neighbours`, `rows`, `edges` and `loops` describe the underlying simple graph: they say only whether
    two vertices have any arc between them. `neighbours` takes O(n + m) memory. `rows` takes up to n² bits,
    and makes set operations fast. Each is derived on first use from the one that the graph was built with.

    A rich graph also has `bundles`. Code that must not lose a direction, a label or a parallel edge reads
    `connections`, which suits every graph. `names` are the user's names for the vertices.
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
        """Build a graph that is not rich. An edge given twice is one edge, and an edge (v, v) is a loop."""
        self.n = n
        self.labels = labels
        self.names: Sequence[Hashable] = range(n) if names is None else names
        self.bundles: Mapping[tuple[int, int], Bundle] | None = None
        """The bundle of each ordered pair that has an arc, loops included. None unless the graph is rich."""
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
        """Build the graph of a symmetric bit matrix whose diagonal is empty."""
        graph = cls(len(rows), loops=loops, labels=labels, names=names)
        graph._ends = None
        graph.rows = rows
        return graph

    @classmethod
    def from_arcs(
        cls,
        n: int,
        arcs: Iterable[Arc] = (),
        edges: Iterable[Arc] = (),
        *,
        labels: Labels | None = None,
        names: Sequence[Hashable] | None = None,
    ) -> Graph:
        """Build any graph from its arcs and its edges. One that is given twice counts twice."""
        listed: dict[tuple[int, int], list[str | None]] = {}
        for u, v, label in arcs:
            listed.setdefault((u, v), []).append(label)
        for u, v, label in edges:
            listed.setdefault((u, v), []).append(label)
            if u != v:
                listed.setdefault((v, u), []).append(label)
        bundles = {pair: bundle_of(parallel) for pair, parallel in listed.items()}
        return cls.from_bundles(n, bundles, labels=labels, names=names)

    @classmethod
    def from_bundles(
        cls,
        n: int,
        bundles: Mapping[tuple[int, int], Bundle],
        *,
        labels: Labels | None = None,
        names: Sequence[Hashable] | None = None,
    ) -> Graph:
        """Build any graph from the bundle of each ordered pair that has an arc."""
        graph = cls(n, bundles, labels=labels, names=names)
        if any(bundle != PLAIN_ARC or (v, u) not in bundles for (u, v), bundle in bundles.items()):
            graph.bundles = bundles
        return graph

    @property
    def rich(self) -> bool:
        """Whether the graph has a direction, an edge label or a parallel edge, among its loops too."""
        return self.bundles is not None

    @cached_property
    def directed(self) -> bool:
        """Whether some arc lacks an opposite arc with the same label."""
        bundles = self.bundles or {}
        return any(bundles.get((v, u)) != bundle for (u, v), bundle in bundles.items())

    @cached_property
    def has_parallel_edges(self) -> bool:
        """Whether two arcs lead from one vertex to the same vertex."""
        return any(len(bundle) > 1 for bundle in (self.bundles or {}).values())

    @cached_property
    def has_edge_labels(self) -> bool:
        """Whether some arc has a label."""
        return any(bundle[-1] is not None for bundle in (self.bundles or {}).values())

    @cached_property
    def simple(self) -> bool:
        """Whether the graph is simple and undirected once its vertex labels and loops are set aside."""
        bundles = self.bundles or {}
        return not self.directed and all(u == v or bundle == PLAIN_ARC for (u, v), bundle in bundles.items())

    @cached_property
    def neighbours(self) -> Sequence[Sequence[int]]:
        """The neighbours of each vertex, in ascending order."""
        if self._ends is None:
            return [list(members(row)) for row in self.rows]
        return [sorted(self._ends[v]) if v in self._ends else () for v in range(self.n)]

    @cached_property
    def rows(self) -> Sequence[int]:
        """The neighbours of each vertex, as a bitmask."""
        return [mask_of(around) for around in self.neighbours]

    @cached_property
    def degrees(self) -> Sequence[int]:
        """The number of edges at each vertex or, in a digraph, of arcs in and out. Loops add nothing."""
        if self.bundles is not None:
            degrees = [0] * self.n
            for (u, v), bundle in self.bundles.items():
                if u != v:
                    degrees[u] += len(bundle)
                    degrees[v] += len(bundle) if self.directed else 0
            return degrees
        if self._ends is None:
            return [row.bit_count() for row in self.rows]
        return [len(around) for around in self.neighbours]

    @property
    def m(self) -> int:
        """The number of edges or, in a directed graph, of arcs. Parallel ones count, and loops do not."""
        return sum(self.degrees) // 2

    @property
    def loop_count(self) -> int:
        """The number of loops. Parallel ones count."""
        return sum(len(self.bundle(v, v)) for v in self.loops)

    def bundle(self, u: int, v: int) -> Bundle:
        """Return the labels of the arcs from u to v."""
        if self.bundles is not None:
            return self.bundles.get((u, v), NO_ARC)
        adjacent = u in self.loops if u == v else self.rows[u] >> v & 1
        return PLAIN_ARC if adjacent else NO_ARC

    def edges(self) -> Iterator[tuple[int, int]]:
        """Yield each pair u < v of adjacent vertices once, ordered by v and then by u."""
        for v, around in enumerate(self.neighbours):
            for u in around:
                if u > v:
                    break
                yield u, v

    def connections(self) -> Iterator[Arc]:
        """Yield each arc of a digraph, or each edge of any other graph, and then each loop."""
        if self.bundles is None:
            yield from ((u, v, None) for u, v in self.edges())
        elif self.directed:
            for u, v in sorted(self.bundles):
                yield from ((u, v, label) for label in self.bundle(u, v) if u != v)
        else:
            for u, v in self.edges():
                yield from ((u, v, label) for label in self.bundle(u, v))
        for v in sorted(self.loops):
            yield from ((v, v, label) for label in self.bundle(v, v))

    def underlying(self) -> Graph:
        """Return the graph without its directions, edge labels and parallel edges."""
        if self.bundles is None:
            return self
        return Graph(self.n, self.bundles, labels=self.labels, names=self.names)

    def induced(self, vertex_at: Sequence[int]) -> Graph:
        """Return the subgraph on these vertices, numbered in the order given, with all that they carry."""
        loops = [position for position, v in enumerate(vertex_at) if v in self.loops]
        labels = None if self.labels is None else [self.labels[v] for v in vertex_at]
        names = [self.names[v] for v in vertex_at]
        if self._ends is None:
            rows = induced_rows(self.rows, vertex_at)
            return Graph.from_rows(rows, loops=loops, labels=labels, names=names)
        position_of = {v: position for position, v in enumerate(vertex_at)}
        pairs = ((v, u) for v in vertex_at for u in self.neighbours[v] if u in position_of)
        if self.bundles is None:
            edges = ((position_of[v], position_of[u]) for v, u in pairs if u < v)
            return Graph(len(vertex_at), edges, loops=loops, labels=labels, names=names)
        bundles = {
            (position_of[v], position_of[u]): self.bundles[v, u]
            for v, u in (*pairs, *((v, v) for v in vertex_at))
            if (v, u) in self.bundles
        }
        return Graph.from_bundles(len(vertex_at), bundles, labels=labels, names=names)


def induced_rows(rows: Sequence[int], vertex_at: Sequence[int]) -> list[int]:
    """Return the bit matrix of the subgraph on these vertices, numbered in the order given."""
    n = len(rows)
    # With the chosen rows laid end to end as digits, a column is one slice, and by symmetry it is a row.
    digits = "".join(format(rows[v], f"0{n}b") for v in reversed(vertex_at))
    return [int(digits[n - 1 - v :: n], 2) for v in vertex_at]
