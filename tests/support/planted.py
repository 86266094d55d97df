"""Seeded NLC-2 graphs that reach every stage of the choice of labelling, and every form in the kernel."""

from typing import NamedTuple

from nlc2index.core.graph import Graph, members


class Part(NamedTuple):
    """A 2-labelled graph: its bit matrix, and its vertices of label 1."""

    rows: list[int]
    ones: int


ONE, TWO = Part([0], 1), Part([0], 0)


def joined(relation, first, *others):
    """The paper's ×_S, from the left. `relation` is numbered as in the certificate."""
    rows, ones = list(first.rows), first.ones
    for other in others:
        shift = len(rows)
        left = (ones, (1 << shift) - 1 ^ ones)
        right = (other.ones << shift, ((1 << len(other.rows)) - 1 ^ other.ones) << shift)
        rows += [row << shift for row in other.rows]
        for pair in members(relation):
            for side, across in ((left[pair // 2], right[pair % 2]), (right[pair % 2], left[pair // 2])):
                for v in members(side):
                    rows[v] |= across
        ones |= right[0]
    return Part(rows, ones)


def tangle(n, rng):
    """A random ρ-free graph of n vertices with few modules."""
    if n <= 2:
        return rng.choice((ONE, TWO)) if n == 1 else joined(rng.choice((0, 2)), ONE, TWO)
    copies = rng.choice((2, 3, n // 4))
    if n >= 8 and n // copies >= 2 and rng.random() < 0.2:
        repeated = joined(rng.choice((1, 6, 7, 8, 9, 14)), *[tangle(n // copies, rng)] * copies)
        return joined(rng.randrange(16), repeated, tangle(n % copies, rng)) if n % copies else repeated
    size = 2 if n < 5 or rng.random() < 0.3 else rng.randrange(2, n - 1)
    return joined(rng.choice((1, 2, 4, 6, 7, 8, 9, 11, 13, 14)), tangle(size, rng), tangle(n - size, rng))


def star(n, rng):
    """Many small pieces of a few kinds, and a few vertices that each see all of one label: a sparse graph."""
    hubs = rng.choice((ONE, tangle(2, rng), tangle(3, rng), tangle(4, rng)))
    kinds = [joined(2, ONE, TWO), tangle(rng.randrange(3, 7), rng), tangle(rng.randrange(3, 7), rng)]
    pieces, left = [], n - len(hubs.rows)
    while left > 0:
        piece = rng.choice(kinds)
        pieces.append(piece if len(piece.rows) <= left else tangle(left, rng))
        left -= len(piece.rows)
    return joined(rng.choice((1, 2, 6, 9, 13)), hubs, joined(0, *pieces))


def crowned(n, rng):
    """One vertex above a cut that it spoils, so that often only single vertices are good."""
    size = rng.randrange(2, n - 2)
    return joined(
        1, ONE, joined(rng.choice((0, 8, 12, 14, 15)), tangle(size, rng), tangle(n - 1 - size, rng))
    )


def complement(rows):
    return [(1 << len(rows)) - 1 ^ row ^ 1 << v for v, row in enumerate(rows)]


def nlc2_graph(n, rng):
    """An NLC-2 graph of n ≥ 6 vertices, in a random vertex order."""
    rows = rng.choice((tangle, tangle, star, crowned))(n, rng).rows
    return shuffled(Graph.from_rows(complement(rows) if rng.random() < 0.3 else rows), rng)


def near_miss(graph, rng):
    """The graph with one pair flipped."""
    u, v = rng.sample(range(graph.n), 2)
    rows = list(graph.rows)
    rows[u] ^= 1 << v
    rows[v] ^= 1 << u
    return Graph.from_rows(rows)


def decorated(graph, rng):
    """The graph with a few loops and labels."""
    texts = (None, None, None, None, "", "C", "a b", "é,[", "\ud800")
    loops = [v for v in range(graph.n) if rng.random() < 0.1]
    return Graph.from_rows(graph.rows, loops=loops, labels=[rng.choice(texts) for _ in range(graph.n)])


def shuffled(graph, rng):
    return graph.induced(rng.sample(range(graph.n), graph.n))
