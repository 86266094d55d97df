"""The grammar the other way: trees, graphs, faults and limits."""

import pickle
import random

import networkx as nx
import pytest

from nlc2index.canon.canonical import canonise
from nlc2index.canon.grammar import decoding
from nlc2index.canon.grammar.decoding import decode
from nlc2index.canon.grammar.parsing import parse
from nlc2index.core.errors import InputError
from nlc2index.core.graph import Graph
from tests.support.small_graphs import content, from_networkx, marked, planted, substituted

LONG_PATH = "L30[" + "".join(f"{digit}." for digit in "0123456789ABCDEFGHIJKLMNOPQRS") + "]"


@pytest.fixture(scope="module")
def certificates():
    rng = random.Random(15)
    graphs = [planted(rng.randint(1, 30), rng, relabelling=0.1, copying=0.4)[0] for _ in range(60)]
    for n in (7, 9, 30, 70):
        cycle = from_networkx(nx.cycle_graph(n))
        graphs += [cycle, substituted(cycle, [planted(rng.randint(1, 5), rng)[0] for _ in range(n)])[0]]
    graphs += [marked(graph, rng, labels=[None, None, "é", "x"]) for graph in graphs[::3]]
    return [canonise(graph).certificate for graph in graphs]


def test_tree_is_flat_and_in_preorder_with_repeats_written_out():
    tree = parse("v1:P(o[x]Nx1(2x2(aS(2v)b)))")
    half = [("join", 3), ("end", 2), ("series", 2), ("leaf", 1), ("leaf", 1), ("end", 1), ("leaf", 1)]
    shape = [("parallel", 7), ("leaf", 1), ("nlc2", 6), ("join", 6), *half, *half]
    assert [(node.kind, node.stop - node.start) for node in tree.nodes] == shape
    assert (tree.n, tree.m) == (7, 10)
    assert (tree.nodes[1].loop, tree.nodes[1].label) == (True, "x")
    assert (tree.nodes[3].relation, tree.nodes[3].children) == (1, [4, 11])
    assert [(node.start, node.nlc_label) for node in tree.nodes if node.kind == "end"] == [
        (1, 1),
        (3, 2),
        (4, 1),
        (6, 2),
    ]


@pytest.mark.parametrize(
    ("module", "edges"),
    [
        ("Nx2(abab)", [(0, 1), (0, 3), (2, 3)]),
        ("Nx1(2x2(ab))", [(0, 1), (0, 2), (2, 3)]),
        ("NxE(x2(ab)x2(ba))", [(0, 1), (0, 2), (1, 2), (1, 3)]),
        ("G4[f]", [(0, 1), (1, 2), (2, 3)]),
        ("G4[f](3vP(2v))", [(0, 1), (1, 2), (2, 3), (2, 4)]),
        (LONG_PATH, [(v, v + 1) for v in range(29)]),
    ],
)
def test_each_node_decodes_as_the_format_says(module, edges):
    graph = decode("v1:" + module)
    assert (list(graph.edges()), graph.labels) == (edges, None)


def test_both_ways_of_building_agree_and_edges_are_counted_in_advance(certificates, monkeypatch):
    for text in certificates:
        tree = parse(text)
        monkeypatch.setattr(decoding, "_BITS_PER_EDGE", 0)
        sparse = decoding.graph_of(tree)
        monkeypatch.setattr(decoding, "_BITS_PER_EDGE", 10**9)
        assert content(decoding.graph_of(tree)) == content(sparse)
        assert (tree.n, tree.m) == (sparse.n, sparse.m)


def test_labels_of_any_characters_come_back():
    labels = ["".join(map(chr, range(300))) + "\ud83d\ude00\U0001f600", "=41", "%41", "=\n", " ", "_", ""]
    form = canonise(Graph(len(labels), labels=labels))
    assert decode(form.certificate).labels == [labels[v] for v in form.vertex_at]


def test_sparse_graph_gets_no_matrix():
    graph = decode("v1:P(10000S(vP(2v)))")
    assert (graph.n, graph.m, "rows" in vars(graph)) == (30000, 20000, False)


def test_depth_needs_no_recursion():
    tree = parse("v1:" + "S(vP(v" * 3000 + "S(2v)" + "))" * 3000)
    assert tree.n == 6002
    assert pickle.loads(pickle.dumps(tree)) == tree


@pytest.mark.parametrize(
    ("text", "column", "cause"),
    [
        ("", 1, "starts with v1:"),
        ("S(2v)", 1, "starts with v1:"),
        ("v2:S(2v)", 1, "format 2, newer than format 1"),
        ("v01:v", 1, "no certificate format 01"),
        ("v1:", 4, "the certificate ends"),
        ("v1:Ev", 5, "expected the end"),
        ("v1:v\n", 5, r"found '\\n'"),
        ("v1:\x1b", 4, r"found '\\x1b'"),
        ("v1:2v", 4, "expected a module"),
        ("v1:S2v", 5, r"expected '\('"),
        ("v1:S()", 6, "expected a module"),
        ("v1:S(2v", 8, "the certificate ends"),
        ("v1:S(2E)", 7, "expected a module"),
        ("v1:S(v)", 4, "two items or more"),
        ("v1:S(1vo)", 6, "2 or more"),
        ("v1:S(02v)", 6, "start with 0"),
        ("v1:S(٢v)", 6, "expected a module"),
        ("v1:S(vv)", 7, "written once"),
        ("v1:S(vo)", 7, "order of texts"),
        ("v1:S(P(2v)v)", 11, "order of texts"),
        ("v1:S(vS(2v))", 7, "child of another"),
        ("v1:v[a b]", 7, "expected ']'"),
        ("v1:v[%c3]", 6, "two upper-case"),
        ("v1:v[%C3]", 6, "not UTF-8"),
        ("v1:v[%41]", 6, "stands for itself"),
        ("v1:Na", 5, "expected 'x'"),
        ("v1:Nx4(abab)", 6, "expected a relation"),
        ("v1:Nx2(v)", 8, "expected 'x', 'a' or 'b'"),
        ("v1:Nx2(avbab)", 9, "left out"),
        ("v1:Nx2(aba)", 4, "four modules"),
        ("v1:Nx1(x2(ba)x2(ab))", 14, "order of texts"),
        ("v1:G[f]", 5, "number of vertices"),
        ("v1:G3[0]", 4, "four modules"),
        ("v1:G5[f]", 7, "2 digits, not 1"),
        ("v1:G5[f1]", 8, "padding"),
        ("v1:G4[f](4v)", 11, "left out"),
        ("v1:G4[f](o2v)", 4, "expected 4 modules, found 3"),
        ("v1:G4[f](3vo)", 12, "order of texts"),
        ("v1:G30[" + "0" * 73 + "]", 8, "written with L"),
        ("v1:L4[0.1.2.]", 7, "written with G"),
        ("v1:L4[0.1.2]", 7, "3 lists"),
        ("v1:L4[0.2.2.]", 9, "stay below 2"),
        ("v1:L4[0.10.2.]", 10, "must ascend"),
        ("v1:L65[0" + "." * 64 + "]", 8, "numbers of 2 digits"),
    ],
)
def test_faults_are_named_with_their_column(text, column, cause):
    with pytest.raises(InputError, match=f"^column {column}: .*{cause}"):
        parse(text)


@pytest.mark.parametrize(
    ("module", "cause"),
    [
        ("P(68719476736v)", "more vertices"),
        ("P(" + "9" * 10000 + "v)", "more vertices"),
        ("P(9999S(9999P(9999v)))", "more (vertices|edges)"),
        ("S(1000000v)", "more edges"),
        ("Nx2(500000x0(ab))", "more edges"),
        ("G4[f](4P(1000000v))", "more edges"),
        ("L68719476736[.]", "more vertices"),
        ("S(P(" * 100000, "nesting"),
    ],
    ids=lambda text: text[:20],
)
def test_huge_graphs_are_refused_before_they_are_built(module, cause):
    with pytest.raises(InputError, match=f"{cause} .*the limit of"):
        decode("v1:" + module)


def test_limits_are_exact(certificates):
    for text in certificates:
        tree = parse(text, max_vertices=None, max_edges=None, max_nesting=None)
        depth = max(text.count("(", 0, end) - text.count(")", 0, end) for end in range(len(text)))
        limits = {"max_vertices": tree.n, "max_edges": tree.m, "max_nesting": depth}
        assert len(parse(text, **limits).nodes) == len(tree.nodes)
        for name in (name for name, limit in limits.items() if limit):
            with pytest.raises(InputError, match="the limit of"):
                parse(text, **{name: limits[name] - 1})


def test_a_damaged_certificate_is_refused_or_decodes_to_what_it_counts(certificates):
    rng = random.Random(16)
    accepted = 0
    for _ in range(3000):
        text = rng.choice(certificates)
        at = rng.randrange(3, len(text))
        text = text[:at] + rng.choice(["", *"vabxoSPNGLE0129()[].%"]) + text[at + rng.randrange(3) :]
        try:
            tree = parse(text, max_vertices=500)
        except InputError as error:
            assert error.cause.startswith("column ")
        else:
            accepted += 1
            assert decoding.graph_of(tree).m == tree.m
    assert 50 < accepted < 1500
