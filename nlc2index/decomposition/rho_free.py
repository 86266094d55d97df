"""The canonical ρ-free decomposition tree of a 2-labelled graph (section 3.1, Algorithm 1)."""

from __future__ import annotations

from nlc2index.core.graph import lowest, mask_of
from nlc2index.core.polling import Poll, carry_on
from nlc2index.decomposition.cuts import LabelledGraph
from nlc2index.decomposition.modular import modular_decomposition, quotient
from nlc2index.decomposition.relations import ORDER, is_symmetric, relation_of
from nlc2index.decomposition.search import Rows, all_of, is_single
from nlc2index.decomposition.trees import DEGENERATE, LINEAR, PRIME, SERIES, Branch, Branches


def rho_free_decomposition(rows: Rows, ones: int, poll: Poll = carry_on) -> Branches | None:
    """Return the canonical ρ-free tree with label 1 on `ones`, or None if there is none (Algorithm 1).

    Every mono-coloured module must have size 1, as it has in a prime graph with both labels. The parts of
    a cut inherit that (Lemma 6), and the graph is ρ-free if and only if they all are (Lemma 7).
    """
    graph = LabelledGraph(rows, ones)
    from_the_top: Branches = []
    waiting = [all_of(rows)] if rows else []
    while waiting:
        vertices = waiting.pop()
        if is_single(vertices):
            continue
        poll()
        for relation in ORDER:
            parts = graph.partition(vertices, relation)
            if len(parts) > 1:
                break
        else:
            return None  # Lemma 5
        kind = DEGENERATE if is_symmetric(relation) else LINEAR
        from_the_top.append(Branch(kind, [lowest(part) for part in parts], relation))
        waiting += parts
    return from_the_top[::-1]


def rho_free_decomposition_with_modules(rows: Rows, ones: int) -> Branches | None:
    """Return the ρ-free tree for any labelling, or None. The paper excludes mono-coloured modules.

    With one label only cographs can be built. So each maximal mono-coloured module is written as its
    cotree, and Algorithm 1 runs on the graph in which each of them is one vertex.
    """
    cotrees: Branches = []
    colour_of = [1 if ones >> v & 1 else 2 for v in range(len(rows))]  # By head; 0 once a subtree has both.
    kept = set(range(len(rows)))
    for branch in modular_decomposition(rows):
        colours = {colour_of[head] for head in branch.heads}
        for colour in sorted(colours - {0}):
            alike = [head for head in branch.heads if colour_of[head] == colour]
            if branch.kind == PRIME and len(colours) == 1:
                return None
            if branch.kind != PRIME and len(alike) > 1:
                relation = relation_of(colour, colour) if branch.kind == SERIES else 0
                cotrees.append(Branch(DEGENERATE, alike, relation))
                kept.difference_update(alike[1:])
        if len(colours) > 1:
            colour_of[branch.heads[0]] = 0
    heads = sorted(kept)
    ones_of_heads = mask_of(i for i, v in enumerate(heads) if ones >> v & 1)
    top = rho_free_decomposition(quotient(rows, heads), ones_of_heads)
    if top is None:
        return None
    return cotrees + [branch._replace(heads=[heads[i] for i in branch.heads]) for branch in top]
