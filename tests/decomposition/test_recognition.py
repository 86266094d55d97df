"""Induced labellings and Algorithm 3."""

import random
from collections import Counter

import networkx as nx
import pytest

from nlc2index.core.graph import Graph, mask_of, members
from nlc2index.decomposition.labellings import candidate_stages
from nlc2index.decomposition.recognition import has_small_obstruction, is_nlc2
from tests.support import brute_force
from tests.support.small_graphs import atlas, from_networkx, planted, primes, random_graph, shuffled


def test_agrees_with_the_definition_on_every_graph_of_up_to_7_vertices():
    counts = Counter()
    for graph in atlas():
        assert is_nlc2(graph) == brute_force.is_nlc2(graph.rows)
        counts[graph.n] += is_nlc2(graph)
    assert list(counts.values()) == [1, 1, 2, 4, 11, 34, 156, 996]


@pytest.mark.parametrize(("make", "largest"), [(nx.path_graph, 9), (nx.cycle_graph, 6)])
def test_longest_path_and_cycle(make, largest):
    assert [n for n in range(3, 15) if is_nlc2(from_networkx(make(n)))] == list(range(3, largest + 1))


def test_every_random_expression_is_recognised():
    rng = random.Random(6)
    for _ in range(150):
        assert is_nlc2(planted(rng.randint(8, 130), rng, relabelling=rng.choice((0, 0.1)), copying=0.2)[0])


def test_large_irregular_graphs_are_refused_on_a_sample():
    rng = random.Random(7)
    graphs = [random_graph(200, density, rng) for density in (0.03, 0.5, 0.97)]
    graphs += [from_networkx(graph) for graph in (nx.grid_2d_graph(15, 15), nx.path_graph(300))]
    for graph in graphs:
        assert has_small_obstruction(shuffled(graph, rng).rows)
        assert not is_nlc2(graph)


def stages_by_definition(rows):
    n, everything = len(rows), brute_force.everything(rows)

    def across(v, side):
        return everything ^ side if side >> v & 1 else side

    def of_split(side):
        return {mask_of(v for v in range(n) if rows[v] & across(v, side))}

    def of_cosplit(side):
        return {mask_of(v for v in range(n) if ~rows[v] & across(v, side))}

    def of_bijoin(side):
        equal = {(1, 1), (2, 2)}
        return {
            ones for ones in range(1 << n) if brute_force.is_cut(rows, ones, side, everything ^ side, equal)
        }

    def smaller_side(side):
        return min(side.bit_count(), n - side.bit_count())

    families = [
        (brute_force.splits(rows), of_split),
        (brute_force.cosplits(rows), of_cosplit),
        (brute_force.bijoins(rows), of_bijoin),
    ]
    yield {ones for sides, of in families for side in sides if smaller_side(side) == 2 for ones in of(side)}
    yield set()  # So small a graph has no hub.
    for sides, of in families:
        yield {ones for side in brute_force.strong(sides) if smaller_side(side) > 2 for ones in of(side)}
    yield {row | 1 << x for x, row in enumerate(rows)}


def test_candidates_come_in_the_stages_of_the_format():
    rng = random.Random(8)
    larger = (planted(rng.randint(8, 9), rng)[0] for _ in range(1000))
    used = Counter()
    for graph in primes() + [graph for graph in larger if brute_force.is_prime(graph.rows)]:
        seen = set()
        stages = zip(candidate_stages(graph.rows), stages_by_definition(graph.rows), strict=True)
        for number, (stage, expected) in enumerate(stages, 1):
            assert stage == expected - seen
            seen |= stage
            used[number] += len(stage)
    assert set(+used) == {1, 3, 4, 5, 6}


@pytest.mark.parametrize("complemented", [False, True])
@pytest.mark.parametrize(("spokes", "is_hub"), [(15, False), (16, True)])
def test_a_hub_has_eight_times_the_mean_degree(spokes, is_hub, complemented):
    edges = [(0, v) for v in range(1, spokes + 1)] + [(v, v + spokes) for v in range(1, spokes + 1)]
    star = nx.Graph(edges)
    graph = Graph(len(star), (nx.complement(star) if complemented else star).edges)
    _, hubs, *_ = candidate_stages(graph.rows)
    assert [list(members(ones)) for ones in hubs] == [[0, *graph.neighbours[0]]] * is_hub
