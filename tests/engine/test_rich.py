"""Graphs with directions, edge labels and parallel edges, on each engine."""

import math
import random
from itertools import combinations, permutations, product

import networkx as nx
import pytest
from sympy import combinatorics

from nlc2index.canon.grammar.decoding import decode
from nlc2index.core import arc_records, graph6
from nlc2index.core.errors import Code, InputError
from nlc2index.core.graph import Graph
from nlc2index.engine import python
from nlc2index.engine.results import KINDS, Want
from tests.support import rich

NO_LIMIT = 2**62
EVERYTHING = Want.CERTIFICATES | Want.KEYS | Want.FACTS


def canonical(engine, graph):
    return engine.canonical(graph6.encode(graph), graph.labels, True, None)


def certificates(engine, records):
    return engine.certify(
        b"".join(record + b"\n" for record in records), None, Want.CERTIFICATES
    ).certificates.split()


@pytest.mark.parametrize(
    ("record", "certificate", "kind"),
    [
        (b"a1:2/0>1", "v1:T(2v)", "other"),
        (b"a1:2/0>1/1>0", "v1:S(2v)", "cograph"),
        (b"a1:3/0>1/0>2", "v1:T(vP(2v))", "other"),
        (b"a1:3/1>0/2>0", "v1:T(P(2v)v)", "other"),
        (b"a1:2/0-1/0-1", "v1:C{2e}(2v)", "other"),
        (b"a1:2/0-1[C%201]", "v1:C{e[C%201]}(2v)", "other"),
        (b"a1:2/0-1/0>1", "v1:T{2e}{e}(2v)", "other"),
        (b"a1:2/0-1/0-0/0>0[x]", "v1:S(vo{ee[x]})", "cograph"),
        (b"a1:4/0-1[x]/1-2[x]/2-3[x]", "v1:R{}{e[x]}Nx8(2x2(ab))", "other"),
        (b"a1:5/0-1/1-2/2-3/4>0/4>1/4>2/4>3", "v1:T(vNx8(2x2(ab)))", "other"),
    ],
)
def test_the_tree_shows(engine, record, certificate, kind):
    assert engine.canonical(record, None, False, None)[:2] == (certificate, kind)
    assert engine.certify(record + b"\n", None, Want.KIND).kinds == bytes([KINDS.index(kind)])


def test_a_transitive_tournament_has_a_short_certificate(engine):
    order = random.Random(1).sample(range(90), 90)
    graph = Graph.from_arcs(90, [(u, v, None) for u, v in combinations(order, 2)])
    form = canonical(engine, graph)
    assert (form.certificate, list(form.vertex_at)) == ("v1:T(90v)", order)


@pytest.mark.parametrize(
    ("n", "links", "classes"),
    [
        (4, ["", "{0}>{1}", "{1}>{0}", "{0}-{1}"], 218),  # digraphs, OEIS A000273
        (5, ["{0}>{1}", "{1}>{0}"], 12),  # tournaments, A000568
        (4, ["", "{0}-{1}", "{0}-{1}[x]"], 66),  # graphs with three edge colours, A004102
    ],
)
def test_every_small_graph_falls_in_its_class(engine, n, links, classes):
    pairs = list(combinations(range(n), 2))
    choices = product(links, repeat=len(pairs))
    items = (
        [link.format(*pair) for link, pair in zip(choice, pairs, strict=True) if link] for choice in choices
    )
    records = ["/".join([f"a1:{n}", *each]).encode() for each in items]
    assert len(set(certificates(engine, records))) == classes


@pytest.mark.parametrize("seed", range(6))
def test_seeded_graphs_decode_and_agree_with_bliss(engine, seed):
    rng = random.Random(seed)
    for n in (*range(13), 17, 22, 33, 50, 64, 65, 70):
        graph = rich.mixed(n, rng)
        form = canonical(engine, graph)
        assert canonical(engine, rich.shuffled(graph, rng)).certificate == form.certificate
        assert rich.content(decode(form.certificate)) == rich.content(graph.induced(form.vertex_at))
        assert math.prod(form.group_factors) == rich.bliss_group_order(graph)


def test_orbits_are_those_of_the_definition(engine):
    rng = random.Random(7)
    for _ in range(60):
        graph = rich.mixed(rng.randint(3, 6), rng)
        whole = rich.content(graph)
        group = [
            image for image in permutations(range(graph.n)) if rich.content(graph.induced(image)) == whole
        ]
        assert list(canonical(engine, graph).orbit_of) == [min(images) for images in zip(*group, strict=True)]


def test_near_copies_are_told_apart_as_bliss_tells_them(engine):
    rng, verdicts = random.Random(8), set()
    for _ in range(150):
        graph = rich.circulant(rng.randint(5, 9), rng)
        pairs = [tuple(rng.sample(range(graph.n), 2)) for _ in range(2)]
        one, other = (
            Graph.from_bundles(graph.n, {**rich.all_bundles(graph), pair: ("z",)}) for pair in pairs
        )
        same = canonical(engine, one).certificate == canonical(engine, other).certificate
        assert same == rich.bliss_isomorphic(one, other)
        verdicts.add(same)
    assert verdicts == {True, False}


@pytest.mark.mostly_python
@pytest.mark.parametrize("seed", range(4))
def test_the_engines_agree(kernel, seed):
    rng = random.Random(100 + seed)
    graphs = [rich.mixed(n, rng) for n in (*range(1, 30), *range(1, 12), 40, 63, 64, 65, 66, 130)]
    text = b"".join(graph6.encode(graph) + b"\n" for graph in graphs)
    labels = [graph.labels for graph in graphs]
    for want in (EVERYTHING | Want.FORMS, Want.KIND, Want.CERTIFICATES | Want.NLC2_ONLY):
        assert kernel.certify(text, labels, want) == python.certify(text, labels, want)


def test_every_format_of_a_graph_gives_one_certificate(engine):
    rng = random.Random(9)
    for n in (1, 2, 5, 9, 31, 64, 65, 70):
        arcs = [(u, v, None) for u in range(n) for v in range(n) if rng.random() < 0.2]
        graph, reverse = Graph.from_arcs(n, arcs), Graph.from_arcs(n, [(v, u, None) for u, v, _ in arcs])
        records = [
            graph6.encode_digraph6(graph),
            b"+" + graph6.encode_digraph6(reverse)[1:],
            arc_records.write(n, arcs),
        ]
        assert len(set(certificates(engine, records))) == 1
        assert all(rich.content(graph6.decode(record)) == rich.content(graph) for record in records)
        multigraph = Graph.from_arcs(n, edges=[*arcs, (0, n - 1, None)] * 3)
        assert (
            len(
                set(certificates(engine, [graph6.encode_sparse6(multigraph), arc_records.encode(multigraph)]))
            )
            == 1
        )


def test_digraph6_is_read_as_its_specification_has_it():
    assert list(graph6.decode(b"&DI?AO?").connections()) == [
        (0, 2, None),
        (0, 4, None),
        (3, 1, None),
        (3, 4, None),
    ]


def test_two_loops_on_one_vertex_avoid_the_record_that_networkx_writes_for_one(engine):
    record = graph6.encode(Graph.from_arcs(1, [(0, 0, None)] * 2))
    assert certificates(engine, [record]) == [b"v1:o{2e}"]
    assert engine.scan(graph6.AMBIGUOUS_LOOP + b"\n", 0, NO_LIMIT, NO_LIMIT)[2].code == Code.MULTIGRAPH


@pytest.mark.parametrize(
    ("record", "cause"),
    [
        (b"&", "the record ends before"),
        (b"&B?", "digraph6 record of 3 vertices needs 2 characters of arcs, not 1"),
        (b"+A@", "digraph6 record has padding bits"),
        (b"&A!", "byte 0x21 in column 3"),
        *((b"a1:" + size, "column 4") for size in (b"", b"02", b"2x", b"12345678901")),
        (b"a1:9999999999", "over the limit"),
        *(
            (b"a1:2/" + item, "column 5")
            for item in (b"", b"0-2", b"0<1", b"0-01", b"0-1 ", b"0-1[a]b", b"0-1[a")
        ),
        *(
            (b"a1:2/0>1/0-1[" + label + b"]", "column 9")
            for label in (
                b" ",
                b"%",
                b"%2",
                b"%2f",
                b"%41",
                b"%C3",
                b"%80",
                b"%C0%80",
                b"%F4%90%80%80",
                b"\xe9",
            )
        ),
    ],
)
def test_a_bad_record_has_one_cause_everywhere(engine, record, cause):
    found = engine.scan(record + b"\n", 0, NO_LIMIT, NO_LIMIT)[2]
    assert cause in found
    assert engine.certify(record + b"\n", None, Want.CERTIFICATES).failures == {0: found}
    with pytest.raises(InputError) as raised:
        graph6.decode(record)
    assert raised.value.cause == found


@pytest.mark.parametrize(
    ("record", "code"), [(b"&AO", Code.DIRECTED), (b"a1:2/0-1", Code.DIRECTED), (b":Ab", Code.MULTIGRAPH)]
)
def test_a_scan_can_stop_at_what_may_be_rich(engine, record, code):
    block = b"A_\n" + record + b"\n"
    assert engine.scan(block, 0, NO_LIMIT, NO_LIMIT) == (len(block), 2, None)
    end, count, cause = engine.scan(block, 0, NO_LIMIT, NO_LIMIT, True)
    assert (end, count, cause.code) == (3, 1, code)
    assert engine.scan(block, 3, NO_LIMIT, 0)[2].code == Code.TOO_MANY_EDGES
    assert engine.scan(block, 3, 1, NO_LIMIT)[2].code == Code.TOO_MANY_VERTICES


def order_of_group(generators, n):
    permutations = [combinatorics.Permutation([moves.get(v, v) for v in range(n)]) for moves in generators]
    return combinatorics.PermutationGroup(permutations).order()


def check_generators(engine, graph):
    form = engine.canonical(graph6.encode(graph), graph.labels, False, None, True)
    for moves in form.generators:
        assert moves and rich.content(
            graph.induced([moves.get(v, v) for v in range(graph.n)])
        ) == rich.content(graph)
    assert (
        order_of_group(form.generators, graph.n)
        == math.prod(form.group_factors)
        == rich.bliss_group_order(graph)
    )


@pytest.mark.parametrize("seed", range(3))
def test_the_generators_generate_the_whole_group(engine, seed):
    rng = random.Random(200 + seed)
    for n in (*range(1, 20), 24, 30):
        graph = rich.shuffled(rich.mixed(n, rng), rng)
        check_generators(engine, graph)
        check_generators(engine, graph.underlying())


@pytest.mark.parametrize(
    "make",
    [
        nx.petersen_graph,
        lambda: nx.cycle_graph(6),
        lambda: nx.hypercube_graph(5),
        lambda: nx.grid_2d_graph(9, 9, periodic=True),
        lambda: nx.corona_product(nx.complete_graph(5), nx.empty_graph(1)),
        lambda: nx.rooted_product(nx.empty_graph(1), nx.balanced_tree(2, 3), 0),
        lambda: nx.rooted_product(nx.star_graph(3), nx.path_graph(20), 0),
        lambda: nx.rooted_product(nx.cycle_graph(9), nx.cycle_graph(8), 0),
        lambda: nx.paley_graph(11),
    ],
)
def test_the_generators_of_symmetric_graphs(engine, make):
    G = nx.convert_node_labels_to_integers(make()).to_directed()
    check_generators(
        engine, rich.shuffled(Graph.from_arcs(len(G), [(u, v, None) for u, v in G.edges]), random.Random(1))
    )
