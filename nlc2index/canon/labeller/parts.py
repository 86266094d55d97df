"""The independent parts of an equitable partition, which are labelled one by one and then sorted."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from itertools import groupby
from typing import NamedTuple

from nlc2index.canon.group import Group
from nlc2index.canon.labeller.partition import Partition
from nlc2index.canon.labeller.tree import Labelled, Neighbours, SparseRows, rows_in_order

LabelPart = Callable[[Neighbours, Sequence[int]], Labelled]
ReducedGraph = dict[int, set[int]]


class _OrderedPart(NamedTuple):
    """A connected component of the reduced graph, in its own canonical order."""

    shape: tuple[int, list[int], SparseRows]  # size, cells and edges: equal only for interchangeable parts
    vertex_at: list[int]


def reduced_graph(neighbours: Neighbours, partition: Partition) -> ReducedGraph:
    """Return the reduced graph, which has the vertices of the cells of two or more.

    Between two cells, and within one, it has the graph's edges, or its non-edges if over half of the pairs
    are edges.
    """
    cell_of, size_of = partition.cell_of, partition.size_of
    reduced: ReducedGraph = {}
    for cell, size in size_of.items():
        if size == 1:
            continue
        counts = Counter(cell_of[u] for u in neighbours[partition.vertex_at[cell]])
        crowded = (other for other, count in counts.items() if 2 * count > size_of[other] - (other == cell))
        flipped = {u for other in crowded for u in partition.members(other)}
        for v in partition.members(cell):
            reduced[v] = flipped.symmetric_difference(neighbours[v]) - {v}
    return reduced


def components(reduced: ReducedGraph) -> list[list[int]]:
    """Return the connected components of the reduced graph, which are called its parts."""
    found: list[list[int]] = []
    seen: set[int] = set()
    for first in reduced:
        if first not in seen:
            seen.add(first)
            component = [first]
            for v in component:
                fresh = reduced[v] - seen
                seen |= fresh
                component += fresh
            found.append(component)
    return found


def assemble(cell_of: list[int], reduced: ReducedGraph, parts: list[list[int]], label: LabelPart) -> Labelled:
    """Return the leaf that orders each cell by part, and within a part by the part's own canonical order."""
    group = Group()
    ordered_parts = []
    for vertices in parts:
        index_of = {v: index for index, v in enumerate(vertices)}
        neighbours = [[index_of[u] for u in reduced[v]] for v in vertices]
        inner = label(neighbours, [cell_of[v] for v in vertices])
        vertex_at = [vertices[index] for index in inner.vertex_at]
        shape = len(vertices), [cell_of[v] for v in vertex_at], rows_in_order(neighbours, inner.vertex_at)
        ordered_parts.append(_OrderedPart(shape, vertex_at))
        group.factors += inner.factors
        for generator in inner.generators:
            group.add_generator({vertices[u]: vertices[v] for u, v in generator.items()})
    ordered_parts.sort()
    for _, copies in groupby(ordered_parts, key=lambda part: part.shape):
        group.permute_blocks([part.vertex_at for part in copies])

    order = [v for v in range(len(cell_of)) if v not in reduced]
    order += (v for part in ordered_parts for v in part.vertex_at)
    return Labelled(
        sorted(order, key=cell_of.__getitem__), group.orbit_of(len(cell_of)), group.factors, group.generators
    )
