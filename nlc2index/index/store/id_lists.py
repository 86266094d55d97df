"""A list of ids of any length, as one bound value of an SQLAlchemy statement."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from sqlalchemy import ARRAY, BigInteger, Select, Text, cast, column, func, literal, select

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
