"""What differs between SQLite and PostgreSQL: connecting, taking turns, and moving rows in bulk."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager
from typing import Any, TypeAlias

from sqlalchemy import Connection, Executable, Table

from nlc2index.canon.keys import DIGEST_SIZE
from nlc2index.core.polling import Poll
from nlc2index.index.columns import Lines

Column: TypeAlias = "int | range | bytes | Lines | memoryview | Sequence[Any]"
"""A value for each row. One number stands for itself in every row, and bytes are digests end to end.

A range holds the table's next ids, from one above its greatest.
"""


SLAB = 9600
"""The rows handled at once: enough to hide the cost of a call, and few enough to stay in the cache."""

PAUSE = 0.02
"""Seconds between a waiting writer's tries."""


def slabs(count: int, size: int = SLAB) -> Iterator[slice]:
    """Slices that cover `count` rows."""
    return (slice(start, min(start + size, count)) for start in range(0, count, size))


def digests_in(column: bytes, rows: slice) -> bytes:
    """These rows of a column of digests."""
    return column[rows.start * DIGEST_SIZE : rows.stop * DIGEST_SIZE]


def interleaved(columns: Sequence[Any], rows: slice, cut: Callable[[bytes], list[Any]]) -> list[Any]:
    """The values of these rows, row after row. `cut` makes a value of each digest."""
    values: list[Any] = [None] * ((rows.stop - rows.start) * len(columns))
    for place, column in enumerate(columns):
        part = cut(digests_in(column, rows)) if isinstance(column, bytes) else column[rows]
        values[place :: len(columns)] = part.tolist() if isinstance(part, memoryview) else part
    return values


def transposed(rows: list[Any], width: int) -> list[Sequence[Any]]:
    """The columns of these rows."""
    return [*zip(*rows, strict=True)] or [()] * width


class Transaction(ABC):
    """One consistent view of an index or, for a writer, its sole use.

    Ordinary statements go through SQLAlchemy. Those that run for each graph or each lookup go straight to
    its driver, because building and binding a statement would cost more than running it.
    """

    UPDATE = "UPDATE"
    """How a statement that changes many rows begins."""

    def __init__(self, connection: Connection, poll: Poll) -> None:
        self.connection = connection
        self.driver: Any = connection.connection.driver_connection
        self.poll = poll

    def all(self, statement: Executable, /, **values: object) -> Sequence[Any]:
        """The rows of a short result."""
        return self.connection.execute(statement, values).all()

    def scalar(self, statement: Executable, /, **values: object) -> Any:
        """The first value of a result, or None."""
        return self.connection.scalar(statement, values)

    def run(self, statement: Executable, /, **values: object) -> int:
        """Makes a change, and returns the number of rows changed."""
        return self.connection.execute(statement, values).rowcount

    def stream(self, statement: Executable, size: int = 1000) -> Iterator[Sequence[Any]]:
        """The rows of a result of any length, some at a time."""
        with self.connection.execute(statement, execution_options={"yield_per": size}) as result:
            for rows in result.partitions(size):
                self.poll()
                yield rows

    @abstractmethod
    def classes_with(self, columns: Sequence[str], digests: bytes, join: str = "") -> list[Sequence[Any]]:
        """These columns of the classes that have one of these distinct digests, a digest in hexadecimal.

        `join` is SQL that adds the columns of another table.
        """

    def columns_among(
        self, columns: Sequence[str], rest: str, numbers: Collection[int]
    ) -> list[Sequence[Any]]:
        """As `among` for "SELECT columns rest", but column by column, which is quicker for short values."""
        return transposed(self.among(f"SELECT {', '.join(columns)} {rest}", numbers), len(columns))

    @abstractmethod
    def among(self, sql: str, numbers: Collection[int]) -> list[Any]:
        """The rows, if any, of a statement in which `AMONG` means "is one of these numbers"."""

    @abstractmethod
    def insert(self, table: Table, count: int, columns: Mapping[str, Column]) -> None:
        """Adds `count` rows."""

    @abstractmethod
    def expect_probes(self) -> None:
        """Says that many scattered rows are about to be read."""

    @abstractmethod
    def storage_faults(self) -> list[str]:
        """What the database's own check finds wrong with its files."""


class Backend(ABC):
    """One database."""

    driver_error: type[Exception]

    @abstractmethod
    def transaction(self, write: bool, poll: Poll) -> AbstractContextManager[Transaction]:
        """Commits unless it is left by an exception. A writer waits for its turn, however long."""

    @abstractmethod
    def admit_blank(self, tables: set[str], create: bool) -> None:
        """Raises unless a database that has these tables, and no index, may be given one."""

    @abstractmethod
    def cause(self, error: Exception) -> str:
        """A driver's error in the user's terms."""

    def is_damage(self, error: Exception) -> bool:
        """Whether a driver's error comes from what is stored, and not from the machine or the network."""
        return False

    def own_files(self) -> set[str]:
        """The real paths of the files that hold the database."""
        return set()

    @abstractmethod
    def close(self) -> None:
        """Closes every connection."""
