"""A quicker `EdgeSet` for the readers of large files, which can take many pairs at once."""

from __future__ import annotations

from array import array

from nlc2index.engine import reading
from nlc2index.engine.reading.pairs import Census, SortedPairs, census_of
from nlc2index.engine.reading.rows import Pairs
from nlc2index.formats.codecs import edges
from nlc2index.formats.codecs.edges import EdgeSet
from nlc2index.formats.options import ReadOptions


class ListedEdges:
    """The edges of one graph, with the same results as `EdgeSet` gives.

    While the pairs have no labels and are all of one kind, they are only listed, and the kernel sorts them
    at the end. Anything else adds them all to an `EdgeSet`.
    """

    def __init__(self, options: ReadOptions, *, counts_repeats: bool | None = None) -> None:
        self._options = options
        self._always_counts = options.multigraph if counts_repeats is None else counts_repeats
        self._directed = self._counts = False
        self.firsts, self.seconds = array("I"), array("I")
        """The two ends of each pair as it was listed, up to twice the limit on edges."""
        self._sorted: SortedPairs | None = None
        self._set: EdgeSet | None = None
        self.kernel = reading.kernel()
        if self.kernel is None:
            self._as_set()

    def __len__(self) -> int:
        return self.listed - self.repeats

    @property
    def listed(self) -> int:
        """The edges and arcs added, repeats included."""
        return len(self.firsts) if self._set is None else self._set.listed

    @property
    def repeats(self) -> int:
        """How many of those added were taken for an earlier one."""
        if self._set is not None:
            return self._set.repeats
        if self._counts and not self._options.simplify:
            return 0
        ordered = self._directed and not self._options.simplify
        return len(self.firsts) - self._sort().census.distinct(ordered=ordered)

    @property
    def simplified(self) -> bool:
        """Whether `simplify` has dropped a direction, a label or a parallel edge."""
        if self._set is not None:
            return self._set.simplified
        return self._options.simplify and (self._directed or (self._counts and self.repeats > 0))

    def census(self) -> Census:
        """Count the pairs as they were listed, whatever the options make of them."""
        return self._sort().census if self._set is None else census_of(self.firsts, self.seconds)

    def add(
        self, u: int, v: int, label: str | None = None, *, directed: bool = False, counts: bool = False
    ) -> None:
        """Add an edge or an arc, as `EdgeSet.add` does."""
        if label is None and self.can_list(1, directed=directed, counts=counts):
            self._note_kind(directed, counts)
        else:
            self._as_set().add(u, v, label, directed=directed, counts=counts)
        if len(self.firsts) <= 2 * self._options.max_edges:  # Endless repeats must not fill the memory.
            self.firsts.append(u)
            self.seconds.append(v)

    def can_list(self, size: int, *, directed: bool, counts: bool = False) -> bool:
        """Return whether so many more pairs of this kind can be added at once."""
        if self._set is not None or len(self.firsts) + size > self._options.max_edges:
            return False
        return not self.firsts or (directed, counts or self._always_counts) == (self._directed, self._counts)

    def add_pairs(self, pairs: Pairs, *, directed: bool, counts: bool = False) -> None:
        """Add one pair or more without labels, which `can_list` has allowed."""
        self._note_kind(directed, counts)
        self.firsts.extend(pairs[0])
        self.seconds.extend(pairs[1])

    def record(self, n: int) -> bytes:
        """Return the record of these edges and arcs on n vertices."""
        record = None
        if self._set is None:
            is_exact = not self._options.simplify
            record = self._sort().record(
                n,
                directed=self._directed and is_exact,
                counts_repeats=self._counts and is_exact,
                most_built=edges.MOST_ARCS_TO_BUILD,
            )
        return record or self._as_set().record(n)

    def _note_kind(self, directed: bool, counts: bool) -> None:
        self._directed, self._counts = directed, counts or self._always_counts
        self._sorted = None

    def _sort(self) -> SortedPairs:
        if self._sorted is None:
            self._sorted = SortedPairs(self.kernel, self.firsts, self.seconds)
        return self._sorted

    def _as_set(self) -> EdgeSet:
        if self._set is None:
            self._set = EdgeSet(self._options, counts_repeats=self._always_counts)
            for u, v in zip(self.firsts, self.seconds, strict=True):
                self._set.add(u, v, directed=self._directed, counts=self._counts)
            self._sorted = None
        return self._set
