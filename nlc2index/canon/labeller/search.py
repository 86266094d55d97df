"""Finds the best leaf of a tree. Pruning, by traces and by automorphisms, never changes which that is."""

from __future__ import annotations

from collections.abc import Sequence

from nlc2index.canon.group import Group, Permutation
from nlc2index.canon.labeller.tree import Labelled, SearchTree, SparseRows, Target, rows_in_order
from nlc2index.core.polling import Poll

PATIENCE = 8
"""How often a deep leaf may replace the best one before the search starts to use `_Search._scout`."""


def best_leaf(tree: SearchTree, poll: Poll) -> Labelled:
    """Return the order of the best leaf, with the graph's whole group.

    The best leaf has the greatest trace and, among those, the greatest rows.
    """
    poll()
    root = tree.visit()
    return root if isinstance(root, Labelled) else _Search(tree, root, poll).run()


class _OpenNode:
    """A node on the current path, with the vertices of its target cell that are still to be tried."""

    def __init__(self, target: Target, trace_length: int) -> None:
        self.cell = sorted(target.vertices)
        self.untried = self.cell[::-1]
        self.trace_length = trace_length
        self.pruned = False


class _Search:
    """A depth-first search that tries children in ascending order.

    The spine is the nodes that the current path shares with the path to the best leaf so far. A leaf that
    ties with the best gives an automorphism which fixes the spine, and the search returns there. So when a
    node of the spine is finished, the orbit of its best child under the node's stabiliser is known, and
    the sizes of these orbits multiply to the group's order.
    """

    def __init__(self, tree: SearchTree, root: Target, poll: Poll) -> None:
        self._tree = tree
        self._poll = poll
        self._nodes = [_OpenNode(root, 0)]
        self._path: list[int] = []  # the vertex chosen at each node
        self._trace: list[int] = []  # the greatest so far
        self._matched = 0  # the length of the current path's trace
        self._ahead = True  # the best leaf has been overtaken, so that the next leaf will replace it
        self._deep_replacements = 0
        self._spine = 0
        self._best_path: list[int] = []
        self._best_order: Sequence[int] = ()
        self._best_rows: SparseRows = []
        self._automorphisms: list[Permutation] = []
        self._unused: list[Permutation] = []  # older than the best leaf, and not yet in `_group`
        self._group = Group()  # the automorphisms that fix the spine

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
        orbit_of = self._group.orbit_of(len(self._best_order))
        return Labelled(self._best_order, orbit_of, self._group.factors, self._group.generators)

    def _descend(self, vertex: int) -> bool:
        """Move to a child of the last open node. Return False as soon as its trace falls behind the best."""
        self._poll()
        self._tree.ascend(len(self._nodes) - 1)
        self._matched = self._nodes[-1].trace_length
        return all(map(self._extend_trace, self._tree.descend(vertex)))

    def _extend_trace(self, entry: int) -> bool:
        """Add an entry to the current trace. Return False if that makes it less than the best."""
        if self._matched == len(self._trace) or entry > self._trace[self._matched]:
            self._ahead = True
            self._trace[self._matched :] = [entry]
        elif entry < self._trace[self._matched]:
            return False
        self._matched += 1
        return True

    def _enter(self) -> None:
        """Open the node that was just reached or, if it is a leaf, compare it with the best."""
        found = self._tree.visit()
        if isinstance(found, Target):
            if self._extend_trace(found.position):
                self._nodes.append(_OpenNode(found, self._matched))
                if self._ahead and self._deep_replacements > PATIENCE:
                    self._scout(self._nodes[-1])
        elif self._extend_trace(len(found.vertex_at)):
            self._compare_leaf(found)

    def _scout(self, node: _OpenNode) -> None:
        """Raise the best trace to that of the node's best child, so that no lesser child is searched first.

        Without this, a path whose every level has unequal children is replaced exponentially often.
        """
        self._prune_children(node)
        for vertex in node.untried:
            self._descend(vertex)

    def _compare_leaf(self, leaf: Labelled) -> None:
        """Keep a leaf that beats the best one, or record the automorphism that a tie gives."""
        rows = rows_in_order(self._tree.neighbours, leaf.vertex_at)
        if self._ahead or rows > self._best_rows:
            self._ahead = False
            if len(self._nodes) > 2:
                self._deep_replacements += 1
            self._spine = len(self._nodes)
            self._best_path = self._path.copy()
            self._best_order = leaf.vertex_at
            self._best_rows = rows
            self._unused = self._automorphisms.copy()
            self._group = Group(leaf.factors, leaf.generators)
            self._group.merge_orbits(enumerate(leaf.orbit_of))
        elif rows == self._best_rows:
            moves = {u: v for u, v in zip(self._best_order, leaf.vertex_at, strict=True) if u != v}
            self._automorphisms.append(moves)
            self._group.absorb(moves)
            del self._nodes[self._spine :]

    def _fixes_path(self, automorphism: Permutation) -> bool:
        return automorphism.keys().isdisjoint(self._path)

    def _next_on_spine(self, node: _OpenNode) -> int | None:
        """Return the next child that is the least of its orbit, or None if none is left."""
        waiting, self._unused = self._unused, []
        for automorphism in waiting:
            if self._fixes_path(automorphism):
                self._group.absorb(automorphism)
            else:
                self._unused.append(automorphism)
        while node.untried:
            vertex = node.untried.pop()
            if self._group.least_of(vertex) == vertex:
                return vertex
        return None

    def _next_off_spine(self, node: _OpenNode) -> int | None:
        """Return the next child, or None. The children are pruned only if the search comes back for more."""
        if len(node.untried) < len(node.cell) and not node.pruned:
            self._prune_children(node)
        return node.untried.pop() if node.untried else None

    def _prune_children(self, node: _OpenNode) -> None:
        """Drop each child that known automorphisms, fixing the path, map to an earlier child.

        No automorphism is found while a node stays off the spine, so once is enough.
        """
        node.pruned = True
        stabiliser = Group()
        for automorphism in filter(self._fixes_path, self._automorphisms):
            stabiliser.merge_orbits((v, automorphism[v]) for v in node.cell if v in automorphism)
        node.untried = [v for v in node.untried if stabiliser.least_of(v) == v]

    def _finish_node(self) -> None:
        """Close the last node. On the spine, the size of its best child's orbit is a factor of the order."""
        node = self._nodes.pop()
        if len(self._nodes) < self._spine:
            self._spine -= 1
            best_child = self._best_path[self._spine]
            size = sum(self._group.least_of(v) == best_child for v in node.cell)
            if size > 1:
                self._group.factors.append(size)
