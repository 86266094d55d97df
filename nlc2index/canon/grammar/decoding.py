"""Decodes a certificate to its graph."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

from nlc2index.canon.grammar.parsing import MAX_EDGES, MAX_NESTING, MAX_VERTICES, parse
from nlc2index.canon.grammar.syntax import SyntaxNode, SyntaxTree
from nlc2index.core.graph import Graph, mask_of
from nlc2index.decomposition.relations import pairs_of

_BITS_AN_EDGE = 512
"""About what an edge takes in neighbour sets. A graph is built as a bit matrix if that is smaller."""


def decode(
    text: str,
    *,
    max_vertices: int | None = MAX_VERTICES,
    max_edges: int | None = MAX_EDGES,
    max_nesting: int | None = MAX_NESTING,
) -> Graph:
    """The graph of a certificate, in canonical vertex order. The limits and errors are those of `parse`."""
    return graph_of(parse(text, max_vertices=max_vertices, max_edges=max_edges, max_nesting=max_nesting))


def graph_of(tree: SyntaxTree) -> Graph:
    """The graph of a parsed certificate, with its loops and labels. It takes O(n + m) memory."""
    leaves = [node for node in tree.nodes if node.kind == "leaf"]
    loops = [leaf.start for leaf in leaves if leaf.loop]
    labels = [leaf.label for leaf in leaves] if any(leaf.label is not None for leaf in leaves) else None
    if tree.n**2 <= _BITS_AN_EDGE * tree.m:
        return Graph.from_rows(_rows(tree), loops=loops, labels=labels)
    return Graph(tree.n, edges_of(tree), loops=loops, labels=labels)


def edges_of(tree: SyntaxTree) -> Iterator[tuple[int, int]]:
    """Each edge of a parsed certificate once, loops left out, without building the graph."""
    for one, other in _bicliques(tree):
        yield from product(one.positions(), other.positions())
    for start, quotient in _plain_quotients(tree):
        yield from ((start + u, start + v) for u, v in quotient.edges())


class _Pool:
    """Positions in ascending order: all of them, or those with one NLC label in one ρ-free tree."""

    def __init__(self, positions: Sequence[int]) -> None:
        self.positions = positions


class _Span(NamedTuple):
    """The positions of a pool from its place `first` to its place `last` - 1."""

    pool: _Pool
    first: int
    last: int

    @classmethod
    def between(cls, pool: _Pool, start: int, stop: int) -> _Span:
        return cls(pool, bisect_left(pool.positions, start), bisect_left(pool.positions, stop))

    def positions(self) -> Sequence[int]:
        return self.pool.positions[self.first : self.last]


def _rows(tree: SyntaxTree) -> list[int]:
    # Each edge is in one biclique. So the neighbours that a span gains are switched on at its first place
    # and off after its last, and one sweep over the pool delivers them: a biclique costs O(1) operations.
    switches: defaultdict[_Pool, defaultdict[int, int]] = defaultdict(lambda: defaultdict(int))
    masks: dict[_Pool, int] = {}
    for spans in _bicliques(tree):
        for span, (pool, first, last) in (spans, spans[::-1]):
            if pool not in masks:
                masks[pool] = mask_of(pool.positions)
            gained = masks[pool] & (2 << pool.positions[last - 1]) - (1 << pool.positions[first])
            switches[span.pool][span.first] ^= gained
            switches[span.pool][span.last] ^= gained
    rows = [0] * tree.n
    for pool, switch_at in switches.items():
        gained = 0
        for place, v in enumerate(pool.positions):
            gained ^= switch_at.get(place, 0)
            rows[v] |= gained
    for start, quotient in _plain_quotients(tree):
        for v, row in enumerate(quotient.rows, start):
            rows[v] |= row << start
    return rows


def _has_only_leaves(node: SyntaxNode) -> bool:
    return node.stop - node.start == len(node.children)


def _plain_quotients(tree: SyntaxTree) -> Iterator[tuple[int, Graph]]:
    """The general nodes whose modules are all leaves, each with its first position."""
    return ((node.start, node.quotient) for node in tree.nodes if node.quotient and _has_only_leaves(node))


def _bicliques(tree: SyntaxTree) -> Iterator[tuple[_Span, _Span]]:
    """Pairs of spans, never empty, that are joined completely. They hold each of the other edges once."""
    nodes, everything = tree.nodes, _Pool(range(tree.n))
    for node in nodes:
        if node.kind == "series":
            for child in (nodes[index] for index in node.children[1:]):
                yield _Span(everything, node.start, child.start), _Span(everything, child.start, child.stop)
        elif node.kind == "nlc2":
            yield from _rho_free_bicliques(nodes, node)
        elif node.quotient and not _has_only_leaves(node):
            spans = [_Span(everything, nodes[index].start, nodes[index].stop) for index in node.children]
            yield from ((spans[u], spans[v]) for u, v in node.quotient.edges())


def _rho_free_bicliques(nodes: list[SyntaxNode], top: SyntaxNode) -> Iterator[tuple[_Span, _Span]]:
    joins: list[SyntaxNode] = []
    labelled: dict[int, list[int]] = {1: [], 2: []}
    waiting = list(top.children)
    while waiting:
        node = nodes[waiting.pop()]
        if node.kind == "end":
            labelled[node.nlc_label] += range(node.start, node.stop)
        else:
            joins.append(node)
            waiting += reversed(node.children)
    pools = {label: _Pool(positions) for label, positions in labelled.items()}
    for join in joins:
        for (i, j), index in product(pairs_of(join.relation), join.children[1:]):
            earlier = _Span.between(pools[i], join.start, nodes[index].start)
            later = _Span.between(pools[j], nodes[index].start, nodes[index].stop)
            if earlier.first < earlier.last and later.first < later.last:
                yield earlier, later
