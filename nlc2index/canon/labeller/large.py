"""The search tree of a graph of more than 64 vertices."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from nlc2index.canon.labeller.partition import Partition
from nlc2index.canon.labeller.parts import LabelPart, assemble, components, reduced_graph
from nlc2index.canon.labeller.tree import Labelled, Neighbours, Target, discrete_leaf
from nlc2index.core.polling import Poll

MANY_PARTS = 8


class LargeTree:
    """The `SearchTree` of a large graph. It keeps one partition, and undoes splits to go back up.

    Where the graph falls into independent parts, `label_part` labels each. Parts shrink geometrically, so
    those calls nest O(log n) deep.
    """

    def __init__(
        self, neighbours: Neighbours, colours: Sequence[int], label_part: LabelPart, poll: Poll
    ) -> None:
        self.neighbours = neighbours
        self._label_part = label_part
        self._partition = Partition(neighbours, colours, poll)
        self._splits_at: list[int] = []  # for each ancestor, the number of splits that made it
        cells = sorted(self._partition.size_of)
        cells.remove(max(cells, key=self._partition.size_of.__getitem__))
        for _ in self._partition.refine(cells):
            pass

    def visit(self) -> Target | Labelled:
        partition = self._partition
        if partition.is_discrete():
            return discrete_leaf(partition.cell_of)
        return self._leaf_of_parts() or self._target()

    def descend(self, vertex: int) -> Iterator[int]:
        self._splits_at.append(len(self._partition.splits))
        return self._partition.refine([self._partition.individualise(vertex)])

    def ascend(self, depth: int) -> None:
        if depth < len(self._splits_at):
            self._partition.undo(self._splits_at[depth])
            del self._splits_at[depth:]

    def _target(self) -> Target:
        """Choose the target cell, by the table in docs/labeller.md."""
        size_of, n = self._partition.size_of, len(self.neighbours)
        cells = sorted(cell for cell, size in size_of.items() if size > 1)
        start, *others = sorted(cells, key=lambda cell: -size_of[cell])
        largest = size_of[start]
        if largest**2 <= n:
            start = cells[0]
        elif 2 * largest > n and others and size_of[others[0]] ** 2 >= largest:
            start = others[0]
        return Target(start + size_of[start] - 1, self._partition.members(start))

    def _leaf_of_parts(self) -> Labelled | None:
        """Return the current node as a leaf made of independent parts, or None if it is not one."""
        depth, n = len(self._splits_at), len(self.neighbours)
        if depth == 1 or depth.bit_count() > 1:  # Only the depths 0, 2, 4, 8, ... are tried.
            return None
        reduced = reduced_graph(self.neighbours, self._partition)
        parts = components(reduced)
        largest = max(map(len, parts))
        if depth == 0:
            has_fewer_edges = sum(map(len, reduced.values())) < sum(map(len, self.neighbours))
            is_leaf = largest < n or has_fewer_edges
        else:
            is_leaf = len(parts) >= MANY_PARTS and 2 * largest <= n
        return assemble(self._partition.cell_of, reduced, parts, self._label_part) if is_leaf else None
