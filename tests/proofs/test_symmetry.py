import math
import sys
from collections import Counter
from decimal import Decimal

import igraph
import networkx as nx
import pytest

from nlc2index.core import graph6
from nlc2index.core.graph import Graph
from nlc2index.proofs.symmetry import automorphism_count_of, decimal_product, orbits_of
from scripts import families
from tests.support import brute_force, small_graphs
from tests.support.explained_graphs import atlas, decorated


def assert_agrees_with_bliss(graph):
    marks = small_graphs.marks(graph)
    colours = [marks.index(mark) for mark in marks]
    peer = igraph.Graph(graph.n, list(graph.edges()))
    moves = nx.empty_graph(graph.n)
    for generator in peer.automorphism_group(color=colours):
        moves.add_edges_from(enumerate(generator))
    assert automorphism_count_of(graph) == peer.count_automorphisms(color=colours)
    assert orbits_of(graph) == sorted(map(sorted, nx.connected_components(moves)))


def test_small_graphs():
    for seed, graph in enumerate(atlas(7)):
        assert_agrees_with_bliss(graph)
        assert_agrees_with_bliss(decorated(graph, seed))


@pytest.mark.parametrize("family", families.FAMILIES)
def test_families(family):
    for seed, n in enumerate((40, 64, 100)):
        graph = families.graph(family, n, seed)
        assert_agrees_with_bliss(graph)
        assert_agrees_with_bliss(decorated(graph, seed))


def test_classes_account_for_all_numbered_graphs():
    everything, primes = Counter(), Counter()
    for graph in atlas(7):
        copies = math.factorial(graph.n) // automorphism_count_of(graph)
        everything[graph.n] += copies
        primes[graph.n] += copies * brute_force.is_prime(graph.rows)
    assert everything == {n: 2 ** math.comb(n, 2) for n in range(8)}
    assert +primes == {4: 12, 5: 192, 6: 10800, 7: 970080}  # OEIS A328261


def test_the_same_sum_on_eight_vertices(nauty):
    graphs = map(graph6.decode, nauty("geng", "-q", "8").split())
    assert sum(math.factorial(8) // automorphism_count_of(graph) for graph in graphs) == 2**28


def test_orders_past_the_limit_of_str():
    limit = sys.get_int_max_str_digits()
    assert automorphism_count_of(Graph(3000)) == math.factorial(3000)
    digits = decimal_product(range(2, 3001))
    assert digits.isdigit() and int(Decimal(digits)) == math.factorial(3000)
    assert decimal_product([]) == "1"
    assert decimal_product([10**5000, 10]) == "1" + "0" * 5001
    assert sys.get_int_max_str_digits() == limit
