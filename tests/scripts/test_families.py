import networkx as nx
import pytest

from nlc2index.core import graph6
from scripts import families


def networkx_graph(family, n, **options):
    (record,) = families.records(family, n, **options)
    return nx.from_sparse6_bytes(record) if record.startswith(b":") else nx.from_graph6_bytes(record)


@pytest.mark.parametrize("family", families.FAMILIES)
def test_a_seed_fixes_valid_records(family):
    records = families.records(family, 70, count=3, seed=1)
    assert records == families.records(family, 70, count=3, seed=1)
    assert len({*records, *families.records(family, 70, count=3, seed=2)}) == 6
    for record in records:
        graph = graph6.decode(record)
        assert 30 <= graph.n <= 70
        assert not graph.loops


@pytest.mark.parametrize(
    ("family", "n", "expected"),
    [
        ("hypercube", 20, nx.hypercube_graph(4)),
        ("grid", 30, nx.grid_2d_graph(5, 5)),
        ("paley", 16, nx.Graph(nx.paley_graph(13))),
        ("spider", 8, nx.corona_product(nx.complete_graph(4), nx.empty_graph(1))),
        ("half", 4, nx.path_graph(4)),
    ],
)
def test_fixed_families_match_networkx(family, n, expected):
    assert nx.is_isomorphic(networkx_graph(family, n), expected)


@pytest.mark.parametrize("family", ["latin-cyclic", "latin-random"])
def test_latin_square_graphs_are_strongly_regular(family):
    assert nx.intersection_array(networkx_graph(family, 49)) == ([18, 10], [1, 6])


def test_trees_are_trees_and_threshold_graphs_are_threshold():
    from networkx.algorithms.threshold import is_threshold_graph

    assert all(nx.is_tree(networkx_graph("tree", n, seed=n)) for n in range(1, 40))
    assert is_threshold_graph(networkx_graph("threshold", 40))


@pytest.mark.parametrize("family", ["cograph", "sparse-cograph"])
def test_cographs_have_no_induced_path_on_four_vertices(family):
    matcher = nx.isomorphism.GraphMatcher(networkx_graph(family, 20), nx.path_graph(4))
    assert not matcher.subgraph_is_isomorphic()


def test_a_twist_changes_the_class_of_a_cfi_graph(nauty):
    plain, twisted = (families.lines("cfi", 80, twisted=twist) for twist in (False, True))
    assert set(graph6.decode(plain.strip()).degrees) == {3}
    assert nauty("labelg", "-q", stdin=plain) != nauty("labelg", "-q", stdin=twisted)


def test_shuffling_keeps_each_class_and_changes_the_text(nauty):
    alike = nauty("geng", "-q", "6")
    mixed = b"?\n@\nA_\n:Af\n" + alike + families.lines("gnp", 70, 2) + families.lines("tree", 16, 40)
    for text in (alike, mixed):
        copy = families.shuffled(text)
        assert copy != text
        assert nauty("labelg", "-q", stdin=copy) == nauty("labelg", "-q", stdin=text)
