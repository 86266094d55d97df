"""Reads every member back, as `merge`, `reindex` and `check` must, and certifies it again."""

from __future__ import annotations

import json
from collections.abc import Iterator, Sequence
from typing import Any

from sqlalchemy import ColumnElement, and_, func, select

from nlc2index import engine
from nlc2index.core.batch import Batch
from nlc2index.engine.results import Certified
from nlc2index.formats.options import ReadOptions
from nlc2index.index.backend import Transaction, slabs
from nlc2index.index.columns import WANT, Detail
from nlc2index.index.schema import classes, details, members, totals
from nlc2index.invariants.table import FACTS

_LARGE_GRAPH = 300  # vertices; a page of thousands of these might not fit in memory
_SHARES = 8  # of a page, for the threads

CLASS_COLUMNS = ("certificate", "digest", "kind", *FACTS)


class Page:
    """Some members, as columns. The fields of `CLASS_COLUMNS`, if read, are in `of_class`."""

    def __init__(self, rows: Sequence[Any]) -> None:
        self.rows = rows
        columns = list(zip(*rows, strict=True))
        self.class_ids, self.source_ids, self.positions, self.graphs = columns[:4]
        self.metadata, self.labels, self.names = columns[4:7]
        self.of_class = dict(zip(CLASS_COLUMNS, columns[7:], strict=False))

    @property
    def details(self) -> list[Detail | None] | None:
        """As `Rows.details`."""
        if not any(map(any, (self.metadata, self.labels, self.names))):
            return None
        return [
            texts if any(texts) else None
            for texts in zip(self.metadata, self.labels, self.names, strict=True)
        ]


def page_size(transaction: Transaction) -> int:
    """How many rows to hold at once."""
    large = transaction.scalar(select(func.sum(totals.c.graph_count)).where(totals.c.vertices > _LARGE_GRAPH))
    return 4000 if (large or 0) < 32 else 32


def pages(transaction: Transaction, *chosen: ColumnElement[bool], with_classes: bool) -> Iterator[Page]:
    """The chosen members, in no order. `with_classes` leaves out any whose class is missing."""
    tables = members.outerjoin(details, and_(*(details.c[key.name] == key for key in members.primary_key)))
    columns: list[Any] = [*members.primary_key, func.coalesce(members.c.graph, details.c.graph)]
    columns += [details.c.metadata, details.c.labels, details.c.names]
    if with_classes:
        tables = tables.join(classes, classes.c.id == members.c.class_id)
        columns += [classes.c[name] for name in CLASS_COLUMNS]
    return map(
        Page, transaction.stream(select(*columns).select_from(tables).where(*chosen), page_size(transaction))
    )


def lines_of(texts: Sequence[str]) -> bytes:
    """A column of lines. Raises TypeError or ValueError on what only a damaged row holds."""
    column = "\n".join([*texts, ""]).encode("ascii")
    if column.count(b"\n") != len(texts):
        raise ValueError("a line feed in a record")
    return column


class Recertifier:
    """Certifies stored members. One that cannot be read is a failure, like a bad record in a file."""

    def __init__(self, transaction: Transaction, jobs: int | None) -> None:
        # A few damaged bytes can declare more vertices than memory holds.
        most = transaction.scalar(select(func.max(totals.c.vertices)))
        self._most = max(most if isinstance(most, int) else 0, ReadOptions().max_vertices)
        self._jobs = jobs

    def certify(self, page: Page) -> Iterator[tuple[slice, Batch, Certified]]:
        """Parts of the page, each with its batch and results."""
        parts = list(slabs(len(page.rows), len(page.rows) // _SHARES + 1))
        batches = [self._batch(page, part) for part in parts]
        for part, (batch, certified) in zip(
            parts, list(engine.certify_all(batches, WANT, jobs=self._jobs)), strict=True
        ):
            yield part, batch, certified

    def _batch(self, page: Page, part: slice) -> Batch:
        graphs = list(page.graphs[part])
        labels: list[Any] | None = None
        if any(text is not None for text in page.labels[part]):
            labels = [_labels(text) for text in page.labels[part]]
            graphs = [
                graph if found is not False else None for graph, found in zip(graphs, labels, strict=True)
            ]
            labels = [found or None for found in labels]
        text = self._valid(graphs) or b"".join(self._valid([graph]) or b"!\n" for graph in graphs)
        return Batch(text, "", page.positions[part], labels=labels)

    def _valid(self, graphs: Sequence[str]) -> bytes | None:
        try:
            text = lines_of(graphs)
        except (TypeError, ValueError):
            return None
        return text if engine.current().scan(text, 0, self._most, 2**62)[1] == len(graphs) else None


def _labels(text: str | None) -> Any:
    """The list in this JSON, None for no text, or False if it is no list of labels."""
    try:
        labels = None if text is None else json.loads(text)
    except (TypeError, ValueError):
        return False
    sound = text is None or (
        isinstance(labels, list) and all(isinstance(label, str | None) for label in labels)
    )
    return labels if sound else False
