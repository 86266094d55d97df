"""The certificate of a graph: the executable definition of docs/certificate.md."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, groupby, pairwise
from typing import NamedTuple

from nlc2index.canon import labeller
from nlc2index.canon.grammar.spelling import PLAIN_LEAF, general_text, leaf_text, list_text, text_order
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
    """All that is known of a graph once it has its certificate.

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
    """The certificate of a graph, its canonical vertex order and, on request, its symmetry."""
    if not graph.n:
        return Form(CERTIFICATE_PREFIX + "E", "cograph", [], [], [], connected=False, prime=False)
    modules = modular_decomposition(graph.rows, poll)
    group = _Group(graph.n) if symmetry else None
    writer = _Writer(graph.rows, group, poll)
    labels = graph.labels or [None] * graph.n
    leaves = (_Piece(leaf_text(v in graph.loops, label), [v]) for v, label in enumerate(labels))
    whole = fold(modules, leaves, writer.module)
    return Form(
        CERTIFICATE_PREFIX + whole.text,
        _kind(modules, is_nlc2=not writer.has_general_node),
        whole.vertex_at,
        [group.least_of(v) for v in range(graph.n)] if group else [],
        group.factors if group else [],
        connected=not modules or modules[-1].kind != PARALLEL,
        prime=len(modules) == 1 and modules[0].kind == PRIME,
    )


def kind_of(graph: Graph, *, poll: Poll = carry_on) -> str:
    """One of "cograph", "nlc2" and "other", in polynomial time: the general labeller never runs."""
    modules = modular_decomposition(graph.rows, poll)
    return _kind(modules, is_nlc2=has_nlc2_quotients(graph.rows, modules, poll))


def _kind(modules: Branches, *, is_nlc2: bool) -> str:
    if not is_nlc2:
        return "other"
    return "nlc2" if any(branch.kind == PRIME for branch in modules) else "cograph"


class _Piece(NamedTuple):
    """The text of a subtree, and its vertices in the order of that text."""

    text: str
    vertex_at: list[int]


def _piece_order(piece: _Piece) -> tuple[int, str]:
    return text_order(piece.text)


def _vertices(pieces: Iterable[_Piece]) -> list[int]:
    return list(chain.from_iterable(piece.vertex_at for piece in pieces))


class _Group:
    """The orbits and the order of the automorphism group, gathered node by node."""

    def __init__(self, n: int) -> None:
        self.factors: list[int] = []
        self._towards_least = list(range(n))

    def least_of(self, v: int) -> int:
        towards = self._towards_least
        while towards[v] != v:
            towards[v] = towards[towards[v]]
            v = towards[v]
        return v

    def align(self, one: _Piece, other: _Piece) -> None:
        """Notes that an automorphism takes one piece to the other, place by place."""
        for u, v in zip(one.vertex_at, other.vertex_at, strict=True):
            least, greater = sorted((self.least_of(u), self.least_of(v)))
            self._towards_least[greater] = least

    def permute_runs(self, pieces: Sequence[_Piece]) -> None:
        """Notes that the k pieces of each run of equal texts can be permuted in all k! ways."""
        run = 1
        for one, other in pairwise(pieces):
            run = run + 1 if one.text == other.text else 1
            if run > 1:
                self.factors.append(run)
                self.align(one, other)


class _Writer:
    """Writes each node of the modular tree, given the pieces of its children."""

    def __init__(self, rows: Rows, group: _Group | None, poll: Poll) -> None:
        self.rows = rows
        self.group = group
        self.poll = poll
        self.has_general_node = False

    def module(self, branch: Branch, children: list[_Piece]) -> _Piece:
        if branch.kind != PRIME:
            return self._list("S" if branch.kind == SERIES else "P", children, self.group, ordered=False)
        rows = quotient(self.rows, branch.heads)
        return self._nlc2(rows, children) or self._general(rows, children)

    def _list(self, opening: str, children: list[_Piece], group: _Group | None, *, ordered: bool) -> _Piece:
        self.poll()
        if not ordered:
            children.sort(key=_piece_order)
            if group:
                group.permute_runs(children)
        return _Piece(opening + list_text(child.text for child in children), _vertices(children))

    def _nlc2(self, rows: Rows, children: list[_Piece]) -> _Piece | None:
        """The first tree of the chosen labellings, or None if the quotient is not NLC-2."""
        best: _Piece | None = None
        ties: list[_Piece] = []
        for ones, tree in _chosen_labellings(rows, self.poll):
            piece = self._join(ones, tree, children, None)
            if best is None or _piece_order(piece) < _piece_order(best):
                best, ties, winner = piece, [], (ones, tree)
            elif self.group and piece.text == best.text:
                ties.append(piece)
        if best is None:
            return None
        if self.group:
            # The labellings that tie are one orbit of the group, whose stabiliser is the group of the tree.
            self._join(*winner, children, self.group)
            for tie in ties:
                self.group.align(best, tie)
            if ties:
                self.group.factors.append(len(ties) + 1)
        return _Piece("N" + best.text, best.vertex_at)

    def _join(self, ones: int, tree: Branches, children: list[_Piece], group: _Group | None) -> _Piece:
        def end(v: int, child: _Piece) -> _Piece:
            module = "" if child.text == PLAIN_LEAF else child.text
            return _Piece(("a" if ones >> v & 1 else "b") + module, child.vertex_at)

        def join(branch: Branch, parts: list[_Piece]) -> _Piece:
            return self._list(f"x{branch.relation:X}", parts, group, ordered=branch.kind != DEGENERATE)

        return fold(tree, (end(v, child) for v, child in enumerate(children)), join)

    def _general(self, rows: Rows, children: list[_Piece]) -> _Piece:
        self.has_general_node = True
        graph = Graph.from_rows(rows)
        texts = sorted({child.text for child in children}, key=text_order)
        rank_of = {text: rank for rank, text in enumerate(texts)}
        colours = [rank_of[child.text] for child in children]
        labelled = labeller.label(graph, colours, symmetry=self.group is not None, poll=self.poll)
        if self.group:
            self.group.factors += labelled.factors
            for v, least in enumerate(labelled.orbit_of):
                self.group.align(children[least], children[v])
        ordered = [children[v] for v in labelled.vertex_at]
        modules = "" if texts == [PLAIN_LEAF] else list_text(child.text for child in ordered)
        return _Piece(general_text(graph.induced(labelled.vertex_at)) + modules, _vertices(ordered))


def _chosen_labellings(rows: Rows, poll: Poll) -> Iterator[tuple[int, Branches]]:
    """The good labellings of the least stage, size of V₁ and sum of degrees over V₁, with their trees."""
    if has_small_obstruction(rows, poll):
        return
    degrees = [row.bit_count() for row in rows]

    def weight(ones: int) -> tuple[int, int]:
        poll()
        return ones.bit_count(), sum(degrees[v] for v in members(ones))

    for stage in candidate_stages(rows, poll):
        for _, alike in groupby(sorted((weight(ones), ones) for ones in stage), key=lambda entry: entry[0]):
            found = False
            for _, ones in alike:
                if (tree := rho_free_decomposition(rows, ones, poll)) is not None:
                    found = True
                    yield ones, tree
            if found:
                return
