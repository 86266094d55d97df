"""A decomposition tree as lines of text."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby

from nlc2index.decomposition.public.rich import bundle_words
from nlc2index.drawing.folding import folded
from nlc2index.proofs.notation import relation_text
from nlc2index.proofs.outline import Outline, OutlineNode

MOST_NODES = 200
_MOST_DEPTH = 24
_LINE = 60  # characters of vertex names in a line


def tree_lines(tree: Outline, most_nodes: int = MOST_NODES) -> Iterator[str]:
    """Yield the lines of the tree, folded to about `most_nodes` nodes.

    A child of a join starts with its NLC label.
    """
    root = folded(tree, most_nodes, max(_MOST_DEPTH, most_nodes // 8))
    pending = [(_text(tree, root), root, "", "")]
    while pending:
        text, node, prefix, indent = pending.pop()
        yield prefix + text
        for index, (child_text, child) in enumerate(reversed(list(_child_lines(tree, node)))):
            is_last = index == 0
            child_prefix = indent + ("└─ " if is_last else "├─ ")
            child_indent = indent + ("   " if is_last else "│  ")
            pending.append((child_text, child, child_prefix, child_indent))


def _child_lines(tree: Outline, node: OutlineNode) -> Iterator[tuple[str, OutlineNode]]:
    """Yield a line and its node for each child. Neighbouring vertices without NLC labels share lines."""
    for shared, run in groupby(node.children, lambda child: child.kind == "vertex" and not child.nlc_label):
        if not shared:
            yield from ((_text(tree, child), child) for child in run)
            continue
        line = ""
        for child in run:
            if len(line) > _LINE:
                yield line, child
                line = ""
            line += (", " if line else "") + _text(tree, child)
        yield line, child


def _text(tree: Outline, node: OutlineNode) -> str:
    if node.kind == "vertex":
        v = tree.vertex_at[node.start]
        text = tree.names[v]
        if v in tree.graph.loops:
            text += f" ({bundle_words(tree.graph.bundle(v, v), 'loop')})"
        if tree.graph.labels and (label := tree.graph.labels[v]) is not None:
            text += f" = {label!r}"
        text += " *" * (v in tree.obstruction)
    elif node.kind == "join":
        text = "×" + relation_text(node.pairs)
    else:
        text = node.title
    return f"({node.nlc_label}) {text}" if node.nlc_label else text
