"""Decomposition trees as the library returns them: read-only, and in the caller's own vertex names.

A tree is held flat and a `Node` is a view of it, so printing, comparing and pickling work at any depth.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING

from nlc2index.core.errors import InputError
from nlc2index.core.graph import PLAIN_ARC, Bundle, Graph, lowest, mask_of, members
from nlc2index.decomposition.modular import quotient
from nlc2index.decomposition.public.rich import link_words
from nlc2index.decomposition.relations import pairs_of
from nlc2index.decomposition.trees import LEAF, LINEAR, PRIME, SERIES, Branches

if TYPE_CHECKING:
    import networkx

Painter = Callable[["Decomposition"], str | None]
"""Draws a tree as SVG, or gives None if it cannot."""

_COMPLETE = "complete"
_DEEPEST_INDENT = 32


class Node:
    """A node of a `Decomposition`. Its leaves are the vertices of the graph."""

    __slots__ = ("_index", "_tree")

    def __init__(self, tree: Decomposition, index: int) -> None:
        self._tree = tree
        self._index = index  # A leaf has its vertex's number. The inner nodes follow.

    @property
    def kind(self) -> str:
        """One of "leaf", "series", "parallel", "complete", "prime", "degenerate" and "linear"."""
        inner = self._index - self._tree._graph.n
        kind = LEAF if inner < 0 else self._tree._branches[inner].kind
        return _COMPLETE if kind == SERIES and self.bundles != (PLAIN_ARC, PLAIN_ARC) else kind

    @property
    def bundles(self) -> tuple[Bundle, Bundle] | None:
        """The labels of the arcs from each child to every later one, and of those back. An edge is both.

        An arc without a label has None. This is None at a leaf, at a prime node and outside modular trees.
        """
        graph = self._tree._graph
        if self._tree.family != "modular" or self._index < graph.n:
            return None
        branch = self._tree._branches[self._index - graph.n]
        u, v = branch.heads[:2]
        return None if branch.kind == PRIME else (graph.bundle(u, v), graph.bundle(v, u))

    @property
    def children(self) -> tuple[Node, ...]:
        """The nodes just below. Their order has a meaning at a linear node alone."""
        return tuple(Node(self._tree, child) for child in self._tree._children[self._index])

    @property
    def parent(self) -> Node | None:
        """The node just above, or None at the root."""
        index = self._tree._parent_of.get(self._index)
        return None if index is None else Node(self._tree, index)

    @property
    def vertex(self) -> Hashable | None:
        """A leaf's vertex. None at an inner node."""
        return self._tree._graph.names[self._index] if self.kind == LEAF else None

    @property
    def vertices(self) -> frozenset[Hashable]:
        """The vertices of all the leaves at or below this node."""
        names = self._tree._graph.names
        return frozenset(names[v] for v in self._numbers())

    @property
    def relation(self) -> frozenset[tuple[int, int]] | None:
        """At an inner node of a ρ-free tree, the pairs of S. None elsewhere."""
        if self._tree._ones is None or self.kind == LEAF:
            return None
        return frozenset(pairs_of(self._tree._branches[self._index - self._tree._graph.n].relation))

    @property
    def label(self) -> int | None:
        """At a leaf of a ρ-free tree, its label: 1 or 2. None elsewhere."""
        if self._tree._ones is None or self.kind != LEAF:
            return None
        return 1 if self._tree._ones >> self._index & 1 else 2

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Node) and self._index == other._index and self._tree == other._tree

    def __hash__(self) -> int:
        return self._index

    def __str__(self) -> str:
        if self.kind == LEAF:
            return repr(self.vertex) if self.label is None else f"{self.vertex!r} ({self.label})"
        if self.kind in (_COMPLETE, LINEAR) and self.bundles:
            return f"{self.kind}: {link_words(*self.bundles)}"
        if self.relation is None:
            return self.kind
        return f"{self.kind} ×{{{','.join(f'({i},{j})' for i, j in sorted(self.relation))}}}"

    def __repr__(self) -> str:
        if self.kind == LEAF:
            return f"<leaf {self}>"
        return f"<{self.kind if self.bundles else self} node of {len(self.children)} children>"

    def _numbers(self) -> list[int]:
        """Return the numbers of the vertices below, from left to right."""
        n = self._tree._graph.n
        return [index for index, _ in self._tree._preorder(self._index) if index < n]


class Decomposition:
    """A tree whose leaves are the vertices of a graph. `str` gives an outline, and Jupyter a picture.

    `family` is "modular", "split", "bi-join" or "rho-free". Two trees are equal if they are of one family
    and one graph, with its vertices in one order and, for ρ-free trees, one labelling.
    """

    def __init__(
        self,
        family: str,
        graph: Graph,
        branches: Branches,
        painter: Painter | None = None,
        ones: int | None = None,
    ) -> None:
        self.family = family
        self._graph = graph
        self._branches = branches
        self._painter = painter
        self._ones = ones
        self._children: list[tuple[int, ...]] = [()] * graph.n
        top_at = list(range(graph.n))
        for branch in branches:
            self._children.append(tuple(top_at[head] for head in branch.heads))
            top_at[min(branch.heads)] = len(self._children) - 1

    @property
    def root(self) -> Node | None:
        """The top node. None for the graph of no vertices."""
        return Node(self, len(self._children) - 1) if self._children else None

    def nodes(self) -> Iterator[Node]:
        """All the nodes, each before those below it."""
        return (Node(self, index) for index, _ in self._preorder(len(self._children) - 1))

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Decomposition) and self._identity() == other._identity())

    def __hash__(self) -> int:
        return hash((self.family, self._graph.n, len(self._branches)))

    def __str__(self) -> str:
        lines = (
            "  " * min(depth, _DEEPEST_INDENT)
            + f"[{depth}] " * (depth > _DEEPEST_INDENT)
            + str(Node(self, index))
            for index, depth in self._preorder(len(self._children) - 1)
        )
        return "\n".join(lines)

    def __repr__(self) -> str:
        n = self._graph.n
        return f"<{self.family} decomposition of {n} {'vertex' if n == 1 else 'vertices'}>"

    def _repr_svg_(self) -> str | None:
        return self._painter(self) if self._painter else None

    def _identity(self) -> tuple[object, ...]:
        graph = self._graph
        bundles = None if graph.simple else [arc for arc in graph.connections() if arc[0] != arc[1]]
        return self.family, self._ones, list(graph.names), list(graph.rows), graph.directed, bundles

    @cached_property
    def _parent_of(self) -> dict[int, int]:
        return {child: index for index, children in enumerate(self._children) for child in children}

    def _preorder(self, top: int) -> Iterator[tuple[int, int]]:
        """Yield the nodes at or below `top`, each with its depth."""
        waiting = [(top, 0)] if self._children else []
        while waiting:
            index, depth = waiting.pop()
            yield index, depth
            waiting += ((child, depth + 1) for child in reversed(self._children[index]))

    def _sets_below(self, node: Node) -> list[int]:
        """Return the vertices below each child of an inner node, as bitmasks."""
        if node._tree != self or node.kind == LEAF:
            raise InputError("only an inner node of this decomposition has a characteristic graph")
        return [mask_of(child._numbers()) for child in node.children]

    def _subgraph(self, vertex_at: list[int]) -> networkx.Graph[Hashable]:
        import networkx

        names = [self._graph.names[v] for v in vertex_at]
        ascending = sorted(vertex_at)
        name_at = [self._graph.names[v] for v in ascending]
        subgraph: networkx.Graph[Hashable] = networkx.Graph()
        subgraph.add_nodes_from(names)
        edges = Graph.from_rows(quotient(self._graph.rows, ascending)).edges()
        subgraph.add_edges_from((name_at[u], name_at[v]) for u, v in edges)
        return subgraph

    def _rich_subgraph(self, vertex_at: list[int]) -> networkx.Graph[Hashable]:
        """Return a subgraph of a graph that is not simple, in a networkx class that suits the whole graph."""
        import networkx

        graph = self._graph
        subgraph: networkx.Graph[Hashable]
        if graph.has_parallel_edges:
            subgraph = networkx.MultiDiGraph() if graph.directed else networkx.MultiGraph()
        else:
            subgraph = networkx.DiGraph() if graph.directed else networkx.Graph()
        part = graph.induced(vertex_at)
        subgraph.add_nodes_from(part.names)
        for u, around in enumerate(part.neighbours):
            for v in around if graph.directed else [v for v in around if u < v]:
                for label in part.bundle(u, v):
                    attributes = {} if label is None else {"label": label}
                    subgraph.add_edge(part.names[u], part.names[v], **attributes)
        return subgraph


class ModularDecomposition(Decomposition):
    """The tree of strong modules. Inner nodes are "series", "parallel" or "prime".

    Directions, edge labels and parallel edges add "complete" and "linear" nodes: see `Node.bundles`.
    """

    def strong_modules(self) -> Iterator[frozenset[Hashable]]:
        """The modules that overlap no other, single vertices and the whole graph included."""
        return (node.vertices for node in self.nodes())

    def characteristic_graph(self, node: Node) -> networkx.Graph[Hashable]:
        """The quotient at an inner node: the subgraph on one vertex of each child, in their order.

        It keeps directions and parallel edges, and has each edge's label as the attribute "label".
        """
        heads = [lowest(vertices) for vertices in self._sets_below(node)]
        return self._subgraph(heads) if self._graph.simple else self._rich_subgraph(heads)


class BipartitiveDecomposition(Decomposition):
    """The representative tree of a graph's splits or bi-joins. Inner nodes are "degenerate" or "prime".

    Each edge of the tree parts the vertices into a strong member of the family. Every other member comes
    from parting the edges at a degenerate node in two. The tree has no root of its own, and is held from
    the inner node next to the graph's first vertex. For two vertices, a degenerate root stands for its edge.
    """

    def strong_members(self) -> Iterator[tuple[frozenset[Hashable], frozenset[Hashable]]]:
        """The splits or bi-joins that overlap no other, each once, those of a single vertex included."""
        everything = frozenset(self._graph.names)
        nodes = list(self.nodes())[1 : 2 if self._graph.n == 2 else None]
        return ((side, everything - side) for side in (node.vertices for node in nodes))

    def characteristic_graph(self, node: Node) -> networkx.Graph[Hashable]:
        """The subgraph on one vertex from beyond each edge at an inner node: its children, then its parent.

        In a split decomposition, each of these vertices has a neighbour across its edge.
        """
        sides = self._sets_below(node)
        if above := (1 << self._graph.n) - 1 - sum(sides):
            sides.append(above)
        if self.family == "split":
            rows = self._graph.rows
            return self._subgraph([next(v for v in members(side) if rows[v] & ~side) for side in sides])
        return self._subgraph([lowest(side) for side in sides])


class RhoFreeDecomposition(Decomposition):
    """The canonical NLC-2 ρ-free tree of a 2-labelled graph. Inner nodes are "degenerate" or "linear".

    A vertex u is adjacent to a vertex v below a later child of a node exactly if the node's `relation` holds
    their labels, in this order. The tree is canonical up to the order of children at degenerate nodes.
    """
