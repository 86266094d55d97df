"""The kernel's short cuts for graphs of up to 16 vertices give what its plain paths give."""

import random
import subprocess
import sys

import networkx as nx
import pytest

from nlc2index import engine
from nlc2index.core import graph6
from nlc2index.core.graph import Graph
from nlc2index.engine import Want
from scripts import families
from tests.support import planted

python = engine.load("python")

WANT = Want.CERTIFICATES | Want.FACTS
# The kernel builds its table of obstructions after this many prime graphs of 7 vertices or more.
QUESTIONS_BEFORE_TABLE = 20_000


def assert_as_with_a_vertex_order(kernel, text):
    """A vertex order is found only by the plain path, so asking for forms takes that."""
    quick, plain = (kernel.certify(text, None, want) for want in (WANT, WANT | Want.FORMS))
    assert (quick.certificates, quick.kinds, quick.facts) == (plain.certificates, plain.kinds, plain.facts)


def mixed_graphs(sizes, count, rng):
    """Return records of NLC-2 graphs, of their near misses, and of random graphs with planted modules."""
    graphs = []
    for n in sizes:
        for _ in range(count):
            member = planted.nlc2_graph(n, rng)
            graphs += [member, planted.near_miss(member, rng), with_modules(n, rng)]
    return b"".join(graph6.encode(graph) + b"\n" for graph in graphs)


def with_modules(n, rng):
    """Return a random graph whose vertices fall into random modules."""
    quotient = nx.gnp_random_graph(rng.randint(4, 2 * n), rng.random(), seed=rng)
    module_of = rng.choices(list(quotient), k=n)

    def adjacent(u, v):
        inside = module_of[u] == module_of[v]
        return rng.random() < 0.5 if inside else quotient.has_edge(module_of[u], module_of[v])

    return Graph(n, [(u, v) for v in range(n) for u in range(v) if adjacent(u, v)])


def test_shuffled_graphs_of_up_to_9_vertices(kernel, nauty):
    text = b"".join(nauty("geng", "-q", str(n)) for n in range(1, 9)) + nauty("geng", "-q", "9", "0/4")
    assert_as_with_a_vertex_order(kernel, nauty("ranlabg", "-q", "-S1", stdin=text))


def test_graphs_around_the_size_limit(kernel):
    text = mixed_graphs(range(10, 19), 40, random.Random(1))
    assert_as_with_a_vertex_order(kernel, text)
    sample = b"".join(text.splitlines(keepends=True)[::7])
    assert kernel.certify(sample, None, WANT) == python.certify(sample, None, WANT)


def test_the_table_of_obstructions_changes_no_kind(kernel, nauty, tmp_path):
    """A new process that gets too few graphs to build the table is the judge of one that has it."""
    text = families.shuffled(nauty("geng", "-q", "8")) + mixed_graphs(range(7, 20), 40, random.Random(2))
    assert text.count(b"\n") < QUESTIONS_BEFORE_TABLE
    (tmp_path / "graphs.g6").write_bytes(text)
    command = [sys.executable, "-m", "nlc2index", "recognize", tmp_path / "graphs.g6"]
    without_table = subprocess.run(command, capture_output=True, text=True).stdout.split()

    path = graph6.encode(Graph(7, nx.path_graph(7).edges)) + b"\n"
    kernel.certify(path * QUESTIONS_BEFORE_TABLE, None, Want.KIND)
    kinds = kernel.certify(text, None, Want.KIND).kinds
    assert [("cograph", "nlc2", "other")[kind] for kind in kinds] == without_table


@pytest.mark.parametrize("n", [0, 1, 2, 5, 9, 10, 11, 15, 16, 17])
def test_a_damaged_record_fails_as_in_python(kernel, n):
    record = graph6.encode(Graph(n, nx.gnp_random_graph(n, 0.5, seed=n).edges))
    damaged = [record[:-1], record + b"?"]
    for at in range(1, len(record)):
        for byte in (0, 62, 63, 64, 126, 127, 190, 191, 255):
            damaged.append(record[:at] + bytes([byte]) + record[at + 1 :])
    text = b"".join(line + b"\n" for line in damaged)
    assert kernel.certify(text, None, Want.FORMS) == python.certify(text, None, Want.FORMS)
