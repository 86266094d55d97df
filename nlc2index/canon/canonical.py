"""Computes the certificate of a graph. This is the executable definition of docs/certificate.md."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from itertools import chain, groupby
from typing import NamedTuple

from nlc2index.canon import labeller
from nlc2index.canon.grammar.rich_spelling import (
    bundle_text,
    leaf_text,
    link_opening,
    palette_of,
    rich_general_text,
)
from nlc2index.canon.grammar.spelling import PLAIN_LEAF, general_text, list_text
from nlc2index.canon.group import Group, Permutation, block_mapping
from nlc2index.canon.keys import CERTIFICATE_PREFIX
from nlc2index.canon.labeller import Labelled
from nlc2index.canon.rich.labeller import label_rich
from nlc2index.canon.rich.modular import rich_modular_decomposition
from nlc2index.core.graph import NO_ARC, PLAIN_ARC, Graph, members
from nlc2index.core.labels import text_order
from nlc2index.core.polling import Poll, carry_on
from nlc2index.decomposition.labellings import candidate_stages
from nlc2index.decomposition.modular import modular_decomposition, quotient
from nlc2index.decomposition.recognition import has_nlc2_quotients, has_small_obstruction
from nlc2index.decomposition.rho_free import rho_free_decomposition
from nlc2index.decomposition.search import Rows
from nlc2index.decomposition.trees import DEGENERATE, LINEAR, PARALLEL, PRIME, Branch, Branches, fold


class Form(NamedTuple):
    """A graph's certificate, with what else is learnt while it is computed.

    `vertex_at` is the canonical vertex order. `orbit_of` gives the least vertex of each vertex's orbit,
    the product of `group_factors` is the number of automorphisms, and `generators` generate them: all three
    are empty unless symmetry was asked for. `prime` means that the graph has three vertices or more, and
    only trivial modules.
    """

    certificate: str
    kind: str
    vertex_at: list[int]
    orbit_of: list[int]
    group_factors: list[int]
    generators: list[Permutation]
    connected: bool
    prime: bool


def canonise(graph: Graph, *, symmetry: bool = False, poll: Poll = carry_on) -> Form:
    """Return the certificate of a graph, its canonical vertex order and, on request, its symmetry."""
    if not graph.n:
        return Form(CERTIFICATE_PREFIX + "E", "cograph", [], [], [], [], connected=False, prime=False)
    modules = (
        modular_decomposition(graph.rows, poll) if graph.simple else rich_modular_decomposition(graph, poll)
    )
    group = Group() if symmetry else None
    writer = _Writer(graph, group, poll)
    labels = graph.labels or [None] * graph.n
    leaves = (_Subtree(leaf_text(graph.bundle(v, v), label), [v]) for v, label in enumerate(labels))
    whole = fold(modules, leaves, writer.module)
    return Form(
        CERTIFICATE_PREFIX + whole.text,
        _kind(modules, is_nlc2=graph.simple and not writer.has_general_node),
        whole.vertex_at,
        group.orbit_of(graph.n) if group else [],
        group.factors if group else [],
        group.generators if group else [],
        connected=not modules or modules[-1].kind != PARALLEL,
        prime=len(modules) == 1 and modules[0].kind == PRIME,
    )


def kind_of(graph: Graph, *, poll: Poll = carry_on) -> str:
    """Return "cograph", "nlc2" or "other". This takes polynomial time: the general labeller never runs."""
    if not graph.simple:
        return "other"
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


class _Writer:
    """Writes each node of the modular tree from its written children, and gathers the group on the way."""

    def __init__(self, graph: Graph, group: Group | None, poll: Poll) -> None:
        self.graph = graph
        self.group = group
        self.poll = poll
        self.has_general_node = False

    def module(self, branch: Branch, children: list[_Subtree]) -> _Subtree:
        """Write an inner node of the modular tree."""
        if branch.kind != PRIME:
            u, v = branch.heads[:2]
            opening = link_opening(self.graph.bundle(u, v), self.graph.bundle(v, u))
            return self._list_node(opening, children, self.group, ordered=branch.kind == LINEAR)
        if self.graph.simple:
            return self._simple_prime_node(quotient(self.graph.rows, branch.heads), children)
        return self._rich_prime_node(self.graph.induced(branch.heads), children)

    def _simple_prime_node(self, rows: Rows, children: list[_Subtree]) -> _Subtree:
        """Write a prime node whose quotient is a simple graph."""
        if nlc2_node := self._nlc2_node(rows, children):
            return nlc2_node
        return self._labelled_node(Graph.from_rows(rows), children, labeller.label, general_text)

    def _rich_prime_node(self, graph: Graph, children: list[_Subtree]) -> _Subtree:
        """Write a prime node of a rich graph. A quotient of two bundles is written as a simple graph."""
        bundles = palette_of(graph)
        if any(len(around) < graph.n - 1 for around in graph.neighbours):
            bundles.insert(0, NO_ARC)
        if graph.directed or len(bundles) > 2:
            return self._labelled_node(graph, children, label_rich, rich_general_text)
        edges = (pair for pair in graph.edges() if graph.bundle(*pair) == bundles[1])
        plain = self._simple_prime_node(Graph(graph.n, edges).rows, children)
        if bundles == [NO_ARC, PLAIN_ARC]:
            return plain
        return plain._replace(text="R" + "".join(map(bundle_text, bundles)) + plain.text)

    def _list_node(
        self, opening: str, children: list[_Subtree], group: Group | None, *, ordered: bool
    ) -> _Subtree:
        """Write `opening` and the list of children, which are sorted unless their order has a meaning."""
        self.poll()
        if not ordered:
            children.sort(key=_subtree_order)
            if group:
                for _, equals in groupby(children, key=lambda child: child.text):
                    group.permute_blocks([child.vertex_at for child in equals])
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
                self.group.add_generator(block_mapping([best.vertex_at], [tie.vertex_at]))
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

    def _labelled_node(
        self,
        graph: Graph,
        children: list[_Subtree],
        label: Callable[..., Labelled],
        spell: Callable[[Graph], str],
    ) -> _Subtree:
        """Write a prime node that has no ρ-free tree, in the order that a labeller gives its quotient."""
        self.has_general_node = True
        texts = sorted({child.text for child in children}, key=text_order)
        rank_of = {text: rank for rank, text in enumerate(texts)}
        colours = [rank_of[child.text] for child in children]
        labelled = label(graph, colours, symmetry=self.group is not None, poll=self.poll)
        if self.group:
            self.group.factors += labelled.factors
            for moves in labelled.generators:
                modules_moved = (children[v].vertex_at for v in moves)
                images = (children[v].vertex_at for v in moves.values())
                self.group.add_generator(block_mapping(modules_moved, images))
        ordered = [children[v] for v in labelled.vertex_at]
        modules = "" if texts == [PLAIN_LEAF] else list_text(child.text for child in ordered)
        return _Subtree(spell(graph.induced(labelled.vertex_at)) + modules, _vertices(ordered))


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
