"""S-cuts and ρ-free trees, against the definitions."""

import random
from itertools import accumulate, combinations

from nlc2index.core.graph import mask_of
from nlc2index.decomposition.cuts import LabelledGraph
from nlc2index.decomposition.relations import ORDER, is_symmetric, pairs_of, transpose
from nlc2index.decomposition.rho_free import rho_free_decomposition, rho_free_decomposition_with_modules
from nlc2index.decomposition.trees import fold
from tests.support import brute_force
from tests.support.small_graphs import atlas, planted


def labelled_graphs():
    """Every labelling of every graph of up to 5 vertices, and some planted larger ones."""
    for graph in atlas(5)[1:]:
        for ones in range(1 << graph.n):
            yield graph.rows, ones
    rng = random.Random(4)
    for _ in range(1200):
        graph, labels = planted(rng.randint(6, 8), rng)
        ones = mask_of(v for v, label in enumerate(labels) if label == 1)
        yield graph.rows, ones ^ (rng.random() < 0.3)


def assert_builds(tree, rows, ones):
    def combine(branch, parts):
        assert branch.kind == ("degenerate" if is_symmetric(branch.relation) else "linear")
        for first, second in combinations(parts, 2):
            assert brute_force.is_cut(rows, ones, first, second, pairs_of(branch.relation))
        return sum(parts)

    assert fold(tree, [1 << v for v in range(len(rows))], combine) == brute_force.everything(rows)


def test_relations_are_numbered_as_the_format_says():
    assert [pairs_of(bit) for bit in (1, 2, 4, 8)] == [((1, 1),), ((1, 2),), ((2, 1),), ((2, 2),)]
    assert {*ORDER, *map(transpose, ORDER)} == set(range(16))
    for relation in range(16):
        assert {(j, i) for i, j in pairs_of(relation)} == set(pairs_of(transpose(relation)))
        assert is_symmetric(relation) == (transpose(relation) == relation)


def test_partitions_give_exactly_the_cuts_of_all_16_relations():
    most_parts = dict.fromkeys(range(16), 0)
    for rows, ones in labelled_graphs():
        if brute_force.has_mono_coloured_module(rows, ones):
            continue
        everything = brute_force.everything(rows)
        sides = list(brute_force.proper_subsets(everything))
        for relation in range(16):
            pairs = pairs_of(relation)
            cuts = {side for side in sides if brute_force.is_cut(rows, ones, side, everything ^ side, pairs)}
            parts = LabelledGraph(rows, ones).partition(everything, relation)
            assert sum(parts) == everything
            if is_symmetric(relation):
                assert {sum(some) for k in range(1, len(parts)) for some in combinations(parts, k)} == cuts
            else:
                assert set(accumulate(parts[:-1])) == cuts
            most_parts[relation] = max(most_parts[relation], len(parts))
    assert min(most_parts.values()) >= 3


def test_a_tree_exists_exactly_for_rho_free_graphs_and_builds_them():
    verdicts = set()
    for rows, ones in labelled_graphs():
        tree = rho_free_decomposition_with_modules(rows, ones)
        assert (tree is not None) == brute_force.is_rho_free(rows, ones)
        if tree is not None:
            assert_builds(tree, rows, ones)
        has_module = brute_force.has_mono_coloured_module(rows, ones)
        if not has_module:
            assert rho_free_decomposition(rows, ones) == tree
        verdicts.add((tree is None, has_module))
    assert len(verdicts) == 4


def test_planted_expressions_are_found_and_their_trees_are_canonical():
    rng = random.Random(5)

    def shape(graph, labels):
        ones = mask_of(v for v, label in enumerate(labels) if label == 1)
        tree = rho_free_decomposition_with_modules(graph.rows, ones)
        assert_builds(tree, graph.rows, ones)
        return fold(
            tree,
            map(str, labels),
            lambda branch, parts: (
                f"{branch.relation}({','.join(parts if branch.kind == 'linear' else sorted(parts))})"
            ),
        )

    for _ in range(40):
        graph, labels = planted(rng.randint(10, 80), rng, copying=0.3)
        order = rng.sample(range(graph.n), graph.n)
        assert shape(graph, labels) == shape(graph.induced(order), [labels[v] for v in order])
