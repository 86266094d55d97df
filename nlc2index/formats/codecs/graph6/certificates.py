"""Reads certificates and keys as input."""

from __future__ import annotations

import re
from array import array
from collections import Counter, defaultdict
from functools import partial
from math import isqrt

from nlc2index.canon import keys
from nlc2index.canon.grammar.decoding import edges_of, graph_of
from nlc2index.canon.grammar.parsing import MAX_NESTING, parse
from nlc2index.canon.grammar.syntax import SyntaxTree
from nlc2index.canon.keys import DIGEST_SIZE
from nlc2index.core import graph6
from nlc2index.core.batch import Record
from nlc2index.core.errors import Code, InputError
from nlc2index.core.labels import bracketed
from nlc2index.formats.codecs.edges import BYTES_PER_RICH_EDGE, packed
from nlc2index.formats.options import ReadOptions
from nlc2index.formats.records import Key
from nlc2index.formats.report import SIMPLIFIED, Report

KEY_LINES = re.compile(rb"(?:%b[0-9a-f]{%d}\n)+" % (keys.KEY_PREFIX.encode(), 2 * DIGEST_SIZE))


def read(word: str, line: int, options: ReadOptions, report: Report) -> Record | Key | None:
    """Return the key, or the certificate's graph, if the word starts as one does.

    A certificate's labels count whatever the options say, for they are part of it.
    """
    if keys.is_key(word.lower()):
        return Key(keys.key_from_digest(keys.parse_key(word.lower())), line)
    if not keys.is_certificate(word):
        return None
    tree = _parsed(word, options)
    if tree.rich:
        return _rich_record(tree, options, report)._replace(line=line, given=word)
    leaves = [node for node in tree.nodes if node.kind == "leaf"]
    loops = [leaf.start for leaf in leaves if leaf.loop]
    labels = [leaf.label for leaf in leaves] if any(leaf.label is not None for leaf in leaves) else None
    del leaves

    as_matrix, as_lists = tree.n**2 // 12, tree.m * (tree.n.bit_length() + 1) // 6
    is_matrix = as_matrix <= as_lists and not loops
    if (as_matrix if is_matrix else as_lists) > options.max_record_bytes:
        raise _too_long(options)
    text = graph6.encode(graph_of(tree)) if is_matrix else _from_lists(tree, loops)
    return Record(text, line, labels, given=word, format="graph6")


def _rich_record(tree: SyntaxTree, options: ReadOptions, report: Report) -> Record:
    """Return the record of a rich graph. Its size is checked before it is decoded, and its labels after."""
    spare_bytes = options.max_record_bytes - BYTES_PER_RICH_EDGE * tree.m
    if spare_bytes < 0:
        raise _too_long(options)
    graph = graph_of(tree)
    if options.simplify:
        graph = graph.underlying()
        report.count(SIMPLIFIED)
    elif graph.has_edge_labels:
        uses = Counter(label for _, _, label in graph.connections())
        if sum(count * len(bracketed(label)) for label, count in uses.items()) > spare_bytes:
            raise _too_long(options)
    return Record(graph6.encode(graph), labels=graph.labels, format="graph6")


def _parsed(certificate: str, options: ReadOptions) -> SyntaxTree:
    """Parse a certificate whose graph fits a record. A larger one is refused before it is expanded."""
    nesting = max(MAX_NESTING, options.max_depth)  # a threshold graph's tree is as deep as it is large
    parse_within = partial(parse, certificate, max_nesting=nesting)
    sparse_edges = 6 * options.max_record_bytes // (options.max_vertices.bit_length() + 1)
    dense_vertices = isqrt(12 * options.max_record_bytes)
    try:
        return parse_within(max_vertices=options.max_vertices, max_edges=min(options.max_edges, sparse_edges))
    except InputError as error:
        if error.code != Code.TOO_MANY_EDGES or options.max_edges <= sparse_edges:
            raise
    try:
        return parse_within(
            max_vertices=min(options.max_vertices, dense_vertices), max_edges=options.max_edges
        )
    except InputError as dense_error:
        if dense_error.code == Code.TOO_MANY_VERTICES and dense_vertices < options.max_vertices:
            raise _too_long(options) from None
        raise


def _too_long(options: ReadOptions) -> InputError:
    return InputError(
        f"written out, the graph has too many bytes, over the limit of {options.max_record_bytes}",
        code=Code.TOO_MANY_BYTES,
    )


def _from_lists(tree: SyntaxTree, loops: list[int]) -> bytes:
    """Return the tree's record. Edges are kept in arrays, as a short certificate can have millions."""
    around: defaultdict[int, array[int]] = defaultdict(partial(array, "I"))
    for u, v in edges_of(tree):
        around[u].append(v)
        around[v].append(u)
    for v in loops:
        around[v].append(v)
    tree.nodes.clear()
    return packed(tree.n, around)
