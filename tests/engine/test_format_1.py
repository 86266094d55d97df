"""Format 1 is pinned. Rows may be added to format-1.tsv, but none may ever change or go."""

import json
import random
import re
from pathlib import Path

from nlc2index.canon.grammar.decoding import decode
from nlc2index.core import arc_records, graph6
from nlc2index.engine import Want
from tests.support.planted import shuffled

ROWS = [line.split("\t") for line in Path(__file__).with_name("format-1.tsv").read_text().splitlines()[1:]]
NAMES, RECORDS, LABELS, KEYS, CERTIFICATES = map(list, zip(*ROWS, strict=True))


def graphs():
    for record, labels in zip(RECORDS, LABELS, strict=True):
        graph = graph6.decode(record.encode())
        graph.labels = json.loads(labels)
        yield graph


def differing(engine, records, labels):
    results = engine.certify(b"\n".join(records) + b"\n", labels, Want.CERTIFICATES | Want.KEYS)
    found = zip(results.keys.decode().splitlines(), results.certificates.decode().splitlines(), strict=True)
    return [row[0] for row, pair in zip(ROWS, found, strict=True) if list(pair) != row[3:]]


def test_each_engine_gives_the_pinned_certificates_and_keys(engine):
    assert differing(engine, [record.encode() for record in RECORDS], list(map(json.loads, LABELS))) == []


def test_shuffled_copies_give_them_too(kernel):
    copies = [shuffled(graph, random.Random(1)) for graph in graphs()]
    records = [(arc_records.encode if copy.rich else graph6.encode_sparse6)(copy) for copy in copies]
    assert differing(kernel, records, [copy.labels for copy in copies]) == []


def test_each_pinned_certificate_decodes_to_its_graph(kernel):
    for graph, certificate in zip(graphs(), CERTIFICATES, strict=True):
        ordered = graph.induced(kernel.canonical(graph6.encode(graph), graph.labels, False, None).vertex_at)
        decoded = decode(certificate)
        assert (list(decoded.edges()), decoded.loops) == (list(ordered.edges()), ordered.loops)
        assert decoded.bundles == ordered.bundles
        assert list(decoded.labels or [None] * graph.n) == list(ordered.labels or [None] * graph.n)


def test_the_file_has_every_kind_of_node_and_every_stage():
    skeleton = re.sub(r"\[.*?]", "[]", " ".join(CERTIFICATES))
    assert set(re.findall(r"x(.)\(", skeleton)) == set("23AB018967EF")
    assert set(re.findall(r"[EvoSPNGLab]", re.sub(r"v1:|x.", "", skeleton))) == set("EvoSPNGLab")
    assert set(re.findall(r"[CTRDU]|o{", re.sub(r"x.", "", skeleton))) == {*"CTRDU", "o{"}
    assert {name[6] for name in NAMES if name.startswith("stage")} == set("123456")
