"""The Python engine: batches, on top of the reference implementation."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from itertools import compress

from nlc2index.canon import canonical as reference
from nlc2index.canon.keys import DIGEST_SIZE, digest_of, key_of
from nlc2index.core import graph6
from nlc2index.core.errors import Cause, InputError
from nlc2index.core.graph import Graph, Labels
from nlc2index.core.polling import poller
from nlc2index.engine.interface import Certify, Described
from nlc2index.engine.results import FAILED, KINDS, OTHER, Canonical, Certified, Want
from nlc2index.fields.table import FACT_TABLE, FACTS

NAME = "python"


def scan(
    block: bytes, start: int, max_vertices: int, max_edges: int, simple_only: bool = False
) -> tuple[int, int, Cause | None]:
    count = 0
    while (end := block.find(b"\n", start)) >= 0:
        try:
            graph6.check(block[start:end], max_vertices, max_edges, simple_only)
        except InputError as error:
            return start, count, error.cause
        start, count = end + 1, count + 1
    return start, count, None


def decode_run(block: bytes, start: int) -> tuple[int, bytes]:
    return start, b""  # The reader's own parser is this engine's only way.


def certify(
    text: bytes,
    labels: Sequence[Labels | None] | None,
    want: int,
    timeout: float | None = None,
    interrupted: Callable[[], bool] | None = None,
) -> Certified:
    kinds, failures = bytearray(), {}
    columns = {column: bytearray() for column in _BLANKS}
    for index, record in enumerate(text.split(b"\n")[:-1]):
        try:
            graph = _graph(record, labels[index] if labels else None)
            kind, entries = _entries(record, graph, want, poller(timeout, interrupted))
        except InputError as error:
            kind, entries, failures[index] = FAILED, _BLANKS, error.cause
        kinds.append(kind)
        for column, content in columns.items():
            if want & column:
                content += entries[column]
    certificates, keys, digests, facts, forms = map(bytes, columns.values())
    return Certified(bytes(kinds), certificates, keys, digests, facts, forms, failures)


def certify_with_memo() -> Certify:
    return certify


def canonical(
    record: bytes,
    labels: Labels | None,
    symmetry: bool,
    timeout: float | None,
    generators: bool = False,
    classes_only: bool = False,
) -> Canonical:
    form = reference.canonise(_graph(record, labels), symmetry=symmetry or generators, poll=poller(timeout))
    group = form.orbit_of, form.group_factors, form.generators if generators else []
    return Canonical(form.certificate, form.kind, form.vertex_at, *group)


def certificate(line: bytes, labels: Labels | None) -> str:
    return canonical(line[:-1], labels, False, None).certificate


def describe(text: bytes, labels: Sequence[Labels | None] | None, timeout: float | None) -> Described:
    # `library/runs/descriptions.py` is this engine's only way.
    return [b""] * text.count(b"\n"), {}, (b"", [], [])


def pack_labelled(
    adjacency: Mapping[Hashable, object],
    attributes_of: Mapping[Hashable, object],
    node_names: tuple[str, ...] | None,
    edge_names: tuple[str, ...] | None,
) -> None:
    return None  # `formats/objects/listing.py` is this engine's only way.


def pack(adjacencies: Iterable[Mapping[Hashable, Iterable[Hashable]]]) -> bytes:
    lines = []
    for adjacency in adjacencies:
        number = {node: v for v, node in enumerate(adjacency)}
        edges = ((number[node], number[other]) for node, around in adjacency.items() for other in around)
        lines.append(graph6.encode(Graph(len(number), edges)) + b"\n")
    return b"".join(lines)


class _ClassTable:
    def __init__(self) -> None:
        self._number_of: dict[bytes, int] = {}

    def __len__(self) -> int:
        return len(self._number_of)

    def add(self, certificates: bytes) -> tuple[bytes, bytes]:
        numbers, fresh = array("q"), bytearray()
        for certificate in certificates.split(b"\n")[:-1]:
            known = len(self._number_of)
            numbers.append(self._number_of.setdefault(certificate, known) if certificate else -1)
            fresh.append(numbers[-1] == known)
        return numbers.tobytes(), bytes(fresh)


def class_table() -> _ClassTable:
    return _ClassTable()


def select_lines(text: bytes, flags: bytes) -> bytes:
    return b"".join(line + b"\n" for line in compress(text.split(b"\n")[:-1], flags))


_BLANKS = {
    Want.CERTIFICATES: b"\n",
    Want.KEYS: b"\n",
    Want.DIGESTS: bytes(DIGEST_SIZE),
    Want.FACTS: bytes(8 * len(FACTS)),
    Want.FORMS: b"\n",
}


def _graph(record: bytes, labels: Labels | None) -> Graph:
    graph = graph6.decode(record)
    if labels is not None and len(labels) != graph.n:
        raise InputError(f"the graph has {graph.n} vertices but {len(labels)} labels")
    graph.labels = labels
    return graph


def _entries(
    record: bytes, graph: Graph, want: int, poll: Callable[[], None]
) -> tuple[int, dict[Want, bytes]]:
    """One graph's kind, and its entry in each wanted column."""
    poll()
    wants_columns = any(want & column for column in _BLANKS)
    if want & Want.NLC2_ONLY or not wants_columns:
        kind = KINDS.index(reference.kind_of(graph, poll=poll))
        if kind == OTHER or not wants_columns:
            return kind, _BLANKS
    form = reference.canonise(graph, poll=poll)
    entries = {
        Want.CERTIFICATES: f"{form.certificate}\n".encode(),
        Want.KEYS: f"{key_of(form.certificate)}\n".encode(),
        Want.DIGESTS: digest_of(form.certificate),
    }
    if want & Want.FACTS:
        facts = [fact.compute(graph, form) for fact in FACT_TABLE]
        entries[Want.FACTS] = array("q", facts).tobytes()
    if want & Want.FORMS:
        entries[Want.FORMS] = graph6.encode_like(record, graph.induced(form.vertex_at)) + b"\n"
    return KINDS.index(form.kind), entries
