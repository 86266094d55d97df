"""The transactions of an ingest. Each adds some members, and moves the ledger on to match."""

from __future__ import annotations

from bisect import bisect_right
from contextlib import suppress
from itertools import groupby
from operator import attrgetter

from nlc2index.core.polling import Poll
from nlc2index.index.columns import numbers, packed
from nlc2index.index.ingest.insert import insert_members
from nlc2index.index.ingest.ledger import Ledger
from nlc2index.index.ingest.progress import paced_by_rows, share_for_writing
from nlc2index.index.ingest.request import Request
from nlc2index.index.ingest.segments import Segment
from nlc2index.index.new_members import NewMembers
from nlc2index.index.older_readers import may_differ
from nlc2index.index.results import Ingested
from nlc2index.index.settings import Settings
from nlc2index.index.store.database import Database, DraftLostError
from nlc2index.index.store.interface import Store
from nlc2index.index.store.sources import READER, SourceRow


class Committer:
    """Commits segments to one collection."""

    def __init__(self, database: Database, request: Request) -> None:
        self.done = Ingested()
        """The sums of what has been committed."""
        self._database = database
        self._request = request

    def commit(self, segments: list[Segment], poll: Poll) -> None:
        """Commit segments in one transaction, in their order. The list is emptied to free their memory."""
        steps = sum(share_for_writing(segment.members.size) for segment in segments)
        by_source = [_joined(list(run)) for _, run in groupby(segments, attrgetter("bookmark"))]
        segments.clear()
        if self._database.may_lose_draft:
            with suppress(DraftLostError):
                self._commit(list(by_source), steps, poll)
                return
        self._commit(by_source, steps, poll)

    def _commit(self, by_source: list[Segment], steps: int, poll: Poll) -> None:
        offered = sum(segment.members.size for segment in by_source)
        ends = [segment._replace(members=NewMembers()) for segment in by_source]
        report = self._request.report
        with (
            paced_by_rows(report.meter, steps, offered) as on_rows,
            self._database.writing(poll, tell=report.notice) as store,
        ):
            store.watch_new_rows(on_rows)
            collection_id = store.collections.ensure(self._request.collection)
            ledger = Ledger(store, collection_id, self._request.if_changed)
            ledger.drop_superseded(end.bookmark for end in ends)
            source_ids, members = self._advance_sources(store, ledger, by_source)
            new_classes = insert_members(store, collection_id, source_ids, members)
            for end in ends:
                if end.is_last and end.checksum:
                    ledger.drop_if_twin(end.bookmark.identity, end.checksum)
        for end in ends:
            end.bookmark.position, end.bookmark.checksum = end.position, end.checksum
            end.bookmark.claimed = True
        self.done.already_filed += offered - members.size
        self.done.add(members.size, new_classes)
        for notice in ledger.notices:
            report.notice(notice)
        if self._request.progress:
            self._request.progress(members.size)

    def _advance_sources(
        self, store: Store, ledger: Ledger, by_source: list[Segment]
    ) -> tuple[int | bytes, NewMembers]:
        """Return one source's id or a column of ids, and the members to insert. The list is emptied."""
        advanced = [self._advance_source(store, ledger, segment) for segment in by_source]
        by_source.clear()
        members = NewMembers.joined([part for _, part in advanced])
        if len(advanced) == 1:
            return advanced[0][0], members
        ids = (packed([source_id]) * part.size for source_id, part in advanced)
        return b"".join(ids), members

    def _advance_source(self, store: Store, ledger: Ledger, end: Segment) -> tuple[int, NewMembers]:
        """Move a source's row on. Return its id, and those of its members that no writer has added yet."""
        store.poll()
        bookmark = end.bookmark
        row = ledger.claim(bookmark)
        if row is None or row.last_position < bookmark.position:
            cause = f"{bookmark.identity.name} was removed or replaced by another writer during this ingest"
            raise self._database.error(cause)
        missing = _after(end.members, row.last_position)
        store.sources.update(
            row.id,
            last_position=max(row.last_position, end.position),
            checksum=end.checksum,
            finished=end.is_last or (row.finished and end.position <= row.last_position),
            graph_count=row.graph_count + missing.size,
            skipped=max(row.skipped, end.skipped or 0),
            settings=_settings_after(row, end),
            # A stream's records have been compared with the earlier ones, and a file's have not.
            reader=row.reader if end.checksum is None and may_differ(row) else READER,
        )
        return row.id, missing


def _joined(segments: list[Segment]) -> Segment:
    """Return consecutive segments of one source as one."""
    return segments[-1]._replace(members=NewMembers.joined([segment.members for segment in segments]))


def _settings_after(row: SourceRow, end: Segment) -> str | None:
    """Return the settings to record for a source once it has reached the end of this segment."""
    if end.settings is None:
        return row.settings
    return end.settings.joined(Settings.from_json(row.settings) if row.settings else None).to_json()


def _after(members: NewMembers, position: int) -> NewMembers:
    """Return the members that come after a position of their source."""
    first = bisect_right(numbers(members.positions), position)
    return members.take(range(first, members.size)) if first else members
