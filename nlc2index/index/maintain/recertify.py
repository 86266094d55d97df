"""Certifies stored members again, as `check` and `reindex` must."""

from __future__ import annotations

import json
from collections.abc import Iterator, Sequence

from nlc2index import engine
from nlc2index.core.batch import Batch
from nlc2index.engine.results import Certified
from nlc2index.formats.options import ReadOptions
from nlc2index.index.columns import chunks
from nlc2index.index.new_members import WANT
from nlc2index.index.store.interface import Store
from nlc2index.index.store.member_lists import MemberRows

_PARTS = 8  # into which some rows are cut, so that threads can share them
_BAD_RECORD = b"!\n"  # stands for a damaged member, and makes the engine report a failure


def lines_of(texts: Sequence[str]) -> bytes:
    """Return texts as a column of lines. Raise TypeError or ValueError on what only a damaged row holds."""
    column = "\n".join([*texts, ""]).encode("ascii")
    if column.count(b"\n") != len(texts):
        raise ValueError("a line feed in a record")
    return column


class Recertifier:
    """Certifies stored members. One that cannot be read is a failure, like a bad record in a file."""

    def __init__(self, store: Store, jobs: int | None) -> None:
        # A few damaged bytes can declare more vertices than memory holds.
        self._max_vertices = max(store.totals.most_vertices(), ReadOptions().max_vertices)
        self._jobs = jobs

    def certify(self, members: MemberRows) -> Iterator[tuple[slice, Batch, Certified]]:
        """Yield consecutive parts of the members, each with its batch and its results."""
        parts = list(chunks(len(members.rows), len(members.rows) // _PARTS + 1))
        batches = [self._batch(members, part) for part in parts]
        results = list(engine.certify_all(batches, WANT, jobs=self._jobs))
        for part, (batch, certified) in zip(parts, results, strict=True):
            yield part, batch, certified

    def _batch(self, members: MemberRows, part: slice) -> Batch:
        graphs = list(members.graphs[part])
        labels: list[list[str | None] | None] | None = None
        if any(text is not None for text in members.labels[part]):
            labels = [None] * len(graphs)
            for index, text in enumerate(members.labels[part]):
                try:
                    labels[index] = _parse_labels(text)
                except (TypeError, ValueError):
                    graphs[index] = None
        text = self._valid_lines(graphs)
        if text is None:
            text = b"".join(self._valid_lines([graph]) or _BAD_RECORD for graph in graphs)
        return Batch(text, "", members.positions[part], labels=labels)

    def _valid_lines(self, graphs: Sequence[str]) -> bytes | None:
        """Return the graphs as a column of lines, or None unless all of them are valid records."""
        try:
            text = lines_of(graphs)
        except (TypeError, ValueError):
            return None
        valid_count = engine.current().scan(text, 0, self._max_vertices, 2**62)[1]
        return text if valid_count == len(graphs) else None


def _parse_labels(text: str | None) -> list[str | None] | None:
    """Return the labels in this JSON, if there are any. Raise TypeError or ValueError if it is damaged."""
    if text is None:
        return None
    labels = json.loads(text)
    if not (isinstance(labels, list) and all(isinstance(label, str | None) for label in labels)):
        raise ValueError("not a list of labels")
    return labels or None
