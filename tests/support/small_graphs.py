"""Small graphs, exhaustive and seeded, with ways to disguise and compare them."""

import random
from functools import cache
from itertools import combinations, product

import networkx as nx

from nlc2index.core.graph import Graph
from tests.support import brute_force


def from_networkx(graph):
    number_of = {name: v for v, name in enumerate(graph)}
    edges = [(number_of[u], number_of[v]) for u, v in graph.edges]
    return Graph(len(number_of), edges, names=list(number_of))


def to_networkx(graph):
    """The graph on its vertex numbers. The node attribute "mark" holds both loop and label."""
    result = nx.Graph()
    result.add_nodes_from((v, {"mark": mark}) for v, mark in enumerate(marks(graph)))
    result.add_edges_from(graph.edges())
    return result


def marks(graph):
    return [(v in graph.loops, graph.labels[v] if graph.labels else None) for v in range(graph.n)]


def content(graph):
    """What two graphs share if they are equal, vertex by vertex."""
    return list(graph.rows), marks(graph)


def are_isomorphic(one, other):
    return nx.is_isomorphic(to_networkx(one), to_networkx(other), node_match=dict.__eq__)


def shuffled(graph, rng):
    return graph.induced(rng.sample(range(graph.n), graph.n))


def marked(graph, rng, labels=(None, None, "x")):
    """The graph with random labels, and a few loops."""
    loops = [v for v in range(graph.n) if rng.random() < 0.1]
    return Graph.from_rows(graph.rows, loops=loops, labels=[rng.choice(labels) for _ in range(graph.n)])


@cache
def atlas(largest=None):
    """One shuffled graph of each class on 0 to 7 vertices, or to fewer."""
    if largest is not None:
        return [graph for graph in atlas() if graph.n <= largest]
    rng = random.Random(7)
    return [shuffled(from_networkx(graph), rng) for graph in nx.graph_atlas_g()]


@cache
def primes():
    return [graph for graph in atlas() if brute_force.is_prime(graph.rows)]


def planted(n, rng, relabelling=0.0, copying=0.0):
    """A random NLC-2 expression's graph and final labels. `copying` joins a term to its own copy."""

    def build(size):
        if size == 1:
            return [rng.choice((1, 2))], []
        pairs = {pair for pair in product((1, 2), repeat=2) if rng.random() < 0.5}
        if size % 2 == 0 and rng.random() < copying:
            left = right = build(size // 2)
        else:
            cut = rng.randrange(1, size)
            left, right = build(cut), build(size - cut)
        labels, shift = left[0] + right[0], len(left[0])
        edges = left[1] + [(u + shift, v + shift) for u, v in right[1]]
        edges += [(u, v) for u in range(shift) for v in range(shift, size) if (labels[u], labels[v]) in pairs]
        return [rng.choice((1, 2))] * size if rng.random() < relabelling else labels, edges

    labels, edges = build(n)
    order = rng.sample(range(n), n)
    return Graph(n, edges).induced(order), [labels[v] for v in order]


def substituted(outer, modules):
    """The graph in which vertex v of `outer` has become `modules[v]`, and the vertices of each of those."""
    blocks, edges = [], []
    for module in modules:
        start = blocks[-1].stop if blocks else 0
        blocks.append(range(start, start + module.n))
        edges += [(start + u, start + v) for u, v in module.edges()]
    edges += [edge for u, v in outer.edges() for edge in product(blocks[u], blocks[v])]
    return Graph(blocks[-1].stop, edges), blocks


def random_graph(n, density, rng):
    return Graph(n, [pair for pair in combinations(range(n), 2) if rng.random() < density])


def threshold_graph(n):
    """Each odd vertex sees all before it, so the modular tree is n - 1 deep."""
    odd = sum(1 << v for v in range(1, n, 2))
    return Graph.from_rows([odd >> v + 1 << v + 1 | (v % 2 and (1 << v) - 1) for v in range(n)])


def half_graph(n):
    """Each odd vertex sees the even ones before it."""
    even = sum(1 << v for v in range(0, n, 2))
    return Graph.from_rows([even & (1 << v) - 1 if v % 2 else even >> v << v + 1 for v in range(n)])
