import itertools
import math
import random

import networkx as nx
import pytest

from nlc2index.canon.labeller import label
from nlc2index.core.graph import Graph
from tests.support import symmetric


def labelled(n, edges, colours):
    """The canonical graph, the group's order and the orbits."""
    graph = Graph(n, edges)
    result = label(graph, colours, symmetry=True)
    assert sorted(result.vertex_at) == list(range(n))
    assert [colours[v] for v in result.vertex_at] == sorted(colours)
    form = tuple(sorted(colours)), tuple(graph.induced(result.vertex_at).edges())
    return form, math.prod(result.factors), list(result.orbit_of)


def assert_canonical_with_group_of_bliss(case, rng):
    form, *group = labelled(*case)
    assert tuple(group) == symmetric.group_by_bliss(*case)
    assert labelled(*symmetric.shuffled(*case, rng))[0] == form


def test_every_graph_of_up_to_seven_vertices():
    rng = random.Random(0)
    for graph in nx.graph_atlas_g():
        assert_canonical_with_group_of_bliss((len(graph), list(graph.edges), [0] * len(graph)), rng)


def test_every_two_colouring_of_every_numbered_graph_on_four_vertices():
    pairs = list(itertools.combinations(range(4), 2))
    forms = {
        labelled(4, list(itertools.compress(pairs, chosen)), colours)[0]
        for chosen in itertools.product((0, 1), repeat=6)
        for colours in itertools.product((0, 1), repeat=4)
    }
    assert len(forms) == 90  # as many as graphs with loops


@pytest.mark.parametrize("options", [("-d3", "-D3", "12"), ("-d4", "-D4", "10")], ids=["cubic", "quartic"])
def test_regular_graphs_from_nauty(nauty, options):
    rng = random.Random(0)
    for line in nauty("geng", "-q", *options).split():
        graph = nx.from_graph6_bytes(line)
        assert_canonical_with_group_of_bliss((len(graph), list(graph.edges), [0] * len(graph)), rng)


@pytest.mark.parametrize("shape", symmetric.SHAPES)
def test_symmetric_graphs_on_both_sides_of_the_size_limit(shape):
    rng = random.Random(shape)
    for n in (12, 30, 64, 65, 90):
        assert_canonical_with_group_of_bliss(symmetric.coloured(shape, n, rng), rng)


def test_a_twist_changes_a_cai_furer_immerman_graph():
    plain, twisted = (symmetric.from_family("cfi", 120, random.Random(1), twisted=t) for t in (False, True))
    assert labelled(120, plain.edges, [0] * 120)[0] != labelled(120, twisted.edges, [0] * 120)[0]


def polls_for(graph, limit=20_000):
    """How often the labeller polls, which measures its work."""
    counter = itertools.count()

    def poll():
        if next(counter) > limit:
            raise TimeoutError

    n, edges, colours = symmetric.shuffled(len(graph), graph.edges, [0] * len(graph), random.Random(0))
    label(Graph(n, edges), colours, poll=poll)
    return next(counter)


def test_unequal_cycles_do_not_make_the_search_exponential():
    lengths = [7, 7, 6, 6, 5, 5, 4, 4, 4, 3, 3, 3, 3]
    assert polls_for(nx.disjoint_union_all(map(nx.cycle_graph, lengths))) < 10_000


def test_equal_branches_take_linear_work():
    assert polls_for(nx.balanced_tree(2, 8)) < 2.5 * polls_for(nx.balanced_tree(2, 7))
    assert polls_for(symmetric.cycle_with_legs(5, 200)) < 6 * polls_for(symmetric.cycle_with_legs(5, 50))


@pytest.mark.parametrize("n", [20, 100])
def test_poll_can_end_the_search(n):
    with pytest.raises(TimeoutError):
        polls_for(nx.cycle_graph(n), limit=2)


def test_loops_are_ignored_and_symmetry_is_on_request():
    path = [(0, 1), (1, 2)]
    assert label(Graph(3, path, loops=[0]), [0, 0, 0], symmetry=True).orbit_of == [0, 1, 0]
    assert label(Graph(3, path), [7, 2, 5]) == ([1, 2, 0], (), (), ())
