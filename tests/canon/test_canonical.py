"""Certificates from the Python definition: exact, lossless, and with the right symmetry."""

import math
import random
from collections import Counter

import igraph
import networkx as nx
import pytest

from nlc2index.canon.canonical import canonise, kind_of
from nlc2index.canon.grammar.decoding import decode
from nlc2index.core.graph import Graph
from tests.support.small_graphs import (
    atlas,
    content,
    from_networkx,
    half_graph,
    marked,
    marks,
    planted,
    primes,
    random_graph,
    shuffled,
    substituted,
    threshold_graph,
    to_networkx,
)


def assert_canonical(graph, form, rng):
    """A shuffled copy has the same certificate, which decodes to the graph in the order given."""
    assert canonise(shuffled(graph, rng)).certificate == form.certificate
    assert sorted(form.vertex_at) == list(range(graph.n))
    assert content(decode(form.certificate)) == content(graph.induced(form.vertex_at))


def assert_symmetry_of_bliss(graph, form):
    peer, kinds = igraph.Graph(graph.n, list(graph.edges())), marks(graph)
    colours = [kinds.index(kind) for kind in kinds]
    moves = nx.empty_graph(graph.n)
    for generator in peer.automorphism_group(color=colours):
        moves.add_edges_from(enumerate(generator))
    assert math.prod(form.group_factors) == peer.count_automorphisms(color=colours)
    assert form.orbit_of == [min(nx.node_connected_component(moves, v)) for v in range(graph.n)]


@pytest.fixture(scope="module")
def forms():
    return [(graph, canonise(graph, symmetry=True)) for graph in atlas()]


def test_small_graphs_have_one_certificate_a_class(forms):
    rng = random.Random(12)
    assert len({form.certificate for _, form in forms}) == len(forms) == 1253
    for graph, form in forms:
        assert_canonical(graph, form, rng)


def test_kinds_and_facts_of_small_graphs(forms):
    assert Counter(form.kind for graph, form in forms if graph.n == 7) == {
        "cograph": 180,
        "nlc2": 816,
        "other": 48,
    }
    assert [graph for graph, form in forms if form.prime] == primes()
    for graph, form in forms:
        assert kind_of(graph) == form.kind
        assert (form.kind == "other") == ("G" in form.certificate)
        assert form.connected == (graph.n > 0 and nx.is_connected(to_networkx(graph)))


def test_symmetry_of_small_graphs(forms):
    for graph, form in forms:
        assert_symmetry_of_bliss(graph, form)


def seeded_graphs(rng):
    for _ in range(120):
        yield planted(rng.choice((8, 12, 24, 48, 96)), rng, rng.choice((0, 0.1)), copying=0.6)[0]
    for _ in range(25):  # Near misses.
        graph = planted(rng.randint(8, 40), rng)[0]
        yield Graph(graph.n, set(graph.edges()) ^ {(0, 1)})
    for _ in range(40):  # Prime nodes of both kinds, within one another.
        outer, *kinds = (
            rng.choice([*rng.sample(primes(), 3), from_networkx(nx.cycle_graph(7))]) for _ in range(3)
        )
        kinds = rng.sample([*kinds, Graph(1), Graph(2)], rng.randint(1, 2))
        yield substituted(outer, [shuffled(rng.choice(kinds), rng) for _ in range(outer.n)])[0]
    yield from (random_graph(n, density, rng) for n in (20, 64, 66) for density in (0.08, 0.5))
    yield from map(from_networkx, (nx.petersen_graph(), nx.cycle_graph(70), nx.hypercube_graph(4)))


def test_seeded_graphs_with_and_without_labels_and_loops():
    rng = random.Random(13)
    for plain in seeded_graphs(rng):
        for graph in (plain, marked(plain, rng, labels=[None] * 6 + ["", "x"])):
            form = canonise(graph, symmetry=True)
            assert_canonical(graph, form, rng)
            assert_symmetry_of_bliss(graph, form)
            assert kind_of(graph) == form.kind


@pytest.mark.parametrize(
    ("graph", "certificate"),
    [
        (Graph(0), "v1:E"),
        (Graph(1), "v1:v"),
        (Graph(1, loops=[0], labels=[""]), "v1:o[]"),
        (Graph(1, labels=["a b,é\udc80_.-"]), "v1:v[a%20b%2C%C3%A9%ED%B2%80_.-]"),
        (Graph(4, labels=["b", "aa", None, "b"]), "v1:P(v2v[b]v[aa])"),
        (Graph(4, [(0, 1), (1, 2), (2, 3), (3, 0)]), "v1:S(2P(2v))"),
        (Graph(3, [(0, 1)], loops=[2]), "v1:P(oS(2v))"),
    ],
)
def test_examples_of_the_grammar(graph, certificate):
    form = canonise(graph)
    assert (form.certificate, form.orbit_of, form.group_factors) == (certificate, [], [])
    assert content(decode(certificate)) == content(graph.induced(form.vertex_at))


def test_labels_are_not_interchangeable_and_cannot_imitate_the_grammar():
    labellings = [["a", "b"], ["a", "a"], ["b", "b"], ["a]v[b", None], ["a", None], ["a", ""], ["%61", "b"]]
    assert len({canonise(Graph(2, labels=labels)).certificate for labels in labellings}) == len(labellings)


@pytest.mark.parametrize(("make", "kind"), [(threshold_graph, "cograph"), (half_graph, "nlc2")])
def test_deep_graphs_of_5000_vertices_go_through(make, kind):
    graph = make(5000)
    form = canonise(graph, symmetry=True)
    assert (form.kind, math.prod(form.group_factors)) == (kind, 2)
    assert_canonical(graph, form, random.Random(14))


def test_recognition_never_runs_the_general_labeller(monkeypatch):
    from nlc2index.canon import labeller

    monkeypatch.delattr(labeller, "label")
    assert kind_of(from_networkx(nx.petersen_graph())) == "other"
    assert canonise(half_graph(40)).kind == "nlc2"


@pytest.mark.parametrize("work", [canonise, kind_of])
def test_a_poll_stops_the_work(work):
    calls = iter(range(50))

    def poll():
        if next(calls, None) is None:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        work(half_graph(100), poll=poll)
