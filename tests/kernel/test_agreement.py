"""The kernel gives the bytes of the Python engine, on both sides of each of its size boundaries."""

import math
import random

import networkx as nx
import pytest

from nlc2index import engine
from nlc2index.core import graph6
from nlc2index.core.graph import Graph
from nlc2index.engine import Want
from scripts import families
from tests.support import planted

EVERYTHING = Want.CERTIFICATES | Want.KEYS | Want.DIGESTS | Want.FACTS | Want.FORMS
# Lanes widen after 16 and 32 vertices, rows outgrow a word after 64, and a vector after 256.
SIZES = (9, 15, 16, 17, 31, 32, 33, 63, 64, 65, 66, 90, 128, 129, 256, 257)

python = engine.load("python")


def assert_agree(kernel, graph):
    """Returns the kind."""
    record = graph6.encode(graph)
    ours, theirs = (each.canonical(record, graph.labels, True, None) for each in (kernel, python))
    assert (ours.certificate, ours.kind) == (theirs.certificate, theirs.kind)
    assert list(ours.orbit_of) == list(theirs.orbit_of)
    assert math.prod(ours.group_factors) == math.prod(theirs.group_factors)
    one, other = graph.induced(ours.vertex_at), graph.induced(theirs.vertex_at)
    assert (one.rows, one.loops, one.labels) == (other.rows, other.loops, other.labels)
    batch = kernel.certify(
        graph6.encode_sparse6(graph) + b"\n", [graph.labels], Want.CERTIFICATES | Want.FORMS
    )
    assert (batch.certificates, batch.forms) == (
        f"{ours.certificate}\n".encode(),
        graph6.encode_sparse6(one) + b"\n",
    )
    assert kernel.certify(record + b"\n", None, Want.KIND).kinds == batch.kinds
    return ours.kind


def test_every_graph_of_up_to_7_vertices(kernel):
    text = kernel.pack(graph.adj for graph in nx.graph_atlas_g())
    assert kernel.certify(text, None, EVERYTHING) == python.certify(text, None, EVERYTHING)


@pytest.mark.mostly_python
def test_every_graph_of_8_vertices(kernel, nauty):
    text = families.shuffled(nauty("geng", "-q", "8"))
    assert kernel.certify(text, None, EVERYTHING) == python.certify(text, None, EVERYTHING)


@pytest.mark.parametrize("n", SIZES)
def test_nlc2_graphs_their_near_misses_and_labelled_copies(kernel, n):
    rng = random.Random(n)
    for _ in range(2 + 400 // n):
        graph = planted.nlc2_graph(n, rng)
        assert assert_agree(kernel, graph) != "other"
        assert_agree(
            kernel, planted.decorated(graph, rng) if rng.random() < 0.5 else planted.near_miss(graph, rng)
        )


@pytest.mark.parametrize("family", sorted(set(families.FAMILIES) - {"latin-random"}))
def test_families(kernel, family):
    for n in (40, 64, 100):
        kind = assert_agree(kernel, families.graph(family, n, seed=n))
        assert kind != "other" or family not in families.NLC2_FAMILIES


def test_regular_graphs(kernel):
    for n in SIZES:
        for degree in (2, 4, n // 4 * 2):
            assert_agree(kernel, Graph(n, nx.random_regular_graph(degree, n, seed=n).edges))


def test_sparse_graphs_with_nested_modules(kernel):
    rng = random.Random(3)
    for n in (100, 200, 400, 800):
        for _ in range(3):
            graph = nx.gnm_random_graph(n, n * rng.choice((2, 4, 5)) // 4, seed=rng)
            for v in rng.sample(range(n), 10):
                module = nx.relabel_nodes(nx.gnp_random_graph(6, 0.5, seed=rng), lambda u: u + len(graph))  # noqa: B023
                module.add_edges_from([(u, w) for u in module for w in graph[v]])
                graph.update(module)
            assert_agree(kernel, Graph(len(graph), graph.edges))


@pytest.mark.parametrize("n", [11, 12, 16, 17, 24, 33, 48, 64])
def test_graphs_like_trees_and_their_complements(kernel, n):
    """The kernel refuses these early if a path is too long, or if one label leaves no cograph."""
    rng = random.Random(n)
    # Few possible parents make a shallow tree, which is often NLC-2.
    for most_parents in (3, 4, 5, 6, 8, n):
        graph = nx.Graph((v, rng.randrange(min(v, most_parents))) for v in range(1, n))
        graph.add_edges_from(rng.sample(range(n), 2) for _ in range(rng.randrange(3)))
        assert_agree(kernel, Graph(n, rng.choice((graph, nx.complement(graph))).edges))
