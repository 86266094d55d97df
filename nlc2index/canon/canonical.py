"""Computes the certificate of a graph. This is the executable definition of docs/certificate.md."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, groupby, pairwise
from typing import NamedTuple

from nlc2index.canon import labeller
from nlc2index.canon.grammar.spelling import PLAIN_LEAF, general_text, leaf_text, list_text, text_order
from nlc2index.canon.group import Group
from nlc2index.canon.keys import CERTIFICATE_PREFIX
from nlc2index.core.graph import Graph, members
from nlc2index.core.polling import Poll, carry_on
from nlc2index.decomposition.labellings import candidate_stages
from nlc2index.decomposition.modular import modular_decomposition, quotient
from nlc2index.decomposition.recognition import has_nlc2_quotients, has_small_obstruction
from nlc2index.decomposition.rho_free import rho_free_decomposition
from nlc2index.decomposition.search import Rows
from nlc2index.decomposition.trees import DEGENERATE, PARALLEL, PRIME, SERIES, Branch, Branches, fold


class Form(NamedTuple):
    """A graph's certificate, with what else is learnt while it is computed.

    `vertex_at` is the canonical vertex order. `orbit_of` gives the least vertex of each vertex's orbit, and
    the product of `group_factors` is the number of automorphisms: both are empty unless symmetry was asked
    for. `prime` means that the graph has four vertices or more, and only trivial modules.
    """

    certificate: str
    kind: str
    vertex_at: list[int]
    orbit_of: list[int]
    group_factors: list[int]
    connected: bool
    prime: bool


def canonise(graph: Graph, *, symmetry: bool = False, poll: Poll = carry_on) -> Form:
    """Return the certificate of a graph, its canonical vertex order and, on request, its symmetry."""
    if not graph.n:
        return Form(CERTIFICATE_PREFIX + "E", "cograph", [], [], [], connected=False, prime=False)
    modules = modular_decomposition(graph.rows, poll)
    group = Group() if symmetry else None
    writer = _Writer(graph.rows, group, poll)
    labels = graph.labels or [None] * graph.n
    leaves = (_Subtree(leaf_text(v in graph.loops, label), [v]) for v, label in enumerate(labels))
    whole = fold(modules, leaves, writer.module)
    return Form(
        CERTIFICATE_PREFIX + whole.text,
        _kind(modules, is_nlc2=not writer.has_general_node),
        whole.vertex_at,
        group.orbit_of(graph.n) if group else [],
        group.factors if group else [],
        connected=not modules or modules[-1].kind != PARALLEL,
        prime=len(modules) == 1 and modules[0].kind == PRIME,
    )


def kind_of(graph: Graph, *, poll: Poll = carry_on) -> str:
    """Return "cograph", "nlc2" or "other". This takes polynomial time: the general labeller never runs."""
    modules = modular_decomposition(graph.rows, poll)
    return _kind(modules, is_nlc2=has_nlc2_quotients(graph.rows, modules, poll))


def _kind(modules: Branches, *, is_nlc2: bool) -> str:
    if not is_nlc2:
        return "other"
    return "nlc2" if any(branch.kind == PRIME for branch in modules) else "cograph"


class _Subtree(NamedTuple):
    """A subtree that has been written: its text, and its vertices in the order of that text."""

    text: str
    vertex_at: list[int]


def _subtree_order(subtree: _Subtree) -> tuple[int, str]:
    return text_order(subtree.text)


def _vertices(subtrees: Iterable[_Subtree]) -> list[int]:
    return list(chain.from_iterable(subtree.vertex_at for subtree in subtrees))


def _record_mapping(group: Group, one: _Subtree, other: _Subtree) -> None:
    """Record that an automorphism maps one subtree to the other, position by position."""
    group.merge_orbits(zip(one.vertex_at, other.vertex_at, strict=True))


def _record_equal_siblings(group: Group, siblings: Sequence[_Subtree]) -> None:
    """Record that each run of k siblings with equal texts can be permuted in all k! ways."""
    run = 1
    for one, other in pairwise(siblings):
        run = run + 1 if one.text == other.text else 1
        if run > 1:
            group.factors.append(run)
            _record_mapping(group, one, other)


class _Writer:
    """Writes each node of the modular tree from its written children, and gathers the group on the way."""

    def __init__(self, rows: Rows, group: Group | None, poll: Poll) -> None:
        self.rows = rows
        self.group = group
        self.poll = poll
        self.has_general_node = False

    def module(self, branch: Branch, children: list[_Subtree]) -> _Subtree:
        """Write a series, parallel or prime node."""
        if branch.kind != PRIME:
            return self._list_node("S" if branch.kind == SERIES else "P", children, self.group, ordered=False)
        rows = quotient(self.rows, branch.heads)
        return self._nlc2_node(rows, children) or self._general_node(rows, children)

    def _list_node(
        self, opening: str, children: list[_Subtree], group: Group | None, *, ordered: bool
    ) -> _Subtree:
        """Write `opening` and the list of children, which are sorted unless their order has a meaning."""
        self.poll()
        if not ordered:
            children.sort(key=_subtree_order)
            if group:
                _record_equal_siblings(group, children)
        return _Subtree(opening + list_text(child.text for child in children), _vertices(children))

    def _nlc2_node(self, rows: Rows, children: list[_Subtree]) -> _Subtree | None:
        """Write a prime node as the least ρ-free tree of the chosen labellings.

        Return None if the quotient is not NLC-2.
        """
        best: _Subtree | None = None
        ties: list[_Subtree] = []
        for ones, tree in _chosen_labellings(rows, self.poll):
            subtree = self._rho_free_tree(ones, tree, children, None)
            if best is None or _subtree_order(subtree) < _subtree_order(best):
                best = subtree
                winner = (ones, tree)
                ties = []
            elif self.group and subtree.text == best.text:
                ties.append(subtree)
        if best is None:
            return None
        if self.group:
            # The labellings that tie are one orbit of the group, whose stabiliser is the group of the tree.
            self._rho_free_tree(*winner, children, self.group)
            for tie in ties:
                _record_mapping(self.group, best, tie)
            if ties:
                self.group.factors.append(len(ties) + 1)
        return _Subtree("N" + best.text, best.vertex_at)

    def _rho_free_tree(
        self, ones: int, tree: Branches, children: list[_Subtree], group: Group | None
    ) -> _Subtree:
        """Write the ρ-free tree of the labelling that has label 1 on the set `ones`."""

        def end(v: int, child: _Subtree) -> _Subtree:
            module = "" if child.text == PLAIN_LEAF else child.text
            return _Subtree(("a" if ones >> v & 1 else "b") + module, child.vertex_at)

        def join(branch: Branch, operands: list[_Subtree]) -> _Subtree:
            return self._list_node(
                f"x{branch.relation:X}", operands, group, ordered=branch.kind != DEGENERATE
            )

        return fold(tree, (end(v, child) for v, child in enumerate(children)), join)

    def _general_node(self, rows: Rows, children: list[_Subtree]) -> _Subtree:
        """Write a prime node that is not NLC-2, in the order that the general labeller gives its quotient."""
        self.has_general_node = True
        graph = Graph.from_rows(rows)
        texts = sorted({child.text for child in children}, key=text_order)
        rank_of = {text: rank for rank, text in enumerate(texts)}
        colours = [rank_of[child.text] for child in children]
        labelled = labeller.label(graph, colours, symmetry=self.group is not None, poll=self.poll)
        if self.group:
            self.group.factors += labelled.factors
            for v, least in enumerate(labelled.orbit_of):
                _record_mapping(self.group, children[least], children[v])
        ordered = [children[v] for v in labelled.vertex_at]
        modules = "" if texts == [PLAIN_LEAF] else list_text(child.text for child in ordered)
        return _Subtree(general_text(graph.induced(labelled.vertex_at)) + modules, _vertices(ordered))


def _chosen_labellings(rows: Rows, poll: Poll) -> Iterator[tuple[int, Branches]]:
    """Yield the good labellings that compete for the certificate, each with its ρ-free tree.

    They are those of the earliest stage that has any, then of the least size of V₁, and then of the least sum
    of degrees over V₁.
    """
    if has_small_obstruction(rows, poll):
        return
    degrees = [row.bit_count() for row in rows]

    def weight(ones: int) -> tuple[int, int]:
        poll()
        return ones.bit_count(), sum(degrees[v] for v in members(ones))

    for stage in candidate_stages(rows, poll):
        weighed = sorted((weight(ones), ones) for ones in stage)
        for _, alike in groupby(weighed, key=lambda entry: entry[0]):
            found = False
            for _, ones in alike:
                if (tree := rho_free_decomposition(rows, ones, poll)) is not None:
                    found = True
                    yield ones, tree
            if found:
                return
