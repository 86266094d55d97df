"""The kernel's general labeller, reached through whole certificates."""

import math
import random

import networkx as nx
import pytest

from nlc2index import engine
from nlc2index.core import graph6
from nlc2index.core.errors import TimeLimitError
from nlc2index.core.graph import Graph
from tests.support import symmetric


def canonical(chosen, n, edges, colours):
    """The certificate, the group's order and the orbits."""
    graph = Graph(n, edges, labels=[str(colour) if colour else None for colour in colours])
    result = chosen.canonical(graph6.encode(graph), graph.labels, True, None)
    return result.certificate, math.prod(result.group_factors), list(result.orbit_of)


def uncoloured(graph):
    return len(graph), list(nx.convert_node_labels_to_integers(graph).edges), [0] * len(graph)


def made_prime(n, edges, colours):
    """Adds a hub, and a pendant to each vertex, so that all of the graph reaches the labeller."""
    spokes = [(v, end) for v in range(n) for end in (n + v, 2 * n)]
    return 2 * n + 1, [*edges, *spokes], [*colours, *[0] * (n + 1)]


def assert_canonical_with_group_of_bliss(kernel, case, rng):
    certificate, *group = canonical(kernel, *case)
    assert tuple(group) == symmetric.group_by_bliss(*case)
    for _ in range(3):
        assert canonical(kernel, *symmetric.shuffled(*case, rng))[0] == certificate
    return certificate


@pytest.mark.parametrize("shape", symmetric.SHAPES)
def test_agrees_with_python_and_bliss(kernel, shape):
    rng = random.Random(shape)
    cases = [symmetric.coloured(shape, n, rng) for n in (16, 32, 48, 64, 65, 90)]
    cases += [made_prime(*symmetric.coloured(shape, n, rng)) for n in (15, 31, 70)]
    for case in cases:
        certificate = assert_canonical_with_group_of_bliss(kernel, case, rng)
        assert certificate == canonical(engine.load("python"), *case)[0]


@pytest.mark.parametrize(
    ("shape", "n"),
    [
        ("cfi", 800),
        ("regular", 1000),
        ("cover", 1000),
        ("pendants", 300),
        ("branches", 2000),
        ("tree", 2000),
        ("circulant", 300),
        ("paley", 401),
        ("latin-cyclic", 400),
        ("latin-random", 144),
        ("hypercube", 1024),
    ],
)
def test_larger_graphs(kernel, shape, n):
    rng = random.Random(shape)
    assert_canonical_with_group_of_bliss(kernel, uncoloured(symmetric.SHAPES[shape](n, rng)), rng)


@pytest.mark.parametrize(
    ("shape", "n", "count"),
    [("cfi", 200, 20), ("cover", 200, 20), ("pendants", 150, 5), ("switched", 90, 5)],
)
def test_the_shortcuts_find_what_the_plain_search_finds(kernel, shape, n, count):
    """The search takes no shortcuts when it is asked for generators."""
    rng = random.Random(shape)
    for _ in range(count):
        size, edges, _ = symmetric.shuffled(*uncoloured(symmetric.SHAPES[shape](n, rng)), rng)
        record = graph6.encode(Graph(size, edges))
        quick = kernel.canonical(record, None, True, None)
        plain = kernel.canonical(record, None, True, None, generators=True)
        assert quick.certificate == plain.certificate
        assert list(quick.orbit_of) == list(plain.orbit_of)
        assert math.prod(quick.group_factors) == math.prod(plain.group_factors)


@pytest.mark.parametrize(("shape", "n"), [("cfi", 240), ("grid", 144), ("paley", 281)])
def test_the_shortcuts_and_the_sums_of_rows_agree_with_python(kernel, shape, n):
    rng = random.Random(shape)
    case = symmetric.shuffled(*uncoloured(symmetric.SHAPES[shape](n, rng)), rng)
    assert canonical(kernel, *case) == canonical(engine.load("python"), *case)


def test_strongly_regular_graphs_with_equal_parameters_differ(kernel):
    """The line graph of K8, and the three Chang graphs that switching gives."""
    switches = [
        [],
        [(0, 1), (2, 3), (4, 5), (6, 7)],
        nx.cycle_graph(8).edges,
        nx.disjoint_union(nx.cycle_graph(3), nx.cycle_graph(5)).edges,
    ]
    rng, triangular, certificates = random.Random(0), nx.line_graph(nx.complete_graph(8)), set()
    for switched in map(set, switches):
        across = nx.empty_graph(triangular)
        across.add_edges_from((u, v) for u in switched for v in triangular if v not in switched)
        graph = nx.symmetric_difference(triangular, across)
        assert nx.is_strongly_regular(graph)
        certificates.add(assert_canonical_with_group_of_bliss(kernel, uncoloured(graph), rng))
    assert len(certificates) == 4


def test_huge_groups_of_equal_branches(kernel):
    assert canonical(kernel, *uncoloured(nx.balanced_tree(2, 14)))[1] == 2 ** (2**14 - 1)
    assert canonical(kernel, *uncoloured(symmetric.cycle_with_legs(3000, 3)))[1] == 6000 * 6**3000
    legs = symmetric.cycle_with_legs(5, 2000)
    assert canonical(kernel, *uncoloured(legs))[1] == 10 * math.factorial(2000) ** 5


def test_a_search_that_ran_out_of_time_leaves_no_trace(kernel):
    rng = random.Random(0)
    hard, easy = (
        graph6.encode(Graph(*uncoloured(graph)[:2])) + b"\n"
        for graph in (symmetric.from_family("latin-random", 1600, rng), symmetric.regular(100, rng))
    )
    with pytest.raises(TimeLimitError):
        kernel.canonical(hard.strip(), None, False, 0.05)
    batch = kernel.certify(hard + easy, None, engine.Want.CERTIFICATES, 0.3)
    assert list(batch.failures) == [0]
    assert batch.certificates == b"\n" + kernel.certify(easy, None, engine.Want.CERTIFICATES).certificates
