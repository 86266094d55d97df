"""Bipartite trigraphs and their semi-joins (section 3.1, and Algorithm 6 of the appendix)."""

from __future__ import annotations

from typing import NamedTuple

from nlc2index.core.graph import members
from nlc2index.decomposition.search import Rows, is_single


class Point(NamedTuple):
    """A vertex of a bipartite trigraph: its degrees d_j and d_m, and the set of G that it stands for."""

    joins: int
    mixed: int
    vertices: int


def points(rows: Rows, side: list[int], other_side: list[int]) -> list[Point]:
    """Return the vertices of one side of the trigraph between two lists of disjoint sets.

    Two sets have a join edge if G has every edge between them, and a mixed edge if it has only some.
    Algorithm 6 needs only the degrees, so the edges are not kept.
    """
    # Single vertices are counted at once, and a larger set is visited only along an edge: O(n + m) in all.
    singles = sum(filter(is_single, other_side))
    larger = sum(other_side) ^ singles
    set_of = {v: vertices for vertices in other_side if vertices & larger for v in members(vertices)}
    found = []
    for vertices in side:
        seen_by_all = seen_by_some = rows[vertices.bit_length() - 1]
        if not is_single(vertices):
            for v in members(vertices):
                seen_by_all &= rows[v]
                seen_by_some |= rows[v]
        joins, edges = (seen_by_all & singles).bit_count(), (seen_by_some & singles).bit_count()
        touched = seen_by_some & larger
        while touched:
            other = set_of[touched.bit_length() - 1]
            touched &= ~other
            joins += (other & seen_by_all) == other
            edges += 1
        found.append(Point(joins, edges - joins, vertices))
    return found


def semi_join_parts(xs: list[Point], ys: list[Point]) -> list[int]:
    """Return the ordered partition whose prefixes are the sides A of semi-joins (A, B) (Algorithm 6).

    In a semi-join, A ∩ X has only join edges to B ∩ Y, and A ∩ Y has no edge to B ∩ X. Every BT-module must
    have size 1. Then, by Lemma 8, A is a prefix of X and a prefix of Y, once both are sorted by degrees.
    """
    xs, ys = sorted(xs, reverse=True), sorted(ys)
    parts = []
    part = joins = mixed = taken = 0  # `joins` is s_j - s'_j, `mixed` is s_m - s'_m, and `taken` is k'.
    for k in range(len(xs) + 1):
        if k:
            x = xs[k - 1]
            part |= x.vertices
            joins += x.joins
            mixed += x.mixed
        # A vertex of B ∩ Y is joined to all k of A ∩ X. Advancing on this test, where the paper advances on
        # the sums, stays within the list when no semi-join has this k.
        while taken < len(ys) and ys[taken].joins < k:
            y = ys[taken]
            part |= y.vertices
            joins -= y.joins
            mixed -= y.mixed
            taken += 1
        if joins == k * (len(ys) - taken) and mixed == 0:  # Lemma 9
            parts.append(part)
            part = 0
            # A vertex that is joined to A ∩ X and sees nothing else may stand on either side.
            if taken < len(ys) and ys[taken][:2] == (k, 0):
                parts.append(ys[taken].vertices)
                joins -= k
                taken += 1
    return [part for part in parts if part]
