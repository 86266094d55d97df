"""What the search asks of a tree of ordered partitions, and what it answers."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from typing import NamedTuple, Protocol

Neighbours = Sequence[Sequence[int]]
Rows = list[list[int]]


class Labelled(NamedTuple):
    """A canonical order, with the automorphism group of the coloured graph."""

    vertex_at: Sequence[int]
    orbit_of: Sequence[int]
    """For each vertex, the least vertex of its orbit."""
    factors: Sequence[int]
    """Their product is the group's order."""


class Target(NamedTuple):
    """The cell whose vertices give a node's children."""

    position: int
    """The cell's last, which the chosen vertex takes."""
    vertices: list[int]


class SearchTree(Protocol):
    """A cursor in the search tree. It starts at the root."""

    neighbours: Neighbours

    def visit(self) -> Target | Labelled:
        """The node's target cell or, at a leaf, its order and the automorphisms that keep its cells."""

    def descend(self, vertex: int) -> Iterator[int]:
        """Moves to a child, yielding its trace. If that is not read to its end, `ascend` must come next."""

    def ascend(self, depth: int) -> None:
        """Moves to the ancestor at this depth."""


def trace_entry(high: int, low: int) -> int:
    """A pair as one number. As `high` is never 0, it exceeds the entries that end a node's trace."""
    return high << 32 | low


def ranks(keys: Sequence[int]) -> list[int]:
    """For each key, how many are less: the start of its cell, when equal keys share a cell."""
    ordered = sorted(keys)
    return [bisect_left(ordered, key) for key in keys]


def rigid(position_of: Sequence[int]) -> Labelled:
    """The leaf of a partition into single vertices."""
    vertices = range(len(position_of))
    return Labelled(sorted(vertices, key=position_of.__getitem__), vertices, ())


def rows_in_order(neighbours: Neighbours, vertex_at: Sequence[int]) -> Rows:
    """The renumbered graph. Each row descends, so that rows compare as their bitmasks would."""
    position_of = {v: position for position, v in enumerate(vertex_at)}
    return [sorted(map(position_of.__getitem__, neighbours[v]), reverse=True) for v in vertex_at]
