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
    """Return the vertex of h for each vertex of g, or None if they are not isomorphic (Algorithm 5).

    The mapping keeps loops and labels. Takes O(n²m) time. Raises NotNlc2Error unless both graphs are NLC-2.
    """
    classes = _Classes(poll)
    one, other = classes.of_graph(g), classes.of_graph(h)
    if one.number != other.number:
        return None
    return [image for _, image in sorted(zip(one.vertex_at, other.vertex_at, strict=True))]


class _Numbered(NamedTuple):
    """A subgraph with the number of its class. Two with one number match position by position."""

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

    def of_graph(self, graph: Graph) -> _Numbered:
        def of_module(branch: Branch, children: list[_Numbered]) -> _Numbered:
            if branch.kind == PRIME:
                return self._of_prime(quotient(graph.rows, branch.heads), children)
            return self._of_node(branch, children)

        if not graph.n:
            return self._numbered("empty", [])
        labels = graph.labels or [None] * graph.n
        numbers = (self._number(("vertex", v in graph.loops, labels[v])) for v in range(graph.n))
        leaves = (_Numbered(number, [v]) for v, number in enumerate(numbers))
        return fold(modular_decomposition(graph.rows, self._poll), leaves, of_module)

    def _of_prime(self, rows: Rows, children: list[_Numbered]) -> _Numbered:
        """Number a prime node by Algorithm 4, with its children's numbers as extra labels.

        One good labelling stands for each class met so far. A quotient is of that class if and only if one
        of its own good labellings, among which are both l' and s(l') of a bi-join, gives the same tree.
        """
        known = self._prime_classes[tuple(sorted(child.number for child in children))]
        numbered = None
        for ones, tree in good_labellings(rows, self._poll):
            numbered = self._of_labelled(ones, tree, children)
            if numbered.number in known or not known:
                break
        if numbered is None:
            raise NotNlc2Error("the graph is not NLC-2")
        known.add(numbered.number)
        return numbered

    def _of_labelled(self, ones: int, tree: Branches, children: list[_Numbered]) -> _Numbered:
        """Number a 2-labelled graph by its canonical tree, which decides isomorphism (section 4.1)."""
        ends = (self._numbered(("end", ones >> v & 1), [child]) for v, child in enumerate(children))
        return fold(tree, ends, self._of_node)

    def _of_node(self, branch: Branch, children: list[_Numbered]) -> _Numbered:
        """Number a node. The order of children counts only at a linear node (Propositions 2 and 3)."""
        if branch.kind != LINEAR:
            children = sorted(children)
        return self._numbered((branch.kind, branch.relation), children)

    def _numbered(self, head: Hashable, children: Sequence[_Numbered]) -> _Numbered:
        number = self._number((head, tuple(child.number for child in children)))
        return _Numbered(number, list(chain.from_iterable(child.vertex_at for child in children)))

    def _number(self, description: Hashable) -> int:
        return self._number_of.setdefault(description, len(self._number_of))
