"""Inputs that several of these tests share."""

import random
from functools import cache

import networkx as nx

from nlc2index.core.graph import Graph
from nlc2index.formats.objects.conversion import as_graph

AWKWARD_NAMES = [
    "$x^2$",
    "$\\frac{",
    "<script>alert(1)</script>",
    "a&b\"'",
    "\x1b[31m\n",
    "\u202e\ud800\uffff",
    "ρ é",
]


@cache
def atlas(most_vertices):
    """One graph of each class up to this size, which is at most 7."""
    return [as_graph(G) for G in nx.graph_atlas_g() if len(G) <= most_vertices]


def decorated(graph, seed):
    """The graph with a few loops, and labels on most vertices."""
    rng = random.Random(seed)
    loops = [v for v in range(graph.n) if rng.random() < 0.15]
    labels = rng.choices([None, "", "C"], [1, 1, 6], k=graph.n)
    return Graph(graph.n, graph.edges(), loops=loops, labels=labels)


def flipped(graph, seed):
    """The graph with one pair of vertices changed from edge to non-edge, or back."""
    u, v = sorted(random.Random(seed).sample(range(graph.n), 2))
    return Graph(graph.n, set(graph.edges()) ^ {(u, v)})


def alternating_threshold(n):
    """Each odd vertex is adjacent to all before it, so the modular tree is n - 1 deep."""
    odd = int("10" * n, 2) & ((1 << n) - 1)
    return Graph.from_rows([odd >> v + 1 << v + 1 | ((1 << v) - 1 if v % 2 else 0) for v in range(n)])
