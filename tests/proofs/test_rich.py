"""What needs a simple graph refuses any other, and the modular tree of a rich graph is its true one."""

import random

import networkx as nx
import pytest

from nlc2index.canon.rich.modular import rich_modular_decomposition
from nlc2index.core.errors import Code, InputError
from nlc2index.core.graph import Graph
from nlc2index.core.polling import carry_on
from nlc2index.decomposition.public.building import bijoin_tree, modular_tree, rho_free_tree, split_tree
from nlc2index.drawing.notebook import svg_of
from nlc2index.proofs.derivation import expression_of
from nlc2index.proofs.obstruction import Recogniser, obstruction_of
from nlc2index.proofs.outline import outline_of
from tests.support import rich


def true_tree(graph):
    return modular_tree(graph, rich_modular_decomposition(graph, carry_on))


@pytest.mark.parametrize(
    "ask",
    [
        expression_of,
        obstruction_of,
        modular_tree,
        split_tree,
        bijoin_tree,
        lambda graph: rho_free_tree(graph, {0: 1, 1: 1}),
    ],
)
def test_the_underlying_graph_is_never_used_in_silence(ask):
    for graph, code in [
        (Graph.from_arcs(2, [(0, 1, None)]), Code.DIRECTED),
        (Graph.from_arcs(2, edges=[(0, 1, None)] * 2), Code.MULTIGRAPH),
        (Graph.from_arcs(2, edges=[(0, 1, "a")]), Code.MULTIGRAPH),
    ]:
        with pytest.raises(InputError, match="simplify") as caught:
            ask(graph)
        assert caught.value.code == code


@pytest.mark.parametrize("loops", [[None, None], ["a"]])
def test_an_expression_drops_no_loop(loops):
    graph = Graph.from_arcs(2, [(0, 0, label) for label in loops], [(0, 1, None)])
    with pytest.raises(InputError, match="parallel loops"):
        expression_of(graph)
    assert obstruction_of(graph) is None


def test_a_bad_record_is_no_timeout():
    with pytest.raises(InputError) as caught:
        Recogniser(Graph(0), 1000).refuses_record(b"C\n")
    assert caught.value.code == Code.BAD_INPUT


def test_a_digraph_has_no_obstruction_in_its_outline():
    assert not outline_of(Graph.from_arcs(7, [(v, (v + 1) % 7, None) for v in range(7)])).obstruction


@pytest.mark.parametrize("seed", range(30))
def test_the_quotients_of_a_modular_tree_give_back_every_arc(seed):
    graph = rich.mixed(12, random.Random(seed))
    tree, rebuilt = true_tree(graph), []
    for node in filter(lambda node: node.children, tree.nodes()):
        quotient = tree.characteristic_graph(node)
        child_of = dict(zip(quotient, node.children, strict=True))
        for one, other, label in nx.MultiDiGraph(quotient.to_directed()).edges(data="label"):
            rebuilt += ((u, v, label) for u in child_of[one].vertices for v in child_of[other].vertices)
        if node.kind != "prime":
            first, last = min(node.children[0].vertices), min(node.children[-1].vertices)
            assert node.bundles == (graph.bundle(first, last), graph.bundle(last, first))
    expected = {(u, v): arcs for (u, v), arcs in rich.all_bundles(graph).items() if u != v}
    assert rich.all_bundles(Graph.from_arcs(graph.n, rebuilt)) == expected


def test_rich_nodes_print_compare_and_draw():
    graph = Graph.from_arcs(3, [(2, 0, None), (2, 1, None)], [(0, 1, "a")])
    tree = true_tree(graph)
    assert str(tree) == "linear: arc forwards\n  2\n  complete: edge 'a'\n    0\n    1"
    assert repr(tree.root) == "<linear node of 2 children>"
    assert tree == true_tree(graph) != modular_tree(graph.underlying())
    assert "linear: arc forwards" in svg_of(tree)
