import random

import networkx as nx
import pytest

from nlc2index import engine
from nlc2index.core.errors import TimeLimitError
from nlc2index.core.graph import Graph
from nlc2index.formats.objects.conversion import as_graph
from nlc2index.proofs.obstruction import Recogniser, obstruction_of
from scripts import families
from tests.support import brute_force
from tests.support.explained_graphs import atlas, decorated, flipped


def assert_minimal(graph, vertices, is_nlc2):
    assert not is_nlc2(graph.induced(vertices))
    for v in vertices:
        assert is_nlc2(graph.induced([u for u in vertices if u != v]))


def by_engine(graph):
    return engine.canonical(graph).kind != "other"


def test_on_seven_vertices_48_graphs_are_their_own_obstructions():
    found = [vertices for vertices in map(obstruction_of, atlas(7)) if vertices is not None]
    assert found == [list(range(7))] * 48


@pytest.mark.parametrize("seed", range(8))
def test_minimal_by_the_definition(seed):
    graph = decorated(families.graph("gnp", 16, seed), seed)
    assert_minimal(graph, obstruction_of(graph), lambda graph: brute_force.is_nlc2(graph.rows))


def test_paths_and_cycles():
    assert obstruction_of(as_graph(nx.path_graph(9))) is None
    assert obstruction_of(as_graph(nx.wheel_graph(8))) == list(range(1, 8))
    for n in (10, 11, 65, 3000):
        G = nx.cycle_graph(n + 1)
        assert nx.is_isomorphic(G.subgraph(obstruction_of(as_graph(G))), nx.path_graph(10))


def test_one_flipped_edge():
    found = 0
    for family in families.NLC2_FAMILIES:
        for seed in range(4):
            graph = families.graph(family, 90, seed)
            assert obstruction_of(graph) is None
            near = flipped(graph, seed)
            vertices = obstruction_of(near)
            assert (vertices is None) == by_engine(near)
            if vertices:
                found += 1
                assert_minimal(near, vertices, by_engine)
    assert found >= 8


@pytest.mark.parametrize(("family", "n"), [("wide", 300), ("sparse-cograph", 2000)])
def test_the_one_obstruction_is_found_in_few_recognitions(family, n, monkeypatch):
    host = families.graph(family, n)
    path = [(v, v + 1) for v in range(host.n, host.n + 9)]
    order = random.Random(3).sample(range(host.n + 10), host.n + 10)
    graph = Graph(host.n + 10, [*host.edges(), *path]).induced(order)
    sizes, refuses = [], Recogniser.refuses
    monkeypatch.setattr(
        Recogniser, "refuses", lambda self, kept: sizes.append(len(kept)) or refuses(self, kept)
    )
    assert sorted(order[v] for v in obstruction_of(graph)) == list(range(host.n, host.n + 10))
    assert len(sizes) < 150 and sum(sizes) < 40 * n


def test_timeout():
    with pytest.raises(TimeLimitError, match="timeout of 1e-09 s"):
        obstruction_of(as_graph(nx.petersen_graph()), timeout=1e-9)
