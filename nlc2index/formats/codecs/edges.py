"""Collects one graph's edges for a reader, and applies the limits and the rules on repeats and arcs."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence

from nlc2index import engine
from nlc2index.core import arc_records, graph6
from nlc2index.core.errors import Code, InputError
from nlc2index.core.graph import Arc, Graph
from nlc2index.core.wording import quoted
from nlc2index.formats.options import AUTO, ReadOptions
from nlc2index.formats.report import SIMPLIFIED, Report

_SHIFT = 32
_MOST_ARCS_TO_BUILD = 100_000  # A larger graph goes straight to an arc record, in far less time and memory.
_LONGEST_NUMBER = 20


def check_order(n: int, options: ReadOptions) -> None:
    """Raise InputError if n is over the vertex limit. Call this before making anything of that size."""
    if n > (limit := min(options.max_vertices, graph6.MOST_VERTICES)):
        raise InputError(
            f"the graph has {n} vertices, over the limit of {limit}", code=Code.TOO_MANY_VERTICES
        )


def natural(word: str, what: str) -> int:
    """Parse a number in plain decimal digits. `what` describes it in the error."""
    if not (word.isascii() and word.isdigit() and len(word) <= _LONGEST_NUMBER):
        raise InputError(f"{quoted(word)} is not {what}")
    return int(word)


def refuse_or_simplify(fault: InputError | None, options: ReadOptions, report: Report) -> None:
    """Raise `fault`, the error of a directed graph or a multigraph, or only count it under `simplify`."""
    if fault is not None:
        if not options.simplify:
            raise fault
        report.count(SIMPLIFIED)


def parallel_edges(u: Hashable, v: Hashable, line: int | None = None) -> InputError:
    """Return the error for a true multigraph."""
    return InputError(
        f"multigraph: there are parallel edges between {quoted(u)} and {quoted(v)}",
        line=line,
        code=Code.MULTIGRAPH,
    )


class EdgeSet:
    """The edges, arcs and loops of one graph, on vertices numbered from 0.

    An edge that is added again with the same label is the same edge, unless `counts_repeats` is set. Its
    default is the option `multigraph`. Under the option `simplify` only the underlying simple graph is kept.
    """

    def __init__(self, options: ReadOptions, *, counts_repeats: bool | None = None) -> None:
        self._limit = options.max_edges
        self._simplify = options.simplify
        self._counts_repeats = options.multigraph if counts_repeats is None else counts_repeats
        self._pairs: set[int] = set()  # The first copy of each plain edge. Most graphs have no more.
        self._edges: list[Arc] = []
        self._arcs: list[Arc] = []
        self._seen: set[tuple[int, int, str | None, bool]] = set()
        self.listed = 0
        """The edges and arcs added, repeats included."""
        self.simplified = False
        """Whether `simplify` has dropped a direction, a label or a parallel edge."""

    def __len__(self) -> int:
        return len(self._pairs) + len(self._edges) + len(self._arcs)

    @property
    def repeats(self) -> int:
        """How many of those added were taken for an earlier one."""
        return self.listed - len(self)

    def add(self, u: int, v: int, label: str | None = None, *, directed: bool = False) -> bool:
        """Add an edge, or an arc from u to v, and return whether it is the first of its kind."""
        self.listed += 1
        is_plain = label is None and not directed
        if is_plain or self._simplify:
            known = len(self._pairs)
            self._pairs.add(u << _SHIFT | v if u > v else v << _SHIFT | u)
            is_new = len(self._pairs) > known
            is_parallel = self._counts_repeats and not is_new
            if self._simplify:
                self.simplified |= is_parallel or not is_plain
            elif is_parallel:
                self._edges.append((u, v, None))
        else:
            # A loop is the same whether it is called an edge or an arc.
            key = (u, v, label, u != v) if directed else (min(u, v), max(u, v), label, False)
            is_new = key not in self._seen
            self._seen.add(key)
            if is_new or self._counts_repeats:
                (self._arcs if directed else self._edges).append((u, v, label))
        if self.listed > self._limit:
            self.check_size(len(self))
        return is_new

    def check_size(self, m: int) -> None:
        """Refuse a number of edges beyond the limit."""
        if m > self._limit:
            raise InputError(
                f"the graph has too many edges, over the limit of {self._limit}", code=Code.TOO_MANY_EDGES
            )

    def record(self, n: int) -> bytes:
        """Return the record of these edges and arcs on n vertices."""
        if self._edges or self._arcs:
            plain = [(*divmod(pair, 1 << _SHIFT), None) for pair in sorted(self._pairs)]
            return rich_record(n, self._arcs, plain + self._edges)
        around: dict[int, list[int]] = {}
        for pair in self._pairs:
            u, v = divmod(pair, 1 << _SHIFT)
            around.setdefault(u, []).append(v)
            if u != v:
                around.setdefault(v, []).append(u)
        return packed(n, around)


def rich_record(n: int, arcs: Sequence[Arc] = (), edges: Sequence[Arc] = ()) -> bytes:
    """Return the record of any arcs and edges. A small graph gets one of nauty's formats if one holds it."""
    has_labels = any(label is not None for items in (arcs, edges) for _, _, label in items)
    if has_labels or len(arcs) + len(edges) > _MOST_ARCS_TO_BUILD:
        return arc_records.write(n, arcs, edges)
    return graph6.encode(Graph.from_arcs(n, arcs, edges))


def packed(n: int, around: Mapping[int, Iterable[int]]) -> bytes:
    """Return the graph6 or sparse6 record of n vertices, given the neighbours of those that have any."""
    adjacency: dict[Hashable, Iterable[Hashable]] = {v: around.get(v, ()) for v in range(n)}
    return engine.current().pack([adjacency])[:-1]


def record_of_lists(
    lists: Sequence[Sequence[int]],
    names: Sequence[Hashable],
    lines: Sequence[int] | None,
    options: ReadOptions,
    report: Report,
) -> bytes:
    """Return the record of a graph that lists each edge at both its ends, and each loop once or twice."""
    edges, fault = EdgeSet(options), None
    sets = [frozenset(around) for around in lists]
    for v, around in enumerate(lists):
        line = lines[v] if lines else None
        seen = set()
        for u in around:
            if u <= v or v not in sets[u]:
                edges.add(u, v)
            if fault is None and v not in sets[u]:
                ends = f"{quoted(names[v])} has the neighbour {quoted(names[u])}"
                fault = InputError(
                    f"directed graph: vertex {ends}, but not the other way round",
                    line=line,
                    code=Code.DIRECTED,
                )
            elif fault is None and u in seen and (u != v or around.count(v) > 2):
                fault = parallel_edges(names[v], names[u], line)
            seen.add(u)
    refuse_or_simplify(fault, options, report)
    return edges.record(len(lists))


def ignoring_weights(report: Report, flag: str = "--edge-label NAME") -> None:
    """Give notice, once, that edges have values that `flag` would turn into labels."""
    message = f"edge weights, edge labels and further columns are ignored; {flag} makes them count"
    report.notice(message, topic="ignored edge labels")


def ignoring_directions(evidence: str, report: Report) -> None:
    """Give notice, once, that pairs are read as edges although they may be meant as arcs."""
    message = f"{evidence}; the pairs are read as edges, and --directed reads them as arcs"
    report.notice(message, topic="ignored directions")


def ignoring_labels(what: str, flag: str, report: Report) -> None:
    """Give notice, once, that vertices have values that `flag` would turn into labels."""
    report.notice(f"{what} are ignored; {flag} makes them count as vertex labels", topic="ignored labels")


def wants_own_labels(options: ReadOptions, format_name: str) -> bool:
    """Return whether the user asked for labels, in a format whose only labels have no attribute name."""
    if options.label not in (None, AUTO, "label"):
        raise InputError(
            f"{format_name} has no attribute {quoted(options.label)}; --label auto takes its labels"
        )
    return options.label is not None


def edges_and_loops(graph: Graph) -> Iterator[tuple[int, int]]:
    """Yield each edge once, and then each loop as (v, v)."""
    yield from graph.edges()
    yield from ((v, v) for v in sorted(graph.loops))
