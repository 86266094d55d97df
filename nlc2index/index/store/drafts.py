"""Makes a new SQLite index together with its first transaction, which then needs no log.

The log writes every page twice. A draft that nobody else can see needs none, since a crash loses only what
was not committed. Once on the disk, the draft is linked into place, which never replaces another file.
"""

from __future__ import annotations

import os
import shutil
import sqlite3
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, closing, contextmanager, suppress
from threading import Event
from uuid import uuid4

from nlc2index.core.errors import DatabaseError
from nlc2index.core.polling import Poll, carry_on
from nlc2index.core.warning import warn_caller
from nlc2index.formats.io.output import sync
from nlc2index.index.store.database import Database, DraftLostError, Tell
from nlc2index.index.store.dialects import address
from nlc2index.index.store.dialects.base import Backend
from nlc2index.index.store.dialects.sqlite.backend import Sqlite
from nlc2index.index.store.dialects.sqlite.files import files_of, may_write
from nlc2index.index.store.interface import Store

_FLUSH_SECONDS = 0.1


class _Draft(Database):
    """A private file, which is written with no log."""

    def _open_backend(self, create: bool) -> Backend:
        return Sqlite(self.name, create, journal_mode="OFF")


class LateDatabase(Database):
    """An index that is made by its first write, or on closing. Until then, readers see an empty stand-in."""

    def __init__(self, db: str) -> None:
        super().__init__(address.MEMORY, create=True)
        self.name = address.parse(db).name
        self.may_lose_draft = True
        self._path = os.path.realpath(self.name)
        self._real: Database | None = None

    def reading(self, *, any_format: bool = False) -> AbstractContextManager[Store]:
        return Database.reading(self._real or self, any_format=any_format)

    def writing(
        self, poll: Poll = carry_on, *, any_format: bool = False, tell: Tell = warn_caller
    ) -> AbstractContextManager[Store]:
        if self.may_lose_draft:
            return self._drafting(poll)
        return self._opened().writing(poll, any_format=any_format, tell=tell)

    def own_files(self) -> set[str]:
        return files_of(self._path)

    def close(self) -> None:
        super().close()
        with suppress(DatabaseError):  # If it is not open by now, an earlier error has been raised.
            self._opened().close()

    def _opened(self) -> Database:
        if self._real is None:
            self._real = Database(self.name, create=True)
        return self._real

    @contextmanager
    def _drafting(self, poll: Poll) -> Iterator[Store]:
        """Lend a draft, and put it in place. Any failure is left for the second try to name."""
        self.may_lose_draft = False
        folder = _folder_of_drafts(self._path)
        draft = os.path.join(folder, uuid4().hex)
        try:
            if not is_absent(self._path):
                raise FileExistsError
            os.makedirs(folder, exist_ok=True)
            with closing(_Draft(draft, create=True)) as database, database.writing(poll) as store:
                os.link(draft, f"{draft}-trial")  # A file system without links should fail before the work.
                with _flushing(draft):
                    yield store
            with closing(sqlite3.connect(draft)) as driver:
                driver.execute("PRAGMA journal_mode = WAL")
            _sync_path(draft)
            os.link(draft, self._path)
        except (OSError, DatabaseError, sqlite3.Error):
            raise DraftLostError from None
        finally:
            remove_drafts(self._path)
        with suppress(OSError):  # Not every system can do this for a folder.
            _sync_path(os.path.dirname(self._path))
        self._opened()


def is_absent(db: str) -> bool:
    """Tell whether this names an SQLite index that could be made, and of which there is no trace."""
    where = address.parse(db)
    if where.url is not None or where.name == address.MEMORY:
        return False
    path = os.path.realpath(where.name)
    return may_write(os.path.dirname(path)) and not any(map(os.path.exists, files_of(path)))


def remove_drafts(db: str) -> None:
    """Remove what killed processes left. A writer whose draft goes with them makes its change again."""
    shutil.rmtree(_folder_of_drafts(os.path.realpath(address.parse(db).name)), ignore_errors=True)


def _folder_of_drafts(path: str) -> str:
    folder, name = os.path.split(path)
    return os.path.join(folder, f".{name}-drafts")


@contextmanager
def _flushing(path: str) -> Iterator[None]:
    """Keep sending a growing file to the disk from another thread, so that little is left for the commit."""
    ended = Event()

    def flush() -> None:
        with open(path, "r+b") as file:
            while not ended.wait(_FLUSH_SECONDS):
                os.fsync(file.fileno())

    with ThreadPoolExecutor(1) as thread:
        flushed = thread.submit(flush)
        try:
            yield
        finally:
            ended.set()
    flushed.result()  # The system may report a failed write only once.


def _sync_path(path: str) -> None:
    descriptor = os.open(path, os.O_RDONLY if os.path.isdir(path) else os.O_RDWR)
    try:
        sync(descriptor)
    finally:
        os.close(descriptor)
