"""The functions' answers, against networkx."""

import itertools
import pickle
import random
import typing

import networkx as nx
import pytest

import nlc2index
from nlc2index import InputError, NotNlc2Error, TimeLimitError
from nlc2index.formats.options import ReadOptions
from nlc2index.library.files import Reading
from nlc2index.library.options import Names
from scripts import families
from tests.cli.small_graphs import ATLAS, SAMPLE, shuffled

RNG = random.Random(0)
GRAPHS = [
    *ATLAS,
    nx.cycle_graph(7),
    nx.cubical_graph(),
    *(nx.gnp_random_graph(8, 0.5, RNG) for _ in range(8)),
]


def coloured(G, rng):
    """A copy with names, colours and perhaps a loop."""
    H = nx.relabel_nodes(G, "n{}".format)
    H.graph.clear()
    nx.set_node_attributes(H, {node: rng.choice("rrg") for node in H}, "colour")
    H.add_edges_from((node, node) for node in list(H)[: rng.randrange(2)])
    return H


def same_colour(one, other):
    return one["colour"] == other["colour"]


def test_a_mapping_keeps_edges_loops_and_labels():
    rng = random.Random(1)
    for G in (coloured(G, rng) for G in GRAPHS):
        H = shuffled(G, rng)
        assert nx.utils.graphs_equal(nx.relabel_nodes(G, nlc2index.isomorphism(G, H, "colour")), H)


def test_is_isomorphic_agrees_with_networkx():
    rng = random.Random(2)
    for G in GRAPHS:
        one, other = coloured(G, rng), coloured(G, rng)
        assert nlc2index.is_isomorphic(one, other, []) == nx.is_isomorphic(one, other)
        assert nlc2index.is_isomorphic(one, other, "colour") == nx.is_isomorphic(one, other, same_colour)
    assert not any(nlc2index.is_isomorphic(G, H) for G, H in itertools.combinations(ATLAS, 2))


def test_the_canonical_form_is_the_certificates_graph():
    rng = random.Random(3)
    for G in (coloured(G, rng) for G in GRAPHS):
        form = nlc2index.canonical_form(G, "colour")
        decoded = nlc2index.from_certificate(nlc2index.certificate(shuffled(G, rng), "colour"), "colour")
        assert nx.is_isomorphic(form, G, same_colour)
        assert list(form.nodes(data=True)) == list(decoded.nodes(data=True))
        assert list(form.edges) == list(decoded.edges)


def test_symmetry_agrees_with_networkx():
    rng = random.Random(4)
    for G in (coloured(G, rng) for G in GRAPHS):
        group = list(nx.isomorphism.GraphMatcher(G, G, same_colour).isomorphisms_iter())
        assert nlc2index.automorphism_count(G, "colour") == len(group)
        orbits = dict.fromkeys(frozenset(mapping[node] for mapping in group) for node in G)
        assert nlc2index.orbits(G, "colour") == list(orbits)


def test_each_graph_has_one_of_the_two_proofs():
    for G in (nx.relabel_nodes(G, lambda node: (node,)) for G in GRAPHS):
        nodes = nlc2index.obstruction(G)
        assert nlc2index.is_nlc2(G) == (nodes is None)
        if nodes is None:
            assert nlc2index.nlc2_expression(G).evaluate().adj == G.adj
            continue
        assert not nlc2index.is_nlc2(G.subgraph(nodes))
        assert all(nlc2index.is_nlc2(G.subgraph(nodes - {node})) for node in nodes)
        with pytest.raises(NotNlc2Error):
            nlc2index.nlc2_expression(G)


def test_decompositions_draw_themselves_and_pickle():
    tree = pickle.loads(pickle.dumps(nlc2index.modular_decomposition(nx.house_graph())))
    assert "<svg" in tree._repr_svg_()


@pytest.mark.parametrize("text", ["Bw", "", "v1:S(v", "v2:v", "v1:v\nv1:v", "v1:P(99999999999v)"])
def test_from_certificate_refuses_what_is_none(text):
    with pytest.raises(InputError):
        nlc2index.from_certificate(text)


def test_from_certificate_has_limits_that_can_be_set():
    assert len(nlc2index.from_certificate("v1:S(9v)", max_vertices=9, max_edges=36)) == 9
    for limit in ({"max_vertices": 8}, {"max_edges": 35}):
        with pytest.raises(InputError, match="limit"):
            nlc2index.from_certificate("v1:S(9v)", **limit)


def test_a_timeout_is_its_own_error():
    (hard,) = families.records("cfi", 2000)
    for call in (
        nlc2index.certificate,
        nlc2index.orbits,
        lambda G, **limit: nlc2index.certificates([G], **limit),
    ):
        with pytest.raises(TimeLimitError):
            call(hard, timeout=1e-6)


def test_read_graphs_gives_what_networkx_reads():
    ours, theirs = nlc2index.read_graphs(SAMPLE / "sample.g6"), nx.read_graph6(SAMPLE / "sample.g6")
    assert all(nx.utils.graphs_equal(G, H) for G, H in zip(ours, theirs, strict=True))


def test_read_graphs_keeps_names_and_labels(tmp_path):
    G = coloured(nx.bull_graph(), random.Random(5))
    nx.write_graphml(G, tmp_path / "bull")
    (found,) = nlc2index.read_graphs(tmp_path / "bull", "colour")
    assert (dict(found.nodes), found.edges) == (dict(G.nodes), G.edges)
    (tmp_path / "dimacs").write_text("p edge 2 1\nn 1 8\nn 2 9\ne 1 2\n")
    assert nlc2index.certificates(nlc2index.read_graphs(tmp_path / "dimacs", "auto"), "auto") == [
        "v1:S(v[8]v[9])"
    ]


def test_read_graphs_places_a_bad_record_or_skips_it(tmp_path):
    (tmp_path / "bad.g6").write_text("A_\nDQ\nBw\n")
    with pytest.raises(InputError, match=r"bad\.g6:2: "):
        list(nlc2index.read_graphs(tmp_path / "bad.g6"))
    with pytest.warns(UserWarning, match=r"bad\.g6:2: "):
        assert [len(G) for G in nlc2index.read_graphs(tmp_path / "bad.g6", skip_bad=True)] == [2, 3]


def test_read_graphs_declares_every_reading_option():
    assert typing.get_type_hints(Reading) | {"label": Names} == typing.get_type_hints(ReadOptions)
