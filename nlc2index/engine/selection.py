"""Parts of a batch and of its results, chosen by a flag a graph, and batches in canonical order."""

from __future__ import annotations

from collections.abc import Container
from itertools import compress

from nlc2index import engine
from nlc2index.core.batch import Batch
from nlc2index.engine.results import Certified


def flags_of(kinds: bytes, *, but: Container[int]) -> bytes:
    """A flag a graph, set unless its kind is one of those given."""
    return kinds.translate(bytes(code not in but for code in range(256)))


def select_results(batch: Batch, certified: Certified, flags: bytes) -> tuple[Batch, Certified]:
    """The flagged graphs, none of which has failed, with their results."""

    def lines(column: bytes) -> bytes:
        return column and engine.current().select_lines(column, flags)

    def fixed(column: bytes) -> bytes:
        width = len(column) // len(flags)
        starts = compress(range(0, len(column), width or 1), flags)
        return b"".join(column[start : start + width] for start in starts)

    return batch.select(flags), Certified(
        kinds=bytes(compress(certified.kinds, flags)),
        certificates=lines(certified.certificates),
        keys=lines(certified.keys),
        digests=fixed(certified.digests),
        facts=fixed(certified.facts),
        forms=lines(certified.forms),
        failures={},
    )


def in_canonical_order(batch: Batch, forms: bytes) -> Batch:
    """The batch with its graphs replaced by their `Certified.forms`, and their labels moved to match."""
    labels = batch.labels
    if labels:
        canonical = engine.current().canonical
        labels = [
            given and [given[v] for v in canonical(record, given, False, None).vertex_at]
            for record, given in zip(batch.text.splitlines(), labels, strict=True)
        ]
    return batch._replace(text=forms, labels=labels, names=None, given=None, header=None)
