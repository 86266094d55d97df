"""The syntax tree of a certificate, as the parser returns it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from nlc2index.core.graph import Bundle, Graph


class SyntaxNode(NamedTuple):
    """A node of a syntax tree. Its leaves are the canonical positions from `start` to `stop` - 1.

    | kind                 | children                      | fields            |
    |----------------------|-------------------------------|-------------------|
    | "leaf"               |                               | loop, label       |
    | "series", "parallel" | modules                       |                   |
    | "complete", "linear" | modules                       | bundles           |
    | "nlc2"               | one join                      | bundles           |
    | "join"               | joins and ends                | relation          |
    | "end"                | one module                    | nlc_label         |
    | "general"            | a module per quotient vertex  | quotient, bundles |

    At a complete or a linear node, `bundles` are those that lead forwards and backwards. At a prime node
    that is written with `R`, they are those of the non-edges and of the edges. A leaf whose loops are more
    than one plain loop has their bundle there. A `D` or a `U` node is a general node with a rich quotient.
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
    bundles: tuple[Bundle, ...] = ()


class SyntaxTree(NamedTuple):
    """A parsed certificate, whose graph has n vertices and m edges, not counting loops.

    `nodes` is in preorder, with repeats and plain leaves written out. Children are indices into it, so
    nothing here nests as deep as the tree does.
    """

    n: int
    m: int
    nodes: list[SyntaxNode]
    rich: bool = False
    """Whether the graph is rich. Then m counts arcs, edges and parallel or labelled loops alike."""
