"""The modular, split, co-split and bi-join trees, against every subset and against planted answers."""

import random
from itertools import combinations

import networkx as nx
import pytest

from nlc2index.core.graph import Graph, mask_of
from nlc2index.decomposition.bipartitive import (
    bijoin_decomposition,
    cosplit_decomposition,
    split_decomposition,
    strong_sides,
)
from nlc2index.decomposition.modular import modular_decomposition, quotient
from nlc2index.decomposition.trees import fold, vertex_sets
from tests.support import brute_force
from tests.support.small_graphs import (
    atlas,
    from_networkx,
    planted,
    primes,
    shuffled,
    substituted,
    to_networkx,
)


@pytest.fixture(scope="module")
def graphs():
    rng = random.Random(1)
    larger = [planted(rng.randint(8, 10), rng, relabelling=0.1)[0] for _ in range(120)]
    trees = [Graph(10, [(v, rng.randrange(v)) for v in range(1, 10)]) for _ in range(30)]
    return atlas()[1:] + larger + [shuffled(tree, rng) for tree in trees]


def members_of(tree, n):
    """All the sets that a tree stands for: its nodes, and the unions of children of those not prime."""
    found = {1 << v for v in range(n)}

    def combine(branch, children):
        sizes = [len(children)] if branch.kind == "prime" else range(2, len(children) + 1)
        found.update(sum(chosen) for size in sizes for chosen in combinations(children, size))
        return sum(children)

    fold(tree, [1 << v for v in range(n)], combine)
    return found


def test_modular_tree_holds_all_modules_and_its_nodes_are_the_strong_ones(graphs):
    for graph in graphs:
        tree, modules = modular_decomposition(graph.rows), brute_force.modules(graph.rows)
        assert members_of(tree, graph.n) == modules
        assert sorted([1 << v for v in range(graph.n)] + vertex_sets(tree)) == sorted(
            brute_force.strong(modules)
        )
        for branch in tree:
            k, edges = len(branch.heads), Graph.from_rows(quotient(graph.rows, branch.heads)).m
            assert branch.kind == {0: "parallel", k * (k - 1) // 2: "series"}.get(edges, "prime")
            assert branch.heads == sorted(branch.heads)


@pytest.mark.parametrize(
    ("decompose", "enumerate_all", "applies"),
    [
        (split_decomposition, brute_force.splits, nx.is_connected),
        (cosplit_decomposition, brute_force.cosplits, lambda graph: nx.is_connected(nx.complement(graph))),
        (bijoin_decomposition, brute_force.bijoins, bool),
    ],
    ids=["split", "co-split", "bi-join"],
)
def test_representative_tree_holds_the_whole_family(graphs, decompose, enumerate_all, applies):
    chosen = [graph for graph in graphs if applies(to_networkx(graph))]
    assert len(chosen) > 1000
    for graph in chosen:
        tree, family = decompose(graph.rows), enumerate_all(graph.rows)
        everything = brute_force.everything(graph.rows)
        sides = {side ^ everything if side & 1 else side for side in members_of(tree, graph.n)}
        assert sides - {0} == family
        proper = [side for side in brute_force.strong(family) if 1 < side.bit_count() < graph.n - 1]
        assert sorted(strong_sides(tree)) == sorted(proper)


@pytest.mark.parametrize("decompose", [modular_decomposition, split_decomposition, bijoin_decomposition])
def test_no_vertex_and_one_vertex_have_no_inner_node(decompose):
    assert decompose([]) == decompose([0]) == []


def test_planted_modular_tree_comes_back():
    rng = random.Random(2)

    def grow(depth):
        if depth == 0 or rng.random() < 0.2:
            return Graph(1), []
        outer = rng.choice(primes())
        parts = [grow(depth - 1) for _ in range(outer.n)]
        graph, blocks = substituted(outer, [part for part, _ in parts])
        inner = [
            [block[v] for v in module]
            for block, (_, below) in zip(blocks, parts, strict=True)
            for module in below
        ]
        return graph, [*inner, range(graph.n)]

    for _ in range(8):
        graph, modules = grow(3)
        vertex_at = rng.sample(range(graph.n), graph.n)
        expected = [mask_of(map(vertex_at.index, module)) for module in modules]
        assert sorted(vertex_sets(modular_decomposition(graph.induced(vertex_at).rows))) == sorted(expected)


def test_strong_splits_of_a_tree_are_its_inner_edges():
    rng = random.Random(3)
    graph = shuffled(Graph(150, [(v, rng.randrange(v)) for v in range(1, 150)]), rng)
    rooted = nx.bfs_tree(to_networkx(graph), 0)
    below = [mask_of(nx.descendants(rooted, v)) | 1 << v for v in range(1, 150)]
    expected = [side for side in below if 1 < side.bit_count() < 149]
    assert sorted(strong_sides(split_decomposition(graph.rows))) == sorted(expected)


def test_long_cycle_is_prime_for_splits_and_a_clique_is_degenerate():
    assert [branch.kind for branch in split_decomposition(from_networkx(nx.cycle_graph(60)).rows)] == [
        "prime"
    ]
    assert [branch.kind for branch in split_decomposition(from_networkx(nx.complete_graph(60)).rows)] == [
        "degenerate"
    ]
