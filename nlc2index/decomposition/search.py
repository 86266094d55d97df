"""Searches in graphs and digraphs whose vertex sets are bitmasks.

A search takes O(1) operations on bitmasks for each vertex that it visits, however many edges there are.
So it costs the same in a graph, in its complement, and in any digraph whose rows are cheap to derive.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

Rows = Sequence[int]
"""The adjacency matrix of a graph on the vertices 0 to n - 1. Row v is the bitmask of v's neighbours."""

Step = Callable[[int], int]
"""A function from a vertex to those one arc away. They may include itself, and bits beyond the graph."""


def all_of(rows: Rows) -> int:
    """Return the set of all vertices."""
    return (1 << len(rows)) - 1


def is_single(vertices: int) -> bool:
    """Return whether a non-empty set has exactly one vertex."""
    return not vertices & (vertices - 1)


def complement(rows: Rows) -> list[int]:
    """Return the complement of a graph."""
    everything = all_of(rows)
    return [everything ^ row ^ 1 << v for v, row in enumerate(rows)]


def unreached(start: int, among: int, step: Step) -> int:
    """Return the vertices of `among` that no path from the set `start` reaches within `among`."""
    waiting, unseen = start, among & ~start
    while waiting and unseen:
        v = waiting.bit_length() - 1
        found = step(v) & unseen
        unseen ^= found
        waiting ^= found | 1 << v
    return unseen


def components(vertices: int, step: Step) -> list[int]:
    """Return the connected components of the subgraph on these vertices, ordered by least vertex."""
    found = []
    while vertices:
        rest = unreached(vertices & -vertices, vertices, step)
        found.append(vertices ^ rest)
        vertices = rest
    return found


def components_of(rows: Rows, vertices: int, *, complemented: bool = False) -> list[int]:
    """Return the connected components of an induced subgraph or, if `complemented`, of its complement."""
    return components(vertices, (lambda v: ~rows[v]) if complemented else rows.__getitem__)


def strong_components(vertices: int, successors: Step, predecessors: Step) -> list[int]:
    """Return the strongly connected components, by Kosaraju's method. No arc leads to a later one."""
    path: list[int] = []
    finished, unseen = [], vertices
    while path or unseen:
        ahead = predecessors(path[-1]) & unseen if path else unseen
        if ahead:
            path.append(ahead.bit_length() - 1)
            unseen ^= 1 << path[-1]
        else:
            finished.append(path.pop())
    found = []
    for v in reversed(finished):
        if vertices >> v & 1:
            rest = unreached(1 << v, vertices, successors)
            found.append(vertices ^ rest)
            vertices = rest
    return found
