"""graph6 and sparse6, in both engines, against networkx and nauty."""

import random

import networkx as nx
import pytest

from nlc2index.core import graph6
from nlc2index.core.errors import InputError
from nlc2index.core.graph import Graph
from nlc2index.engine import Want
from nlc2index.engine.results import FAILED

NO_LIMIT = 2**62


def random_graphs():
    rng = random.Random(1)
    for n in (*range(19), 31, 32, 33, 62, 63, 64, 65, 128, 129):
        for density in (0.02, 0.2, 0.7):
            yield nx.gnp_random_graph(n, density, seed=rng)


def test_records_are_those_of_networkx():
    for theirs in random_graphs():
        ours = Graph(len(theirs), theirs.edges)
        assert graph6.encode_graph6(ours) == nx.to_graph6_bytes(theirs, header=False).strip()
        assert nx.utils.graphs_equal(nx.from_sparse6_bytes(graph6.encode_sparse6(ours)), theirs)
        for write in (nx.to_graph6_bytes, nx.to_sparse6_bytes):
            assert graph6.decode(write(theirs, header=False).strip()).rows == ours.rows


def test_sparse6_is_written_as_nauty_writes_it(nauty):
    records = b"".join(nauty("geng", "-q", str(n)) for n in (1, 2, 3, 4, 5)) + nauty("geng", "-q", "8", "0:4")
    ours = [graph6.encode_sparse6(graph6.decode(record)) for record in records.split()]
    assert ours == nauty("copyg", "-q", "-s", stdin=records).split()


def test_pack_gives_the_records_of_encode(engine):
    graphs = list(random_graphs())
    for graph in graphs[3::2]:
        graph.add_edge(0, 0)
    expected = b"".join(graph6.encode(Graph(len(graph), graph.edges)) + b"\n" for graph in graphs)
    assert engine.pack(graph.adj for graph in graphs) == expected


def test_pack_matches_nodes_that_are_equal_but_not_identical(engine):
    assert engine.pack([{(1, "a"): [1000.0], 1000: [tuple([1, "a"])], None: []}]) == b"B_\n"  # noqa: C409


@pytest.mark.parametrize(
    ("record", "cause"),
    [
        (b"", "ends before its number of vertices"),
        (b"~?", "ends before its number of vertices"),
        (b":~~???", "ends before its number of vertices"),
        (b"D?", "5 vertices needs 2 characters of edges, not 1"),
        (b"D???", "5 vertices needs 2 characters of edges, not 3"),
        (b"D?@", "padding bits that are not zero"),
        (b"D? ", "byte 0x20 in column 3"),
        (b"::", "byte 0x3a in column 2"),
        (b"D\xff?", "byte 0xff in column 2"),
        (b":~~~~~~~~", "68719476735 vertices, over the limit of 2147483647"),
        (b":@N", "parallel edges between 0 and 0"),
        (b":Bw", "bad padding"),
        (b":An~", "bad padding"),
    ],
)
def test_a_bad_record_has_one_cause_everywhere(engine, record, cause):
    block = b"A_\n" + record + b"\nA?\n"
    end, count, found = engine.scan(block, 0, NO_LIMIT, NO_LIMIT)
    assert (end, count) == (3, 1)
    assert cause in found
    results = engine.certify(block, None, Want.CERTIFICATES)
    assert results.failures == {1: found}
    assert results.kinds[1] == FAILED
    assert results.certificates == b"v1:S(2v)\n\nv1:P(2v)\n"
    with pytest.raises(InputError, match=cause):
        engine.canonical(record, None, False, None)


def test_scan_keeps_to_its_limits_and_to_whole_lines(engine):
    block = b"A_\nC~\n:CcKI\nC"
    assert engine.scan(block, 0, 4, 6) == (12, 3, None)
    assert engine.scan(block, 0, 3, 6) == (3, 1, "the graph has 4 vertices, over the limit of 3")
    assert engine.scan(block, 3, 4, 5) == (3, 0, "the graph has 6 edges, over the limit of 5")
    assert engine.scan(block, 6, 4, 5) == (6, 0, "the graph has 6 edges, over the limit of 5")
