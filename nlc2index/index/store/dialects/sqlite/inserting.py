"""Inserts rows into SQLite in bulk.

Most of the time goes on handing values to SQLite, one at a time. So a statement takes many rows, a constant
is written into its text, and the numbers of a row travel together in one value that SQL takes apart.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from sqlite3 import Connection
from typing import Any, NamedTuple

from nlc2index.index.columns import Choices, chunks, numbers, pack_numbers, row_values
from nlc2index.index.store.dialects.base import Column

MANY_ROWS = 2000
"""The least number of rows that repay the compiling of a statement which only they will use."""

_VARIABLES = 999  # in one statement: what every SQLite allows
_STATEMENTS_PER_STEP = 20


class _Layout(NamedTuple):
    """How the values that are bound become a row."""

    expressions: dict[str, str]
    """The SQL for each column of the table. The bound values are called column1, column2 and so on."""
    bound: list[Any]


def insert_rows(driver: Connection, table: str, count: int, columns: Mapping[str, Column]) -> Iterator[int]:
    """Insert `count` rows, some at a time, and yield the number of each lot."""
    expressions, bound = _lay_out(columns, count)
    head = f"INSERT OR FAIL INTO {table} ({', '.join(expressions)}) SELECT {', '.join(expressions.values())}"
    row = f"({','.join('?' * len(bound))})"
    rows_per_statement = _VARIABLES // len(bound)

    def statement(row_count: int) -> str:
        return f"{head} FROM (VALUES {','.join([row] * row_count)})"

    full_statement = statement(rows_per_statement)
    starts = range(0, count - count % rows_per_statement, rows_per_statement)
    for step in chunks(len(starts), _STATEMENTS_PER_STEP):
        values = (row_values(bound, start, start + rows_per_statement) for start in starts[step])
        driver.executemany(full_statement, values)
        yield len(starts[step]) * rows_per_statement
    if rest := count % rows_per_statement:
        driver.execute(statement(rest), row_values(bound, count - rest, count))
        yield rest


def _lay_out(columns: Mapping[str, Column], count: int) -> _Layout:
    layout = _packed_numbers(columns) if count >= MANY_ROWS else _Layout({}, [])
    for name, column in columns.items():
        # SQLite gives the next ids itself, in less time than it takes to check a range of ours.
        if name in layout.expressions or isinstance(column, range):
            continue
        if isinstance(column, int):
            layout.expressions[name] = f"{column:d}"
        else:
            layout.bound.append(column[:] if isinstance(column, Choices) else column)
            layout.expressions[name] = f"column{len(layout.bound)}"
    return layout


def _packed_numbers(columns: Mapping[str, Column]) -> _Layout:
    """Return a layout of the columns of numbers and choices in one value. It is empty if they do not fit."""
    chosen = {name: column for name, column in columns.items() if isinstance(column, memoryview | Choices)}
    packing = pack_numbers([each.codes if isinstance(each, Choices) else each for each in chosen.values()])
    if packing is None:
        return _Layout({}, [])
    expressions, shift = {}, 0
    for (name, column), least, width in zip(chosen.items(), packing.leasts, packing.widths, strict=True):
        number = f"(column1 >> {shift} & {(1 << width) - 1}) + {least}" if width else str(least)
        expressions[name] = _choose(number, column) if isinstance(column, Choices) else number
        shift += width
    return _Layout(expressions, [numbers(packing.column)])


def _choose(code: str, choices: Choices) -> str:
    """Return SQL for the word that has a code. The words are the package's own, and need no escaping."""
    cases = " ".join(f"WHEN {number} THEN '{word}'" for number, word in enumerate(choices.words))
    return f"CASE {code} {cases} END"
