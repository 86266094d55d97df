"""The labellings that the 2-bimodules of a prime graph induce (section 3.2).

A 2-bimodule is a split, a co-split or a bi-join, and is named here by either of its sides. A labelling is
named by V₁, its set of vertices with label 1.
"""

from __future__ import annotations

from collections.abc import Iterator

from nlc2index.core.graph import lowest, members
from nlc2index.core.polling import Poll, carry_on
from nlc2index.decomposition.bipartitive import bijoin_decomposition, split_decomposition, strong_sides
from nlc2index.decomposition.search import Rows, all_of, complement

HUB_FACTOR = 8
"""A hub has at least this many times the mean degree. Part of the certificate format."""


def vertex_labelling(rows: Rows, x: int) -> int:
    """Return the labelling induced by the bipartition that cuts off x: label 1 on N[x]."""
    return rows[x] | 1 << x


def split_labelling(rows: Rows, side: int) -> int:
    """Return the labelling with label 1 on the vertices that have a neighbour across a split.

    For a co-split, pass the complement of the graph.
    """
    rest = all_of(rows) ^ side
    beyond = next(rows[x] & rest for x in members(side) if rows[x] & rest)
    return beyond | (rows[lowest(beyond)] & side)


def bijoin_labellings(rows: Rows, side: int) -> tuple[int, int]:
    """Return the labellings l and s(l), under which the edges across a bi-join join equal labels."""
    rest = all_of(rows) ^ side
    x, y = lowest(side), lowest(rest)
    like_x_in_side = (rows[y] if rows[x] >> y & 1 else ~rows[y]) & side
    like_x = like_x_in_side | (rows[x] & rest)
    return like_x, all_of(rows) ^ like_x


def candidate_stages(rows: Rows, poll: Poll = carry_on) -> Iterator[set[int]]:
    """Yield the labellings to try on a prime graph, in the six stages of the certificate format.

    They include those of all strong splits, co-splits and bi-joins, so an NLC-2 graph has a good one among
    them (Proposition 1, Lemmas 10 and 11). There are O(n), each given once. An isomorphism maps each stage
    to the same stage. A stage is computed only when it is asked for.
    """
    seen: set[int] = set()
    for stage in _stages(rows, poll):
        yield stage - seen
        seen |= stage


def _stages(rows: Rows, poll: Poll) -> Iterator[set[int]]:
    def is_wide(side: int) -> bool:
        return 3 <= side.bit_count() <= len(rows) - 3

    both = (rows, complement(rows))

    # Stage 1: the splits, co-splits and bi-joins with a side of two vertices.
    of_pairs = set()
    for graph in both:
        for pair in _split_pairs(graph):
            of_pairs.add(split_labelling(graph, pair))
        for pair in _adjacent_bijoin_pairs(graph):
            of_pairs.update(bijoin_labellings(rows, pair))
    yield of_pairs

    # Stage 2: the hubs of the graph and of its complement.
    yield {vertex_labelling(rows, x) for graph in both for x in _hubs(graph)}

    # Stages 3 and 4: the other strong splits, and then the other strong co-splits.
    for graph in both:
        sides = filter(is_wide, strong_sides(split_decomposition(graph, poll)))
        yield {split_labelling(graph, side) for side in sides}

    # Stage 5: the other strong bi-joins.
    sides = filter(is_wide, strong_sides(bijoin_decomposition(rows, poll)))
    yield {ones for side in sides for ones in bijoin_labellings(rows, side)}

    # Stage 6: every single vertex.
    yield {vertex_labelling(rows, x) for x in range(len(rows))}


def _split_pairs(rows: Rows) -> list[int]:
    """Return the sides of splits that have two vertices. With no twins, one of the two is pendant."""
    return [row | 1 << v for v, row in enumerate(rows) if row.bit_count() == 1]


def _adjacent_bijoin_pairs(rows: Rows) -> list[int]:
    """Return the sides of bi-joins that are one edge. With no twins, each vertex sees exactly one end."""
    everything = all_of(rows)
    vertex_with = {row: v for v, row in enumerate(rows)}
    return [
        1 << v | 1 << vertex_with[everything ^ row]
        for v, row in enumerate(rows)
        if everything ^ row in vertex_with
    ]


def _hubs(rows: Rows) -> list[int]:
    """Return the vertices whose degree is at least `HUB_FACTOR` times the mean."""
    degrees = [row.bit_count() for row in rows]
    bound = HUB_FACTOR * sum(degrees)
    return [x for x, degree in enumerate(degrees) if len(rows) * degree >= bound]
