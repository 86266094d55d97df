"""The kernel's fast path for networkx graphs with attributes, against the plain conversion."""

import random
import threading
import warnings
from collections import OrderedDict
from enum import IntEnum

import networkx as nx
import pytest

import nlc2index
from nlc2index.engine import python
from nlc2index.formats.objects.conversion import as_batches
from nlc2index.formats.options import ReadOptions


class Bond(IntEnum):
    SINGLE = 1


class Loud(str):
    __slots__ = ()

    def __str__(self):
        return self.upper()


USUAL_VALUES = [
    ["C", "N", "O"],
    [6, 7, -8, 2**62],
    [1, 1.0, True, "1", 1.5, float("nan"), -0.0, 1e300],
    ["", "a|b", "\\", "\\N", "é", "] /", "\0", "\n", None],
    ["1.", "1", "np.int64(2)", "2"],
    list(range(100)),
]
ODD_VALUES = [Bond.SINGLE, Loud("c"), (1, 2), 2**63, -(2**63), 10**5000, "\ud800", object(), b"x"]
USUAL_NAMES = [None, [], "a", "a", "b", ["b", "a"]]
NAMES = [*USUAL_NAMES * 3, ["a", "absent"], "absent", "auto", 0]


def random_graph(rng, values):
    """A graph whose nodes may be named by equal copies, and whose attributes may be missing or odd."""
    n = rng.choice([0, 1, 2, 4, 5, 6, 7, 9, 12, 20] if rng.random() < 0.97 else [70, 300])
    node_of = rng.choice([int, int, lambda v: v + 1000, lambda v: f"node {v}", lambda v: (v, v)])
    keys = rng.choice([(), ("a",), *[("a", "b")] * 4, ("b", "label", 0, "a")])
    gaps = rng.choice([0, 0, 0.3])

    def attributes():
        return {key: rng.choice(values) for key in keys if rng.random() >= gaps}

    graph = nx.Graph(name="G")
    graph.add_nodes_from((node_of(v), attributes()) for v in rng.sample(range(n), n))
    keys = keys if rng.random() < 0.8 else ()
    pairs = [(rng.randrange(n), rng.randrange(n)) for _ in range(rng.randint(0, 2 * n))]
    graph.add_edges_from((node_of(u), node_of(v), attributes()) for u, v in pairs if u != v or gaps)
    if rng.random() < 0.15 and (
        rows := [*graph._node.values(), *(row for *_, row in graph.edges(data=True))]
    ):
        rng.choice(rows)["a"] = rng.choice(ODD_VALUES)
    if rng.random() < 0.05 and n:
        graph._node[node_of(0)] = OrderedDict(graph._node[node_of(0)])
    return graph.subgraph(list(graph)[1:]) if rng.random() < 0.05 else graph


def outcome(work):
    """The result or the error, with the warnings and the files that they point at."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            result = work()
        except nlc2index.InputError as error:
            result = str(error), error.line
    return result, [(str(warning.message), warning.filename) for warning in caught]


def outcomes(graphs, arguments):
    options = ReadOptions(**arguments)
    return [
        outcome(lambda: list(as_batches(graphs, options))),
        outcome(lambda: list(as_batches(graphs, options, described=True))),
        outcome(lambda: nlc2index.certificates(graphs, **arguments, jobs=1)),
        outcome(lambda: nlc2index.certificate(graphs[0], **arguments)),
    ]


@pytest.fixture(autouse=True)
def kernel_chosen(kernel, monkeypatch):
    monkeypatch.setenv("NLC2INDEX_ENGINE", "kernel")


def test_records_labels_warnings_and_errors_are_those_of_the_plain_path(kernel, monkeypatch):
    rng, fast, was_packed = random.Random(1), kernel.pack_labelled, []

    def watched(*arguments):
        packed = fast(*arguments)
        was_packed.append(packed is not None)
        return packed

    for _ in range(300):
        values = rng.choice(USUAL_VALUES)
        graphs = [random_graph(rng, values) for _ in range(3)]
        arguments = {
            "label": rng.choice(NAMES),
            "edge_label": rng.choice(NAMES),
            "simplify": rng.random() < 0.1,
        }
        monkeypatch.setattr(kernel, "pack_labelled", watched)
        found = outcomes(graphs, arguments)
        monkeypatch.setattr(kernel, "pack_labelled", python.pack_labelled)
        assert found == outcomes(graphs, arguments)
    assert 0.15 < sum(was_packed) / len(was_packed) < 0.85


def test_a_call_does_not_depend_on_those_before_it_or_beside_it():
    rng = random.Random(2)
    graphs = [random_graph(rng, "CNO") for _ in range(150)]
    found = {}

    def work(name):
        found[name] = [nlc2index.certificate(graph, "b", edge_label="b") for graph in graphs]

    with warnings.catch_warnings(action="ignore"):
        threads = [threading.Thread(target=work, args=[name]) for name in range(3)]
        for thread in threads:
            thread.start()
        for thread in threads:
            thread.join()
        assert list(found.values()) == [label_all(graphs)] * 3


def label_all(graphs):
    return nlc2index.certificates(graphs, "b", edge_label="b", jobs=1)


def test_a_graph_that_has_changed_gets_its_new_certificate():
    graph = nx.Graph([(0, 1, {"bond": 1})])
    assert nlc2index.certificate(graph, edge_label="bond") == "v1:C{e[1]}(2v)"
    graph.edges[0, 1]["bond"] = 1.0
    assert nlc2index.certificate(graph, edge_label="bond") == "v1:C{e[1.0]}(2v)"
