"""Recognition of NLC-2 graphs (sections 3.2 and 3.3, Algorithm 3)."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

from nlc2index.core.graph import Graph
from nlc2index.core.polling import Poll, carry_on
from nlc2index.decomposition.labellings import candidate_stages
from nlc2index.decomposition.modular import modular_decomposition, quotient
from nlc2index.decomposition.rho_free import rho_free_decomposition
from nlc2index.decomposition.search import Rows, all_of
from nlc2index.decomposition.trees import PRIME, Branches

SAMPLE_SIZES = (12, 40, 160)
"""The orders of the induced subgraphs that are tried first, in a graph at least three times as large."""


def is_nlc2(graph: Graph, poll: Poll = carry_on) -> bool:
    """Return whether a graph is NLC-2, in O(n²m) time. Loops and labels play no part."""
    return _is_nlc2(graph.rows, poll)


def has_nlc2_quotients(rows: Rows, modules: Branches, poll: Poll = carry_on) -> bool:
    """Return whether the characteristic graphs of all prime nodes are NLC-2.

    By Lemma 1, that holds if and only if the graph is NLC-2.
    """
    primes = sorted((branch.heads for branch in modules if branch.kind == PRIME), key=len)
    return all(next(good_labellings(quotient(rows, heads), poll), None) is not None for heads in primes)


def good_labellings(rows: Rows, poll: Poll = carry_on) -> Iterator[tuple[int, Branches]]:
    """Yield each good candidate labelling of a prime graph, with its ρ-free tree (Algorithm 3).

    There is one if and only if the graph is NLC-2.
    """
    if has_small_obstruction(rows, poll):
        return
    for stage in candidate_stages(rows, poll):
        for ones in sorted(stage):
            if (tree := rho_free_decomposition(rows, ones, poll)) is not None:
                yield ones, tree


def has_small_obstruction(rows: Rows, poll: Poll = carry_on) -> bool:
    """Return whether one of a few small induced subgraphs of a prime graph is not NLC-2.

    The class is closed under induced subgraphs, so this refuses most large graphs at once. It changes no
    result: False settles nothing.
    """
    for size in SAMPLE_SIZES:
        if 3 * size <= len(rows):
            sample = sorted(islice(_depth_first(rows), size))
            if not _is_nlc2(quotient(rows, sample), poll):
                return True
    return False


def _is_nlc2(rows: Rows, poll: Poll) -> bool:
    return has_nlc2_quotients(rows, modular_decomposition(rows, poll), poll)


def _depth_first(rows: Rows) -> Iterator[int]:
    """Yield the vertices in depth-first order, in the graph or its complement, whichever is sparser.

    The start of such an order tends to hold long paths and cycles, which are not NLC-2.
    """
    is_dense = 2 * sum(row.bit_count() for row in rows) > len(rows) ** 2
    path: list[int] = []
    unseen = all_of(rows)
    while unseen:
        ahead = unseen
        if path:
            ahead &= ~rows[path[-1]] if is_dense else rows[path[-1]]
        if ahead:
            path.append(ahead.bit_length() - 1)
            unseen ^= 1 << path[-1]
            yield path[-1]
        else:
            path.pop()
