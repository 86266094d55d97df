"""The search tree of a graph of up to 64 vertices, refined in rounds that suit vector registers."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from operator import mul
from struct import Struct

from nlc2index.canon.labeller.tree import Labelled, Neighbours, Target, discrete_leaf, ranks, trace_entry

SMALL_LIMIT = 64
WEIGHTS = [pow(331, start, 1021) for start in range(SMALL_LIMIT)]


class SmallTree:
    """The `SearchTree` of a small graph. Each partition is a list of the start of each vertex's cell."""

    def __init__(self, neighbours: Neighbours, colours: Sequence[int]) -> None:
        self.neighbours = neighbours
        # With 16 bits for each vertex in one integer, n products give all n sums over neighbours.
        self._lanes = Struct(f"<{len(neighbours)}H")
        self._spread_rows = [sum(1 << 16 * u for u in around) for around in neighbours]
        self._discrete_total = sum(range(len(neighbours)))
        self._path = [ranks(colours)]
        for _ in self._refine():
            pass

    def visit(self) -> Target | Labelled:
        cell_of = self._path[-1]
        if sum(cell_of) == self._discrete_total:
            return discrete_leaf(cell_of)
        start = max(sorted(set(cell_of)), key=cell_of.count)
        vertices = [v for v, cell in enumerate(cell_of) if cell == start]
        return Target(start + len(vertices) - 1, vertices)

    def descend(self, vertex: int) -> Iterator[int]:
        cell_of = self._path[-1].copy()
        cell_of[vertex] += cell_of.count(cell_of[vertex]) - 1
        self._path.append(cell_of)
        return self._refine()

    def ascend(self, depth: int) -> None:
        del self._path[depth + 1 :]

    def _refine(self) -> Iterator[int]:
        """Refine the current partition until a round splits nothing, and yield a trace entry per round."""
        cell_of = self._path[-1]
        before, total = -1, sum(cell_of)  # every split raises the total
        while before < total < self._discrete_total:
            packed = sum(map(mul, map(WEIGHTS.__getitem__, cell_of), self._spread_rows))
            sums = self._lanes.unpack(packed.to_bytes(self._lanes.size, "little"))
            keys = [cell * 1024 + weight % 1024 for cell, weight in zip(cell_of, sums, strict=True)]
            cell_of[:] = ranks(keys)
            before, total = total, sum(cell_of)
            yield trace_entry(total, sum(map(mul, keys, keys)) % 65536)
