"""Lists of ordered pairs, as machine-learning sets have them. An edge is usually listed both ways."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import repeat

from nlc2index.formats.codecs.edges import EdgeSet, ignoring_directions
from nlc2index.formats.options import ReadOptions
from nlc2index.formats.report import REPEATED_EDGES, SIMPLIFIED, Report


def record_of_pairs(
    n: int,
    pairs: Iterable[tuple[int, int]],
    labels: Sequence[str | None] | None,
    options: ReadOptions,
    report: Report,
    hint: str | None = None,
) -> bytes:
    """Return the record of these pairs, which are edges unless the option `directed` is set.

    A pair and its opposite are one edge, and no repeat. If some pair has no opposite with the same label,
    `hint` opens a notice that names `--directed`.
    """
    listed = Counter(zip(pairs, labels or repeat(None), strict=False))
    both_ways = all(listed.get(((v, u), label)) == count for ((u, v), label), count in listed.items())
    has_one_way_pair = not both_ways and any(((v, u), label) not in listed for (u, v), label in listed)
    if hint and has_one_way_pair and not (options.directed or options.simplify):
        ignoring_directions(hint, report)

    edges, directed = EdgeSet(options), options.directed and not both_ways
    for ((u, v), label), count in listed.items():
        if u <= v or not both_ways:
            for _ in range(count if options.multigraph else 1):
                edges.add(u, v, label, directed=directed)
    if not options.multigraph:
        repeats = (count - 1 for ((u, v), _), count in listed.items() if u <= v or not both_ways)
        report.count(REPEATED_EDGES, sum(repeats))
    report.count(SIMPLIFIED, edges.simplified)
    return edges.record(n)
