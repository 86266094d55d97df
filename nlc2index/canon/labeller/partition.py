"""An ordered partition that is refined until equitable, one splitter at a time, and can be undone."""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, pairwise

from nlc2index.canon.labeller.tree import Neighbours, ranks, trace_entry
from nlc2index.core.polling import Poll


class Partition:
    """An ordered partition of the vertices. A cell is a slice of `vertex_at`, named by where it starts."""

    def __init__(self, neighbours: Neighbours, colours: Sequence[int], poll: Poll) -> None:
        self._neighbours = neighbours
        self._poll = poll
        self.cell_of = ranks([colour * len(colours) + len(neighbours[v]) for v, colour in enumerate(colours)])
        self.vertex_at = sorted(range(len(colours)), key=self.cell_of.__getitem__)
        self._position_of = {v: position for position, v in enumerate(self.vertex_at)}
        self.size_of = dict(Counter(self.cell_of))
        self.splits: list[int] = []  # the start of each cell that was split off, oldest first

    def members(self, cell: int) -> list[int]:
        return self.vertex_at[cell : cell + self.size_of[cell]]

    def is_discrete(self) -> bool:
        return len(self.size_of) == len(self.vertex_at)

    def individualise(self, vertex: int) -> int:
        """Give the vertex a cell of its own, after the rest of its old one, and return that cell."""
        return self._split(self.cell_of[vertex], [vertex], {vertex: 1})[-1]

    def refine(self, splitters: Iterable[int]) -> Iterator[int]:
        """Split cells by their vertices' numbers of neighbours in each splitter, and yield the trace."""
        singles: deque[int] = deque()
        others: deque[int] = deque()
        waiting: set[int] = set()

        def enqueue(cells: Iterable[int]) -> None:
            for cell in cells:
                waiting.add(cell)
                (singles if self.size_of[cell] == 1 else others).append(cell)

        enqueue(splitters)
        while waiting and not self.is_discrete():
            self._poll()
            splitter = (singles or others).popleft()
            waiting.remove(splitter)
            counts = Counter(chain.from_iterable(self._neighbours[v] for v in self.members(splitter)))
            touched: dict[int, list[int]] = {}
            for v in counts:
                if self.size_of[self.cell_of[v]] > 1:
                    touched.setdefault(self.cell_of[v], []).append(v)
            for cell in sorted(touched):
                subcells = self._split(cell, touched[cell], counts)
                for subcell in subcells[1:]:
                    yield trace_entry(subcell, counts[self.vertex_at[subcell]])
                # Counts in one subcell follow from those in the others and in the whole (Hopcroft).
                left_out = cell if cell in waiting else max(subcells, key=self.size_of.__getitem__)
                subcells.remove(left_out)
                enqueue(subcells)

    def undo(self, split_count: int) -> None:
        """Merge cells again until only the oldest `split_count` splits are left."""
        while len(self.splits) > split_count:
            subcell = self.splits.pop()
            cell = self.cell_of[self.vertex_at[subcell - 1]]
            for v in self.members(subcell):
                self.cell_of[v] = cell
            self.size_of[cell] += self.size_of.pop(subcell)

    def _split(self, cell: int, touched: list[int], counts: dict[int, int]) -> list[int]:
        """Split a cell by count, and return its subcells in order.

        Only the `touched` vertices have a count above 0, and the time depends on them alone.
        """
        end = cell + self.size_of[cell]
        touched.sort(key=counts.__getitem__)
        subcells, previous = [cell], 0
        for position, v in enumerate(touched, end - len(touched)):
            self._move(v, position)
            if counts[v] != previous and position > cell:
                subcells.append(position)
            previous = counts[v]
            self.cell_of[v] = subcells[-1]
        for subcell, following in pairwise([*subcells, end]):
            self.size_of[subcell] = following - subcell
        self.splits += subcells[1:]
        return subcells

    def _move(self, vertex: int, position: int) -> None:
        displaced, vacated = self.vertex_at[position], self._position_of[vertex]
        self.vertex_at[vacated], self._position_of[displaced] = displaced, vacated
        self.vertex_at[position], self._position_of[vertex] = vertex, position
