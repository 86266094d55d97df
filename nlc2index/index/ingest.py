"""Reads and certifies what a collection does not have yet, and hands it to the writer."""

from __future__ import annotations

import hashlib
import json
import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass
from itertools import chain, compress, count
from typing import TypeAlias

from nlc2index import engine
from nlc2index.core.batch import Batch
from nlc2index.core.errors import InputError
from nlc2index.engine.results import FAILED, OTHER, Certified, Want
from nlc2index.engine.selection import flags_of
from nlc2index.formats.io.sources import Source
from nlc2index.formats.options import ReadOptions
from nlc2index.formats.reading import read_batches
from nlc2index.formats.report import Report
from nlc2index.index import ledger, streams
from nlc2index.index.columns import WANT, Rows, rows_of
from nlc2index.index.commits import Bookmark, Committer, Piece, stream_origin
from nlc2index.index.database import Database
from nlc2index.index.results import Ingested
from nlc2index.index.writer import Writer

Certifier: TypeAlias = Callable[[Source, ReadOptions, Report, int], Iterator[tuple[Batch, Certified]]]
"""Reads and certifies all of one file somewhere else, in order. The last argument is a `Want`."""

_MEANING = ("format", "label", "simplify", "encoding", "header", "columns", "delimiter")
"""The options that can change which graphs a file holds."""

_LEAST_WEIGHT = 1 << 12  # of a piece, so that a flood of tiny files does not queue without bound
_TINY_FILE = 1 << 12  # bytes, too few to be worth starting threads for
_NAMED_REPEATS = 10


@dataclass
class Request:
    """How to ingest. The fields are the arguments of `Index.ingest`."""

    collection: str
    options: ReadOptions
    report: Report
    source: str | None = None
    if_changed: str = "refuse"
    nlc2_only: bool = False
    jobs: int | None = None
    timeout: float | None = None
    certifier: Certifier | None = None
    progress: Callable[[int], None] | None = None
    advance: Callable[[int], None] | None = None
    """Told of graphs as they are certified, which is smoother for a progress bar than `progress` is."""

    def __post_init__(self) -> None:
        if not isinstance(self.collection, str) or not self.collection.strip():
            raise InputError("a collection needs a name that is not blank")
        if self.if_changed not in ledger.IF_CHANGED:
            raise InputError(f"if_changed is one of {', '.join(ledger.IF_CHANGED)}, not {self.if_changed!r}")


def ingest(database: Database, inputs: Iterable[Source | Iterator[Batch]], request: Request) -> Ingested:
    """Files each input: a source to read, or batches of graphs from memory."""
    done = Ingested()
    committer = Committer(
        database, request.collection, request.if_changed, request.report, request.progress, done
    )
    skipped_before = request.report.skipped
    with Writer(committer.commit) as writer:
        feeder = _Feeder(database, request, writer)
        for given in inputs:
            feeder.feed(given)
    done.already_filed += feeder.already_filed
    done.passed_over = feeder.passed_over
    done.skipped = request.report.skipped - skipped_before
    return done


class _Feeder:
    """What it learns from the ledger only saves work. The writer decides, under the lock."""

    def __init__(self, database: Database, request: Request, writer: Writer[Piece]) -> None:
        self.already_filed = self.passed_over = self._repeats = 0
        self._database = database
        self._request = request
        self._report = request.report
        self._writer = writer
        self._want = WANT | Want.NLC2_ONLY if request.nlc2_only else WANT
        self._fed: dict[str, int] = {}  # the graphs in each file of this run, by its origin

    def feed(self, given: Source | Iterator[Batch]) -> None:
        skipped_before = self._report.skipped
        if not isinstance(given, Source):
            last = self._stream("<graphs>", given)
        elif not given.repeatable:
            name = given.name if not given.name.startswith(("/dev/", "/proc/")) else "<stdin>"
            last = self._stream(name, read_batches([given], self._request.options, self._report))
        else:
            last = self._file(given)
        if last:
            self._writer.put(last._replace(skipped=self._report.skipped - skipped_before), _LEAST_WEIGHT)

    def _file(self, source: Source) -> Piece | None:
        """Feeds a file. Returns the piece that ends it, unless there was nothing to do."""
        request, name = self._request, ledger.storable(source.name)
        origin = os.path.realpath(source.files[0])
        if origin in self._database.backend.own_files():
            self._report.notice(f"{name}: left out, since it is the index itself")
            return None
        if origin in self._fed:
            return self._nothing_to_do(name, self._fed[origin])
        stamps = _stamps(source.files)
        entry = ledger.Entry(
            name, ledger.storable(origin), _fingerprint(source.files), self._options(_MEANING)
        )
        with self._database.reading() as transaction:
            collection_id = ledger.find_collection(transaction, request.collection)
            row = ledger.standing(transaction, collection_id, entry, request.if_changed).row
        if row and row.finished:
            return self._nothing_to_do(name, row.graph_count, row.skipped)
        start, self._fed[origin] = (row.last_position, row.graph_count) if row else (0, 0)
        if start:
            self._resuming(name, start, self._fed[origin])
        if request.certifier:
            results = request.certifier(source, request.options, self._report, self._want)
        else:
            batches = streams.after(read_batches([source], request.options, self._report), start)
            results = self._certify(batches, alone=sum(size for _, size, _ in stamps) < _TINY_FILE)

        def unchanged() -> None:
            if _stamps(source.files) != stamps:
                raise InputError("the file changed while it was being read; run the command again", name)

        last, size = self._put_all(Bookmark(entry, start, claimed=bool(row)), results, None, unchanged)
        self._fed[origin] += size
        return last

    def _stream(self, name: str, batches: Iterator[Batch]) -> Piece | None:
        """Feeds what can be read only once. Returns as `_file` does."""
        name, first = ledger.storable(self._request.source or name), next(batches, None)
        entry = ledger.Entry(name, stream_origin(), streams.fingerprint(first), self._options(()))
        with self._database.reading() as transaction:
            collection_id = ledger.find_collection(transaction, self._request.collection)
            earlier = ledger.sources_with(
                transaction, collection_id, name=name, fingerprint=entry.fingerprint, options=entry.options
            )
        if first is None and earlier:
            return None
        row, checksum, batches = streams.resume(chain([first] if first else [], batches), earlier)
        bookmark = Bookmark(entry, checksum=str(checksum))
        if row:
            first = next(batches, None)
            if first is None and row.finished:
                return self._nothing_to_do(name, row.graph_count)
            self._resuming(name, row.last_position, row.graph_count)
            batches = chain([first] if first else [], batches)
            bookmark = Bookmark(
                entry._replace(origin=row.origin), row.last_position, row.checksum, claimed=True
            )
        return self._put_all(bookmark, self._certify(batches), checksum, lambda: None)[0]

    def _put_all(
        self,
        bookmark: Bookmark,
        results: Iterator[tuple[Batch, Certified]],
        checksum: streams.Checksum | None,
        verify: Callable[[], None],
    ) -> tuple[Piece, int]:
        """Hands over the rows after the bookmark. Returns an empty piece at their end, and their number."""
        start, size = bookmark.position, 0
        piece = Piece(bookmark, Rows(), start, bookmark.checksum)
        with ExitStack() as stack:
            if hasattr(results, "close"):
                stack.enter_context(closing(results))  # type: ignore[type-var]
            for batch, certified in results:
                verify()
                failures = {at: why for at, why in certified.failures.items() if batch.positions[at] > start}
                stop = min(failures) if failures and not self._report.skip_bad else batch.size
                if stop and (position := batch.positions[stop - 1]) > start:
                    rows = self._usable(batch, certified, start, stop)
                    checksum = checksum and checksum.plus(streams.split(batch, position)[0] or batch)
                    piece = Piece(bookmark, rows, position, str(checksum) if checksum else None)
                    self._writer.put(piece, max(rows.weight, _LEAST_WEIGHT))
                    size += rows.size
                self._report.failures(batch, failures)
                if self._request.advance:
                    self._request.advance(batch.size)
        verify()
        return piece._replace(rows=Rows()), size

    def _usable(self, batch: Batch, certified: Certified, start: int, stop: int) -> Rows:
        """The rows that have a certificate, after the position `start` and before the index `stop`."""
        rows = rows_of(batch, certified)
        done = streams.split(batch, start)[0]
        first = done.size if done else 0
        blanks = (FAILED, OTHER) if self._request.nlc2_only else (FAILED,)
        if (first, stop) == (0, batch.size) and not any(kind in rows.kinds for kind in blanks):
            return rows
        kinds = rows.kinds[first:stop]
        self.passed_over += kinds.count(OTHER) if self._request.nlc2_only else 0
        return rows.take(compress(count(first), flags_of(kinds, but=blanks)))

    def _certify(self, batches: Iterator[Batch], alone: bool = False) -> Iterator[tuple[Batch, Certified]]:
        jobs = 1 if alone else self._request.jobs
        return engine.certify_all(
            batches, self._want, jobs=jobs, timeout=self._request.timeout, crowded=self._writer.busy
        )

    def _options(self, fields: Sequence[str]) -> str:
        """Those of these options that were set, as JSON."""
        options, usual = self._request.options._asdict(), ReadOptions._field_defaults
        chosen = {field: options[field] for field in fields if options[field] != usual[field]}
        if self._request.nlc2_only:
            chosen["nlc2_only"] = True
        return json.dumps(chosen, sort_keys=True, default=str)

    def _nothing_to_do(self, name: str, graphs: int, skipped: int = 0) -> Piece | None:
        self.already_filed += graphs
        rest = f"; --if-changed replace retries its bad records ({skipped:,})" if skipped else ""
        self._repeats += 1
        what = f"{name}:" if self._repeats <= _NAMED_REPEATS or skipped else "further files are"
        self._report.notice(
            f"{what} already ingested into {self._request.collection}, so nothing changed{rest}"
        )
        return None

    def _resuming(self, name: str, position: int, graphs: int) -> None:
        self.already_filed += graphs
        self._report.notice(f"{name}: already ingested up to record {position:,}, so going on from there")


def _stamps(files: Sequence[str]) -> list[tuple[int, int, int]]:
    return [(status.st_ino, status.st_size, status.st_mtime_ns) for status in map(os.stat, files)]


def _fingerprint(files: Sequence[str]) -> str:
    """The SHA-256 of a file or, for several, of their own."""
    digests = []
    for name in files:
        with open(name, "rb") as file:
            digests.append(hashlib.file_digest(file, "sha256").hexdigest())
    return digests[0] if len(digests) == 1 else hashlib.sha256("".join(digests).encode()).hexdigest()
