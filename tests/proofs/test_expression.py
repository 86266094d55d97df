import copy
import pickle
import random

import networkx as nx
import numpy as np
import pytest

from nlc2index.core.errors import InputError, NotNlc2Error
from nlc2index.core.graph import Graph
from nlc2index.formats.objects.conversion import as_graph
from nlc2index.formats.options import ReadOptions
from nlc2index.proofs import steps
from nlc2index.proofs.derivation import expression_of
from nlc2index.proofs.expression import Expression
from scripts import families
from tests.support.explained_graphs import AWKWARD_NAMES, alternating_threshold, atlas, decorated


def assert_builds(expression, graph):
    assert Expression.parse(str(expression)) == Expression.parse(expression.ascii()) == expression
    assert expression.ascii().isascii() and str(expression).isprintable()
    built = steps.evaluate(expression._steps)
    number = {name: v for v, name in enumerate(graph.names)}
    expected = graph.induced([number[name] for name in built.names])
    assert (built.n, built.rows, built.loops) == (graph.n, expected.rows, expected.loops)
    assert built.labels == expected.labels


def by_definition(names, rng):
    """The text of a random expression, and its edges and labels by the paper's definition."""
    if len(names) == 1:
        label = rng.choice((1, 2))
        return f"{names[0]}({label})", set(), {names[0]: label}
    cut = rng.randrange(1, len(names))
    left, left_edges, first = by_definition(names[:cut], rng)
    right, right_edges, second = by_definition(names[cut:], rng)
    relation = [(i, j) for i in (1, 2) for j in (1, 2) if rng.random() < 0.5]
    edges = (
        left_edges
        | right_edges
        | {(u, v) for u in first for v in second if (first[u], second[v]) in relation}
    )
    text, labels = f"({left} x{{{', '.join(map(str, relation))}}} {right})", first | second
    if rng.random() < 0.4:
        image = {1: rng.choice((1, 2)), 2: rng.choice((1, 2))}
        text, labels = f"rho{{1->{image[1]}, 2->{image[2]}}}{text}", {v: image[labels[v]] for v in labels}
    return text, edges, labels


@pytest.mark.parametrize("isolated", [0, 400], ids=["dense", "sparse"])
def test_evaluation_follows_the_definition(isolated):
    rng = random.Random(1)
    padding = "".join(f" x{{}} {v}(1)" for v in range(100, 100 + isolated))
    for _ in range(60):
        n = rng.randint(1, 14)
        text, edges, _ = by_definition(range(n), rng)
        expression = Expression.parse(text + padding)
        built = expression.evaluate()
        assert (len(built), set(built.edges)) == (n + isolated, edges)
        assert Expression.parse(str(expression)) == expression


def test_every_small_graph_has_an_expression_but_the_48_on_seven_vertices():
    refused = []
    for graph in atlas(7):
        try:
            assert_builds(expression_of(graph), graph)
        except NotNlc2Error:
            refused.append(graph.n)
    assert refused == [7] * 48


@pytest.mark.parametrize("family", families.NLC2_FAMILIES)
def test_families_with_and_without_labels(family):
    for seed, n in enumerate((12, 40, 130)):
        graph = families.graph(family, n, seed)
        assert_builds(expression_of(graph), graph)
        graph = decorated(graph, seed)
        assert_builds(expression_of(graph), graph)


def test_a_tree_5000_deep():
    graph = alternating_threshold(5000)
    expression = expression_of(graph)
    assert_builds(expression, graph)
    assert pickle.loads(pickle.dumps(expression)) == copy.deepcopy(expression) == expression
    assert hash(expression) == hash(Expression.parse(str(expression)))


def test_deep_relabellings_and_parentheses():
    text = "rho{1->2,2->1}((" * 5001 + "a(1)" + "))" * 5001 + " x{(2,1)} b(1)"
    assert list(Expression.parse(str(Expression.parse(text))).evaluate().edges) == [("a", "b")]


def test_both_notations():
    expression = Expression.parse(
        'ρ_{ 2 ↦ 1 } ( a(1) ×_{ (2,1), (1,2) } b(2, loop, "é") ) x{} (c(1)) x{} d(2)'
    )
    assert str(expression) == "ρ{2→1}(a(1) ×{(1,2),(2,1)} b(2,loop,'é')) ×{} c(1) ×{} d(2)"
    assert expression.ascii() == "rho{2->1}(a(1) x{(1,2),(2,1)} b(2,loop,'\\xe9')) x{} c(1) x{} d(2)"
    assert eval(repr(expression)) == expression
    built = expression.evaluate("element")
    assert dict(built.nodes(data="element")) == {"a": None, "b": "é", "c": None, "d": None}
    assert set(built.edges) == {("a", "b"), ("b", "b")}


def test_joins_group_from_the_left():
    assert set(Expression.parse("a(1) x{} b(1) x{(1,1)} c(1)").evaluate().edges) == {("a", "c"), ("b", "c")}


def test_the_graph_of_no_vertices():
    assert str(expression_of(Graph(0))) == "()"
    assert len(Expression.parse(" () ").evaluate()) == 0


def test_names_read_back_as_themselves():
    names = [*AWKWARD_NAMES, "x", "rho", "loop", "", "1", "None", "a(1) x{} b", 1, -7, 2.5, b"\xff>", False]
    names += [
        (),
        (3,),
        ((0, 1), "a>'"),
        (None,),
        frozenset(),
        frozenset({4, (5, 6)}),
        np.int64(9),
        np.str_("s t"),
    ]
    G = nx.star_graph(names)
    nx.set_node_attributes(G, dict(zip(names, reversed(AWKWARD_NAMES), strict=False)), "label")
    expression = expression_of(as_graph(G, ReadOptions(label="label")))
    assert_builds(expression, as_graph(G, ReadOptions(label="label")))
    assert nx.utils.graphs_equal(Expression.parse(expression.ascii()).evaluate(), G)


def test_other_objects_stay_distinct():
    class Atom:
        def __str__(self):
            return "C"

    G = nx.path_graph([Atom(), Atom(), "C", "C#2", (Atom(),), float("inf")])
    expression = expression_of(as_graph(G))
    assert nx.utils.graphs_equal(expression.evaluate(), G)
    assert nx.is_isomorphic(Expression.parse(str(expression)).evaluate(), G)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "expected a vertex .* column 1 where it ends"),
        ("a(3)", "expected a vertex .* column 1 "),
        ("a(1) b(2)", "expected a join .* or the end, in column 6 "),
        ("a(1) x{(1,3)} b(2)", "expected a join .* column 6 "),
        ("(a(1) x{} b(2)", r"or '\)', in column 15 "),
        ("a(1))", "or the end, in column 5 "),
        ("a(1) x{}", "expected a vertex .* column 9 "),
        ("a(1) x{} 'a'(2)", "a vertex occurs twice, in column 10 "),
        ("rho{1->2,1->1}(a(1))", "two images"),
        ("<print(1)>(1)", "not a valid literal"),
        ("<[1]>(1)", "not a valid literal"),
        ("'\\q'(1)", "not a valid literal"),
        ("<" + "(" * 500 + ">(1)", "not a valid literal"),
        ("\x1b[2J", r"\\x1b"),
    ],
)
def test_bad_text_names_its_column(text, cause):
    with pytest.raises(InputError, match=cause):
        Expression.parse(text)


def test_damaged_text_is_read_or_refused():
    rng = random.Random(2)
    text = "rho{2->1}(<(0,'a')>(1,loop) x{(1,2),(2,2)} 'b c'(2,'N')) x{(1,1)} (3(1) x{} d(2))"
    read = 0
    for _ in range(3000):
        at = rng.randrange(len(text))
        damaged = text[:at] + rng.choice(["", "\0", *text]) + text[at + rng.randrange(3) :]
        try:
            expression = Expression.parse(damaged)
        except InputError:
            continue
        read += 1
        assert len(Expression.parse(str(expression)).evaluate()) == 4
    assert 0 < read < 1500
