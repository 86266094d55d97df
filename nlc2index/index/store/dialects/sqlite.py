"""An index in an SQLite file. With a write-ahead log, readers and a writer never wait for each other."""

from __future__ import annotations

import json
import os
import shutil
import sqlite3
import struct
import tempfile
import time
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, suppress
from functools import lru_cache, partial
from pathlib import Path
from typing import Any
from uuid import uuid4

from sqlalchemy import Connection, NullPool, Table, create_engine

from nlc2index.canon.keys import DIGEST_SIZE
from nlc2index.core.errors import DatabaseError
from nlc2index.core.polling import Poll
from nlc2index.index.columns import chunks
from nlc2index.index.store.dialects.address import MEMORY
from nlc2index.index.store.dialects.base import PAUSE, Backend, Column, Transaction, interleaved, transposed

APPLICATION_ID = int.from_bytes(b"NLC2")

_MARK = f"PRAGMA page_size = 8192; PRAGMA application_id = {APPLICATION_ID}"
_CACHE_KIB = 16 << 10  # rows arrive sorted, so a page is seldom needed again once it is left
_MAPPED_BYTES = 1 << 40  # SQLite lowers this to its own limit
_VARIABLES = 999  # in one statement: what every SQLite allows
_STATEMENTS = 20  # whose values are made at once, and are still in the cache when they are bound
_STEPS_BETWEEN_SIGNALS = 2_000_000

_CAUSES = {
    sqlite3.SQLITE_FULL: "the disk is full; what was committed is kept, and the same command does the rest",
    sqlite3.SQLITE_IOERR: "the disk failed or is full ({}); what was committed is kept",
    sqlite3.SQLITE_NOTADB: "not an index: the file is no SQLite database",
    sqlite3.SQLITE_CORRUPT: "the file is damaged ({})",
    sqlite3.SQLITE_READONLY: "the index is read-only",
    sqlite3.SQLITE_CANTOPEN: "the file cannot be opened; check its permissions and those of its folder",
}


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


class Sqlite(Backend):
    """An SQLite file. Only SQLite may open it: closing it in another way drops this process's locks."""

    driver_error = sqlite3.Error

    def __init__(self, name: str, create: bool) -> None:
        # A private file, unlike SQLite's own memory, can be read through one connection while another writes.
        self._scratch = tempfile.mkdtemp(prefix="nlc2index-") if name == MEMORY else None
        self._name = name
        self._path = os.path.realpath(os.path.join(self._scratch, "index.db") if self._scratch else name)
        self._admit_file(create)
        places = filter(os.path.exists, (self._path, os.path.dirname(self._path)))
        self._writable = all(map(_may_write, places))
        self._frozen = self._frozen_state()
        # Connections are kept whole, since making one from a pool would take a quarter of a lookup's time.
        self._engine = create_engine("sqlite://", creator=self._connect, poolclass=NullPool)
        self._idle: list[Connection] = []

    @contextmanager
    def transaction(self, write: bool, poll: Poll) -> Iterator[Transaction]:
        if write and not self._writable:
            raise DatabaseError(f"{self._name}: read-only: the file and its folder must both be writable")
        if (frozen := self._frozen_state()) != self._frozen:
            self._disconnect()
            self._frozen = frozen
        idle = self._idle
        connection = _taken(idle) or self._engine.connect()
        transaction = SqliteTransaction(connection, poll)
        driver = transaction.driver
        try:
            _patiently(partial(_begin_writing if write else _begin_reading, driver), poll)
            yield transaction
            driver.commit()
        except BaseException:
            with suppress(sqlite3.Error):
                driver.rollback()
            connection.invalidate()
            raise
        if idle is self._idle:
            idle.append(connection)
        else:
            connection.close()
        if frozen and frozen != self._stamp():
            raise DatabaseError(
                f"{self._name}: changed while it was read without the right to lock it; try again"
            )

    def admit_blank(self, tables: set[str], create: bool) -> None:
        if tables:
            raise self._foreign()

    def cause(self, error: Exception) -> str:
        if _code(error) == sqlite3.SQLITE_INTERRUPT:
            raise KeyboardInterrupt from None
        return _CAUSES.get(_code(error), "{}").format(error)

    def is_damage(self, error: Exception) -> bool:
        return _code(error) in (0, sqlite3.SQLITE_ERROR, sqlite3.SQLITE_CORRUPT)  # 0: text that is not UTF-8

    def own_files(self) -> set[str]:
        return {self._path + suffix for suffix in ("", "-wal", "-shm", "-journal")}

    def close(self) -> None:
        self._disconnect()
        if self._scratch:
            shutil.rmtree(self._scratch, ignore_errors=True)

    def _disconnect(self) -> None:
        """Close the idle connections, and the others when their transactions end."""
        idle, self._idle = self._idle, []
        while connection := _taken(idle):
            connection.close()

    def _admit_file(self, create: bool) -> None:
        """Refuse a file that is not an index. This only looks: no lock is taken and no log is replayed."""
        if os.path.exists(self._path) and not os.path.isfile(self._path):
            raise DatabaseError(f"{self._name}: not an index: it is a folder or a device")
        if not os.path.exists(self._path) or not os.path.getsize(self._path):
            if not create:
                raise DatabaseError(
                    f"{self._name}: there is no index here; ingest creates one, and --db names it"
                )
            if not _may_write(os.path.dirname(self._path)):
                raise DatabaseError(f"{self._name}: cannot be created: its folder is missing or read-only")
            if not any(map(os.path.exists, self.own_files())):
                _make_marked(self._path)
            return
        try:
            with closing(self._open("immutable=1")) as driver:
                driver.execute("PRAGMA writable_schema = ON")  # lets the header be read in mid-checkpoint
                (owner,) = driver.execute("PRAGMA application_id").fetchone()
                marker = (
                    "SELECT 1 FROM sqlite_master WHERE name = 'index_info'"  # a dump keeps no application_id
                )
                if owner != APPLICATION_ID and (owner or not driver.execute(marker).fetchall()):
                    raise self._foreign()
        except sqlite3.Error as error:
            raise DatabaseError(f"{self._name}: {self.cause(error)}") from None

    def _foreign(self) -> DatabaseError:
        return DatabaseError(
            f"{self._name}: not an index: it is another program's file, and was left untouched"
        )

    def _stamp(self) -> tuple[int, int, int]:
        status = os.stat(self._path)
        return status.st_ino, status.st_size, status.st_mtime_ns

    def _frozen_state(self) -> tuple[int, int, int] | None:
        """Return the stamp of a read-only file that nobody has open. Such a file is read without locks."""
        return None if self._writable or os.path.exists(self._path + "-wal") else self._stamp()

    def _open(self, how: str) -> sqlite3.Connection:
        uri = f"{Path(self._path).as_uri()}?{how}"
        return sqlite3.connect(uri, uri=True, timeout=0.2, isolation_level=None, check_same_thread=False)

    def _connect(self) -> sqlite3.Connection:
        driver = self._open("mode=rwc" if self._writable else "immutable=1" if self._frozen else "mode=ro")
        # Python acts on Ctrl-C when it runs this handler, and SQLite then gives up the statement.
        driver.set_progress_handler(lambda: None, _STEPS_BETWEEN_SIGNALS)
        settings = f"PRAGMA synchronous = NORMAL; PRAGMA cache_size = -{_CACHE_KIB}"
        try:
            _patiently(lambda: driver.executescript(settings), lambda: None)
        except BaseException:
            driver.close()
            raise
        return driver


def _make_marked(path: str) -> None:
    """Make a file that is marked as an index from the moment it exists, whenever the process is killed.

    Where that fails, the first writer marks the file. So it must if a deleted index has left its log, which
    SQLite discards only beside an empty file.
    """
    draft = Path(path).with_name(f".nlc2index-{uuid4().hex}")
    with suppress(OSError, sqlite3.Error):
        try:
            with closing(sqlite3.connect(draft)) as driver:
                driver.executescript(f"PRAGMA journal_mode = OFF; {_MARK}")
            os.link(draft, path)
        finally:
            draft.unlink()


def _taken(idle: list[Connection]) -> Connection | None:
    try:
        return idle.pop()
    except IndexError:
        return None


def _may_write(path: str) -> bool:
    return os.access(path, os.W_OK, effective_ids=os.access in os.supports_effective_ids)


def _begin_reading(driver: sqlite3.Connection) -> None:
    if not driver.in_transaction:
        driver.execute("BEGIN")
    driver.execute("PRAGMA schema_version").fetchall()  # the snapshot is taken at the first read


def _begin_writing(driver: sqlite3.Connection) -> None:
    if driver.execute("PRAGMA page_count").fetchall() == [(0,)]:
        driver.executescript(_MARK)
    driver.executescript("PRAGMA journal_mode = WAL; PRAGMA mmap_size = 0; BEGIN IMMEDIATE")


def _code(error: Exception) -> int:
    return getattr(error, "sqlite_errorcode", 0) & 0xFF


def _patiently(action: Callable[[], object], poll: Poll) -> None:
    """Retry an action until the database is free. SQLite's own waiting has an end, and is deaf to Ctrl-C."""
    while True:
        try:
            action()
            return
        except sqlite3.OperationalError as error:
            if _code(error) not in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_PROTOCOL):
                raise
        poll()
        time.sleep(PAUSE)
