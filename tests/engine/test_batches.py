"""The columns that an engine returns, its class table, and how it is stopped."""

import hashlib
import random
from array import array

import networkx as nx
import pytest

from nlc2index.core.errors import TimeLimitError
from nlc2index.engine import Want
from nlc2index.engine.results import FAILED, KINDS
from scripts import families

EVERYTHING = Want.CERTIFICATES | Want.KEYS | Want.DIGESTS | Want.FACTS | Want.FORMS


def test_kinds_and_facts(engine):
    graphs = [nx.empty_graph(0), nx.empty_graph(1), nx.path_graph(9), nx.path_graph(10), nx.star_graph(3)]
    graphs.append(nx.Graph([(0, 0), (1, 2)]))
    text = engine.pack(graph.adj for graph in graphs)
    results = engine.certify(text, None, Want.FACTS)
    assert [KINDS[kind] for kind in results.kinds] == ["cograph"] * 2 + ["nlc2", "other"] + ["cograph"] * 2
    assert engine.certify(text, None, Want.KIND).kinds == results.kinds
    assert memoryview(results.facts).cast("q", (6, 6)).tolist() == [
        [0, 0, 0, 0, 0, 0],
        [1, 0, 0, 0, 1, 0],
        [9, 8, 1, 2, 1, 1],
        [10, 9, 1, 2, 1, 1],
        [4, 3, 1, 3, 1, 0],
        [3, 1, 0, 1, 0, 0],
    ]
    assert results.certificates == results.keys == results.digests == results.forms == b""


def test_keys_are_blake2b_at_every_block_boundary(engine):
    labels = [["x" * length] for length in range(300)]
    results = engine.certify(b"@\n" * len(labels), labels, EVERYTHING)
    digests = [hashlib.blake2b(line, digest_size=12) for line in results.certificates.split()]
    assert results.digests == b"".join(digest.digest() for digest in digests)
    assert results.keys.decode().split() == ["k1-" + digest.hexdigest() for digest in digests]


def test_forms_are_isomorphic_to_the_input_and_canonical(engine):
    text = b"".join(families.lines(family, 12, 5) for family in ("wide", "gnp", "tree", "cograph"))
    forms = engine.certify(text, None, Want.FORMS).forms
    assert engine.certify(families.shuffled(text, seed=1), None, Want.FORMS).forms == forms
    for record, form in zip(text.split(), forms.split(), strict=True):
        read = nx.from_sparse6_bytes if record.startswith(b":") else nx.from_graph6_bytes
        assert nx.is_isomorphic(read(record), read(form))


def test_nlc2_only_leaves_other_graphs_blank(engine):
    text = engine.pack([nx.cycle_graph(7).adj, nx.path_graph(2).adj])
    results = engine.certify(text, None, Want.CERTIFICATES | Want.NLC2_ONLY)
    assert (results.kinds, results.certificates, results.failures) == (b"\2\0", b"\nv1:S(2v)\n", {})


def test_labels_must_match_the_vertices(engine):
    results = engine.certify(b"A_\nA_\nA_\n", [["a"], None, ["b", None]], Want.CERTIFICATES)
    assert results.failures == {0: "the graph has 2 vertices but 1 labels"}
    assert results.certificates == b"\nv1:S(2v)\nv1:S(vv[b])\n"


def test_a_graph_out_of_time_fails_alone_and_leaves_no_trace(engine):
    slow, quick = families.lines("latin-random", 900), families.lines("regular", 12, 3)
    results = engine.certify(slow + quick, None, EVERYTHING, 1e-4 if engine.NAME == "kernel" else 0.3)
    assert results.kinds[0] == FAILED
    assert "timeout" in results.failures[0]
    expected = engine.certify(quick, None, EVERYTHING).certificates.split()
    for index, certificate in enumerate(results.certificates.split(b"\n")[1:-1]):
        assert certificate == (b"" if index + 1 in results.failures else expected[index])
    with pytest.raises(TimeLimitError):
        engine.canonical(slow.strip(), None, False, 1e-6)


def test_an_interruption_gives_no_result(engine):
    with pytest.raises(KeyboardInterrupt):
        engine.certify(families.lines("wide", 200, 20), None, Want.CERTIFICATES, None, lambda: True)


def test_class_table_numbers_lines_as_a_dictionary_does(engine):
    rng = random.Random(2)
    table, number_of = engine.class_table(), {b"": -1}
    for size in (0, 1, 50, 3000, 60000, 60000):
        lines = [b"%d" % rng.randrange(50000) * rng.choice((0, 1, 1, 9)) for _ in range(size)]
        lines += [b"x" * length for length in (4083, 4084, 4085, 2**20 + 1)]
        numbers, fresh = [], []
        for line in lines:
            fresh.append(line not in number_of)
            numbers.append(number_of.setdefault(line, len(number_of) - 1))
        text = b"".join(line + b"\n" for line in lines)
        assert table.add(text) == (array("q", numbers).tobytes(), bytes(fresh))
        assert len(table) == len(number_of) - 1


def test_select_lines(engine):
    assert engine.select_lines(b"a\n\nbc\nd\n", b"\1\2\0\1") == b"a\n\nd\n"
    assert engine.select_lines(b"a\n", b"\1") == b"a\n"
    assert engine.select_lines(b"a\n", b"\0") == b""
