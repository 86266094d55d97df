"""Targets that hold the kernel's fast paths to the plain code, with their first inputs.

Other targets seldom get this far: a fast path needs many rows, a second certificate, or a graph in memory.
"""

import random
import warnings
import zlib
from contextlib import suppress
from unittest.mock import patch

import networkx as nx

import nlc2index
from nlc2index import engine
from nlc2index.canon.grammar.decoding import decode
from nlc2index.core import graph6
from nlc2index.core.errors import InputError, SetupError
from nlc2index.engine import reading
from nlc2index.formats.codecs.edge_lists import edge_list
from nlc2index.formats.reading import read_text
from nlc2index.formats.report import Report
from scripts.fuzzing import seeds
from scripts.fuzzing.options import LIMITS, random_options

_SAMPLED_ROWS = 6  # An edge list's first rows go one by one. With fewer of them, inputs can be short.
_ATTRIBUTES = ("a", "b")


def rows(data):
    """A file gives the same graphs, notices and errors, whether its rows are read at once or one by one."""
    options = random_options(random.Random(zlib.crc32(data)))
    if data.startswith(b"\f"):
        data = seeds.zipped(data)
    with patch.object(edge_list, "_SAMPLE", _SAMPLED_ROWS):
        records, told = _read(data, options)
        with patch.object(reading, "kernel", lambda: None):
            assert _read(data, options) == (records, told), "runs of rows are read differently"
    return f"{min(len(records), 3)} {told[:1]}"


def _read(data, options):
    records, told = [], []
    report = Report(options.skip_bad, told.append)
    try:
        for batch in read_text(data, options, report, "f"):
            records += zip(batch.positions, batch.records(), strict=True)
    except (InputError, SetupError) as error:
        told.append(str(error))
    return records, [*told, *report.summary()]


def files_of_rows():
    """Edge lists, DIMACS, a table of graphs and a TU set, each with enough plain rows to make runs."""
    rng = random.Random(0)
    pairs = [(rng.randint(1, 12), rng.randint(1, 12)) for _ in range(30)]

    def listed(form):
        return "".join(form.format(u=u, v=v, group=index // 10) for index, (u, v) in enumerate(pairs))

    texts = [
        listed("{u} {v}\n"),
        "# Directed graph\n" + listed("{u}000\t{v}000\r\n"),
        listed("a_long_name_{u} a_long_name_{v} {{'weight': 2}}\n"),
        "source,target,weight\n" + listed('"Zoë, {u}","Zoë, {v}",0.5\n'),
        "graph_id;source;target\n" + listed("g{group};{u};{v}\n"),
        "p edge 12 30\n" + listed("e {u} {v}\n"),
        "p sp 70 30\n" + listed("a {u} {v} 7\n"),
        "name,graph6\n" + listed("g{u},Ia?otDgb?\n"),
    ]
    data_set = {
        "DS_A.txt": listed("{u}, {v}\n") + "13, 14\n14, 13\n",
        "DS_graph_indicator.txt": "1\n" * 12 + "2\n" * 2,
        "DS_node_labels.txt": "1\n2\n" * 7,
    }
    return [*(text.encode() for text in texts), seeds.joined(data_set)]


def certificate_runs(data):
    """The kernel's decoder takes only lines that the parser takes, and gives the same graphs."""
    end, records = engine.load("kernel").decode_run(data, 0)
    lines = data[:end].decode().splitlines()
    parsed = b"".join(graph6.encode_graph6(decode(line, **LIMITS)) + b"\n" for line in lines)
    assert records == parsed, "the decoder and the parser differ"
    return f"{data[3:4] if lines else ''} {len(lines) > 1} {end == len(data)}"


def lines_of_certificates():
    """Certificates of plain graphs on up to 65 vertices, two to an input."""
    plain = (graph for graph in seeds.graphs((*range(1, 13), 17, 33, 64, 65)) if not graph.labels)
    lines = [engine.canonical(graph).certificate.encode() + b"\n" for graph in plain]
    return [line + lines[index // 2] for index, line in enumerate(lines)]


def objects(data):
    """A networkx graph has one certificate, whether the kernel or Python packs it and its labels."""
    rng, graph = random.Random(zlib.crc32(data)), _graph_of(data)
    choices = (None, [], "a", "a", "b", list(_ATTRIBUTES))
    arguments = {"label": rng.choice(choices), "edge_label": rng.choice(choices)}
    found = _certificate(graph, arguments)
    with patch.object(engine.load("kernel"), "pack_labelled", lambda *_: None):
        assert _certificate(graph, arguments) == found, "the kernel packs another graph"
    return f"{found[0][:4]} {found[1][:1]}"


def _graph_of(data):
    """Return the graph with a node or an edge for each line: one or two names, and values after tabs."""
    graph = nx.Graph()
    for line in data.decode(errors="surrogateescape").split("\n")[: LIMITS["max_vertices"]]:
        names, *values = line.split("\t")
        attributes = dict(zip(_ATTRIBUTES, map(_value_of, values), strict=False))
        match names.split():
            case [node]:
                graph.add_node(_node_of(node), **attributes)
            case [one, other, *_]:
                graph.add_edge(_node_of(one), _node_of(other), **attributes)
    return graph


def _node_of(text):
    return int(text) if text.isdecimal() and len(text) < 30 else text


def _value_of(text):
    for number in (int, float):
        with suppress(ValueError):
            return number(text)
    return {"null": None, "true": True}.get(text, text)


def _certificate(graph, arguments):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            result = nlc2index.certificate(graph, **arguments)
        except InputError as error:
            result = str(error)
    return result, [str(warning.message) for warning in caught]


def graphs_with_attributes():
    """Inputs for `objects`, with values of each type that the kernel packs."""
    rng, values = random.Random(0), ("C", "é %", "a|b", "", "6", "-8", "1.5", "null", "true")

    def line(*names):
        return "\t".join([" ".join(names), *rng.choices(values, k=2)]) + "\n"

    found = []
    for n, prefix in ((1, ""), (3, ""), (6, "n"), (12, ""), (20, "n"), (66, "")):
        names = [f"{prefix}{v}" for v in range(n)]
        edges = [line(*rng.choices(names, k=2)) for _ in names]
        found.append("".join([*map(line, names), *edges]).encode())
    return found
