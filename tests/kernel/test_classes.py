"""The kernel against nauty and itself, on more and larger graphs than the Python engine has time for."""

import random

import pytest

from nlc2index.canon.grammar.decoding import decode
from nlc2index.core import graph6
from nlc2index.core.graph import Graph
from nlc2index.engine import Want
from nlc2index.engine.results import COGRAPH, NLC2, OTHER
from scripts import families
from tests.support import planted


def certificates(kernel, text):
    return kernel.certify(text, None, Want.CERTIFICATES).certificates.split()


def test_all_graphs_of_9_vertices(kernel, nauty):
    text = nauty("geng", "-q", "9")
    results = kernel.certify(text, None, Want.CERTIFICATES)
    assert len(set(results.certificates.split())) == 274_668
    assert [results.kinds.count(kind) for kind in (COGRAPH, NLC2, OTHER)] == [1532, 87_950, 185_186]
    assert kernel.certify(families.shuffled(text), None, Want.CERTIFICATES) == results


@pytest.mark.parametrize("n", [12, 24, 48, 96])
def test_classes_are_those_of_nauty(kernel, nauty, n):
    rng = random.Random(n)
    graphs = [planted.nlc2_graph(n, rng) for _ in range(10)]
    graphs += [planted.near_miss(graph, rng) for graph in graphs for _ in range(10)]
    text = b"".join(graph6.encode_graph6(planted.shuffled(graph, rng)) + b"\n" for graph in graphs * 2)
    ours, theirs = certificates(kernel, text), nauty("labelg", "-q", "-t", stdin=text).split()
    assert len(set(ours)) == len(set(theirs)) == len(set(zip(ours, theirs, strict=True)))


@pytest.mark.parametrize("n", [500, 1500])
def test_large_nlc2_graphs_are_recognised_in_any_vertex_order(kernel, n):
    rng = random.Random(n)
    text = b"".join(graph6.encode(planted.nlc2_graph(n, rng)) + b"\n" for _ in range(10_000 // n))
    results = kernel.certify(text, None, Want.CERTIFICATES)
    assert set(results.kinds) <= {COGRAPH, NLC2}
    assert certificates(kernel, families.shuffled(text)) == results.certificates.split()


def test_a_sparse_prime_nlc2_graph_too_large_for_a_matrix(kernel):
    legs = 150_000  # the matrix would take 11 GB
    edges = [edge for leg in range(1, legs + 1) for edge in ((0, leg), (leg, legs + leg))]
    record = graph6.encode(Graph(2 * legs + 1, edges))
    assert certificates(kernel, record + b"\n") == [b"v1:Nx3(x0(150000x2(ab))a)"]


@pytest.mark.parametrize("family", ["threshold", "half", "deep"])
def test_a_deep_tree_of_5000_vertices_decodes_to_its_graph(kernel, family):
    (record,) = families.records(family, 5000)
    result = kernel.canonical(record, None, False, None)
    assert result.kind != "other"
    assert list(decode(result.certificate).rows) == graph6.decode(record).induced(result.vertex_at).rows


@pytest.mark.parametrize("relation", [1, 6, 7, 8, 9, 14])
def test_graphs_with_so_many_cuts_that_a_sample_screens_them(kernel, relation):
    rng = random.Random(relation)
    for _ in range(3):
        pieces = [planted.tangle(rng.randrange(4, 8), rng) for _ in range(2)] * 70
        whole = planted.joined(relation, *pieces)
        whole = planted.joined(rng.randrange(1, 15), planted.tangle(rng.randrange(3, 9), rng), whole)
        text = graph6.encode_graph6(Graph.from_rows(whole.rows)) + b"\n"
        results = kernel.certify(families.shuffled(text * 4), None, Want.CERTIFICATES)
        assert OTHER not in results.kinds
        assert len(set(results.certificates.split())) == 1
