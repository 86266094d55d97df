"""The interface between the search and the two trees of ordered partitions, with their shared helpers."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from typing import NamedTuple, Protocol

from nlc2index.canon.group import Permutation

Neighbours = Sequence[Sequence[int]]
"""A graph as the list of neighbours of each vertex."""

SparseRows = list[list[int]]
"""The rows of an adjacency matrix, each as the descending list of the columns that hold a 1."""


class Labelled(NamedTuple):
    """A canonical order, with the automorphism group of the coloured graph."""

    vertex_at: Sequence[int]
    orbit_of: Sequence[int]
    """For each vertex, the least vertex of its orbit."""
    factors: Sequence[int]
    """Numbers whose product is the order of the group."""
    generators: Sequence[Permutation] = ()


class Target(NamedTuple):
    """The cell whose vertices give a node's children."""

    position: int
    """The last position of the cell, which the chosen vertex takes."""
    vertices: list[int]


class SearchTree(Protocol):
    """A tree of ordered partitions with a current node, which is the root at first."""

    neighbours: Neighbours

    def visit(self) -> Target | Labelled:
        """Return the node's target cell or, at a leaf, its order and the group that keeps its cells."""

    def descend(self, vertex: int) -> Iterator[int]:
        """Move to the child that individualises this vertex, and yield the entries of its trace.

        A caller that stops reading them early must call `ascend` next.
        """

    def ascend(self, depth: int) -> None:
        """Move to the ancestor at this depth."""


def trace_entry(high: int, low: int) -> int:
    """Pack a pair into one number. As `high` is never 0, it exceeds the entries that end a node's trace."""
    return high << 32 | low


def ranks(keys: Sequence[int]) -> list[int]:
    """Return how many keys are less than each key. If equal keys share a cell, that is the cell's start."""
    ordered = sorted(keys)
    return [bisect_left(ordered, key) for key in keys]


def discrete_leaf(position_of: Sequence[int]) -> Labelled:
    """Return the leaf for a partition into single vertices, whose group is trivial."""
    vertices = range(len(position_of))
    return Labelled(sorted(vertices, key=position_of.__getitem__), vertices, ())


def rows_in_order(neighbours: Neighbours, vertex_at: Sequence[int]) -> SparseRows:
    """Return the rows of the renumbered graph. Each descends, so they compare as their bitmasks would."""
    position_of = {v: position for position, v in enumerate(vertex_at)}
    return [sorted(map(position_of.__getitem__, neighbours[v]), reverse=True) for v in vertex_at]
