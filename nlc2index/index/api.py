"""`Index`, the public face of an index."""

from __future__ import annotations

import os
import weakref
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from typing import TYPE_CHECKING, Any, Self, Unpack

from sqlalchemy import URL, delete

from nlc2index.core.errors import InputError
from nlc2index.formats.options import ReadOptions
from nlc2index.formats.report import Report
from nlc2index.index import arguments, check, counts, ingest, ledger, queries, schema, summaries, transfer
from nlc2index.index.database import Database
from nlc2index.index.lookup import Lookup
from nlc2index.index.queries import Filters
from nlc2index.index.results import Comparison, Disagreement, GraphClass, Ingested, Match, Removed, Stats

if TYPE_CHECKING:
    from nlc2index.formats.objects.conversion import GraphLike


class Index:
    """Isomorphism classes and where each of their graphs was seen, in SQLite or PostgreSQL.

    `db` is a path or an SQLAlchemy URL, by default `$NLC2INDEX_DB` and then `graphs.db`. ":memory:" lasts
    until it is closed. A missing index is created, unless `create` is false. Any number of threads and
    processes may use one index: writers take turns, and each query sees one consistent state.

    Raises `DatabaseError`, here and in every method, if the database is not an index that this version
    can use, or fails. What had been committed is then intact.

    >>> with Index(":memory:") as index:
    ...     added = index.ingest(["Bg", "BW", "Bw"], collection="small")
    ...     match = index.lookup("Bo")
    >>> added.graphs, added.new_classes
    (3, 2)
    >>> [(member.collection, member.position) for member in match.members]
    [('small', 1), ('small', 2)]
    """

    def __init__(self, db: str | os.PathLike[str] | URL | None = None, *, create: bool = True) -> None:
        self._database = Database(os.environ.get("NLC2INDEX_DB") or "graphs.db" if db is None else db, create)
        self._close = weakref.finalize(self, self._database.close)

    @property
    def name(self) -> str:
        """The path or URL, without its password."""
        return self._database.name

    def __repr__(self) -> str:
        return f"Index({self.name!r})"

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_error: object) -> None:
        self.close()

    def __contains__(self, query: GraphLike) -> bool:
        return self.lookup(query, members=0).found

    def close(self) -> None:
        """Closes the connections. An SQLite index is then one file again, unless others have it open."""
        self._close()

    def ingest(
        self,
        inputs: Any,
        collection: str = "default",
        *,
        source: str | None = None,
        if_changed: str = "refuse",
        nlc2_only: bool = False,
        jobs: int | None = None,
        timeout: float | None = None,
        certifier: ingest.Certifier | None = None,
        progress: Callable[[int], None] | None = None,
        **reading: Any,
    ) -> Ingested:
        """Adds graphs to a collection. The same input again adds only what is still missing, and warns.

        `inputs` is a path or a graph, or an iterable of either; text is a path if it names a file or could
        not be graph6. Graphs from memory go by the name `source`. `if_changed` is for a file that the
        collection has in another version: "refuse", "replace" or "add". `progress` is called after each
        commit, on another thread, with the graphs that it added. `reading` is as for `read_graphs`:
        `label`, `simplify`, `skip_bad` and so on.

        Raises `InputError` at a bad record, after the graphs before it have been committed.
        """
        options = ReadOptions(**reading)
        report = Report(options.skip_bad)
        request = ingest.Request(
            collection, options, report, source, if_changed, nlc2_only, jobs, timeout, certifier, progress
        )
        return ingest.ingest(self._database, arguments.inputs_of(inputs, options, report), request)

    def lookup(
        self,
        query: GraphLike,
        *,
        label: str | None = None,
        simplify: bool = False,
        collection: str | None = None,
        members: int | None = None,
        timeout: float | None = None,
    ) -> Match:
        """The class of a graph, a certificate or a key, with its first `members` members: by default all.

        With `collection`, only that collection's members count.
        """
        how = Lookup(self._database, collection, _natural("members", members), timeout)
        try:
            (asked,) = arguments.queries_of([query], label, simplify)
            return how.match(asked)
        except InputError as error:
            raise type(error)(error.cause) from None

    def lookup_many(
        self,
        queries: Iterable[GraphLike],
        *,
        label: str | None = None,
        simplify: bool = False,
        collection: str | None = None,
        members: int | None = None,
        timeout: float | None = None,
        jobs: int | None = None,
    ) -> Iterator[Match]:
        """As `lookup` for each query, in order and in bounded memory, at a small part of the cost."""
        if isinstance(queries, str | bytes) or hasattr(queries, "is_directed"):
            raise TypeError("expected an iterable of queries; lookup takes a single one")
        how = Lookup(self._database, collection, _natural("members", members), timeout)
        asked = arguments.queries_of(queries, label, simplify)
        with closing(how.answers(asked, how.find, Report(), jobs)) as answers:
            for _, matches in answers:
                yield from matches

    def classes(
        self,
        *,
        sort: str | Sequence[str] = "key",
        limit: int | None = None,
        members: int | None = 0,
        **filters: Unpack[Filters],
    ) -> Iterator[GraphClass]:
        """The classes that pass the filters, as a stream, each with its first `members` members (None: all).

        `vertices` and `edges` take a number or a pair (least, greatest). `min_degree`, `max_degree`,
        `min_count` and `max_count` take a bound, `connected` and `prime` a truth value, and `key` a key.
        `kind`, `collection` (in each) and `without` (in none) take one name or several. `sort` names
        fields, with "-" before one to descend. With `collection`, the members are the first one's.
        """
        yield from queries.find(
            self._database, filters, sort, _natural("limit", limit), _natural("members", members)
        )

    def count(self, **filters: Unpack[Filters]) -> int:
        """The number of classes that pass the filters of `classes`."""
        return queries.count(self._database, filters)

    def groups(self, *fields: str, **filters: Unpack[Filters]) -> Iterator[dict[str, Any]]:
        """For each combination of these fields' values: those values, "classes", and their "graphs"."""
        yield from queries.groups(self._database, fields, filters)

    def stats(self) -> Stats:
        """The totals, by size and by collection. They are kept up to date, and cost nothing to read."""
        with self._database.reading() as transaction:
            return summaries.stats(transaction)

    def compare(self, a: str, b: str) -> Comparison:
        """How many classes two collections share. `classes(collection=..., without=...)` lists them."""
        with self._database.reading() as transaction:
            return summaries.compare(transaction, a, b)

    def overlaps(self) -> dict[tuple[str, str], int]:
        """For each two collections that share a class, in the order of their names, how many they share."""
        with self._database.reading() as transaction:
            return summaries.overlaps(transaction)

    def disagreements(self, limit: int = 10) -> list[Disagreement]:
        """Each metadata field on which isomorphic graphs differ, with the `limit` largest such classes."""
        with self._database.reading() as transaction:
            return summaries.disagreements(transaction, limit)

    def remove(self, collection: str) -> Removed:
        """Removes a collection, and the classes that it alone held, in one transaction."""
        with self._database.writing() as transaction:
            collection_id = ledger.known_collection(transaction, collection)
            removed = counts.drop_sources(transaction, collection_id)
            transaction.run(delete(schema.collections).where(schema.collections.c.id == collection_id))
        return removed

    def merge(
        self, other: Index | str | os.PathLike[str] | URL, *, progress: Callable[[int], None] | None = None
    ) -> Ingested:
        """Adds what another index has beyond this one, in one transaction. Collections of one name unite."""
        if isinstance(other, Index):
            return transfer.merge(self._database, other._database, Report(), progress)
        with Index(other, create=False) as opened:
            return self.merge(opened, progress=progress)

    def check(self, *, jobs: int | None = None, progress: Callable[[int], None] | None = None) -> list[str]:
        """Verifies references and counts, and certifies each graph again. Returns up to 100 problems."""
        return check.check(self._database, jobs, progress)

    def reindex(self, *, jobs: int | None = None, progress: Callable[[int], None] | None = None) -> Ingested:
        """Makes every class again from the stored graphs, in this version's format, in one transaction."""
        return transfer.reindex(self._database, jobs, progress)


def _natural(name: str, value: int | None) -> int | None:
    if value is not None and not (isinstance(value, int) and 0 <= value < 2**63):
        raise InputError(f"{name} takes a whole number from 0 up, or None, not {value!r}")
    return value
