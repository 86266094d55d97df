"""Isomorphism of NLC-2 graphs, pair by pair (section 4, Algorithms 4 and 5).

The numbers given to modules here mean nothing beyond one pair of graphs. A certificate takes their place
wherever graphs are stored or compared in bulk, and this module is an independent check on it.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Sequence
from itertools import chain
from typing import NamedTuple

from nlc2index.core.errors import NotNlc2Error
from nlc2index.core.graph import Graph
from nlc2index.core.polling import Poll, carry_on
from nlc2index.decomposition.modular import modular_decomposition, quotient
from nlc2index.decomposition.recognition import good_labellings
from nlc2index.decomposition.search import Rows
from nlc2index.decomposition.trees import LINEAR, PRIME, Branch, Branches, fold


def isomorphism(g: Graph, h: Graph, poll: Poll = carry_on) -> list[int] | None:
    """Algorithm 5: the vertex of h for each vertex of g, or None if they are not isomorphic.

    The mapping keeps loops and labels. Takes O(n²m) time. Raises NotNlc2Error unless both graphs are NLC-2.
    """
    classes = _Classes(poll)
    one, other = classes.of_graph(g), classes.of_graph(h)
    if one.number != other.number:
        return None
    return [image for _, image in sorted(zip(one.vertex_at, other.vertex_at, strict=True))]


class _Member(NamedTuple):
    """A subgraph with the number of its class. The orders of two members of a class match place by place."""

    number: int
    vertex_at: list[int]


class _Classes:
    """Numbers the isomorphism classes of subgraphs: the function l of Algorithm 5.

    The paper takes modules by rising size so that children are numbered before their parents. Going up
    each tree does the same, and a table of what has been numbered replaces the tests between pairs.
    """

    def __init__(self, poll: Poll) -> None:
        self._poll = poll
        self._number_of: dict[Hashable, int] = {}
        self._prime_classes: defaultdict[tuple[int, ...], set[int]] = defaultdict(set)

    def of_graph(self, graph: Graph) -> _Member:
        def of_module(branch: Branch, children: list[_Member]) -> _Member:
            if branch.kind == PRIME:
                return self._of_prime(quotient(graph.rows, branch.heads), children)
            return self._of_node(branch, children)

        if not graph.n:
            return self._member("empty", [])
        labels = graph.labels or [None] * graph.n
        leaves = (_Member(self._number(("vertex", v in graph.loops, labels[v])), [v]) for v in range(graph.n))
        return fold(modular_decomposition(graph.rows, self._poll), leaves, of_module)

    def _of_prime(self, rows: Rows, children: list[_Member]) -> _Member:
        """Algorithm 4, with the children's numbers as extra labels.

        One good labelling stands for each class met so far. A quotient is of that class if and only if one
        of its own good labellings, among which are both l' and s(l') of a bi-join, gives the same tree.
        """
        known = self._prime_classes[tuple(sorted(child.number for child in children))]
        member = None
        for ones, tree in good_labellings(rows, self._poll):
            member = self._of_labelled(ones, tree, children)
            if member.number in known or not known:
                break
        if member is None:
            raise NotNlc2Error("the graph is not NLC-2")
        known.add(member.number)
        return member

    def _of_labelled(self, ones: int, tree: Branches, children: list[_Member]) -> _Member:
        """Section 4.1: 2-labelled graphs are isomorphic if and only if their canonical trees are."""
        ends = (self._member(("end", ones >> v & 1), [child]) for v, child in enumerate(children))
        return fold(tree, ends, self._of_node)

    def _of_node(self, branch: Branch, children: list[_Member]) -> _Member:
        """Propositions 2 and 3: the order of children counts at a linear node, and nowhere else."""
        return self._member(
            (branch.kind, branch.relation), children if branch.kind == LINEAR else sorted(children)
        )

    def _member(self, head: Hashable, children: Sequence[_Member]) -> _Member:
        number = self._number((head, tuple(child.number for child in children)))
        return _Member(number, list(chain.from_iterable(child.vertex_at for child in children)))

    def _number(self, description: Hashable) -> int:
        return self._number_of.setdefault(description, len(self._number_of))
