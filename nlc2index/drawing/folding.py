"""Folds a large tree, so that what is shown fits a page."""

from __future__ import annotations

import heapq
from bisect import bisect_left
from dataclasses import replace
from itertools import count, groupby

from nlc2index.proofs.outline import Outline, OutlineNode


def folded(tree: Outline, most_nodes: int, most_depth: int) -> OutlineNode:
    """Return the root of a copy with about `most_nodes` nodes. A "fold" node stands for those left out.

    The largest subtrees open first, with a preference for those that hold part of an obstruction. A tree
    that fits is returned whole, as is any tree if `most_nodes` is 0.
    """
    if not most_nodes or _fits(tree.root, most_nodes):
        return tree.root
    shown = _chosen(tree, most_nodes, most_depth)
    copies = {node: replace(node) for node in shown}
    for node, copy in copies.items():
        children = node.children
        if not node.ordered:
            children = sorted(children, key=lambda child: child not in shown)
        copy.children = []
        for is_shown, run in groupby(children, shown.__contains__):
            if is_shown:
                copy.children += (copies[child] for child in run)
            else:
                copy.children += _folds(list(run))
    return copies[tree.root]


def _fits(root: OutlineNode, most_nodes: int) -> bool:
    return root.size <= most_nodes and sum(1 for _ in root.walk()) <= most_nodes


def _chosen(tree: Outline, most_nodes: int, most_depth: int) -> set[OutlineNode]:
    """Return the nodes to show, taking the most telling first."""
    marked = [position for position, v in enumerate(tree.vertex_at) if v in tree.obstruction]

    def weight(node: OutlineNode) -> int:
        marks = bisect_left(marked, node.start + node.size) - bisect_left(marked, node.start)
        return node.size + marks * tree.root.size // 8

    shown, ties = set[OutlineNode](), count()
    heap = [(0.0, next(ties), tree.root, 0)]
    used = 1
    while heap and used < most_nodes:
        *_, node, depth = heapq.heappop(heap)
        shown.add(node)
        used += 2 if node.children else 1  # a node brings a fold for its children
        if depth < most_depth:
            # Each further sibling says less, but even the smallest says something about a large parent.
            for rank, child in enumerate(heapq.nlargest(most_nodes, node.children, key=weight)):
                urgency = max(weight(child), weight(node) / 4 / (1 + rank)) / (1 + rank / 4)
                heapq.heappush(heap, (-urgency, next(ties), child, depth + 1))
    return shown


def _folds(hidden: list[OutlineNode]) -> list[OutlineNode]:
    """Return one fold for the hidden nodes, or the nodes themselves if they are one or two vertices."""
    size = sum(node.size for node in hidden)
    return hidden if size == len(hidden) <= 2 else [OutlineNode("fold", hidden[0].start, size)]
