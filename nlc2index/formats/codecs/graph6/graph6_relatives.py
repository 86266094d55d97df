"""Rewrites records: spells out incremental sparse6, simplifies, and changes one form for another."""

from __future__ import annotations

from nlc2index.core import arc_records, graph6
from nlc2index.core.errors import InputError
from nlc2index.core.graph import Graph
from nlc2index.formats.codecs.edges import EdgeSet
from nlc2index.formats.codecs.graph6.tokens import order_of
from nlc2index.formats.options import ReadOptions
from nlc2index.formats.report import Report

_FORM_OF_MARK = {b":": "sparse6", b"&": "digraph6", b"+": "the older digraph6"}
_BYTES_PER_SQUARE = {"graph6": 1 / 12, "sparse6": 0, "digraph6": 1 / 6}
_ENCODERS = {
    "graph6": graph6.encode_graph6,
    "sparse6": graph6.encode_sparse6,
    "digraph6": graph6.encode_digraph6,
}


def incremented(previous: bytes | None, record: bytes) -> bytes:
    """Return the sparse6 record of an incremental one, which lists the edges that have changed."""
    if previous is None:
        raise InputError("an incremental sparse6 record needs a good graph6 or sparse6 record just before it")
    before = graph6.decode(previous)
    if before.rich:
        raise InputError("an incremental sparse6 record cannot build on a directed graph or a multigraph")
    changes = list(graph6.sparse6_edges(before.n, record[1:]))
    if len(set(changes)) < len(changes):
        raise InputError("an incremental sparse6 record lists an edge twice")
    edges = {*before.edges(), *((v, v) for v in before.loops)}.symmetric_difference(changes)
    return graph6.encode_sparse6(Graph(before.n, edges))


def simplified(record: bytes, options: ReadOptions) -> bytes:
    """Return the record of the underlying graph, which keeps its loops."""
    graph = graph6.decode(record, simplify=True)
    if record.startswith(graph6.SPARSE6):
        return graph6.encode_sparse6(graph)
    edges = EdgeSet(options)
    for u, v, _ in graph.connections():
        edges.add(u, v)
    return edges.record(graph.n)


def converted(record: bytes, format: str, report: Report, is_default: bool = False) -> bytes:
    """Return the record in one of nauty's formats or, with a notice, in another form that loses nothing.

    If the format `is_default`, nobody asked for it, and so a digraph becomes digraph6 with no notice.
    """
    if _form_of(record) == format:
        return record
    graph = graph6.decode(record)
    if order_of(record) ** 2 * _BYTES_PER_SQUARE[format] > ReadOptions().max_record_bytes:
        reason = f"a graph that is too large for {format} is"
    elif misfit := _misfit(graph, format):
        reason = f"{format} cannot hold {misfit}, so a graph that has them is"
    else:
        return _ENCODERS[format](graph)
    other = graph6.encode(graph)
    if not (is_default and _form_of(other) == "digraph6"):
        report.notice(f"{reason} written as {_form_of(other)}")
    return other


def _form_of(record: bytes) -> str:
    if record.startswith(arc_records.PREFIX):
        return "an arc record, which only nlc2index reads"
    return _FORM_OF_MARK.get(record[:1], "graph6")


def _misfit(graph: Graph, format: str) -> str | None:
    """Name something that the graph has and the format cannot hold, vertex labels aside."""
    if graph.has_edge_labels:
        return "edge labels"
    if graph.directed and format != "digraph6":
        return "directions"
    if graph.has_parallel_edges and not (format == "sparse6" and graph6.fits_sparse6(graph)):
        return "parallel edges"
    return "loops" if graph.loops and format == "graph6" else None
