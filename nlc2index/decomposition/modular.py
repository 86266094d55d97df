"""Modular decomposition (section 2), in O(n²) operations on bitmasks.

The method is that of Ehrenfeucht, Gabow, McConnell and Sullivan. The largest modules that avoid a vertex v
partition the rest of the graph. They hang from the path between v and the root of the tree, and each is
then decomposed in the same way.
"""

from __future__ import annotations

from nlc2index.core.graph import induced_rows, lowest, mask_of, members
from nlc2index.core.polling import Poll, carry_on
from nlc2index.decomposition.search import Rows, all_of, components_of, is_single, strong_components
from nlc2index.decomposition.trees import PARALLEL, PRIME, SERIES, Branch, Branches


def modular_decomposition(rows: Rows, poll: Poll = carry_on) -> Branches:
    """Return the tree of the strong modules. Children come in the order of their least vertices."""
    from_the_top: Branches = []
    waiting = [all_of(rows)] if rows else []
    while waiting:
        module = waiting.pop()
        if is_single(module):
            continue
        v = lowest(module)
        for siblings in reversed(_levels(rows, v, _modules_avoiding(rows, module, v, poll))):
            poll()
            kind = PRIME
            if len(siblings) == 1:
                # The other children of a series or parallel node make one module. Theorem 1 splits it.
                kind = SERIES if rows[v] & siblings[0] else PARALLEL
                siblings = components_of(rows, siblings[0], complemented=kind == SERIES)
            from_the_top.append(Branch(kind, [v, *map(lowest, siblings)]))
            waiting += siblings
    return from_the_top[::-1]


def quotient(rows: Rows, heads: list[int]) -> Rows:
    """Return the subgraph on ascending vertices. On the heads of a node, it is the characteristic graph."""
    if len(heads) == len(rows):
        return rows
    if len(heads) ** 2 < len(rows):
        return [mask_of(i for i, u in enumerate(heads) if rows[v] >> u & 1) for v in heads]
    return induced_rows(rows, heads)


def _modules_avoiding(rows: Rows, module: int, v: int, poll: Poll) -> list[int]:
    """Return the maximal modules within `module` that do not hold v."""
    # A pass over a part either splits it or proves it a module. Each happens O(n) times in the whole tree.
    found, waiting = [], [module ^ 1 << v]
    while waiting:
        poll()
        part = waiting.pop()
        if seen := _seen_by_a_splitter(rows, part):
            waiting += seen, part ^ seen
        else:
            found.append(part)
    return found


def _seen_by_a_splitter(rows: Rows, part: int) -> int:
    """Return the neighbours in `part` of an outer vertex that sees some of it but not all.

    If there is no such vertex, `part` is a module and the result is 0.
    """
    if not is_single(part):
        outside, model = ~part, rows[part.bit_length() - 1]
        for u in members(part):
            if splitters := (rows[u] ^ model) & outside:
                return rows[splitters.bit_length() - 1] & part
    return 0


def _levels(rows: Rows, v: int, modules: list[int]) -> list[list[int]]:
    """Group the modules that avoid v by the ancestor of v whose children they are, lowest first."""
    # A module that holds v and x must hold each y that tells them apart. The strong modules around v are
    # closed under these arcs x → y, and each adds one strongly connected component to the last.
    module_of = {lowest(module): module for module in modules}
    around = rows[v]

    def successors(x: int) -> int:
        return rows[x] ^ around

    def predecessors(y: int) -> int:
        return ~rows[y] if around >> y & 1 else rows[y]

    levels = strong_components(mask_of(module_of), successors, predecessors)
    return [[module_of[head] for head in members(level)] for level in levels]
