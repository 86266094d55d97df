"""Opens an index, migrates it if it is new or old, and lends transactions on it."""

from __future__ import annotations

import os
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from importlib import import_module

from sqlalchemy import URL, insert, inspect, select, text
from sqlalchemy.exc import DBAPIError

from nlc2index.canon.keys import FORMAT
from nlc2index.core.errors import DatabaseError, SetupError
from nlc2index.core.polling import Poll, carry_on
from nlc2index.index import address, schema
from nlc2index.index.backend import Backend, Transaction

_ALEMBIC = threading.Lock()  # Alembic keeps the migration under way in a global


class Database:
    """An index whose schema is this version's. Every failure of the database is a `DatabaseError`."""

    def __init__(self, db: str | os.PathLike[str] | URL, create: bool) -> None:
        self._address = address.parse(db)
        self.name = self._address.name
        self._closed = False
        self.backend = _backend(self._address, create)
        try:
            with self._transaction(False, carry_on, None) as transaction:
                current = self._examine(transaction, create)
            if not current:
                with self._transaction(True, carry_on, None) as transaction:
                    if not self._examine(transaction, create):
                        self._migrate(transaction)
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        """Closes every connection, for good."""
        self._closed = True
        self.backend.close()

    def reading(self, *, any_format: bool = False) -> AbstractContextManager[Transaction]:
        """A snapshot, which neither waits for writers nor holds them up."""
        return self._transaction(False, carry_on, 0 if any_format else FORMAT)

    def writing(
        self, poll: Poll = carry_on, *, any_format: bool = False
    ) -> AbstractContextManager[Transaction]:
        """A change that is made whole or not at all, while other writers wait."""
        return self._transaction(True, poll, 0 if any_format else FORMAT)

    def error(self, cause: str) -> DatabaseError:
        """An error that names the index."""
        return DatabaseError(f"{self.name}: {cause}")

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Makes a driver's error an error of this index, as its own transactions do."""
        try:
            yield
        except (DBAPIError, self.backend.driver_error) as error:
            raise self._translated(error) from None

    @contextmanager
    def _transaction(self, write: bool, poll: Poll, oldest: int | None) -> Iterator[Transaction]:
        """`oldest` is the oldest certificate format that will do. With None, no table need exist."""
        if self._closed:
            raise self.error("the index has been closed")
        try:
            with self.backend.transaction(write, poll) as transaction:
                if oldest is not None and (found := self._format(transaction)) < oldest:
                    raise self.error(
                        f"holds certificates of format {found}; reindex moves it to format {FORMAT}"
                    )
                yield transaction
        except (DBAPIError, self.backend.driver_error) as error:
            raise self._translated(error) from None

    def _translated(self, error: Exception) -> DatabaseError:
        return self.error(self._address.scrub(self.backend.cause(getattr(error, "orig", error))))

    def _format(self, transaction: Transaction) -> int:
        rows = transaction.driver.execute("SELECT certificate_format FROM index_info").fetchall()
        if len(rows) != 1 or not isinstance(found := rows[0][0], int):
            raise self.error("damaged: it does not record its certificate format")
        if found > FORMAT:
            raise self.error(
                f"holds certificates of format {found}, newer than this version's {FORMAT}; upgrade nlc2index"
            )
        return found

    def _examine(self, transaction: Transaction, create: bool) -> bool:
        """Whether the schema is up to date. Raises if it is not ours to bring up to date."""
        tables = set(inspect(transaction.connection).get_table_names())
        if not tables >= {"alembic_version", schema.index_info.name}:
            self.backend.admit_blank(tables, create)
            return False
        revision = transaction.scalar(text("SELECT version_num FROM alembic_version"))
        if revision not in schema.REVISIONS:
            raise self.error(
                f"has schema {revision}, newer than this version's {schema.REVISIONS[-1]}; upgrade nlc2index"
            )
        self._format(transaction)
        return bool(revision == schema.REVISIONS[-1])

    def _migrate(self, transaction: Transaction) -> None:
        from alembic import command
        from alembic.config import Config

        (folder,) = import_module("nlc2index.migrations").__path__
        config = Config(attributes={"connection": transaction.connection})
        config.set_main_option("script_location", folder.replace("%", "%%"))
        with _ALEMBIC:
            command.upgrade(config, "head")
        if not transaction.all(select(schema.index_info)):
            transaction.run(insert(schema.index_info).values(certificate_format=FORMAT))


def _backend(where: address.Address, create: bool) -> Backend:
    if where.url is None:
        from nlc2index.index.sqlite import Sqlite

        return Sqlite(where.name, create)
    try:
        from nlc2index.index.postgres import Postgres
    except ImportError:
        raise SetupError("PostgreSQL needs the postgres extra: pip install 'nlc2index[postgres]'") from None
    return Postgres(where.name, where.url)
