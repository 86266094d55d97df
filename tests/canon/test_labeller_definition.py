"""The pruned search gives the graph that the documented tree defines."""

import math
import random

import networkx as nx
import pytest

from nlc2index.canon.labeller import label, search
from nlc2index.core.graph import Graph
from tests.support import labeller_definition, symmetric

MOST_AUTOMORPHISMS = 300  # the unpruned tree has at least a leaf for each


def assert_as_defined(n, edges, colours):
    graph = nx.empty_graph(n)
    graph.add_edges_from(edges)
    order, group_order = labeller_definition.canonical_order(graph, colours)
    result = label(Graph(n, edges), colours, symmetry=True)
    assert labeller_definition.rows(graph, result.vertex_at) == labeller_definition.rows(graph, order)
    assert math.prod(result.factors) == group_order


@pytest.fixture(params=[search.PATIENCE, -1], ids=["patient", "scouting"])
def _either_search(request, monkeypatch):
    monkeypatch.setattr(search, "PATIENCE", request.param)


@pytest.mark.usefixtures("_either_search")
@pytest.mark.parametrize("shape", ["regular", "circulant", "cycles", "cover", "switched", "gnp", "paley"])
def test_small_graphs(shape):
    rng = random.Random(shape)
    cases = [symmetric.coloured(shape, n, rng) for n in (8, 12, 13, 17, 24)]
    cases = [case for case in cases if symmetric.group_by_bliss(*case)[0] <= MOST_AUTOMORPHISMS]
    assert cases
    for case in cases:
        assert_as_defined(*case)


def covered_twice(rng):
    """A rigid graph, and a double cover of it whose cells all have two vertices."""
    base = nx.gnp_random_graph(40, 0.15, seed=rng)
    twisted = {edge: rng.randrange(2) for edge in base.edges}
    return nx.Graph(((u, k), (v, k ^ twist)) for (u, v), twist in twisted.items() for k in (0, 1))


def subdivided_cubic(rng):
    return nx.Graph((v, edge) for edge in nx.random_regular_graph(3, 28, seed=rng).edges for v in edge)


LARGE = {
    "cubic": lambda rng: nx.random_regular_graph(3, 66, seed=rng),
    "complement": lambda rng: nx.complement(nx.random_regular_graph(3, 66, seed=rng)),
    "grid": lambda rng: nx.grid_2d_graph(9, 9),
    "tree": lambda rng: symmetric.from_family("tree", 300, rng),
    "unequal parts": lambda rng: symmetric.cycles(100, rng),
    "parts at depth 2": lambda rng: symmetric.cycle_with_legs(13, 2),
    "first cell": covered_twice,
    "second cell": subdivided_cubic,
}


@pytest.mark.usefixtures("_either_search")
@pytest.mark.parametrize("name", LARGE)
def test_large_graphs(name):
    rng = random.Random(name)
    graph = nx.convert_node_labels_to_integers(LARGE[name](rng))
    assert len(graph) > 64
    assert_as_defined(*symmetric.shuffled(len(graph), graph.edges, [0] * len(graph), rng))
