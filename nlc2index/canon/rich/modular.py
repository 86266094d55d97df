"""The modular decomposition of a rich graph, which Ehrenfeucht and Rozenberg call a 2-structure.

The *link* from u to v is the pair of their bundles: that of the arcs from u to v, and that of the arcs back.
A module is a set of vertices to which each other vertex has only one link. An inner node of the tree is

- complete, if one bundle lies between any two of its children, in both directions;
- linear, if its children have an order in which each has the same link to every later one;
- or prime.

The method is that of Ehrenfeucht, Gabow, McConnell and Sullivan, as in `decomposition/modular.py`.
"""

from __future__ import annotations

from nlc2index.canon.grammar.rich_spelling import bundle_order
from nlc2index.core.graph import Bundle, Graph, lowest, mask_of, members
from nlc2index.core.polling import Poll
from nlc2index.decomposition.search import is_single, strong_components
from nlc2index.decomposition.trees import LINEAR, PARALLEL, PRIME, SERIES, Branch, Branches

Link = tuple[Bundle, Bundle]


def rich_modular_decomposition(graph: Graph, poll: Poll) -> Branches:
    """Return the tree of strong modules. A complete node is parallel if it has no arcs, and else series.

    The children of a linear node come in the order in which the greater bundle leads forwards.
    """
    neighbours = _NeighboursByLink(graph)
    from_the_top: list[list[int]] = []
    waiting = [(1 << graph.n) - 1] if graph.n else []
    while waiting:
        module = waiting.pop()
        if is_single(module):
            continue
        v = lowest(module)
        modules = neighbours.modules_avoiding(module, v, poll)
        for level in reversed(neighbours.levels(v, mask_of(map(lowest, modules)))):
            from_the_top.append([v, *members(level)])
        waiting += modules
    return _merged(graph, from_the_top[::-1])


class _NeighboursByLink:
    """For each vertex and each of its links, the vertices to which it has that link, as a bitmask."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._masks: list[dict[Link, int]] = [{} for _ in range(graph.n)]
        for u, masks in enumerate(self._masks):
            for v in graph.neighbours[u]:
                link = _link(graph, u, v)
                masks[link] = masks.get(link, 0) | 1 << v

    def modules_avoiding(self, module: int, v: int, poll: Poll) -> list[int]:
        """Return the maximal modules within `module` that do not hold v."""
        found, waiting = [], [module ^ 1 << v]
        while waiting:
            poll()
            part = waiting.pop()
            if alike := self._split_off(part):
                waiting += alike, part ^ alike
            else:
                found.append(part)
        return found

    def levels(self, v: int, heads: int) -> list[int]:
        """Group the heads of the modules that avoid v by the ancestor of v that they hang from, going up.

        A module that holds v and x must hold each y that tells them apart. Each level is a strongly
        connected component under these arcs from x to y.
        """
        return strong_components(heads, lambda x: self._telling_apart(x, v), lambda y: ~self._seen_like(y, v))

    def _split_off(self, part: int) -> int:
        """Return some of a part that an outer vertex tells apart from the rest, or 0 if it is a module."""
        model = lowest(part)
        for u in members(part ^ 1 << model):
            if splitters := self._telling_apart(u, model) & ~part:
                return self._seen_like(lowest(splitters), model) & part
        return 0

    def _telling_apart(self, u: int, v: int) -> int:
        """Return the vertices to which u and v have different links."""
        one, other, different = self._masks[u], self._masks[v], 0
        for link in one.keys() | other.keys():
            different |= one.get(link, 0) ^ other.get(link, 0)
        return different

    def _seen_like(self, u: int, v: int) -> int:
        """Return the vertices to which u has the link that it has to v."""
        return self._masks[u].get(_link(self._graph, u, v), ~self._graph.rows[u])


def _link(graph: Graph, u: int, v: int) -> Link:
    return graph.bundle(u, v), graph.bundle(v, u)


def _merged(graph: Graph, nodes: list[list[int]]) -> Branches:
    """Name the kind of each node, given its heads, and merge chains of nodes of two children into one.

    The decomposition splits one child at a time off a complete or a linear node.
    """
    branches: dict[int, Branch] = {}
    top_at: dict[int, tuple[int, Link | None]] = {}  # The number and link of the highest node over each head.
    for number, heads in enumerate(nodes):
        if len(heads) > 2:
            branches[number], link = Branch(PRIME, heads), None
        else:
            forward, backward = _link(graph, *heads)
            if bundle_order(forward) < bundle_order(backward):
                heads, forward, backward = heads[::-1], backward, forward
            link, children = (forward, backward), []
            for head in heads:
                is_alike = head in top_at and top_at[head][1] == link
                children += branches.pop(top_at[head][0]).heads if is_alike else [head]
            branches[number] = Branch(
                LINEAR if forward != backward else SERIES if forward else PARALLEL, children
            )
        top_at[min(heads)] = number, link
    return list(branches.values())
