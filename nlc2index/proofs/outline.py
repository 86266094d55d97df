"""Outlines: decomposition trees in the form that the terminal, the pictures and the report show."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from nlc2index import engine
from nlc2index.canon.grammar import decoding, parsing, syntax
from nlc2index.canon.grammar.rich_spelling import palette_of
from nlc2index.core.graph import Bundle, Graph
from nlc2index.core.wording import counted
from nlc2index.decomposition.public.rich import bundle_words, link_words, sort_of
from nlc2index.decomposition.relations import pairs_of
from nlc2index.proofs.names import printable, written_names
from nlc2index.proofs.obstruction import obstruction_of
from nlc2index.proofs.steps import Pairs

KIND_NAMES = {"cograph": "cograph", "nlc2": "NLC-2", "other": "not NLC-2"}
_KIND_OF = {"leaf": "vertex", "nlc2": "prime"}
_TITLES = {"general": "prime, not NLC-2", "directed": "prime, directed", "coloured": "prime, undirected"}
_MOST_BUNDLES_NAMED = 4

PRIME_KINDS = ("prime", "general", "directed", "coloured")
"""The kinds of `OutlineNode` that are prime nodes of the modular tree."""


@dataclass(eq=False, slots=True, repr=False)
class OutlineNode:
    """A node of an outline. Its leaves are the `size` positions of `Outline.vertex_at` from `start` on.

    The kinds of modules are "vertex", "series", "parallel", "prime" (NLC-2: its one child is the root of a
    ρ-free tree) and "general" (any other prime node of two bundles). A rich graph adds "complete", "linear",
    and the prime kinds "directed" and "coloured", which are a certificate's `D` and `U` nodes.

    A "join" is an inner node of a ρ-free tree, a "degenerate" node is one of a split or bi-join tree, and a
    "fold" stands for nodes that are not shown.
    """

    kind: str
    start: int
    size: int
    children: list[OutlineNode] = field(default_factory=list)
    nlc_label: int = 0
    """1 or 2 for a leaf of a ρ-free tree, which may be a whole module."""
    pairs: Pairs = ()
    """The relation of a join."""
    bundles: tuple[Bundle, ...] = ()
    """As `SyntaxNode.bundles`. At a "directed" or a "coloured" node, the distinct bundles of its quotient."""

    @property
    def title(self) -> str:
        """The node's kind in words, and its bundles if it has any."""
        if self.kind == "fold":
            return f"… {self.size:,} vertices"
        title = _TITLES.get(self.kind, self.kind)
        return f"{title}: {self._bundle_words()}" if self.bundles else title

    def _bundle_words(self) -> str:
        if self.kind in ("complete", "linear"):
            return link_words(*self.bundles)
        noun = "arc" if self.kind == "directed" else "edge"
        words = [bundle_words(bundle, noun) for bundle in self.bundles[:_MOST_BUNDLES_NAMED]]
        if self.kind in ("prime", "general"):
            return f"{words[1]} if joined, else {words[0]}"
        more = len(self.bundles) - len(words)
        return ", ".join(words) + (f" and {more:,} more" if more else "")

    @property
    def ordered(self) -> bool:
        """Whether the order of the children matters."""
        return self.kind == "linear" or ((1, 2) in self.pairs) != ((2, 1) in self.pairs)

    def walk(self) -> Iterator[OutlineNode]:
        """Yield this node and those below it, in preorder."""
        pending = [self]
        while pending:
            yield (node := pending.pop())
            pending += reversed(node.children)

    def submodules(self) -> list[OutlineNode]:
        """Return a module's children in the modular tree. At a prime node they are its ρ-free leaves."""
        modules, pending = [], self.children[::-1]
        while pending:
            if (node := pending.pop()).kind == "join":
                pending += reversed(node.children)
            else:
                modules.append(node)
        return modules


@dataclass(eq=False)
class Outline:
    """A graph with a decomposition tree of it, ready to be shown.

    For the graph of no vertices, the root is a parallel node with no children.
    """

    graph: Graph
    root: OutlineNode
    vertex_at: Sequence[int]
    kind: str | None = None
    """The graph's kind, if it is known."""
    obstruction: frozenset[int] = frozenset()
    name: str = "Modular decomposition"
    modular: bool = True
    """Whether the nodes other than joins are modules."""

    @cached_property
    def names(self) -> list[str]:
        """Each vertex's name, as an expression writes it."""
        return written_names(self.graph.names)

    @cached_property
    def nlc_labels(self) -> list[int]:
        """Each vertex's label in the lowest ρ-free tree above it, or 0 if there is none."""
        labels, pending = [0] * self.graph.n, [(self.root, 0)]
        while pending:
            node, inherited = pending.pop()
            if node.kind == "vertex":
                labels[self.vertex_at[node.start]] = node.nlc_label or inherited
            pending += ((child, node.nlc_label or inherited) for child in node.children)
        return labels

    @property
    def summary(self) -> str:
        """The graph's kind and size, in words."""
        if not self.graph.simple:
            return f"{sort_of(self.graph)}, {self.size}"
        return f"{KIND_NAMES[self.kind]}, {self.size}" if self.kind else self.size

    @property
    def size(self) -> str:
        """The numbers of vertices and of edges or arcs, in words."""
        edges = counted(self.graph.m, "arc" if self.graph.directed else "edge")
        return f"{counted(self.graph.n, 'vertex', 'vertices')}, {edges}"

    def caption(self, v: int, limit: int) -> str:
        """Return a vertex's name and its own label, for a picture. Each is cut to the limit."""
        label = self.graph.labels[v] if self.graph.labels else None
        name = printable(str(self.graph.names[v]), limit)
        return name if label is None else f"{name}:{printable(label, limit)}"


def outline_of(graph: Graph, *, timeout: float | None = None) -> Outline:
    """Return the outline of a graph's certificate, with an obstruction if it is simple and not NLC-2."""
    form = engine.canonical(graph, timeout=timeout)
    obstruction = obstruction_of(graph, timeout=timeout) if form.kind == "other" and graph.simple else None
    root = _root(parse_without_limits(form.certificate))
    outline = Outline(graph, root, form.vertex_at, form.kind, frozenset(obstruction or ()))
    if any(node.kind == "join" for node in root.walk()):
        return replace(outline, name="Modular decomposition, with ρ-free trees")
    return outline


def outline_of_certificate(certificate: str) -> Outline:
    """Return the outline of a certificate as it is written, on the vertices in canonical order."""
    parsed = parse_without_limits(certificate)
    return Outline(decoding.graph_of(parsed), _root(parsed), range(parsed.n))


def parse_without_limits(certificate: str) -> syntax.SyntaxTree:
    """Parse a certificate that an engine wrote. No limit applies, as its graph has passed them already."""
    return parsing.parse(certificate, max_vertices=None, max_edges=None, max_nesting=None)


def _root(parsed: syntax.SyntaxTree) -> OutlineNode:
    """Convert a syntax tree to outline nodes, and return the root."""
    built: dict[int, OutlineNode] = {}
    for index in reversed(range(len(parsed.nodes))):
        source = parsed.nodes[index]
        children = [built.pop(child) for child in source.children]
        if source.kind == "end":
            (node,) = children
            node.nlc_label = source.nlc_label
        else:
            node = _node_of(source, children)
        built[index] = node
    return built.get(0) or OutlineNode("parallel", 0, 0)


def _node_of(source: syntax.SyntaxNode, children: list[OutlineNode]) -> OutlineNode:
    """Convert one node of a syntax tree, other than an end."""
    kind = _KIND_OF.get(source.kind, source.kind)
    node = OutlineNode(kind, source.start, source.stop - source.start, children)
    if kind == "join":
        node.pairs = pairs_of(source.relation)
    elif source.quotient and source.quotient.rich:
        node.kind = "directed" if source.quotient.directed else "coloured"
        node.bundles = tuple(palette_of(source.quotient))
    elif kind != "vertex":
        node.bundles = source.bundles
    return node
