"""Finds the profiles that pass some tests, so that a query need read only their classes.

The databases' planners are not asked to choose an index. They know little of how the values are spread, and
for a truth value or a range the wrong index is many times slower than none. Counting the first entries of
each index that might serve takes a millisecond or two, and tells.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Select, and_, func, select, true, union_all

from nlc2index.index.store.dialects.base import Transaction
from nlc2index.index.store.schema import profiles

MOST_PROFILES = 50_000
"""More profiles than this are not worth listing, or reading through an index."""


class ProfileTest(NamedTuple):
    """A test on the table `profiles`, which is NULL where it cannot tell."""

    verdict: ColumnElement[bool]
    indexed_field: str | None = None
    """The field whose index can find the rows that pass. The verdict is NULL only where that field is."""


class Chosen(NamedTuple):
    """Some profiles, and the number of their classes."""

    ids: list[int]
    class_count: int


class Survey(NamedTuple):
    """The profiles that no test rules out. A part is None if it has too many to list."""

    settled: Chosen | None
    """Those that pass every test, and have the further values that are needed."""
    unsettled: Chosen | None


def survey(
    transaction: Transaction, tests: Sequence[ProfileTest], has_values: Sequence[ColumnElement[bool]]
) -> Survey:
    """Sort the profiles that may pass the tests into the settled and the unsettled."""
    is_settled = and_(true(), *(test.verdict for test in tests), *has_values).is_(True)
    # IS NOT FALSE uses no index, which leaves the choice to us.
    query = select(profiles.c.id, profiles.c.class_count, is_settled)
    query = query.where(*(test.verdict.is_not(False) for test in tests))
    if (best := _most_selective(transaction, tests)) is not None:
        query = query.where(transaction.is_among(profiles.c.id, _ids_not_ruled_out(best)))
    if (rows := _if_few(transaction, query)) is not None:
        return Survey(_chosen([row for row in rows if row[2]]), _chosen([row for row in rows if not row[2]]))
    settled, unsettled = (_if_few(transaction, query.where(part)) for part in (is_settled, ~is_settled))
    return Survey(
        None if settled is None else _chosen(settled), None if unsettled is None else _chosen(unsettled)
    )


def count_classes(transaction: Transaction, tests: Sequence[ProfileTest]) -> int:
    """Count the classes whose profiles pass all of the tests."""
    passes = (test.verdict.is_(True) for test in tests)
    return int(transaction.scalar(select(func.sum(profiles.c.class_count)).where(*passes)) or 0)


def _most_selective(transaction: Transaction, tests: Sequence[ProfileTest]) -> ProfileTest | None:
    """Return the test whose index leaves the fewest profiles, unless each leaves too many."""
    best, fewest = None, MOST_PROFILES
    for test in tests:
        if test.indexed_field is not None:
            first_ids = _ids_not_ruled_out(test).limit(fewest).subquery()
            count = transaction.scalar(select(func.count()).select_from(first_ids))
            if count < fewest:
                best, fewest = test, count
    return best


def _ids_not_ruled_out(test: ProfileTest) -> Any:
    assert test.indexed_field is not None
    ids = select(profiles.c.id).correlate(None)
    column = profiles.c[test.indexed_field]
    passing = ids.where(test.verdict)
    return union_all(passing, ids.where(column.is_(None))) if column.nullable else passing


def _if_few(transaction: Transaction, query: Select[Any, Any, Any]) -> Sequence[Any] | None:
    rows = transaction.all(query.limit(MOST_PROFILES + 1))
    return rows if len(rows) <= MOST_PROFILES else None


def _chosen(rows: Sequence[Any]) -> Chosen:
    return Chosen([row[0] for row in rows], sum(row[1] for row in rows))
