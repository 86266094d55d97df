"""The public functions on digraphs, multigraphs and edge labels, against networkx and brute force."""

import itertools
import random

import networkx as nx
import pytest
from sympy.combinatorics import Permutation, PermutationGroup

import nlc2index
from nlc2index import InputError, canonical_form, certificate, certificates, from_certificate

KINDS = [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph]
LABELS = {"label": "atom", "edge_label": "bond"}


def random_graph(kind, rng, most_nodes=4):
    G = kind()
    nodes = rng.sample("abcdefg", rng.randint(1, most_nodes))
    G.add_nodes_from((node, {"atom": rng.choice("CCCN")}) for node in nodes)
    for _ in range(rng.randint(0, len(nodes))):
        G.add_edge(rng.choice(nodes), rng.choice(nodes), bond=rng.choice(["1", "1", "a|b c"]))
    return G


def content(G, image_of):
    """The labelled nodes and arcs of a graph under a renaming. An edge is two arcs, and a loop is one."""
    arcs = list(G.edges(data="bond"))
    arcs += [] if G.is_directed() else [(v, u, bond) for u, v, bond in arcs if u != v]
    nodes = sorted((image_of[v], atom) for v, atom in G.nodes(data="atom"))
    return nodes, sorted((image_of[u], image_of[v], bond) for u, v, bond in arcs)


def all_contents(G):
    return [content(G, dict(zip(G, order, strict=True))) for order in itertools.permutations(range(len(G)))]


def test_classes_agree_with_brute_force():
    rng = random.Random(1)
    graphs = [random_graph(rng.choice(KINDS), rng) for _ in range(300)]
    forms = [min(all_contents(G)) for G in graphs]
    expected = [forms.index(form) for form in forms]
    assert 50 < len(set(expected)) < 280
    assert nlc2index.class_ids(graphs, **LABELS) == expected
    assert list(nlc2index.dedup(graphs, **LABELS)) == [graphs[at] for at in sorted(set(expected))]
    for G, first in zip(graphs, expected, strict=True):
        mapping = nlc2index.isomorphism(G, graphs[first], **LABELS)
        assert content(G, mapping) == content(graphs[first], {v: v for v in graphs[first]})


@pytest.mark.parametrize("kind", KINDS)
def test_the_canonical_form_is_the_graph_in_canonical_order(kind):
    rng = random.Random(2)
    for G in (random_graph(kind, rng, 7) for _ in range(40)):
        form = canonical_form(G, **LABELS)
        place = {node: at for at, node in enumerate(nlc2index.canonical_order(G, **LABELS))}
        assert content(G, place) == content(form, range(len(G)))
        decoded = from_certificate(certificate(G, **LABELS), **LABELS)
        assert (type(decoded), content(decoded, range(len(G)))) == (type(form), content(G, place))


@pytest.mark.parametrize("kind", KINDS)
def test_the_generators_generate_the_whole_group(kind):
    rng = random.Random(3)
    for part in (random_graph(kind, rng, 3) for _ in range(20)):
        G = nx.disjoint_union(part, part)
        itself = content(G, range(len(G)))
        generators = nlc2index.automorphism_generators(G, **LABELS)
        assert all(content(G, image_of) == itself for image_of in generators)
        group = PermutationGroup([Permutation([image_of[v] for v in G]) for image_of in generators])
        assert group.order() == all_contents(G).count(itself) == nlc2index.automorphism_count(G, **LABELS)


@pytest.mark.parametrize(
    ("kind", "edges", "expected"),
    [
        (nx.MultiDiGraph, ["ab", "ba"], nx.Graph),
        (nx.MultiDiGraph, ["ab"], nx.DiGraph),
        (nx.MultiGraph, ["ab", "ba"], nx.MultiGraph),
        (nx.MultiDiGraph, ["ab", "ab"], nx.MultiDiGraph),
    ],
)
def test_results_have_the_plainest_class(kind, edges, expected):
    assert type(canonical_form(kind(list(map(tuple, edges))))) is expected


def test_several_attributes_count_in_any_order_and_come_back_apart():
    G = nx.Graph()
    G.add_nodes_from([(0, {"a": "x|y", "b": "\\N"}), (1, {"b": ""})])
    G.add_edge(0, 1, c="1", d="2")
    text = certificate(G, ["a", "b"], edge_label=["c", "d"])
    assert text == certificate(G, ("b", "a"), edge_label=["d", "c"]) != certificate(G, "b", edge_label="d")
    back = from_certificate(text, ["a", "b"], edge_label=["c", "d"])
    assert nx.is_isomorphic(G, back, node_match=dict.__eq__, edge_match=dict.__eq__)
    with pytest.raises(InputError, match="not made from 3 attributes"):
        from_certificate(text, ["a", "b", "c"])


def test_every_kind_of_record_is_taken_as_text():
    arc, double = nx.DiGraph([(0, 1)]), nx.MultiGraph([(0, 1), (0, 1)])
    texts = ["&AO", "a1:2/1>0", certificate(arc), nx.to_sparse6_bytes(double)]
    assert certificates(texts) == certificates([arc, arc, arc, double]) == ["v1:T(2v)"] * 3 + ["v1:C{2e}(2v)"]
    assert certificates(texts, simplify=True) == ["v1:S(2v)"] * 4


def test_read_graphs_keeps_arcs_and_labels(tmp_path):
    (tmp_path / "arcs.txt").write_text("a1:3/0>1[x]/0>1[y]/1>2\n")
    (G,) = nlc2index.read_graphs(tmp_path / "arcs.txt", edge_label="bond")
    assert type(G) is nx.MultiDiGraph
    assert list(G.edges(data="bond")) == [(0, 1, "x"), (0, 1, "y"), (1, 2, None)]


@pytest.mark.parametrize("layout", ["{}\n", "{} name\n", "{},name\n"])
@pytest.mark.parametrize("count", [1, 40])
def test_edge_label_is_called_idle_only_for_records_that_cannot_have_labels(tmp_path, recwarn, layout, count):
    path = tmp_path / "graphs.txt"
    lines = ("graph6,name\n" if "," in layout else "") + layout.format("a1:2/0-1[x]") * count
    path.write_text(lines)
    graphs = list(nlc2index.read_graphs(path, edge_label="bond"))
    assert [G.edges[0, 1] for G in graphs] == [{"bond": "x"}] * count
    assert not recwarn.list
    path.write_text(lines + layout.format("A_"))
    with pytest.warns(UserWarning, match="no edge attributes"):
        list(nlc2index.read_graphs(path, edge_label="bond"))


@pytest.mark.parametrize(
    "name", ["nlc2_expression", "obstruction", "split_decomposition", "bijoin_decomposition"]
)
def test_what_needs_a_simple_graph_says_so(name):
    with pytest.raises(InputError, match=r"digraph.*simplify"):
        getattr(nlc2index, name)(nx.DiGraph([(0, 1)]))


def test_a_transitive_tournament_is_one_linear_node_and_not_nlc2():
    G = nx.DiGraph(list(itertools.combinations("dcba", 2)))
    root = nlc2index.modular_decomposition(G).root
    assert (root.kind, [child.vertex for child in root.children]) == ("linear", list("dcba"))
    assert not nlc2index.is_nlc2(G)


def test_simplify_does_not_go_with_edge_labels():
    with pytest.raises(InputError, match="simplify"):
        certificate(nx.path_graph(2), simplify=True, edge_label="bond")
