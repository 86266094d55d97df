"""The record of how far each source has been filed, which makes every graph count exactly once.

A source's members and its `last_position` change in one transaction. Whoever files the same source, later
or at the same time, reads that position under the write lock and leaves out everything up to it.
"""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

from sqlalchemy import Executable, Row, Table, bindparam, func, insert, literal, or_, select, update

from nlc2index.core.errors import DatabaseError, InputError
from nlc2index.index import counts
from nlc2index.index.backend import Transaction
from nlc2index.index.schema import collections, details, members, sources

IF_CHANGED = ("refuse", "replace", "add")
"""What may be done with a file that a collection holds in another version."""


# A folder of small files runs these for each, and building a statement takes longer than running it.
_COLLECTION_ID = select(collections.c.id).where(collections.c.name == bindparam("name"))
_SET_SOURCE = update(sources).where(sources.c.id == bindparam("source_id"))
_SOURCES = (
    select(sources)
    .where(sources.c.collection_id == bindparam("collection_id"))
    .order_by(sources.c.finished.desc(), sources.c.last_position.desc(), sources.c.id)
)
_NAMESAKES = _SOURCES.where(
    or_(sources.c.name == bindparam("name"), sources.c.origin == bindparam("origin")),
    sources.c.checksum.is_(None),
)
_FIRST_COPY = _SOURCES.where(sources.c.fingerprint == bindparam("fingerprint")).order_by(None).limit(1)


class Entry(NamedTuple):
    """What identifies a source in its collection. The fields are columns of `sources`."""

    name: str
    origin: str
    fingerprint: str
    options: str


class Standing(NamedTuple):
    """A file's place in the ledger: the row to go on from, if any, and the rows that it supersedes."""

    row: Row[Any] | None
    superseded: Sequence[Row[Any]] = ()


def storable(name: str) -> str:
    """A name that both databases can hold. A file's name need not be valid Unicode."""
    return name.encode(errors="backslashreplace").decode().replace("\0", "\\x00")


def find_collection(transaction: Transaction, name: str) -> int | None:
    """The id of the collection of this name."""
    found: int | None = transaction.scalar(_COLLECTION_ID, name=storable(name))
    return found


def known_collection(transaction: Transaction, name: str) -> int:
    """The id of a collection that must exist."""
    if (found := find_collection(transaction, name)) is None:
        names = [row.name for row in transaction.all(select(collections).order_by("name").limit(11))]
        listed = ", ".join(map(repr, names[:10])) + ", ..." * (len(names) > 10)
        raise DatabaseError(f"no collection is named {name!r}; the index has {listed or 'none'}")
    return found


def ensure_collection(transaction: Transaction, name: str) -> int:
    """The id of a collection, which is made if it is new."""
    found = find_collection(transaction, name)
    return (
        _add(transaction, collections, {"name": storable(name), "class_count": 0}) if found is None else found
    )


def add_source(transaction: Transaction, collection_id: int, entry: Entry) -> Row[Any]:
    """A new source, with nothing filed."""
    blank = {"last_position": 0, "finished": False, "graph_count": 0, "skipped": 0}
    added = _add(transaction, sources, {"collection_id": collection_id, **entry._asdict(), **blank})
    return sources_with(transaction, collection_id, id=added)[0]


def set_source(transaction: Transaction, source_id: int, **values: object) -> None:
    """Changes these columns of a source."""
    transaction.run(_SET_SOURCE, source_id=source_id, **values)


def sources_with(transaction: Transaction, collection_id: int | None, **values: object) -> Sequence[Row[Any]]:
    """The sources of a collection that have these values, those that have gone furthest first."""
    return transaction.all(_sources_by(*values), collection_id=collection_id, **values)


def namesakes(transaction: Transaction, collection_id: int | None, entry: Entry) -> Sequence[Row[Any]]:
    """The files of a collection that have this one's name, or its real path."""
    return transaction.all(_NAMESAKES, collection_id=collection_id, name=entry.name, origin=entry.origin)


def first_copy(transaction: Transaction, collection_id: int, entry: Entry) -> Row[Any] | None:
    """A file of the collection that has the same bytes as this one, under any name."""
    rows = transaction.all(_FIRST_COPY, collection_id=collection_id, fingerprint=entry.fingerprint)
    return rows[0] if rows else None


def same_content(row: Row[Any], entry: Entry) -> bool:
    """Whether a file's row stands for the same bytes, read in the same way."""
    return bool(row.fingerprint == entry.fingerprint and row.options == entry.options)


def standing(transaction: Transaction, collection_id: int | None, entry: Entry, if_changed: str) -> Standing:
    """Where a file stands. Raises if the collection has another version, and that is to be refused."""
    rows = namesakes(transaction, collection_id, entry)
    if same := next((row for row in rows if same_content(row, entry)), None):
        # What was skipped as too large or too slow may go through this time.
        again = if_changed == "replace" and same.finished and same.skipped
        return Standing(None, [same]) if again else Standing(same)
    if if_changed == "replace":
        return Standing(None, rows)
    # An ingest that stopped at a bad record starts afresh once the record is mended.
    mended = [row for row in rows if not row.finished and row.origin == entry.origin]
    if if_changed == "refuse" and (kept := [row for row in rows if row not in mended]):
        raise InputError(
            f"{_difference(kept[0], entry)}; --if-changed replace drops the earlier graphs,"
            " and --if-changed add keeps both",
            entry.name,
        )
    return Standing(None, mended)


def fork(transaction: Transaction, row: Row[Any], entry: Entry, last_position: int) -> Row[Any]:
    """A new source with a copy of another's members up to the position where a stream parts from it."""
    added = add_source(transaction, row.collection_id, entry)
    for table in (members, details):
        values = [literal(added.id) if column.name == "source_id" else column for column in table.c]
        shared = select(*values).where(table.c.source_id == row.id, table.c.position <= last_position)
        transaction.run(insert(table).from_select(list(table.c), shared))
    copies = members.c.source_id == added.id
    counts.shift_counts(transaction, copies, +1)
    counts.recount(transaction, row.collection_id)
    size = transaction.scalar(select(func.count()).where(copies))
    set_source(transaction, added.id, last_position=last_position, graph_count=size)
    return sources_with(transaction, row.collection_id, id=added.id)[0]


def _difference(row: Row[Any], entry: Entry) -> str:
    if row.fingerprint == entry.fingerprint:
        return f"the collection has this file, read with other options ({row.options})"
    if row.origin != entry.origin:
        return f"the collection has a different file of this name, from {os.path.dirname(row.origin)}"
    return "the file has changed since it was ingested into this collection"


@cache
def _sources_by(*columns: str) -> Executable:
    return _SOURCES.where(*(sources.c[column] == bindparam(column) for column in columns))


@cache
def _last_id_and_insert(table: Table) -> tuple[Executable, Executable]:
    return select(func.max(table.c.id)), insert(table)


def _add(transaction: Transaction, table: Table, values: Mapping[str, object]) -> int:
    """Inserts a row under the next id, which the write lock makes safe."""
    last_id, new_row = _last_id_and_insert(table)
    added: int = (transaction.scalar(last_id) or 0) + 1
    transaction.run(new_row, id=added, **values)
    return added
