"""The split, co-split and bi-join decomposition trees (section 2).

Each is the representative tree of a bipartitive family. That tree has no root. Here it hangs from the
inner node next to vertex 0, so that a strong member is the set of leaves below a node against the rest.
"""

from __future__ import annotations

from collections.abc import Iterator

from nlc2index.core.graph import lowest, members
from nlc2index.core.polling import Poll, carry_on
from nlc2index.decomposition.modular import modular_decomposition
from nlc2index.decomposition.search import Rows, all_of, complement, strong_components, unreached
from nlc2index.decomposition.trees import DEGENERATE, PRIME, Branch, Branches, vertex_sets


def split_decomposition(rows: Rows, poll: Poll = carry_on) -> Branches:
    """Return the split decomposition tree of a connected graph, in O(n²) operations on bitmasks.

    Search breadth first from vertex 0, and name a split by its side X without 0. The first vertex x of X
    that the search meets has its parent y on the other side, so the edge xy crosses the split. The strong
    sides that start at one x are nested, and one pass finds them all.
    """
    chains = _chains_of_sides(rows, poll)
    return _with_vertex_zero(_tree_of_chains(chains, len(rows)), len(rows))


def _chains_of_sides(rows: Rows, poll: Poll) -> list[tuple[int, list[list[int]]]]:
    """Return each vertex but 0, in breadth-first order, with the layers of the strong sides it starts."""
    # Cells partition the vertices still to be met, and no strong side still to be found leaves its cell.
    cells, cell_of = [all_of(rows) ^ 1], [0] * len(rows)
    chains = []
    for x, y in _breadth_first_edges(rows):
        poll()
        cells[cell_of[x]] ^= 1 << x
        layers = _layers(rows, x, y, cells[cell_of[x]])
        chains.append((x, layers))
        for part in (part for layer in layers for part in layer):
            cells[cell_of[x]] ^= part
            for v in members(part):
                cell_of[v] = len(cells)
            cells.append(part)
    return chains


def _tree_of_chains(chains: list[tuple[int, list[list[int]]]], n: int) -> Branches:
    """Return the tree that has a node for each strong side, built from the innermost sides outwards."""
    tree: Branches = []
    subtree_at = [1 << v for v in range(n)]
    for x, layers in reversed(chains):
        side = 1 << x
        for layer in layers:
            side |= sum(layer)
            heads, rest = [], side
            while rest:
                heads.append(lowest(rest))
                rest ^= subtree_at[heads[-1]]
            subtree_at[heads[0]] = side
            tree.append(Branch(DEGENERATE if len(heads) == len(layer) + 1 else PRIME, heads))
    return tree


def cosplit_decomposition(rows: Rows, poll: Poll = carry_on) -> Branches:
    """Return the co-split decomposition tree of a graph whose complement is connected."""
    return split_decomposition(complement(rows), poll)


def bijoin_decomposition(rows: Rows, poll: Poll = carry_on) -> Branches:
    """Return the bi-join tree, by de Montgolfier and Rao's reduction to modular decomposition.

    Exchange edges and non-edges between the neighbours of vertex 0 and all other vertices (a Seidel
    switch). That keeps the bi-joins and isolates vertex 0, so their sides without 0 become the modules.
    """
    if not rows:
        return []
    near, far = rows[0], all_of(rows) ^ rows[0]
    switched = [(rows[v] ^ (far if near >> v & 1 else near)) >> 1 for v in range(1, len(rows))]
    tree = [
        Branch(PRIME if branch.kind == PRIME else DEGENERATE, [head + 1 for head in branch.heads])
        for branch in modular_decomposition(switched, poll)
    ]
    return _with_vertex_zero(tree, len(rows))


def strong_sides(tree: Branches) -> list[int]:
    """Return the side without vertex 0 of each strong member, except those that cut off one vertex."""
    return vertex_sets(tree)[:-1]


def _with_vertex_zero(tree: Branches, n: int) -> Branches:
    """Add vertex 0 to the root of a tree of all the other vertices, and return the tree."""
    if n == 2:
        return [Branch(DEGENERATE, [0, 1])]
    if tree:
        tree[-1].heads.insert(0, 0)
    return tree


def _breadth_first_edges(rows: Rows) -> Iterator[tuple[int, int]]:
    """Yield each vertex but 0 with its parent, in the order of a breadth-first search from 0."""
    queue, unseen = [0] if rows else [], all_of(rows) ^ 1
    for y in queue:
        found = rows[y] & unseen
        unseen ^= found
        for x in members(found):
            queue.append(x)
            yield x, y


def _layers(rows: Rows, x: int, y: int, free: int) -> list[list[int]]:
    """Return the nested strong sides that hold x and otherwise lie in `free`, as layers from the inside out.

    A layer lists the vertex sets that one side adds to the side before it.

    With the edge xy across a split, u on the side of x is adjacent to w on the side of y exactly if u sees y
    and x sees w. Draw an arc u → w where that fails: the sides are the sets that no arc leaves. A prime node
    adds one strongly connected component. A degenerate node adds one for each child, with no arc between
    them.
    """

    def successors(u: int) -> int:
        return rows[u] ^ rows[x] if rows[y] >> u & 1 else rows[u]

    def predecessors(w: int) -> int:
        return rows[w] ^ rows[y] if rows[x] >> w & 1 else rows[w]

    possible = unreached(all_of(rows) ^ free ^ 1 << x, free, predecessors)
    layers: list[list[int]] = []
    for part in strong_components(possible, successors, predecessors):
        if layers and not any(successors(u) & layers[-1][-1] for u in members(part)):
            layers[-1].append(part)
        else:
            layers.append([part])
    return layers
