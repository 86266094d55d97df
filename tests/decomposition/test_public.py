"""The trees that the library returns."""

import copy
import pickle

import networkx as nx
import pytest

from nlc2index.core.errors import InputError, NotNlc2Error
from nlc2index.core.graph import Graph, mask_of
from nlc2index.decomposition.public.building import bijoin_tree, modular_tree, rho_free_tree, split_tree
from tests.support import brute_force
from tests.support.small_graphs import atlas, from_networkx, threshold_graph, to_networkx

PATH = from_networkx(nx.path_graph("abcd"))


def one_colour_tree(graph):
    return rho_free_tree(graph, dict.fromkeys(graph.names, 1))


def test_modular_tree_speaks_in_the_callers_names():
    tree = modular_tree(from_networkx(nx.Graph([("a", 2), (2, (3,)), ((3,), "d"), ((3,), "e")])))
    assert str(tree) == "prime\n  'a'\n  2\n  (3,)\n  parallel\n    'd'\n    'e'"
    assert repr(tree) == "<modular decomposition of 5 vertices>"
    twins = tree.root.children[-1]
    assert (twins.kind, twins.vertices, twins.vertex, twins.relation) == ("parallel", {"d", "e"}, None, None)
    assert (twins.parent, tree.root.parent) == (tree.root, None)
    assert [(leaf.vertex, leaf.children, leaf.label) for leaf in twins.children] == [
        ("d", (), None),
        ("e", (), None),
    ]
    assert [module for module in tree.strong_modules() if len(module) == 2] == [{"d", "e"}]
    assert list(tree.characteristic_graph(tree.root).edges) == [("a", 2), (2, (3,)), ((3,), "d")]
    for node in (twins.children[0], modular_tree(PATH).root):
        with pytest.raises(InputError, match="inner node of this"):
            tree.characteristic_graph(node)


@pytest.mark.parametrize(
    ("decompose", "family"), [(split_tree, brute_force.splits), (bijoin_tree, brute_force.bijoins)]
)
def test_strong_members_and_characteristic_graphs(decompose, family):
    for graph in (
        Graph.from_rows(graph.rows) for graph in atlas(6)[1:] if nx.is_connected(to_networkx(graph))
    ):
        tree = decompose(graph)
        sides = [mask_of(other if 0 in one else one) for one, other in tree.strong_members()]
        assert sorted(sides) == sorted(brute_force.strong(family(graph.rows)))
        for node in (node for node in tree.nodes() if node.children):
            rows = from_networkx(tree.characteristic_graph(node)).rows
            assert len(rows) == len(node.children) + (node != tree.root)
            every_bipartition, single_vertices = 2 ** (len(rows) - 1) - 1, len(rows)
            assert len(family(rows)) == (every_bipartition if node.kind == "degenerate" else single_vertices)


def test_rho_free_tree_shows_labels_and_relations():
    tree = rho_free_tree(PATH, {"a": 2, "b": 1, "c": 1, "d": 2, "unused": 7})
    assert str(tree).splitlines()[:4] == [
        "degenerate ×{(1,1)}",
        "  linear ×{(1,2)}",
        "    'b' (1)",
        "    'a' (2)",
    ]
    assert tree.root.relation == {(1, 1)}
    assert tree != rho_free_tree(PATH, {"a": 1, "b": 2, "c": 2, "d": 1})


@pytest.mark.parametrize(
    ("labelling", "cause"),
    [
        ({"a": 1, "b": 2, "c": 1}, "no label for vertex 'd'"),
        ({"a": 1, "b": 2, "c": 0, "d": 1}, "vertex 'c' has the label 0"),
        ([1, 2, 2, 1], "a list does not"),
    ],
)
def test_bad_labellings_are_named(labelling, cause):
    with pytest.raises(InputError, match=cause):
        rho_free_tree(PATH, labelling)


def test_one_colour_builds_cographs_alone():
    assert one_colour_tree(from_networkx(nx.cycle_graph(4))).root.relation == {(1, 1)}
    with pytest.raises(NotNlc2Error):
        one_colour_tree(PATH)


def test_split_tree_needs_a_connected_graph():
    with pytest.raises(InputError, match="has 3 components"):
        split_tree(Graph(4, [(0, 1)]))


@pytest.mark.parametrize("decompose", [modular_tree, split_tree, bijoin_tree, one_colour_tree])
def test_the_smallest_graphs(decompose):
    empty, single, edge = decompose(Graph(0)), decompose(Graph(1)), decompose(Graph(2, [(0, 1)]))
    assert (empty.root, list(empty.nodes()), str(empty)) == (None, [], "")
    assert (single.root.kind, single.root.vertex, single.root.vertices) == ("leaf", 0, {0})
    assert [leaf.vertex for leaf in edge.root.children] == [0, 1]


@pytest.mark.parametrize("decompose", [modular_tree, split_tree, bijoin_tree, one_colour_tree])
def test_depth_breaks_no_printing_comparing_or_copying(decompose):
    tree = decompose(threshold_graph(1200))
    *_, leaf = tree.nodes()
    assert max(map(len, str(tree).splitlines())) < 100
    assert sum(1 for node in tree.nodes() if node.children) > 1100
    assert tree.root.vertices == set(range(1200))
    assert pickle.loads(pickle.dumps(tree)) == copy.deepcopy(tree) == tree
    assert {pickle.loads(pickle.dumps(leaf))} == {leaf}


def test_a_painter_draws_the_tree_in_notebooks():
    assert modular_tree(PATH)._repr_svg_() is None
    assert (
        modular_tree(PATH, painter=lambda tree: f"<svg>{tree.family}</svg>")._repr_svg_()
        == "<svg>modular</svg>"
    )
