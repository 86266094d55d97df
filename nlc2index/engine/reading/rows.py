"""Finds runs of plain rows, and takes their cells a column at a time.

`kernel/codec/rows.hpp` says which rows are plain. No special rule of a reader applies to them.
"""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby
from typing import Any, NamedTuple, TypeAlias

from nlc2index.engine import reading

Pairs: TypeAlias = "tuple[array[int], array[int]]"
"""The first vertex of each pair, and the second."""

_DELIMITERS = (" ", "\t", ",", ";", "|")


class RowRun(NamedTuple):
    """Plain rows on consecutive lines, all with the same number of cells."""

    text: bytes
    """The lines in UTF-8, each ended by a line feed."""
    line: int
    size: int
    width: int
    splitter: Any

    def lines(self) -> list[str]:
        """Return the text of each row."""
        return _split(self.text)

    def column_text(self, column: int) -> bytes:
        """Return one line for each row, with its cell in this column. A cell beyond the width is empty."""
        text: bytes = self.splitter.column(self.text, column)
        return text

    def column(self, column: int) -> list[str]:
        """Return each row's cell in this column."""
        return _split(self.column_text(column))

    def split_by(self, cells: Sequence[str]) -> Iterator[tuple[str, RowRun]]:
        """Yield each stretch of rows that have the same cell in a column, with that cell."""
        lines, start = self.text.splitlines(keepends=True), 0
        for cell, equal in groupby(cells):
            size = len(list(equal))
            text = b"".join(lines[start : start + size])
            yield cell, RowRun(text, self.line + start, size, self.width, self.splitter)
            start += size

    def vertices(self, column: int, n: int) -> Pairs | None:
        """Return the vertices in this column and the next, numbered from 0, if all are written as 1 to n."""
        found = self.splitter.vertices(self.text, column, min(n, 2**31 - 1))
        return (array("I", found[0]), array("I", found[1])) if found else None


class RowScanner:
    """Finds the runs of plain rows in a text. A space as the delimiter stands for any run of blanks.

    A row is not plain if it has a character of `forbidden`, or if its cells are those of `header`. With
    `padded`, empty cells at the end of a row do not count. With `dictionaries`, neither does a closing
    dictionary as networkx writes it.
    """

    def __init__(
        self,
        delimiter: str,
        *,
        forbidden: str = "",
        header: Sequence[str] = (),
        padded: bool = True,
        dictionaries: bool = False,
    ) -> None:
        kernel = reading.kernel()
        self._splitter = None
        if kernel is not None and delimiter in _DELIMITERS:
            self._splitter = kernel.RowSplitter(delimiter, forbidden, padded, dictionaries)
        self._header = list(header)

    def run_at(self, text: bytes, start: int, line: int) -> RowRun | None:
        """Return the longest run that starts at this offset and on this line, if the row there is plain."""
        if self._splitter is None:
            return None
        end, size, width = self._splitter.scan(text, start, self._header)
        return RowRun(text[start:end], line, size, width, self._splitter) if size else None


class Numbering(Mapping[str, int]):
    """The number of each name, from 0 in the order of their first appearance. It can take runs of rows."""

    def __init__(self, kernel: Any, names: Iterable[str]) -> None:
        self._names = list(names)
        self._table = kernel.NameTable()
        if self._names:
            self._table.add(self._names)

    def __len__(self) -> int:
        return len(self._names)

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __getitem__(self, name: str) -> int:
        number: int | None = self._table.find(name)
        if number is None:
            raise KeyError(name)
        return number

    def setdefault(self, name: str, number: int) -> int:
        """Return the number of a name, as a dictionary would. A new name must get the next number."""
        assert number == len(self._names)
        found: int = self._table.add([name])[0]
        if found == number:
            self._names.append(name)
        return found

    def pairs(self, run: RowRun, columns: tuple[int, int], numbered: bool) -> Pairs | None:
        """Return the numbers of the names in two columns. With `numbered`, the name in a cell `3.0` is `3`.

        Returns None, and adds no name, if a cell is empty, or if `numbered` is set and one is no integer.
        """
        if not (found := self._table.number_rows(run.splitter, run.text, *columns, numbered)):
            return None
        firsts, seconds, new_names = found
        self._names += _split(new_names)
        return array("I", firsts), array("I", seconds)


def _split(text: bytes) -> list[str]:
    lines = text.decode().split("\n")
    lines.pop()
    return lines
