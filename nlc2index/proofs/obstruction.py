"""Minimal non-NLC-2 induced subgraphs: the proof that a graph is not NLC-2.

Every induced subgraph of an NLC-2 graph is NLC-2. So vertices can be dropped as long as the rest stays
outside the class, and a vertex that could not be dropped once never can. Dropping them in blocks of halving
size finds k vertices among n in O(k log n) recognitions, nearly all of them of small graphs.
"""

from __future__ import annotations

import time
from collections.abc import Sequence

from nlc2index import engine
from nlc2index.core import graph6
from nlc2index.core.errors import Code, InputError, TimeLimitError
from nlc2index.core.graph import Graph, induced_rows
from nlc2index.decomposition.public.rich import require_simple
from nlc2index.engine.results import OTHER, Want

_SMALLEST = 7
"""Every graph of fewer vertices is NLC-2."""

_FIRST_SAMPLE = 12
_GROWTH = 4
"""Samples grow by this factor, so that those which fail cost a fraction of the next."""

_SMALL = 64
"""Up to this many vertices the bit matrix is the cheaper view, however sparse the graph."""


def obstruction_of(graph: Graph, *, timeout: float | None = None) -> list[int] | None:
    """Return the sorted vertices of a minimal non-NLC-2 induced subgraph, or None for an NLC-2 graph.

    Raises InputError if the graph is not simple.
    """
    require_simple(graph, "an obstruction to NLC-2")
    recogniser = Recogniser(graph, timeout)
    order = _depth_first(graph) if recogniser.sparse else list(range(graph.n))
    sample = _first_sample(recogniser, order)
    return None if sample is None else sorted(_shrunk(recogniser, sample))


class Recogniser:
    """Recognises induced subgraphs of one graph within one timeout, without the general labeller."""

    def __init__(self, graph: Graph, timeout: float | None) -> None:
        self.graph = graph
        self.sparse = graph.n > _SMALL and 64 * graph.m < graph.n**2
        self._engine = engine.current()
        self._timeout = timeout
        self._started = time.monotonic()

    def refuses(self, vertices: Sequence[int]) -> bool:
        """Return whether the subgraph on these vertices is not NLC-2."""
        return len(vertices) >= _SMALLEST and self.refuses_record(self._record(vertices))

    def refuses_record(self, record: bytes) -> bool:
        """Return whether the graph of this line of graph6 or sparse6 is not NLC-2."""
        left = self._timeout - (time.monotonic() - self._started) if self._timeout else None
        if left is None or left > 0:
            result = self._engine.certify(record, None, Want.KIND, left)
            if not result.failures:
                return result.kinds[0] == OTHER
            if result.failures[0].code != Code.TIMEOUT:
                raise InputError(result.failures[0])
        raise TimeLimitError(f"no result within the timeout of {self._timeout:g} s")

    def _record(self, vertices: Sequence[int]) -> bytes:
        if self.sparse:
            kept, neighbours = set(vertices), self.graph.neighbours
            return self._engine.pack([{v: [u for u in neighbours[v] if u in kept] for v in vertices}])
        return graph6.encode_graph6(Graph.from_rows(induced_rows(self.graph.rows, vertices))) + b"\n"


def _depth_first(graph: Graph) -> list[int]:
    """Return the vertices in depth-first order, so that a block holds long paths and few stray vertices."""
    order, seen = [], bytearray(graph.n)
    neighbours = graph.neighbours
    pending = list(reversed(range(graph.n)))
    while pending:
        if not seen[v := pending.pop()]:
            seen[v] = True
            order.append(v)
            pending += neighbours[v]
    return order


def _first_sample(recogniser: Recogniser, order: list[int]) -> list[int] | None:
    """Return a short prefix of the order that is not NLC-2, or None. A dozen vertices usually suffice."""
    sizes = [len(order)]
    while sizes[-1] >= _GROWTH * _FIRST_SAMPLE:
        sizes.append(sizes[-1] // _GROWTH)
    return next((order[:size] for size in reversed(sizes) if recogniser.refuses(order[:size])), None)


def _shrunk(recogniser: Recogniser, kept: list[int]) -> list[int]:
    """Drop blocks of vertices while the rest is not NLC-2, and return that rest.

    The last pass tries each vertex alone, which makes the result minimal.
    """
    block = len(kept)
    while block > 1:
        block = 1 if len(kept) <= _FIRST_SAMPLE else (min(block, len(kept)) + 1) // 2
        for end in range(len(kept), 0, -block):
            rest = kept[: max(end - block, 0)] + kept[end:]
            if recogniser.refuses(rest):
                kept = rest
    return kept
