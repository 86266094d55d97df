"""Recognises a stream that has been seen before, although it has no name of its own and cannot be read twice.

A stream's row holds a hash of its first record, and a checksum of all the records ingested. A stream that
begins with all of those records is the same stream, and goes on from there.
"""

from __future__ import annotations

import hashlib
import pickle
import tempfile
from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from typing import IO
from uuid import uuid4

from nlc2index import engine
from nlc2index.core.batch import Batch
from nlc2index.core.graph6 import MOST_VERTICES
from nlc2index.index.columns import packed
from nlc2index.index.new_members import checksummed_details
from nlc2index.index.store.sources import SourceRow

_SPOOL_MEMORY = 16 << 20
_MOST_EDGES = 2**62


class Checksum:
    """A hash of records and their positions, which does not depend on how they are cut into batches."""

    def __init__(self) -> None:
        self._parts = [hashlib.sha256() for _ in range(3)]

    def __str__(self) -> str:
        return hashlib.sha256(b"".join(part.digest() for part in self._parts)).hexdigest()

    def plus(self, batch: Batch) -> Checksum:
        """Return the checksum of the same records, followed by these."""
        longer = Checksum()
        longer._parts = texts, positions, details = [part.copy() for part in self._parts]
        texts.update(batch.text)
        positions.update(packed(batch.positions))
        for position, detail in zip(batch.positions, checksummed_details(batch) or (), strict=False):
            if detail:
                details.update("\t".join([str(position), *(text or "" for text in detail), "\n"]).encode())
        return longer


def split(batch: Batch, position: int) -> tuple[Batch | None, Batch | None]:
    """Return the records up to a position, and those after it."""
    count = bisect_right(batch.positions, position)
    if count in (0, batch.size):
        return (batch, None) if count else (None, batch)
    rest = batch.size - count
    return batch.select(b"\1" * count + b"\0" * rest), batch.select(b"\0" * count + b"\1" * rest)


def after(batches: Iterator[Batch], position: int) -> Iterator[Batch]:
    """Yield the records after a position."""
    return (rest for batch in batches if (rest := split(batch, position)[1]))


def new_origin() -> str:
    """Return an origin for a stream, which no other source has."""
    return f"stream:{uuid4().hex}"


def fingerprint(first: Batch | None) -> str:
    """Return the hash of a stream's first record, given its first batch."""
    head = first and split(first, first.positions[0])[0]
    return str(Checksum().plus(head) if head else Checksum())


def resume(
    batches: Iterator[Batch], earlier: Sequence[SourceRow]
) -> tuple[SourceRow | None, Checksum, Iterator[Batch]]:
    """Return the longest earlier stream that this one begins with, its checksum, and the records after it."""
    best, checksum, batches = _longest_match(batches, earlier, lambda batch: batch)
    return best, checksum, after(batches, best.last_position) if best else batches


def find_thinned(
    batches: Iterator[Batch], earlier: Sequence[SourceRow]
) -> tuple[SourceRow | None, Iterator[Batch]]:
    """Return the earlier stream that this one begins with once its rich graphs are left out, and all records.

    Release 1.0 made such a stream when it skipped digraphs and multigraphs as bad records.
    """
    best, _, batches = _longest_match(batches, earlier, _simple_graphs)
    return best, batches


def _simple_graphs(batch: Batch) -> Batch:
    scan = engine.current().scan
    lines = batch.text.splitlines(keepends=True)
    return batch.select(bytes(scan(line, 0, MOST_VERTICES, _MOST_EDGES, True)[1] for line in lines))


def _longest_match(
    batches: Iterator[Batch], earlier: Sequence[SourceRow], counted_part: Callable[[Batch], Batch]
) -> tuple[SourceRow | None, Checksum, Iterator[Batch]]:
    """Return the longest earlier stream that the counted records begin with, its checksum, and all records.

    Until that is settled, records wait in a temporary file.
    """
    waiting = sorted(earlier, key=lambda row: row.last_position, reverse=True)
    best, matched, running = None, Checksum(), Checksum()
    if not waiting:
        return best, matched, batches
    spool = tempfile.SpooledTemporaryFile(_SPOOL_MEMORY)  # noqa: SIM115 (the replay closes it)
    first_hash = None
    try:
        for batch in batches:
            pickle.dump(batch, spool)
            counted = counted_part(batch)
            if counted.size and first_hash is None:
                first_hash = fingerprint(counted)
                waiting = [row for row in waiting if row.fingerprint == first_hash]
            while waiting and waiting[-1].last_position <= batch.positions[-1]:
                row = waiting.pop()
                head = split(counted, row.last_position)[0]
                if str(checksum := running.plus(head) if head else running) == row.checksum:
                    best, matched = row, checksum
            if not waiting:
                break
            running = running.plus(counted)
    except BaseException:
        spool.close()
        raise
    return best, matched, _replay(spool, batches)


def _replay(spool: IO[bytes], rest: Iterator[Batch]) -> Iterator[Batch]:
    with spool:
        end = spool.tell()
        spool.seek(0)
        while spool.tell() < end:
            yield pickle.load(spool)
    yield from rest
