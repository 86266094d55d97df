"""Lists of ids of any length in SQLAlchemy statements, in the form that suits each database."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from sqlalchemy import (
    ARRAY,
    BigInteger,
    ColumnElement,
    Select,
    SelectBase,
    Text,
    any_,
    cast,
    column,
    func,
    literal,
    select,
)

from nlc2index.index.store.dialects.base import Transaction


def is_sqlite(transaction: Transaction) -> bool:
    """Tell whether the index is in SQLite, and not in PostgreSQL."""
    return transaction.connection.dialect.name == "sqlite"


def select_ids(transaction: Transaction, ids: Iterable[int]) -> Select[Any]:
    """Return a query that yields these ids."""
    listed = str(list(ids))[1:-1]
    if is_sqlite(transaction):
        return select(column("value")).select_from(func.json_each(f"[{listed}]"))
    return select(func.unnest(cast(literal(f"{{{listed}}}", Text), ARRAY(BigInteger))))


def is_among(transaction: Transaction, ids: ColumnElement[Any], query: SelectBase) -> ColumnElement[bool]:
    """Return the test that a query yields a row's id, in a form that makes the planner use the ids' index.

    PostgreSQL takes an array to be short. With IN it would guess from averages, and often read every row.
    """
    if is_sqlite(transaction):
        return ids.in_(query)
    return ids == any_(func.array(query.scalar_subquery()))
