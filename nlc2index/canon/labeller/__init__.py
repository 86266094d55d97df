"""The general labeller, for prime quotients that are not NLC-2. docs/labeller.md defines its result."""

from __future__ import annotations

from collections.abc import Sequence

from nlc2index.canon.labeller.large import LargeTree
from nlc2index.canon.labeller.search import best_leaf
from nlc2index.canon.labeller.small import SMALL_LIMIT, SmallTree
from nlc2index.canon.labeller.tree import Labelled, Neighbours
from nlc2index.core.graph import Graph
from nlc2index.core.polling import Poll, carry_on

__all__ = ["Labelled", "label"]


def label(
    graph: Graph,
    colours: Sequence[int],
    *,
    symmetry: bool = False,
    poll: Poll = carry_on,
) -> Labelled:
    """Return the canonical order of a coloured graph, in which colours ascend. Loops and labels are ignored.

    The parts of the group are empty unless `symmetry` is set. The time can be exponential: `poll` is
    called often, and may raise to end the search.
    """

    def label_lists(neighbours: Neighbours, colours: Sequence[int]) -> Labelled:
        if len(neighbours) <= SMALL_LIMIT:
            return best_leaf(SmallTree(neighbours, colours), poll)
        return best_leaf(LargeTree(neighbours, colours, label_lists, poll), poll)

    labelled = label_lists(graph.neighbours, colours)
    return labelled if symmetry else Labelled(labelled.vertex_at, (), ())
