"""Reads as a caller would, and returns everything that the reader gave and said."""

import json
import random
from typing import NamedTuple

import networkx as nx
import pytest

from nlc2index.canon.canonical import canonise
from nlc2index.core.batch import Record
from nlc2index.core.errors import InputError
from nlc2index.formats.options import ReadOptions
from nlc2index.formats.reading import read_batches, read_text
from nlc2index.formats.report import Report


class Result(NamedTuple):
    batches: list
    told: list
    summary: list

    @property
    def graphs(self):
        return [graph for batch in self.batches for graph in map(Record.graph, batch.records())]

    @property
    def shapes(self):
        return [shape(graph) for graph in self.graphs]

    @property
    def records(self):
        return [record for batch in self.batches for record in batch.text.decode().split()]

    def column(self, name):
        return [value for batch in self.batches for value in getattr(batch, name) or [None] * batch.size]


def read(content, **options):
    """The result for a file's content, or for a path."""
    options, told = ReadOptions(**options), []
    report = Report(options.skip_bad, told.append)
    if isinstance(content, str | bytes):
        batches = read_text(content.encode() if isinstance(content, str) else content, options, report, "f")
    else:
        batches = read_batches([content], options, report)
    return Result(list(batches), told, report.summary())


def refusal(content, **options):
    """The message of the error that reading ends in."""
    with pytest.raises(InputError) as caught:
        read(content, **options)
    return str(caught.value)


def shape(graph):
    """A graph under its own names, such as "a-b c-c d" or "a>b[x]": edges, loops and isolated vertices."""
    if isinstance(graph, nx.Graph):
        links, alone = [(u, v, None) for u, v in graph.edges()], list(nx.isolates(graph))
    else:
        names = graph.names
        links = [(names[u], names[v], label) for u, v, label in graph.connections()]
        alone = [names[v] for v in range(graph.n) if not graph.degrees[v] and v not in graph.loops]

    def spelt(u, v, label):
        ends = f"{u}>{v}" if getattr(graph, "directed", False) else "-".join(sorted([str(u), str(v)]))
        return ends if label is None else f"{ends}[{label}]"

    return " ".join(sorted([*(spelt(*link) for link in links), *map(str, alone)]))


def certificate_of(graph):
    return canonise(graph).certificate


def random_graphs(count, most=12, loops=False, seed=0):
    """Seeded networkx graphs of 1 to `most` vertices."""
    rng = random.Random(seed)
    for _ in range(count):
        graph = nx.gnp_random_graph(rng.randint(1, most), rng.random(), seed=rng)
        graph.add_edges_from((v, v) for v in list(graph) if loops and rng.random() < 0.2)
        yield graph


def node_link_graph(text):
    """Return what networkx reads from our JSON. Its older releases look for the edges under "links"."""
    fields = json.loads(text)
    return nx.node_link_graph(fields | {"links": fields["edges"]})
