"""Records: the lines of text in which graphs pass between readers, engines and the index.

A record is graph6, sparse6 or digraph6, which Brendan McKay describes in nauty's `formats.txt`, or one of
our arc records. It holds everything but vertex labels. The kernel's twin is `codec/`, which gives the same
cause for each bad record.
"""

from __future__ import annotations

from collections.abc import Iterator

from nlc2index.core import arc_records, sixbit
from nlc2index.core.errors import Code, InputError
from nlc2index.core.graph import Graph, mask_of

MOST_VERTICES = 2**31 - 1
"""The most vertices that the engines can number. Readers set a lower limit, which the user may raise."""

SPARSE6, DIGRAPH6 = b":", b"&"
TRANSPOSED_DIGRAPH6 = b"+"
"""The start of digraph6 in its older form, which GAP's Digraphs package wrote column by column."""

AMBIGUOUS_LOOP = b":@N"
"""By the specification this is one vertex with two loops, but networkx writes it for one loop."""

_ROWS_AT_ONCE = 96  # So many rows fill whole characters, so the bits of one block can be packed alone.


def decode(record: bytes, *, simplify: bool = False) -> Graph:
    """Return the graph of a record that has no header or line end, or with `simplify` its underlying one."""
    graph = _decode(record)
    return graph.underlying() if simplify else graph


def check(record: bytes, max_vertices: int, max_edges: int, simple_only: bool = False) -> None:
    """Raise what `decode` would, or that a limit is passed, without building the graph.

    With `simple_only`, also raise for digraph6, for an arc record, and for sparse6 with parallel edges.
    """
    max_vertices = min(max_vertices, MOST_VERTICES)
    if record.startswith(arc_records.PREFIX):
        _check_order(arc_records.order_of(record), max_vertices)
        m = sum(1 for _ in arc_records.items_of(record))
    elif record.startswith(SPARSE6):
        n, body = _split(record, max_vertices)
        edges = sparse6_edges(n, body)
        m = sum(1 for _ in (_without_repeats(edges) if simple_only or record == AMBIGUOUS_LOOP else edges))
    else:
        n, body = _split(record, max_vertices)
        bit_count = _check_matrix(record, n, body)
        m = sixbit.unpack(body).count("1") if bit_count > max_edges else 0
    if m > max_edges:
        raise InputError(f"the graph has {m} edges, over the limit of {max_edges}", code=Code.TOO_MANY_EDGES)
    if simple_only and record.startswith((DIGRAPH6, TRANSPOSED_DIGRAPH6, arc_records.PREFIX)):
        raise InputError("directed graph: this record can hold arcs", code=Code.DIRECTED)


def encode(graph: Graph) -> bytes:
    """Return a short record for any graph, in one of nauty's formats if one suits it."""
    n = graph.n
    if not graph.rich:
        sparse = n > 64 and (graph.m + n) * (n.bit_length() + 1) < n * (n - 1) // 2
        return encode_sparse6(graph) if graph.loops or sparse else encode_graph6(graph)
    if fits_sparse6(graph):
        return encode_sparse6(graph)
    if fits_digraph6(graph) and (n <= 64 or n * n // 6 <= graph.m * (2 * len(str(n)) + 2)):
        return encode_digraph6(graph)
    return arc_records.encode(graph)


def encode_like(record: bytes, graph: Graph) -> bytes:
    """Return a record for a renumbering of a record's graph, in the same format."""
    if record.startswith(arc_records.PREFIX):
        return arc_records.encode(graph)
    if record.startswith((DIGRAPH6, TRANSPOSED_DIGRAPH6)):
        return encode_digraph6(graph)
    return encode_sparse6(graph) if record.startswith(SPARSE6) else encode_graph6(graph)


def fits_sparse6(graph: Graph) -> bool:
    """Say whether sparse6 holds all of the graph but its vertex labels."""
    is_ambiguous = graph.n == 1 and graph.loop_count == 2
    return not (graph.directed or graph.has_edge_labels or is_ambiguous)


def fits_digraph6(graph: Graph) -> bool:
    """Say whether digraph6 holds all of the graph but its vertex labels."""
    return not (graph.has_parallel_edges or graph.has_edge_labels)


def encode_graph6(graph: Graph) -> bytes:
    """Return the graph6 record of the underlying simple graph, without its loops."""
    blocks = (
        triangle_bits(graph, first, first + _ROWS_AT_ONCE) for first in range(0, graph.n, _ROWS_AT_ONCE)
    )
    return sixbit.pack_order(graph.n) + b"".join(map(sixbit.pack, blocks))


def triangle_bits(graph: Graph, first: int = 0, end: int = MOST_VERTICES) -> str:
    """Return a bit for each pair u < v with first ≤ v < end, in the order (0,1), (0,2), (1,2), (0,3)."""
    rows, greater_ends = graph.rows, range(max(first, 1), min(end, graph.n))
    return "".join(format(rows[v] & ((1 << v) - 1), f"0{v}b")[::-1] for v in greater_ends)


def encode_digraph6(graph: Graph) -> bytes:
    """Return the digraph6 record, which holds directions and loops, but no labels and no parallel arcs."""
    n = graph.n

    def row_bits(u: int) -> str:
        heads = mask_of(v for v in (*graph.neighbours[u], u) if graph.bundle(u, v))
        return format(heads, f"0{n}b")[::-1]

    blocks = (range(first, min(first + _ROWS_AT_ONCE, n)) for first in range(0, n, _ROWS_AT_ONCE))
    return (
        DIGRAPH6
        + sixbit.pack_order(n)
        + b"".join(sixbit.pack("".join(map(row_bits, each))) for each in blocks)
    )


def encode_sparse6(graph: Graph) -> bytes:
    """Return the sparse6 record of an undirected graph as nauty writes it, with loops and parallel edges."""
    n, width = graph.n, _vertex_width(graph.n)

    def unit(step: bool, vertex: int) -> str:
        return format(step << width | vertex, f"0{width + 1}b")

    units, current = [], 0
    for v, u in sorted((v, u) for u, v, _ in graph.connections()):
        if v > current + 1:
            units.append(unit(True, v))
        units.append(unit(v == current + 1, u))
        current = v
    bits = "".join(units)
    spare = -len(bits) % 6
    # Padding of ones alone would read as a loop on the last vertex in this one case.
    if n == 1 << width and current == n - 2 and spare > width:
        bits += "0"
    return SPARSE6 + sixbit.pack_order(n) + sixbit.pack(bits, padding="1")


def sparse6_edges(n: int, body: bytes) -> Iterator[tuple[int, int]]:
    """Yield the edges (u, v), u ≤ v, in the digits that follow a sparse6 record's size, repeats included."""
    bits, width = sixbit.unpack(body), _vertex_width(n)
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


def _decode(record: bytes) -> Graph:
    if record.startswith(arc_records.PREFIX):
        _check_order(arc_records.order_of(record), MOST_VERTICES)
        return arc_records.decode(record)
    n, body = _split(record, MOST_VERTICES)
    if record.startswith(SPARSE6):
        return _decode_sparse6(record, n, body)
    _check_matrix(record, n, body)
    bits = sixbit.unpack(body)
    if record.startswith((DIGRAPH6, TRANSPOSED_DIGRAPH6)):
        return _decode_digraph6(n, bits, transposed=record.startswith(TRANSPOSED_DIGRAPH6))
    lower = "".join(bits[v * (v - 1) // 2 : v * (v + 1) // 2].ljust(n, "0") for v in range(n))
    rows = [int(lower[v * n : (v + 1) * n][::-1], 2) | int(lower[v::n][::-1], 2) for v in range(n)]
    return Graph.from_rows(rows)


def _decode_sparse6(record: bytes, n: int, body: bytes) -> Graph:
    try:
        return Graph(n, _without_repeats(sparse6_edges(n, body)))
    except InputError as error:
        if error.code != Code.MULTIGRAPH or record == AMBIGUOUS_LOOP:
            raise
    return Graph.from_arcs(n, edges=((u, v, None) for u, v in sparse6_edges(n, body)))


def _decode_digraph6(n: int, bits: str, transposed: bool) -> Graph:
    arcs = []
    at = bits.find("1")
    while at >= 0:
        row, column = divmod(at, n)
        arcs.append((column, row, None) if transposed else (row, column, None))
        at = bits.find("1", at + 1)
    return Graph.from_arcs(n, arcs)


def _without_repeats(edges: Iterator[tuple[int, int]]) -> Iterator[tuple[int, int]]:
    """Pass on the edges of a sparse6 record, and raise at the first that comes twice."""
    current, seen = 0, set[int]()
    for u, v in edges:
        if v != current:
            current, seen = v, set()
        if u in seen:
            cause = f"multigraph: sparse6 record has parallel edges between {u} and {v}"
            raise InputError(cause, code=Code.MULTIGRAPH)
        seen.add(u)
        yield u, v


def _split(record: bytes, max_vertices: int) -> tuple[int, bytes]:
    """Return the number of vertices, and the digits that follow it."""
    digits = record[record.startswith((SPARSE6, DIGRAPH6, TRANSPOSED_DIGRAPH6)) :]
    if stray := digits.translate(None, sixbit.DIGITS):
        column = record.index(stray[0], len(record) - len(digits)) + 1
        raise InputError(
            f"byte 0x{stray[0]:02x} in column {column} is outside the range of graph6 and sparse6"
        )
    first, end = (2, 8) if digits.startswith(b"~~") else (1, 4) if digits.startswith(b"~") else (0, 1)
    if len(digits) < end:
        raise InputError("the record ends before its number of vertices does")
    n = int(sixbit.unpack(digits[first:end]), 2)
    _check_order(n, max_vertices)
    return n, digits[end:]


def _check_order(n: int, max_vertices: int) -> None:
    if n > max_vertices:
        cause = f"the graph has {n} vertices, over the limit of {max_vertices}"
        raise InputError(cause, code=Code.TOO_MANY_VERTICES)


def _check_matrix(record: bytes, n: int, body: bytes) -> int:
    """Check the length and the padding of graph6 or digraph6, and return the number of bits in its matrix."""
    if record.startswith((DIGRAPH6, TRANSPOSED_DIGRAPH6)):
        name, things, bit_count = "digraph6", "arcs", n * n
    else:
        name, things, bit_count = "graph6", "edges", n * (n - 1) // 2
    needed = (bit_count + 5) // 6
    if len(body) != needed:
        raise InputError(
            f"{name} record of {n} vertices needs {needed} characters of {things}, not {len(body)}"
        )
    if body and (body[-1] - sixbit.OFFSET) % (1 << -bit_count % 6):
        raise InputError(f"{name} record has padding bits that are not zero")
    return bit_count


def _vertex_width(n: int) -> int:
    """Return the number of bits that sparse6 gives to a vertex."""
    return max(n - 1, 0).bit_length()
