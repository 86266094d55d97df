"""Finds the best leaf of a tree. Pruning, by traces and by automorphisms, never changes which that is."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

from nlc2index.canon.labeller.tree import Labelled, Rows, SearchTree, Target, rows_in_order

Automorphism = dict[int, int]
"""The image of each vertex that moves."""

PATIENCE = 8
"""How many best leaves are replaced before children are scouted."""


def best_leaf(tree: SearchTree, poll: Callable[[], None]) -> Labelled:
    """The order of the leaf with the greatest trace and then the greatest rows, and the whole group."""
    poll()
    root = tree.visit()
    return root if isinstance(root, Labelled) else _Search(tree, root, poll).run()


class _Orbits:
    """Disjoint sets of vertices, each named by its least."""

    def __init__(self) -> None:
        self._parent: dict[int, int] = {}

    def least(self, v: int) -> int:
        parent = self._parent
        while v in parent:
            parent[v] = parent.get(parent[v], parent[v])
            v = parent[v]
        return v

    def join(self, pairs: Iterable[tuple[int, int]]) -> None:
        for u, v in pairs:
            low, high = sorted((self.least(u), self.least(v)))
            if low != high:
                self._parent[high] = low


class _Node:
    def __init__(self, target: Target, trace_length: int) -> None:
        self.cell = sorted(target.vertices)
        self.untried = self.cell[::-1]
        self.trace_length = trace_length
        self.sifted = False


class _Search:
    """A depth-first search that tries children in ascending order.

    The spine is the nodes that the current path shares with the path to the best leaf so far. A leaf that
    ties with the best gives an automorphism which fixes the spine, and the search returns there. So when a
    node of the spine is finished, the orbit of its best child under the node's stabiliser is known, and
    the sizes of these orbits multiply to the group's order.
    """

    def __init__(self, tree: SearchTree, root: Target, poll: Callable[[], None]) -> None:
        self._tree = tree
        self._poll = poll
        self._nodes = [_Node(root, 0)]
        self._path: list[int] = []  # the vertex chosen at each node
        self._trace: list[int] = []  # the greatest so far
        self._matched = 0  # the length of the current path's trace
        self._ahead = True  # the best leaf has been overtaken, so that the next leaf will replace it
        self._deep_overtakings = 0
        self._spine = 0
        self._best_path: list[int] = []
        self._best_order: Sequence[int] = ()
        self._best_rows: Rows = []
        self._automorphisms: list[Automorphism] = []
        self._unused: list[Automorphism] = []  # older than the best leaf, and not yet in `_orbits`
        self._orbits = _Orbits()  # under automorphisms that fix the spine
        self._factors: list[int] = []

    def run(self) -> Labelled:
        while self._nodes:
            node, depth = self._nodes[-1], len(self._nodes) - 1
            del self._path[depth:]
            vertex = self._next_on_spine(node) if depth < self._spine else self._next_off_spine(node)
            if vertex is None:
                self._finish_node()
            elif self._descend(vertex):
                self._path.append(vertex)
                self._enter()
        orbit_of = [self._orbits.least(v) for v in range(len(self._best_order))]
        return Labelled(self._best_order, orbit_of, self._factors)

    def _descend(self, vertex: int) -> bool:
        """Goes to a child of the last node, unless its trace falls behind."""
        self._poll()
        self._tree.ascend(len(self._nodes) - 1)
        self._matched = self._nodes[-1].trace_length
        return all(map(self._keeps_up, self._tree.descend(vertex)))

    def _keeps_up(self, entry: int) -> bool:
        """Adds an entry to the current trace, unless that makes it less than the best."""
        if self._matched == len(self._trace) or entry > self._trace[self._matched]:
            self._ahead = True
            self._trace[self._matched :] = [entry]
        elif entry < self._trace[self._matched]:
            return False
        self._matched += 1
        return True

    def _enter(self) -> None:
        found = self._tree.visit()
        if isinstance(found, Target):
            if self._keeps_up(found.position):
                self._nodes.append(_Node(found, self._matched))
                if self._ahead and self._deep_overtakings > PATIENCE:
                    self._scout(self._nodes[-1])
        elif self._keeps_up(len(found.vertex_at)):
            self._weigh_leaf(found)

    def _scout(self, node: _Node) -> None:
        """Raises the trace to that of the best child, so that no lesser child is searched first.

        Without this, a path whose every level has unequal children is replaced exponentially often.
        """
        self._sift(node)
        for vertex in node.untried:
            self._descend(vertex)

    def _weigh_leaf(self, leaf: Labelled) -> None:
        rows = rows_in_order(self._tree.neighbours, leaf.vertex_at)
        if self._ahead or rows > self._best_rows:
            self._ahead = False
            self._deep_overtakings += len(self._nodes) > 2
            self._spine = len(self._nodes)
            self._best_path, self._best_order, self._best_rows = self._path.copy(), leaf.vertex_at, rows
            self._unused = self._automorphisms.copy()
            self._orbits = _Orbits()
            self._orbits.join(enumerate(leaf.orbit_of))
            self._factors = list(leaf.factors)
        elif rows == self._best_rows:
            moves = {u: v for u, v in zip(self._best_order, leaf.vertex_at, strict=True) if u != v}
            self._automorphisms.append(moves)
            self._orbits.join(moves.items())
            del self._nodes[self._spine :]

    def _fixes_path(self, automorphism: Automorphism) -> bool:
        return automorphism.keys().isdisjoint(self._path)

    def _next_on_spine(self, node: _Node) -> int | None:
        waiting, self._unused = self._unused, []
        for automorphism in waiting:
            if self._fixes_path(automorphism):
                self._orbits.join(automorphism.items())
            else:
                self._unused.append(automorphism)
        while node.untried:
            vertex = node.untried.pop()
            if self._orbits.least(vertex) == vertex:
                return vertex
        return None

    def _next_off_spine(self, node: _Node) -> int | None:
        if len(node.untried) < len(node.cell) and not node.sifted:
            self._sift(node)
        return node.untried.pop() if node.untried else None

    def _sift(self, node: _Node) -> None:
        """No automorphism is found while a node stays off the spine, so one sifting is enough."""
        node.sifted = True
        orbits = _Orbits()
        for automorphism in filter(self._fixes_path, self._automorphisms):
            orbits.join((v, automorphism[v]) for v in node.cell if v in automorphism)
        node.untried = [v for v in node.untried if orbits.least(v) == v]

    def _finish_node(self) -> None:
        node = self._nodes.pop()
        if len(self._nodes) < self._spine:
            self._spine -= 1
            best_child = self._best_path[self._spine]
            size = sum(self._orbits.least(v) == best_child for v in node.cell)
            if size > 1:
                self._factors.append(size)
