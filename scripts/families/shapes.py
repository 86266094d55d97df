"""The two shapes in which families build graphs, and their records."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nlc2index.core import graph6

Random = np.random.Generator
Integers = NDArray[np.int64]
Matrix = NDArray[np.bool_]
"""A symmetric adjacency matrix with an empty diagonal. It is written as graph6."""

_OFFSET = 63
_BLOCK_BITS = 2**19  # of the matrices worked on at once: they stay in the processor's cache


class Edges(NamedTuple):
    """A graph as the two ends of each edge. It is written as sparse6."""

    n: int
    tails: Integers
    heads: Integers


def parsed(record: bytes) -> Matrix | Edges:
    """The graph of a valid record."""
    if record.startswith(b":"):
        graph = graph6.decode(record)
        ends = np.array([*graph.edges(), *((v, v) for v in graph.loops)], np.int64).reshape(-1, 2)
        return Edges(graph.n, *ends.T)
    bits = np.unpackbits(np.frombuffer(record, np.uint8) - _OFFSET).reshape(-1, 8)[:, 2:].ravel()
    start, end = (6, 24) if record.startswith(b"~") else (0, 6)
    n = int("".join(map(str, bits[start:end])), 2)
    lower = np.tri(n, k=-1, dtype=bool)
    lower[lower.copy()] = bits[end : end + n * (n - 1) // 2]
    lower |= lower.T
    return lower


def shuffled_record(graph: Matrix | Edges, random: Random) -> bytes:
    """The graph's record, without line end, with its vertices in a random order."""
    if isinstance(graph, Edges):
        position_of = random.permutation(graph.n)
        return _sparse6(Edges(graph.n, position_of[graph.tails], position_of[graph.heads]))
    n = len(graph)
    vertex_at = random.permutation(n)
    pairs = graph.take(vertex_at, axis=0).take(vertex_at, axis=1)[np.tri(n, k=-1, dtype=bool)]
    return _size(n) + _digits(np.append(pairs, np.zeros(-len(pairs) % 6, bool))).tobytes()


def shuffled_alike(lines: bytes, random: Random) -> bytes:
    """Graph6 lines of one order below 63, each with its vertices in a random order of its own."""
    n = lines[0] - _OFFSET
    return induced_alike(lines, lambda count: random.random((count, n)).argsort(axis=1))


def induced_alike(lines: bytes, vertices: Callable[[int], Integers]) -> bytes:
    """Induced subgraphs of graph6 lines of one order below 63.

    `vertices(count)` lists the vertices to keep for so many graphs: a row a graph, or one row for all.
    """
    n = lines[0] - _OFFSET
    table = np.frombuffer(lines, np.uint8).reshape(-1, lines.index(b"\n") + 1)
    pair_at = np.zeros((n, n), np.int16)
    pair_at[np.tril_indices(n, -1)] = np.arange(n * (n - 1) // 2)
    pair_at += pair_at.T
    bit_at = pair_at // 6 * 8 + pair_at % 6 + 2
    blocks = []
    for block in np.array_split(table[:, 1:-1], len(table) * n * n // _BLOCK_BITS + 1):
        vertex_at = vertices(len(block)).astype(np.int16)
        greater, lesser = np.tril_indices(vertex_at.shape[1], -1)
        sources = bit_at.take(vertex_at[:, greater] * n + vertex_at[:, lesser])
        pairs = np.take_along_axis(np.unpackbits(block - _OFFSET, axis=1), sources, axis=1)
        digits = _digits(np.pad(pairs, ((0, 0), (0, -len(lesser) % 6))).view(bool)).reshape(len(block), -1)
        size, end = np.full((2, len(block), 1), [[[_OFFSET + vertex_at.shape[1]]], [[ord("\n")]]], np.uint8)
        blocks.append(np.hstack([size, digits, end]).tobytes())
    return b"".join(blocks)


def _sparse6(graph: Edges) -> bytes:
    n, width = graph.n, max(graph.n - 1, 0).bit_length()
    pairs = np.sort(np.maximum(graph.tails, graph.heads) * n + np.minimum(graph.tails, graph.heads))
    greater, lesser = np.divmod(pairs, max(n, 1))
    advance = np.diff(greater, prepend=0)
    # An edge is one unit, after another that moves to its greater end if that lies more than one ahead.
    both = np.column_stack([1 << width | greater, (advance == 1) << width | lesser])
    units = both[np.column_stack([advance > 1, np.ones(len(pairs), bool)])]
    bits = np.empty((len(units), width + 1), bool)
    for place in range(width + 1):
        bits[:, place] = units >> (width - place) & 1
    padding = np.ones(-bits.size % 6, bool)
    if len(padding) > width and n == 1 << width and greater[-1] == n - 2:
        padding[0] = False
    return b":" + _size(n) + _digits(np.append(bits, padding)).tobytes()


def _digits(bits: NDArray[np.bool_]) -> NDArray[np.uint8]:
    sixes = bits.view(np.uint8).reshape(-1, 6)
    digits = np.full(len(sixes), _OFFSET, np.uint8)
    for place in range(6):
        digits += sixes[:, place] * np.uint8(32 >> place)
    return digits


def _size(n: int) -> bytes:
    prefix, places = (b"", 1) if n < 63 else (b"~", 3) if n < 258048 else (b"~~", 6)
    return prefix + bytes(_OFFSET + n // 64**place % 64 for place in reversed(range(places)))
