"""The transactions of an ingest: each files some rows, and moves their sources' ledger rows to match."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import groupby
from operator import attrgetter
from typing import Any, NamedTuple
from uuid import uuid4

from sqlalchemy import Row

from nlc2index.core.polling import Poll
from nlc2index.formats.report import Report
from nlc2index.index import counts, ledger
from nlc2index.index.backend import Transaction
from nlc2index.index.columns import Rows, joined, numbers, packed
from nlc2index.index.database import Database
from nlc2index.index.filing import file_rows
from nlc2index.index.results import Ingested


def stream_origin() -> str:
    """An origin that no other source has."""
    return f"stream:{uuid4().hex}"


@dataclass(eq=False)
class Bookmark:
    """A source, and how far this ingest knows it to be filed. Once it is in a piece it is the writer's."""

    entry: ledger.Entry
    position: int = 0
    checksum: str | None = None
    """That of the records up to `position`, for a stream. A file has none."""
    claimed: bool = False
    """Whether the source has its row."""


class Piece(NamedTuple):
    """The rows of a source from where the piece before left off, up to a position."""

    bookmark: Bookmark
    rows: Rows
    position: int
    checksum: str | None
    skipped: int | None = None
    """In a source's last piece, the number of its bad records."""


@dataclass
class Committer:
    """Commits pieces to one collection, and keeps the sums of what it has committed."""

    database: Database
    collection: str
    if_changed: str
    report: Report
    progress: Callable[[int], None] | None
    done: Ingested
    _notices: list[str] = field(default_factory=list)
    """What to tell if the transaction under way commits."""

    def commit(self, pieces: list[Piece], poll: Poll) -> None:
        """Commits pieces, in their order, and empties the list to free their memory."""
        offered = sum(piece.rows.size for piece in pieces)
        runs = [[*run] for _, run in groupby(pieces, attrgetter("bookmark"))]
        ends = [run[-1]._replace(rows=Rows()) for run in runs]
        pieces.clear()
        self._notices.clear()
        with self.database.writing(poll) as transaction:
            collection_id = ledger.ensure_collection(transaction, self.collection)
            source_ids, rows = self._enter_all(transaction, collection_id, runs)
            new_classes = file_rows(transaction, collection_id, source_ids, rows)
            for end in ends:
                if end.skipped is not None and end.checksum:
                    self._yield_to_twin(transaction, collection_id, end)
        for bookmark, _, position, checksum, _ in ends:
            bookmark.position, bookmark.checksum, bookmark.claimed = position, checksum, True
        self.done.already_filed += offered - rows.size
        self.done.add(rows.size, new_classes)
        for notice in self._notices:
            self.report.notice(notice)
        if self.progress:
            self.progress(rows.size)

    def _enter_all(
        self, transaction: Transaction, collection_id: int, runs: list[list[Piece]]
    ) -> tuple[int | bytes, Rows]:
        """The rows to file, and their source or a column of sources. Empties the list."""
        ids: list[bytes] = []
        parts: list[Rows] = []
        for run in runs:
            source_id, fresh = self._enter(transaction, collection_id, run)
            ids += [packed([source_id]) * part.size for part in fresh] if len(runs) > 1 else []
            parts += fresh
        source_ids = b"".join(ids) if len(runs) > 1 else source_id
        runs.clear()
        return source_ids, joined(parts)

    def _enter(
        self, transaction: Transaction, collection_id: int, run: list[Piece]
    ) -> tuple[int, list[Rows]]:
        """Moves a source's ledger row on. Returns its id, and those of its rows that nobody has filed."""
        transaction.poll()
        end, bookmark = run[-1], run[-1].bookmark
        claim = self._claim_file if bookmark.checksum is None else self._claim_stream
        row = claim(transaction, collection_id, bookmark)
        if row is None or row.last_position < bookmark.position:
            cause = f"{bookmark.entry.name} was removed or replaced by another writer during this ingest"
            raise self.database.error(cause)
        fresh = [_after(piece.rows, row.last_position) for piece in run]
        ledger.set_source(
            transaction,
            row.id,
            last_position=max(row.last_position, end.position),
            checksum=end.checksum,
            finished=end.skipped is not None or (row.finished and end.position <= row.last_position),
            graph_count=row.graph_count + sum(part.size for part in fresh),
            skipped=max(row.skipped, end.skipped or 0),
        )
        return row.id, fresh

    def _claim_file(
        self, transaction: Transaction, collection_id: int, bookmark: Bookmark
    ) -> Row[Any] | None:
        entry = bookmark.entry
        if bookmark.claimed:
            rows = ledger.namesakes(transaction, collection_id, entry)
            return next((row for row in rows if ledger.same_content(row, entry)), None)
        row, superseded = ledger.standing(transaction, collection_id, entry, self.if_changed)
        if superseded:
            gone = counts.drop_sources(transaction, collection_id, [old.id for old in superseded])
            why = "an earlier ingest" if superseded[0].finished else "an unfinished ingest of a changed file"
            self._notices.append(f"{entry.name}: replaced the graphs of {why} ({gone.graphs:,})")
        if row:
            return row
        if (twin := ledger.first_copy(transaction, collection_id, entry)) and twin.graph_count > 1:
            self._notices.append(
                f"{entry.name}: has the same content as {twin.name}, so its graphs count twice"
            )
        return ledger.add_source(transaction, collection_id, entry)

    def _claim_stream(
        self, transaction: Transaction, collection_id: int, bookmark: Bookmark
    ) -> Row[Any] | None:
        if not bookmark.claimed:
            return ledger.add_source(transaction, collection_id, bookmark.entry)
        rows = ledger.sources_with(transaction, collection_id, origin=bookmark.entry.origin)
        if not rows or rows[0].checksum == bookmark.checksum:
            return rows[0] if rows else None
        # Another writer has gone on with this stream, and nothing says that its records are ours.
        bookmark.entry = bookmark.entry._replace(origin=stream_origin())
        return ledger.fork(transaction, rows[0], bookmark.entry, bookmark.position)

    def _yield_to_twin(self, transaction: Transaction, collection_id: int, last: Piece) -> None:
        """Of two equal streams that were ingested at the same time, the first to end stays."""
        name, origin, fingerprint, options = last.bookmark.entry
        alike = ledger.sources_with(
            transaction,
            collection_id,
            name=name,
            fingerprint=fingerprint,
            options=options,
            checksum=last.checksum,
        )
        if twins := [row for row in alike if row.origin != origin]:
            counts.drop_sources(transaction, collection_id, [row.id for row in alike if row.origin == origin])
            ledger.set_source(transaction, twins[0].id, finished=True)
            self._notices.append(f"{name}: the same records were ingested meanwhile, and they count once")


def _after(rows: Rows, position: int) -> Rows:
    filed = bisect_right(numbers(rows.positions), position)
    return rows.take(range(filed, rows.size)) if filed else rows
