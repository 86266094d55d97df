"""Rooted trees whose leaves are the vertices of a graph. They are flat lists, as they can be n deep.

The least vertex of a subtree is called its head, and stands for it. A node lists the heads of its children,
which therefore also induce its quotient.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Final, NamedTuple, TypeVar

LEAF: Final = "leaf"
SERIES: Final = "series"
PARALLEL: Final = "parallel"
PRIME: Final = "prime"
DEGENERATE: Final = "degenerate"
LINEAR: Final = "linear"

Value = TypeVar("Value")


class Branch(NamedTuple):
    """An inner node: its kind, the heads of its children and, in a ρ-free tree, its relation S."""

    kind: str
    heads: list[int]
    relation: int = 0


Branches = list[Branch]
"""A tree, as the list of its inner nodes. Each comes after those below it, so the root is last."""


def fold(tree: Branches, leaves: Iterable[Value], combine: Callable[[Branch, list[Value]], Value]) -> Value:
    """Compute a value for each node from its children's values, and return the root's.

    `leaves` gives the value of each vertex.
    """
    value_of = dict(enumerate(leaves))
    for branch in tree:
        value_of[min(branch.heads)] = combine(branch, [value_of.pop(head) for head in branch.heads])
    return value_of[0]


def vertex_sets(tree: Branches) -> list[int]:
    """Return the set of leaves below each inner node, as a bitmask."""
    below: dict[int, int] = {}
    sets = []
    for branch in tree:
        sets.append(sum(below.pop(head, 1 << head) for head in branch.heads))
        below[min(branch.heads)] = sets[-1]
    return sets
