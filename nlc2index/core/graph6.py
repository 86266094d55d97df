"""graph6 and sparse6 records, in which graphs pass between readers, engines and the index.

The format is Brendan McKay's, described in nauty's `formats.txt`. The kernel's twin is `graph6.cpp`, and
gives the same cause for each bad record.
"""

from __future__ import annotations

import binascii
from collections.abc import Iterator

from nlc2index.core.errors import Code, InputError
from nlc2index.core.graph import Graph

MOST_VERTICES = 2**31 - 1
"""What the engines can number. Readers set a lower limit, which the user may raise."""

_OFFSET = 63
_DIGITS = bytes(range(_OFFSET, _OFFSET + 64))
# Base64 also packs six bits into a character, and does it in C.
_BASE64 = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"
_TO_BASE64 = bytes.maketrans(_DIGITS, _BASE64)
_FROM_BASE64 = bytes.maketrans(_BASE64, _DIGITS)


def decode(record: bytes, *, simplify: bool = False) -> Graph:
    """The graph of one record, without header or line end. `simplify` lets parallel edges count once."""
    n, body = _split(record, MOST_VERTICES)
    if record.startswith(b":"):
        return Graph(n, sparse6_edges(n, body) if simplify else _simple_edges(n, body))
    _check_graph6(n, body)
    bits = _bits(body)
    lower = "".join(bits[v * (v - 1) // 2 : v * (v + 1) // 2].ljust(n, "0") for v in range(n))
    rows = [int(lower[v * n : (v + 1) * n][::-1], 2) | int(lower[v::n][::-1], 2) for v in range(n)]
    return Graph.from_rows(rows)


def check(record: bytes, max_vertices: int, max_edges: int) -> None:
    """Raises what `decode` would, or that a limit is passed, without building the graph."""
    n, body = _split(record, min(max_vertices, MOST_VERTICES))
    if record.startswith(b":"):
        m = sum(1 for _ in _simple_edges(n, body))
    else:
        _check_graph6(n, body)
        m = _bits(body).count("1") if n * (n - 1) // 2 > max_edges else 0
    if m > max_edges:
        raise InputError(f"the graph has {m} edges, over the limit of {max_edges}", code=Code.TOO_MANY_EDGES)


def encode(graph: Graph) -> bytes:
    """A record for the graph, labels aside: sparse6 if it has loops or is large and sparse, else graph6."""
    n = graph.n
    sparse = n > 64 and (graph.m + n) * (n.bit_length() + 1) < n * (n - 1) // 2
    return encode_sparse6(graph) if graph.loops or sparse else encode_graph6(graph)


def encode_graph6(graph: Graph) -> bytes:
    """The graph6 record, which holds neither loops nor labels."""
    # Each block of rows fills whole digits, so the bits of only one block exist at a time.
    blocks = (triangle_bits(graph, first, first + 96) for first in range(0, graph.n, 96))
    return _size(graph.n) + b"".join(_digits(bits + "0" * (-len(bits) % 6)) for bits in blocks)


def triangle_bits(graph: Graph, first: int = 0, end: int = MOST_VERTICES) -> str:
    """A binary digit for each pair u < v with first ≤ v < end, in the order (0,1), (0,2), (1,2), (0,3)."""
    rows, greater_ends = graph.rows, range(max(first, 1), min(end, graph.n))
    return "".join(format(rows[v] & ((1 << v) - 1), f"0{v}b")[::-1] for v in greater_ends)


def encode_sparse6(graph: Graph) -> bytes:
    """The sparse6 record as nauty writes it. It holds loops but no labels."""
    n, width = graph.n, _width(graph.n)

    def unit(step: bool, vertex: int) -> str:
        return format(step << width | vertex, f"0{width + 1}b")

    units, current = [], 0
    for v, u in sorted([*((v, u) for u, v in graph.edges()), *((v, v) for v in graph.loops)]):
        if v > current + 1:
            units.append(unit(True, v))
        units.append(unit(v == current + 1, u))
        current = v
    bits = "".join(units)
    spare = -len(bits) % 6
    # Padding of ones alone would read as a loop on the last vertex in this one case.
    if n == 1 << width and current == n - 2 and spare > width:
        bits += "0"
    return b":" + _size(n) + _digits(bits + "1" * (-len(bits) % 6))


def sparse6_edges(n: int, body: bytes) -> Iterator[tuple[int, int]]:
    """The edges (u, v), u ≤ v, in the digits that follow a sparse6 record's size, repeats included."""
    bits, width = _bits(body), _width(n)
    at = v = 0
    while at + width < len(bits):
        unit = int(bits[at : at + width + 1], 2)
        v += unit >> width
        u = unit & ((1 << width) - 1)
        if v >= n or u >= n:
            break
        if u > v:
            v = u
        else:
            yield u, v
        at += width + 1
    if len(bits) - at >= 6 or "0" in bits[at + 1 :]:
        raise InputError("sparse6 record is cut short, names a vertex out of range or has bad padding")


def _simple_edges(n: int, body: bytes) -> Iterator[tuple[int, int]]:
    current, seen = 0, set[int]()
    for u, v in sparse6_edges(n, body):
        if v != current:
            current, seen = v, set()
        if u in seen:
            cause = f"multigraph: sparse6 record has parallel edges between {u} and {v}"
            raise InputError(cause, code=Code.MULTIGRAPH)
        seen.add(u)
        yield u, v


def _split(record: bytes, max_vertices: int) -> tuple[int, bytes]:
    """The number of vertices, and the digits that follow it."""
    digits = record.removeprefix(b":")
    if stray := digits.translate(None, _DIGITS):
        column = record.index(stray[0], len(record) - len(digits)) + 1
        raise InputError(
            f"byte 0x{stray[0]:02x} in column {column} is outside the range of graph6 and sparse6"
        )
    first, end = (2, 8) if digits.startswith(b"~~") else (1, 4) if digits.startswith(b"~") else (0, 1)
    if len(digits) < end:
        raise InputError("the record ends before its number of vertices does")
    n = int(_bits(digits[first:end]), 2)
    if n > max_vertices:
        raise InputError(
            f"the graph has {n} vertices, over the limit of {max_vertices}", code=Code.TOO_MANY_VERTICES
        )
    return n, digits[end:]


def _check_graph6(n: int, body: bytes) -> None:
    pairs = n * (n - 1) // 2
    needed = (pairs + 5) // 6
    if len(body) != needed:
        raise InputError(f"graph6 record of {n} vertices needs {needed} characters of edges, not {len(body)}")
    if body and (body[-1] - _OFFSET) % (1 << -pairs % 6):
        raise InputError("graph6 record has padding bits that are not zero")


def _width(n: int) -> int:
    return max(n - 1, 0).bit_length()


def _bits(digits: bytes) -> str:
    packed = binascii.a2b_base64(digits.translate(_TO_BASE64) + b"A" * (-len(digits) % 4))
    return format(int.from_bytes(packed), f"0{8 * len(packed)}b")[: 6 * len(digits)]


def _digits(bits: str) -> bytes:
    spare = -len(bits) % 24
    packed = (int(bits or "0", 2) << spare).to_bytes((len(bits) + spare) // 8)
    return binascii.b2a_base64(packed, newline=False).translate(_FROM_BASE64)[: len(bits) // 6]


def _size(n: int) -> bytes:
    prefix, width = (b"", 6) if n < 63 else (b"~", 18) if n < 258048 else (b"~~", 36)
    return prefix + _digits(format(n, f"0{width}b"))
