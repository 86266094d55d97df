"""Algorithms 4 and 5, against networkx and against certificates."""

import random
from collections import Counter, defaultdict
from itertools import combinations

import networkx as nx
import pytest

from nlc2index.canon.canonical import canonise
from nlc2index.core.errors import NotNlc2Error
from nlc2index.core.graph import Graph
from nlc2index.decomposition.isomorphism import isomorphism
from nlc2index.decomposition.recognition import is_nlc2
from tests.support.small_graphs import (
    are_isomorphic,
    atlas,
    content,
    from_networkx,
    marked,
    planted,
    shuffled,
    substituted,
)


def matches(one, other):
    """Whether a mapping is found. If so, it is checked by applying it."""
    image_of = isomorphism(one, other)
    if image_of is not None:
        assert sorted(image_of) == list(range(other.n))
        assert content(other.induced(image_of)) == content(one)
    return image_of is not None


def test_each_small_graph_matches_its_copy_and_no_other_of_its_degrees():
    rng = random.Random(9)
    by_degrees = defaultdict(list)
    for graph in filter(is_nlc2, atlas()):
        assert matches(graph, shuffled(graph, rng))
        by_degrees[tuple(sorted(graph.degrees))].append(graph)
    pairs = [pair for alike in by_degrees.values() for pair in combinations(alike[:6], 2)]
    assert len(pairs) > 1000
    assert not any(matches(*pair) for pair in pairs)


def test_extra_labels_and_loops_count():
    rng = random.Random(10)
    verdicts = Counter()
    for _ in range(500):
        graph = planted(rng.choice((4, 6, 8)), rng, relabelling=0.1, copying=0.7)[0]
        one = marked(graph, rng, labels=[None] * 5 + ["x"])
        moved = shuffled(one, rng)
        other = shuffled(Graph.from_rows(graph.rows, loops=moved.loops, labels=moved.labels), rng)
        expected = are_isomorphic(one, other)
        assert matches(one, other) == expected
        assert (canonise(one).certificate == canonise(other).certificate) == expected
        verdicts[expected] += 1
    assert min(verdicts[True], verdicts[False]) > 100


def test_large_copies_with_repeated_prime_modules_match():
    rng = random.Random(11)
    for _ in range(25):
        outer, *kinds = (planted(rng.randint(5, 14), rng, copying=0.3)[0] for _ in range(3))
        graph, _ = substituted(outer, [shuffled(rng.choice(kinds), rng) for _ in range(outer.n)])
        assert matches(graph, shuffled(graph, rng))


def test_different_orders_do_not_match():
    assert not any(matches(Graph(a), Graph(b)) for a, b in combinations(range(4), 2))


def test_other_graphs_are_refused():
    cycle = from_networkx(nx.cycle_graph(7))
    with pytest.raises(NotNlc2Error):
        isomorphism(Graph(7), cycle)
