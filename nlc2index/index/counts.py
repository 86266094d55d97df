"""The running totals, counted afresh; and the removal of sources, after which they must be."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from sqlalchemy import ColumnElement, Select, delete, distinct, func, insert, select, update

from nlc2index.index.backend import Transaction
from nlc2index.index.results import Removed
from nlc2index.index.schema import classes, collections, details, members, sources, totals

TRUE_TOTALS = select(
    classes.c.vertices, classes.c.kind, func.count(), func.sum(classes.c.member_count)
).group_by(classes.c.vertices, classes.c.kind)
"""What `totals` should hold."""


def _sources_of(collection_id: int) -> Select[Any]:
    return select(sources.c.id).where(sources.c.collection_id == collection_id)


def _from_sources(ids: Select[Any]) -> ColumnElement[bool]:
    """Adding 0 keeps the planner from trying each source, of perhaps thousands, in each class."""
    return (members.c.source_id + 0).in_(ids)


def held_by(collection_id: int) -> ColumnElement[bool]:
    """The test that a member is in a collection."""
    return _from_sources(_sources_of(collection_id))


def recount(transaction: Transaction, collection_id: int) -> None:
    """Sets `totals`, and one collection's number of classes, from the rows that they count."""
    transaction.run(delete(totals))
    transaction.run(insert(totals).from_select(list(totals.c), TRUE_TOTALS))
    held = select(func.count(distinct(members.c.class_id))).where(held_by(collection_id))
    row = update(collections).where(collections.c.id == collection_id)
    transaction.run(row.values(class_count=held.scalar_subquery()))


def shift_counts(transaction: Transaction, chosen: ColumnElement[bool], sign: int) -> None:
    """Adds the chosen members to their classes' counts or, with the sign -1, takes them off."""
    amount = select(func.count()).where(members.c.class_id == classes.c.id, chosen).scalar_subquery()
    touched = classes.c.id.in_(select(members.c.class_id).where(chosen).correlate(None))
    transaction.run(
        update(classes).where(touched).values(member_count=classes.c.member_count + sign * amount)
    )


def drop_sources(transaction: Transaction, collection_id: int, which: Sequence[int] | None = None) -> Removed:
    """Removes some or all sources of a collection, their members, and the classes that had no others."""
    ids = (
        _sources_of(collection_id)
        if which is None
        else _sources_of(collection_id).where(sources.c.id.in_(which))
    )
    chosen = _from_sources(ids)
    shift_counts(transaction, chosen, -1)
    transaction.run(delete(details).where(details.c.source_id.in_(ids)))
    removed = Removed(
        transaction.run(delete(members).where(chosen)),
        transaction.run(delete(classes).where(classes.c.member_count <= 0)),
    )
    transaction.run(delete(sources).where(sources.c.id.in_(ids.correlate(None))))
    recount(transaction, collection_id)
    return removed
