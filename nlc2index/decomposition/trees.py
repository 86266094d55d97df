"""Rooted trees whose leaves are the vertices of a graph, held flat because they can be n deep.

A tree is the list of its inner nodes, each after all those below it. A subtree is known by its head,
which is its least vertex. So the heads of a node's children also induce its quotient.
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
    """An inner node. `relation` is the S of a node of a ρ-free tree."""

    kind: str
    heads: list[int]
    relation: int = 0


Branches = list[Branch]


def fold(tree: Branches, leaves: Iterable[Value], combine: Callable[[Branch, list[Value]], Value]) -> Value:
    """The root's value, from a value for each vertex and a rule for a node given its children's values."""
    value_of = dict(enumerate(leaves))
    for branch in tree:
        value_of[min(branch.heads)] = combine(branch, [value_of.pop(head) for head in branch.heads])
    return value_of[0]


def vertex_sets(tree: Branches) -> list[int]:
    """The set of leaves below each inner node, as a bitmask."""
    below: dict[int, int] = {}
    sets = []
    for branch in tree:
        sets.append(sum(below.pop(head, 1 << head) for head in branch.heads))
        below[min(branch.heads)] = sets[-1]
    return sets
