"""The quick modular decomposition of sparse graphs without triangles, which only certificates use."""

import random

import networkx as nx
import pytest

from nlc2index import engine
from nlc2index.core import graph6
from nlc2index.core.graph import Graph
from nlc2index.engine import Want
from tests.support import symmetric

# Below about 130 vertices, even a tree is held as a bit matrix.
SIZE = 200


def add_twins(graph, rng, adjacent=False):
    """Copies a few vertices, each with its neighbours."""
    for original in rng.choices(list(graph), k=rng.randint(1, 8)):
        twin = len(graph)
        graph.add_edges_from([(twin, v) for v in graph[original]])
        if adjacent:
            graph.add_edge(original, twin)


def add_chords(graph, rng):
    """Closes a few cycles, most of them long, and some of them odd."""
    graph.add_edges_from(rng.sample(range(len(graph)), 2) for _ in range(10))


def add_module_with_an_edge(graph, rng):
    add_twins(graph, rng, adjacent=True)


def add_component(graph, rng):
    nx.add_path(graph, range(len(graph), len(graph) + rng.randint(1, 4)))


def assert_agrees_with_python(kernel, graph):
    record = graph6.encode_sparse6(Graph(len(graph), list(graph.edges))) + b"\n"
    want = Want.CERTIFICATES | Want.FACTS
    assert kernel.certify(record, None, want) == engine.load("python").certify(record, None, want)


@pytest.mark.parametrize("change", [add_twins, add_chords, add_module_with_an_edge, add_component])
def test_trees_and_near_misses(kernel, change):
    rng = random.Random(change.__name__)
    for _ in range(5):
        graph = symmetric.from_family("tree", SIZE, rng)
        change(graph, rng)
        add_twins(graph, rng)
        assert_agrees_with_python(kernel, graph)


def test_the_search_may_start_at_a_twin_or_at_an_isolated_vertex(kernel):
    graph = nx.cycle_graph(SIZE + 1)
    graph.add_edges_from([(SIZE + 1, 1), (SIZE + 1, SIZE)])
    assert_agrees_with_python(kernel, graph)
    assert_agrees_with_python(kernel, nx.disjoint_union(nx.empty_graph(1), graph))


@pytest.mark.parametrize("side", [1, 2])
def test_a_complete_bipartite_graph_has_no_prime_node(kernel, side):
    assert_agrees_with_python(kernel, nx.complete_bipartite_graph(side, SIZE))
