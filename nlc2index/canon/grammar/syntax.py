"""The tree that a certificate spells out."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from nlc2index.core.graph import Graph


class SyntaxNode(NamedTuple):
    """One node. Its leaves are the canonical positions from `start` to `stop` - 1.

    | kind                 | children                      | fields        |
    |----------------------|-------------------------------|---------------|
    | "leaf"               |                               | loop, label   |
    | "series", "parallel" | modules                       |               |
    | "nlc2"               | one join                      |               |
    | "join"               | joins and ends                | relation      |
    | "end"                | one module                    | nlc_label     |
    | "general"            | a module a vertex of quotient | quotient      |
    """

    kind: str
    children: Sequence[int] = ()
    start: int = 0
    stop: int = 0
    loop: bool = False
    label: str | None = None
    relation: int = 0
    nlc_label: int = 0
    quotient: Graph | None = None


class SyntaxTree(NamedTuple):
    """A graph of n vertices and m edges, loops left out.

    `nodes` is in preorder, with repeats and plain leaves written out. Children are indices into it, so
    nothing here nests as deep as the tree does.
    """

    n: int
    m: int
    nodes: list[SyntaxNode]
