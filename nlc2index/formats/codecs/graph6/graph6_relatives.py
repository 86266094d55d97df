"""Incremental sparse6 and digraph6, turned into records that the engines take."""

from __future__ import annotations

from nlc2index.core import graph6
from nlc2index.core.errors import Code, InputError
from nlc2index.core.graph import Graph
from nlc2index.formats.codecs.edges import EdgeSet, check_order
from nlc2index.formats.codecs.graph6.tokens import order_of
from nlc2index.formats.options import ReadOptions
from nlc2index.formats.report import SIMPLIFIED, Report


def incremented(previous: bytes | None, record: bytes) -> bytes:
    """Return the sparse6 record of an incremental one, which lists the edges that have changed."""
    if previous is None:
        raise InputError("an incremental sparse6 record needs a good graph6 or sparse6 record just before it")
    before = graph6.decode(previous)
    changes = list(graph6.sparse6_edges(before.n, record[1:]))
    if len(set(changes)) < len(changes):
        raise InputError("an incremental sparse6 record lists an edge twice")
    edges = {*before.edges(), *((v, v) for v in before.loops)}.symmetric_difference(changes)
    return graph6.encode_sparse6(Graph(before.n, edges))


def undirected(record: bytes, options: ReadOptions, report: Report) -> bytes:
    """Return the underlying graph of a digraph6 record, which holds the whole matrix row by row."""
    n, start = order_of(record)
    check_order(n, options)
    needed, found = (n * n + 5) // 6, len(record) - start
    if found != needed:
        raise InputError(f"digraph6 record of {n} vertices needs {needed} characters of arcs, not {found}")
    if found and (record[-1] - 63) % (1 << -n * n % 6):
        raise InputError("digraph6 record has padding bits that are not zero")
    if not options.simplify:
        raise InputError("directed graph: this is a digraph6 record", code=Code.DIRECTED)
    edges = EdgeSet(options)
    for index, digit in enumerate(record[start:]):
        for bit in range(6):
            if digit - 63 & 32 >> bit:
                edges.add(*divmod(6 * index + bit, n))
    report.count(SIMPLIFIED)
    return edges.record(n)
