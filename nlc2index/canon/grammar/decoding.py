"""Decodes a certificate to its graph."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

from nlc2index.canon.grammar.parsing import MAX_EDGES, MAX_NESTING, MAX_VERTICES, parse
from nlc2index.canon.grammar.syntax import SyntaxNode, SyntaxTree
from nlc2index.core.graph import NO_ARC, PLAIN_ARC, Bundle, Graph, mask_of
from nlc2index.decomposition.relations import pairs_of

_BITS_PER_EDGE = 512
"""About what an edge takes in neighbour sets. A graph is built as a bit matrix if that is smaller."""


def decode(
    text: str,
    *,
    max_vertices: int | None = MAX_VERTICES,
    max_edges: int | None = MAX_EDGES,
    max_nesting: int | None = MAX_NESTING,
) -> Graph:
    """Return a certificate's graph, in canonical vertex order. Limits and errors are those of `parse`."""
    return graph_of(parse(text, max_vertices=max_vertices, max_edges=max_edges, max_nesting=max_nesting))


def graph_of(tree: SyntaxTree) -> Graph:
    """Return the graph of a parsed certificate, with its loops and labels. It takes O(n + m) memory."""
    leaves = [node for node in tree.nodes if node.kind == "leaf"]
    loops = [leaf.start for leaf in leaves if leaf.loop]
    labels = [leaf.label for leaf in leaves] if any(leaf.label is not None for leaf in leaves) else None
    if tree.rich:
        return Graph.from_bundles(tree.n, _bundles(tree), labels=labels)
    if tree.n**2 <= _BITS_PER_EDGE * tree.m:
        return Graph.from_rows(_rows(tree), loops=loops, labels=labels)
    return Graph(tree.n, edges_of(tree), loops=loops, labels=labels)


def edges_of(tree: SyntaxTree) -> Iterator[tuple[int, int]]:
    """Yield each edge of a certificate that is not rich, without loops and without building the graph."""
    for one, other in _bicliques(tree):
        yield from product(one.positions(), other.positions())
    for start, quotient in _plain_quotients(tree):
        yield from ((start + u, start + v) for u, v in quotient.edges())


class _PositionList:
    """Positions in ascending order: all of them, or those with one NLC label in one ρ-free tree."""

    def __init__(self, positions: Sequence[int]) -> None:
        self.positions = positions


class _Span(NamedTuple):
    """A slice of a position list, from the index `first` to the index `last` - 1."""

    listing: _PositionList
    first: int
    last: int

    @classmethod
    def between(cls, listing: _PositionList, start: int, stop: int) -> _Span:
        return cls(listing, bisect_left(listing.positions, start), bisect_left(listing.positions, stop))

    def positions(self) -> Sequence[int]:
        return self.listing.positions[self.first : self.last]


def _rows(tree: SyntaxTree) -> list[int]:
    """Return the adjacency matrix of a parsed certificate."""
    # Each edge is in one biclique. So the neighbours that a span gains are switched on at its first place
    # and off after its last, and one sweep over the listing delivers them: a biclique costs O(1) operations.
    switches: defaultdict[_PositionList, defaultdict[int, int]] = defaultdict(lambda: defaultdict(int))
    masks: dict[_PositionList, int] = {}
    for spans in _bicliques(tree):
        for span, (listing, first, last) in (spans, spans[::-1]):
            if listing not in masks:
                masks[listing] = mask_of(listing.positions)
            interval = (2 << listing.positions[last - 1]) - (1 << listing.positions[first])
            gained = masks[listing] & interval
            switches[span.listing][span.first] ^= gained
            switches[span.listing][span.last] ^= gained
    rows = [0] * tree.n
    for listing, switch_at in switches.items():
        gained = 0
        for place, v in enumerate(listing.positions):
            gained ^= switch_at.get(place, 0)
            rows[v] |= gained
    for start, quotient in _plain_quotients(tree):
        for v, row in enumerate(quotient.rows, start):
            rows[v] |= row << start
    return rows


def _has_only_leaves(node: SyntaxNode) -> bool:
    return node.stop - node.start == len(node.children)


def _plain_quotients(tree: SyntaxTree) -> Iterator[tuple[int, Graph]]:
    """Yield the first position and the quotient of each general node whose modules are all leaves."""
    return ((node.start, node.quotient) for node in tree.nodes if node.quotient and _has_only_leaves(node))


def _bicliques(tree: SyntaxTree) -> Iterator[tuple[_Span, _Span]]:
    """Yield pairs of non-empty spans that are joined completely.

    Each edge outside the plain quotients is in exactly one pair.
    """
    nodes, everything = tree.nodes, _PositionList(range(tree.n))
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
    """Yield the bicliques that the joins of one ρ-free tree make."""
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
    listings = {label: _PositionList(positions) for label, positions in labelled.items()}
    for join in joins:
        for (i, j), index in product(pairs_of(join.relation), join.children[1:]):
            earlier = _Span.between(listings[i], join.start, nodes[index].start)
            later = _Span.between(listings[j], nodes[index].start, nodes[index].stop)
            if earlier.first < earlier.last and later.first < later.last:
                yield earlier, later


def _bundles(tree: SyntaxTree) -> dict[tuple[int, int], Bundle]:
    """Return the bundle of each ordered pair that has an arc, for a certificate of any graph."""
    bundles: dict[tuple[int, int], Bundle] = {}
    for node in tree.nodes:
        if node.loop:
            bundles[node.start, node.start] = node.bundles[0] if node.bundles else PLAIN_ARC
        for one, other, forward, backward in _links(tree.nodes, node):
            if forward:
                bundles.update(dict.fromkeys(product(one, other), forward))
            if backward:
                bundles.update(dict.fromkeys(product(other, one), backward))
    return bundles


def _links(
    nodes: list[SyntaxNode], node: SyntaxNode
) -> Iterator[tuple[Sequence[int], Sequence[int], Bundle, Bundle]]:
    """Yield the pairs of sets that a node links, with the bundles there and back. A later pair overrides."""
    if node.kind in ("leaf", "parallel", "join", "end"):
        return
    modules = [range(module.start, module.stop) for module in _modules_of(nodes, node)]
    if node.kind in ("series", "complete", "linear"):
        forward, backward = node.bundles or (PLAIN_ARC, PLAIN_ARC)
        yield from ((range(node.start, module.start), module, forward, backward) for module in modules)
        return
    lesser, greater = node.bundles or (NO_ARC, PLAIN_ARC)
    if lesser:
        yield from ((range(node.start, module.start), module, lesser, lesser) for module in modules)
    if node.quotient is None:
        for one, other in _rho_free_bicliques(nodes, node):
            yield one.positions(), other.positions(), greater, greater
        return
    quotient = node.quotient
    for u, v in quotient.edges():
        link = (quotient.bundle(u, v), quotient.bundle(v, u)) if quotient.rich else (greater, greater)
        yield modules[u], modules[v], *link


def _modules_of(nodes: list[SyntaxNode], top: SyntaxNode) -> Iterator[SyntaxNode]:
    """Yield a node's children in the modular tree, which lie beyond its joins if it has any."""
    waiting = list(reversed(top.children))
    while waiting:
        node = nodes[waiting.pop()]
        if node.kind == "join":
            waiting += reversed(node.children)
        else:
            yield node
