"""The statements that move rows in and out of SQLite in bulk."""

from __future__ import annotations

import json
import struct
from collections.abc import Collection, Mapping, Sequence
from functools import lru_cache
from typing import Any

from sqlalchemy import Table

from nlc2index.canon.keys import DIGEST_SIZE
from nlc2index.index.columns import chunks
from nlc2index.index.store.dialects.base import Column, Transaction, interleaved, transposed

_MAPPED_BYTES = 1 << 40  # SQLite lowers this to its own limit
_VARIABLES = 999  # in one statement: what every SQLite allows
_STATEMENTS = 20  # whose values are made at once, and are still in the cache when they are bound


class SqliteTransaction(Transaction):
    """Moves rows by statements of many rows each. One digest or number gets a plainer, quicker statement.

    OR FAIL spares SQLite a journal for each statement: any failure undoes the whole transaction.
    """

    UPDATE = "UPDATE OR FAIL"

    def classes_with(self, columns: Sequence[str], digests: bytes, join: str = "") -> list[Sequence[Any]]:
        if len(digests) == DIGEST_SIZE:
            sql = f"SELECT {', '.join(map(_value, columns))} FROM classes {join} WHERE digest = ?"
            return transposed(self._fetch(sql, digests), len(columns))
        sql = (
            f"SELECT {_arrays(columns)} FROM (SELECT value FROM json_each(?)) AS place"
            f" CROSS JOIN classes ON digest = substr(?, place.value, {DIGEST_SIZE}) {join}"
        )
        return _columns(self._fetch(sql, _places(len(digests)), digests))

    def run_by_ids(self, statement: str, id_column: str, ids: Collection[int], tail: str = "") -> list[Any]:
        test, value = _id_test(id_column, ids)
        return self._fetch(f"{statement} WHERE {test} {tail}", value)

    def columns_by_ids(
        self, columns: Sequence[str], table: str, id_column: str, ids: Collection[int], tail: str
    ) -> list[Sequence[Any]]:
        if len(ids) == 1:
            return super().columns_by_ids(columns, table, id_column, ids, tail)
        test, value = _id_test(id_column, ids)
        rows = f"SELECT {', '.join(columns)} FROM {table} WHERE {test} {tail}"
        return _columns(self._fetch(f"SELECT {_arrays(columns)} FROM ({rows})", value))

    def insert(self, table: Table, count: int, columns: Mapping[str, Column]) -> None:
        # SQLite gives the next ids itself, in less time than it takes to check ours.
        columns = {name: column for name, column in columns.items() if not isinstance(column, range)}
        varying = [column for column in columns.values() if not isinstance(column, int)]
        row = ",".join(str(column) if isinstance(column, int) else "?" for column in columns.values())
        head = f"INSERT OR FAIL INTO {table.name} ({', '.join(columns)}) VALUES "
        rows_per_statement = _VARIABLES // len(varying)
        width = rows_per_statement * len(varying)

        def statement(row_count: int) -> str:
            return head + ",".join([f"({row})"] * row_count)

        full_statement = statement(rows_per_statement)
        for chunk in chunks(count, rows_per_statement * _STATEMENTS):
            self.poll()
            values = interleaved(varying, chunk, _blobs)
            whole = len(values) - len(values) % width
            self.driver.executemany(
                full_statement, [values[at : at + width] for at in range(0, whole, width)]
            )
            if rest := values[whole:]:
                self.driver.execute(statement(len(rest) // len(varying)), rest)

    def expect_probes(self) -> None:
        self.driver.execute(f"PRAGMA mmap_size = {_MAPPED_BYTES}")

    def storage_faults(self) -> list[str]:
        return [fault for (fault,) in self._fetch("PRAGMA integrity_check") if fault != "ok"]

    def _fetch(self, sql: str, *values: object) -> list[Any]:
        self.poll()
        return self.driver.execute(sql, values).fetchall()  # type: ignore[no-any-return]


def _id_test(id_column: str, ids: Collection[int]) -> tuple[str, int | str]:
    """Return the SQL which tests that a column has one of these ids, and the value of its parameter."""
    if len(ids) == 1:
        return f"{id_column} = ?", next(iter(ids))
    return f"{id_column} IN (SELECT value FROM json_each(?))", str(list(ids))


def _arrays(columns: Sequence[str]) -> str:
    """Return SQL that selects each column as one JSON array. Other threads can run during such a query."""
    return ", ".join(f"json_group_array({_value(name)})" for name in columns)


def _value(column: str) -> str:
    return "lower(hex(digest))" if column == "digest" else column


def _columns(rows: list[Any]) -> list[Sequence[Any]]:
    """Parse the one row that a query with `_arrays` returns."""
    return json.loads(f"[{','.join(rows[0])}]")  # type: ignore[no-any-return]


@lru_cache(maxsize=8)
def _places(length: int) -> str:
    """Return a JSON array of the offsets, from 1, at which digests start in a column of this length."""
    return json.dumps([*range(1, length, DIGEST_SIZE)])


def _blobs(digests: bytes) -> list[bytearray]:
    """Cut a column into digests. The driver binds a bytearray at once, but seeks an adapter for bytes."""
    return [*map(bytearray, struct.unpack(f"{DIGEST_SIZE}s" * (len(digests) // DIGEST_SIZE), digests))]
