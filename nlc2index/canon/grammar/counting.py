"""The tree of a certificate as it is written, with repeats left as counts, and the size of its graph."""

from __future__ import annotations

from nlc2index.canon.grammar.syntax import SyntaxNode
from nlc2index.core.graph import NO_ARC, PLAIN_ARC, Bundle
from nlc2index.decomposition.relations import ORDER, pairs_of

_PAIRS_OF = {relation: pairs_of(relation) for relation in ORDER}


class CountedNode:
    """An item of the text: a node that is written once, with its number of copies.

    `begin` and `end` bound its text. `n` and `m` count the vertices and edges of one copy.
    """

    __slots__ = (
        "begin",
        "children",
        "count",
        "crossing",
        "end",
        "m",
        "n",
        "node",
        "ones",
        "squares",
        "width",
    )

    def __init__(self, node: SyntaxNode, count: int, begin: int) -> None:
        self.node = node
        self.count = count
        self.begin = self.end = begin
        self.children: list[CountedNode] = []
        self.n = int(node.kind == "leaf")
        self.m = len(node.bundles[0]) if node.kind == "leaf" and node.bundles else 0
        self.ones = 0  # In a ρ-free tree, the vertices below ends of label 1.
        self.width = 0  # The children, with repeats. In a ρ-free tree, the ends.
        self.crossing = (
            0  # In a ρ-free tree, the pairs that its joins make adjacent. They are not yet in `m`.
        )
        self.squares = 0  # The sum of the squares of the sizes of the modules that `width` counts.

    def add(self, child: CountedNode) -> None:
        """Add all the copies of a child, and count the edges that this node makes for them."""
        self.children.append(child)
        kind, count = self.node.kind, child.count
        self.m += count * child.m
        among_copies = count * (count - 1) // 2
        if kind in ("series", "complete", "linear"):
            per_pair = _edges_of_link(*self.node.bundles) if self.node.bundles else 1
            self.m += (count * self.n + among_copies * child.n) * child.n * per_pair
        elif kind == "join":
            # The numbers of vertices, indexed by NLC label: in the earlier children, and in each copy.
            before = (0, self.ones, self.n - self.ones)
            each = (0, child.ones, child.n - child.ones)
            for i, j in _PAIRS_OF[self.node.relation]:
                self.crossing += (count * before[i] + among_copies * each[i]) * each[j]
            self.ones += count * child.ones
        elif kind == "end" and self.node.nlc_label == 1:
            self.ones = child.n
        self.n += count * child.n
        is_rho_free = kind in ("join", "nlc2")
        self.width += count * (child.width if is_rho_free else 1)
        self.squares += count * (child.squares if is_rho_free else child.n**2)
        self.crossing += count * child.crossing if is_rho_free else 0

    def count_prime_edges(self) -> None:
        """Count the edges between the modules of a prime node, once all of them have been added."""
        quotient = self.node.quotient
        if quotient is None:
            adjacent = self.crossing
        elif self.n == self.width and not quotient.rich:
            adjacent = quotient.m
        else:
            sizes = [child.n for child in self.children for _ in range(child.count)]
            adjacent = 0
            for u, v in quotient.edges():
                per_pair = (
                    _edges_of_link(quotient.bundle(u, v), quotient.bundle(v, u)) if quotient.rich else 1
                )
                adjacent += sizes[u] * sizes[v] * per_pair
        lesser, greater = self.node.bundles or (NO_ARC, PLAIN_ARC)
        all_pairs = (self.n**2 - self.squares) // 2
        self.m += adjacent * len(greater) + (all_pairs - adjacent) * len(lesser)


def _edges_of_link(forward: Bundle, backward: Bundle) -> int:
    """Return the number of edges, or else of arcs, that a record needs for a pair with these bundles."""
    return len(forward) if forward == backward else len(forward) + len(backward)


def expanded(root: CountedNode) -> list[SyntaxNode]:
    """Return the nodes in preorder, with every copy of a repeated item. This is the second pass."""
    nodes: list[SyntaxNode] = []
    position = 0
    waiting: list[tuple[CountedNode, list[int]]] = [(root, [])]
    while waiting:
        item, siblings = waiting.pop()
        siblings.append(len(nodes))
        node = item.node
        if node.kind == "leaf":
            nodes.append(SyntaxNode("leaf", (), position, position + 1, *node[4:]))
            position += 1
            continue
        children: list[int] = []
        nodes.append(SyntaxNode(node.kind, children, position, position + item.n, *node[4:]))
        for child in reversed(item.children):
            waiting += [(child, children)] * child.count
    return nodes
