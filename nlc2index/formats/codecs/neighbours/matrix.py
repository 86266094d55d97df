"""Adjacency matrices: rows of numbers, with or without separators, perhaps with names along the sides.

A matrix of whole numbers counts the arcs from each row to each column. Any other matrix holds weights.
"""

from __future__ import annotations

import re
import sys
from collections.abc import Iterator, Sequence
from itertools import islice, product
from math import isqrt

from nlc2index.core.batch import Record
from nlc2index.core.errors import Code, InputError
from nlc2index.core.wording import quoted
from nlc2index.formats.codecs.cells import BLANK, cells_of, is_number
from nlc2index.formats.codecs.edges import (
    BYTES_PER_RICH_EDGE,
    check_order,
    ignoring_weights,
    lacking_labels,
    record_of_lists,
    wants_own_edge_labels,
)
from nlc2index.formats.codecs.neighbours import graph_sections
from nlc2index.formats.codecs.neighbours.adjacency import NUMBERED_ROW
from nlc2index.formats.io.text import Text
from nlc2index.formats.records import Item

_ROW = re.compile(r'[\s,;"\[\]+.eE-]*[0-9][0-9\s,;"\[\]+.eE-]*')
_ENTRY = re.compile(r'[^\s,;"\[\]]+')
_AS_WEIGHTS = "--edge-label auto reads them as weights"
_MOST_ROWS_ABOVE = 4
_PREVIEW = 200
_WIDEST = 1 << 16  # a matrix this wide has four billion entries


def read(text: Text) -> Iterator[Item]:
    """Yield the graphs of the text."""
    lacking_labels("a matrix", text.options, text.report, edges=False)
    lines = [line for line in islice(text.preview(), 50) if line.strip(",; \t") and not line.startswith("#")]
    if _are_tournaments([line.strip() for line in islice(text.preview(), _PREVIEW)]):
        cause = "each line may be the upper triangle of one tournament, as gentourng writes it"
        raise InputError(f"{cause}; ask it for digraph6 with -z, or put blank lines between matrices", line=1)
    named = _column_names(lines)
    if named is None:
        return graph_sections.read(text, _Matrix)
    delimiter, names = named
    return graph_sections.read(text, lambda text, line: _NamedMatrix(text, line, delimiter, names))


def is_matrix(lines: Sequence[str]) -> bool:
    """Return whether a file's first non-blank lines are better read as a matrix than as edges."""
    if _column_names(lines):
        return True
    lines = [
        line
        for line in lines
        if not graph_sections.FACT.fullmatch(line) and not graph_sections.CAPTION.fullmatch(line)
    ]
    start = next((index for index, line in enumerate(lines[:_MOST_ROWS_ABOVE]) if _is_row(line)), None)
    if start is None or any(map(NUMBERED_ROW.fullmatch, lines[:start])):
        return False
    rows = [_entries(line) if _is_row(line) else [] for line in lines[start:]]
    width = len(rows[0])
    square = rows[:width]
    if width > 2 and len(square) > 1 and all(_is_binary(row) for row in square[:3]):
        return True
    if len(square) > 2 and _has_zero_diagonal(square, width):
        return _is_symmetric(square) or (width > 3 and len(square) == width)
    if not all(map(_is_binary, rows)):
        return False
    if any(len(row) != 2 for row in rows):
        return len(rows) > 1 or width == 1
    has_no_separators = all(len(line) == 2 for line in lines[start:])
    return has_no_separators or _are_matrices_of_two_vertices(rows)


def _are_tournaments(lines: Sequence[str]) -> bool:
    """Return whether more lines of n(n-1)/2 bits follow each other than a matrix has, with no symmetry."""
    width = len(lines[0]) if lines else 0
    is_triangular = isqrt(8 * width + 1) ** 2 == 8 * width + 1
    are_bits = all(len(line) == width and not line.strip("01") for line in lines)
    return is_triangular and are_bits and len(lines) > width and not _is_symmetric(lines[:width])


def _has_zero_diagonal(rows: Sequence[Sequence[str]], width: int) -> bool:
    return all(len(row) == width and not float(row[v]) for v, row in enumerate(rows))


def _is_symmetric(rows: Sequence[Sequence[str]]) -> bool:
    return all(row[u] == rows[u][v] for v, row in enumerate(rows) for u in range(v))


def _are_matrices_of_two_vertices(rows: Sequence[Sequence[str]]) -> bool:
    """Return whether rows of two digits pair up as symmetric matrices.

    They could also be edges on 0 and 1.
    """
    if len(rows) % 2 or rows == [["1", "0"], ["0", "1"]]:
        return False
    return all(upper[1] == lower[0] for upper, lower in zip(rows[::2], rows[1::2], strict=True))


def _is_binary(row: Sequence[str]) -> bool:
    return bool(row) and all(float(entry) in (0, 1) and entry[:2] not in ("00", "01") for entry in row)


def _entries(row: str) -> list[str]:
    entries = [entry[0] for entry in islice(_ENTRY.finditer(row), _WIDEST)]
    digits_run_together = len(entries) == 1 and not entries[0].strip("01")
    return list(entries[0][:_WIDEST]) if digits_run_together else entries


def _is_row(line: str) -> bool:
    """Return whether the line is a row of numbers. A lone number that is not binary is a vertex count."""
    if not _ROW.fullmatch(line[:_WIDEST]):
        return False
    entries = set(_entries(line))
    return all(map(is_number, entries)) and (entries <= {"0", "1"} or len(_entries(line)) > 1)


def _column_names(lines: Sequence[str]) -> tuple[str, list[str]] | None:
    """Return the delimiter and the names, if a header names the columns as the rows below it are named."""
    for top, delimiter in product(range(min(len(lines) - 2, _MOST_ROWS_ABOVE)), f"\t;,{BLANK}"):
        header, *rows = (cells_of(line.casefold(), delimiter) for line in lines[top : top + 4])
        if len(header) < 2 or not all(len(row) > 2 for row in rows[:2]) or any(map(_is_row, lines[:top])):
            continue
        has_corner = len(header) >= len(rows[0]) and header[0] != rows[0][0]
        if is_number(header[0]) and (has_corner or len(header) == len(rows[0])):
            continue
        starts = {row[0] for row in rows[:2]}
        if len(starts) == 2 and starts <= set(header) and len(lines) - top <= len(header) + 2:
            return delimiter, cells_of(lines[top], delimiter)[has_corner:]
    return None


class _Matrix(graph_sections.Section):
    def __init__(self, text: Text, line: int) -> None:
        super().__init__(text, line)
        self.n = 0
        self.names: Sequence[str] | None = None
        self.lists: list[list[int]] = []
        self._entries: list[list[str]] = []  # The entries that are not zero, in the places of `lists`.
        self._value_of: dict[str, float] = {}
        self._wants_labels = wants_own_edge_labels(text.options, "a matrix")

    def is_row(self, line: str) -> bool:
        return _is_row(line)

    def ends_before(self, row: str, after_blank: bool) -> bool:
        return len(self.lists) == self.n or (after_blank and len(_entries(row)) != self.n)

    def add(self, row: str, line: int) -> None:
        self.add_entries(_entries(row))

    def add_entries(self, entries: Sequence[str]) -> None:
        self.n = self.n or len(entries)
        check_order(self.n, self.text.options)
        if len(entries) != self.n:
            raise InputError(f"the row has {len(entries)} entries, and the matrix {self.n} columns")
        for entry in set(entries).difference(self._value_of):
            if not is_number(entry):
                raise InputError(f"the entry {quoted(entry)} is not a number")
            self._value_of[entry] = float(entry.replace(",", "."))
        heads = [v for v, entry in enumerate(entries) if self._value_of[entry]]
        self.lists.append(heads)
        self._entries.append([sys.intern(entries[v]) for v in heads])

    def record(self) -> Record:
        if len(self.lists) != self.n:
            raise InputError(f"the matrix has {len(self.lists)} rows and {self.n} columns")
        options, report = self.text.options, self.text.report
        if self._wants_labels:
            text = record_of_lists(self.lists, options, report, labels=self._entries)
        else:
            text = record_of_lists(self._unlabelled_lists(), options, report)
        return Record(text, self.line, names=self.names, format="matrix")

    def _unlabelled_lists(self) -> list[list[int]]:
        """Return each vertex's heads, with one copy for each parallel arc."""
        values = set(self._value_of.values()) - {0, 1}
        if not values:
            return self.lists
        if not all(value > 0 and value.is_integer() for value in values):
            ignoring_weights(self.text.report, "--edge-label auto")
            return self.lists
        options = self.text.options
        most = 2 if options.simplify else sys.maxsize  # Two copies are enough to have something to simplify.
        counts = [[min(int(self._value_of[entry]), most) for entry in row] for row in self._entries]
        if not options.simplify:
            self._check_edges(sum(map(sum, counts)) // 2)
            self.text.report.notice(
                f"the numbers in a matrix are read as counts of parallel edges; {_AS_WEIGHTS}"
            )
        return [
            [v for v, count in zip(heads, row, strict=True) for _ in range(count)]
            for heads, row in zip(self.lists, counts, strict=True)
        ]

    def _check_edges(self, m: int) -> None:
        """Refuse too many parallel edges before they are made, since one entry can ask for any number."""
        options = self.text.options
        if m > options.max_edges:
            excess, code = f"too many edges, over the limit of {options.max_edges}", Code.TOO_MANY_EDGES
        elif m * BYTES_PER_RICH_EDGE > options.max_record_bytes:
            excess, code = (
                f"too many bytes, over the limit of {options.max_record_bytes}",
                Code.TOO_MANY_BYTES,
            )
        else:
            return
        raise InputError(f"as counts of parallel edges ({_AS_WEIGHTS}), the entries give {excess}", code=code)


class _NamedMatrix(_Matrix):
    def __init__(self, text: Text, line: int, delimiter: str, names: list[str]) -> None:
        super().__init__(text, line)
        self._delimiter = delimiter
        self._header = names
        self.n, self.names = len(names), names

    def is_row(self, line: str) -> bool:
        cells = cells_of(line, self._delimiter)
        return len(cells) >= max(self.n - 1, 2) and cells[-self.n :] != self._header and is_number(cells[-1])

    def ends_before(self, row: str, after_blank: bool) -> bool:
        return False

    def add(self, row: str, line: int) -> None:
        name, *entries = cells_of(row, self._delimiter)
        if len(self.lists) == self.n or name.casefold() != self._header[len(self.lists)].casefold():
            raise InputError(f"the row of {quoted(name)} is not in the place of its column in this matrix")
        self.add_entries(entries)
