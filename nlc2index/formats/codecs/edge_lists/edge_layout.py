"""Finds, in the first rows of an edge list, its delimiter, its header and the columns of the two ends."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from nlc2index.core.errors import InputError
from nlc2index.core.wording import quoted
from nlc2index.formats.codecs.cells import BLANK, Row, cells_of, column_index, is_number, plain_name
from nlc2index.formats.options import ReadOptions

COMMENTS = ("#", "%", "//")
INTEGER = re.compile(r"([+-]?[0-9]{1,20})(?:\.0*)?")

_SIDES = {
    "source": "target|destination|dest|sink",
    "from": "to",
    "src": "dst|dest|tgt|trg|target",
    "start": "end",
    "origin": "destination|dest|target",
    "head": "tail",
    "tail": "head",
    "parent": "child",
    "child": "parent",
}
_NOUN = "(?:node|vertex|vertice|id|name|index|idx)*"
_NUMBERED = re.compile("(node|vertex|id|nodeid|endpoint|end)[1aui]")
_ROW_NUMBERS = ("id", "index", "edge", "edgeid", "no", "row")
_MOST_ROWS_ABOVE = 8
_DELIMITERS = "\t;,|"


class Layout(NamedTuple):
    """Where things are in an edge list."""

    first_row: int = 0
    """How many rows are a title or a header."""
    header: Row | None = None
    columns: tuple[int, int] = (0, 1)
    numbered: bool = False
    """Whether the vertices are integers, so that any other name is a fault."""


def delimiter_of(lines: Sequence[str]) -> str:
    """Return the delimiter that gives most of these lines two cells, and blanks if none does."""
    lines = [line.partition("{'")[0] for line in lines if not line.lstrip().startswith(COMMENTS)]
    lines = [line for line in lines if line.strip(" \t,;")]
    for delimiter in _DELIMITERS:
        if any(named_ends(cells_of(line, delimiter)) for line in lines[:_MOST_ROWS_ABOVE]):
            return delimiter
    for delimiter in _DELIMITERS:
        rows = [cells_of(line, delimiter) for line in lines]
        split = [cells for cells in rows if len(cells) > 1]
        # In "1 2 0,5" and in "1 2<tab>7", the first cell holds both ends.
        if any(len(parts := cells[0].split()) > 1 and all(map(is_number, parts[:2])) for cells in split):
            continue
        if split and 2 * len(split) >= len(rows):
            return delimiter
    return BLANK


def named_ends(cells: Sequence[str]) -> tuple[int, int] | None:
    """Return the columns of the two ends, if the cells are a header that names them as headers usually do."""
    names = [plain_name(cell) for cell in cells[:50] if len(cell) < 100]
    if len(names) < len(cells[:50]):
        return None
    for first, name in enumerate(names):
        if numbered := _NUMBERED.fullmatch(name):
            partner = f"{numbered[1]}[2bvj]"
        elif side := re.fullmatch(f"{_NOUN}({'|'.join(_SIDES)}){_NOUN}", name):
            partner = f"{_NOUN}(?:{_SIDES[side[1]]}){_NOUN}"
        else:
            continue
        for second, other in enumerate(names):
            if re.fullmatch(partner, other):
                return first, second
    return None


def layout_of(rows: Sequence[Row], options: ReadOptions) -> Layout:
    """Return the layout of an edge list that starts with these rows."""
    first_row, header = _top(rows, options)
    body = [row.cells for row in rows[first_row:]]
    if options.columns is not None:
        asked = options.columns.split(",")
        if len(asked) != 2:
            raise InputError("--columns takes two columns for an edge list, as in --columns 1,2")
        first, second = (column_index(column, header.cells if header else None) for column in asked)
        return Layout(first_row, header, (first, second))
    columns = _columns(header, body) if header else (0, 1)
    return Layout(first_row, header, columns, _ends_are_integers(body, columns))


def _ends_are_integers(body: Sequence[Sequence[str]], columns: tuple[int, int]) -> bool:
    """Return whether at least nine rows in ten have integers for both ends."""
    ends = [[cells[column] for column in columns] for cells in body if len(cells) > max(columns)]
    integers = sum(all(map(INTEGER.fullmatch, pair)) for pair in ends)
    # One row with no number in it, among rows of integers, is a row of units or a footer.
    has_stray_row = integers > 1 and any(not any(map(is_number, pair)) for pair in ends)
    return integers > 0 and integers + has_stray_row >= 0.9 * len(ends)


def _top(rows: Sequence[Row], options: ReadOptions) -> tuple[int, Row | None]:
    """Return how many rows stand above the edges, and the header among them."""
    if options.header is False or not rows:
        return 0, None
    index = _header_by_names(rows, options)
    if index is None:
        index = _header_above_numbers(rows, options)
    if index is None and options.header:
        top = rows[:_MOST_ROWS_ABOVE]
        index = next((index for index, row in enumerate(top) if len(row.cells) > 1), 0)
    return (0, None) if index is None else (index + 1, rows[index])


def _header_by_names(rows: Sequence[Row], options: ReadOptions) -> int | None:
    """Return the index of the first row whose cells are the names of columns."""
    wanted = {name.strip().casefold() for name in (options.columns or "1").split(",")}
    for index, row in enumerate(rows[:_MOST_ROWS_ABOVE]):
        asked_for = wanted <= {cell.casefold() for cell in row.cells} and not any(map(is_number, wanted))
        has_empty_corner = index == 0 and len(row.cells) > 2 and not row.cells[0]
        if asked_for or has_empty_corner:
            return index
        below = rows[index + 1 :]
        if named_ends(row.cells) and not any(_recurs(above, below) for above in rows[: index + 1]):
            return index
    return None


def _header_above_numbers(rows: Sequence[Row], options: ReadOptions) -> int | None:
    """Return the index of the last row of words above a column of numbers."""
    width = min(len(rows[-1].cells), 50)
    for column in (0, *range(2, width)):
        numeric = [_has_number_at(row, column) for row in rows]
        above = numeric.index(True) if True in numeric else 0
        mostly_numbers = sum(numeric) >= 0.9 * (len(rows) - above)
        if not (0 < above <= _MOST_ROWS_ABOVE and mostly_numbers):
            continue
        if options.header or not any(_recurs(row, rows[above:]) for row in rows[:above]):
            return above - 1
    return None


def _has_number_at(row: Row, column: int) -> bool:
    """Return whether a row has a number in this column. Column 0 stands for both ends, or a lone vertex."""
    if column == 0:
        return all(map(is_number, row.cells[:2]))
    return column < len(row.cells) and is_number(row.cells[column])


def _recurs(row: Row, below: Sequence[Row]) -> bool:
    """Return whether the row has a vertex of the rows below, or a name like theirs. A header has neither."""
    ends = {name_pattern(cell) if cell[:1].isalpha() else cell for cell in row.cells[:2] if cell}
    names = {cell for other in below if other.cells != row.cells for cell in other.cells[:2]}
    return not ends.isdisjoint(names | set(map(name_pattern, names)))


def name_pattern(name: str) -> str:
    """Return the name with 0 for each number after a letter, so that node1 and node27 are alike."""
    return re.sub(r"(?<=\D)\d+", "0", name)


def _columns(header: Row, body: Sequence[Sequence[str]]) -> tuple[int, int]:
    names = header.cells
    first, second = named_ends(names) or (0, 1)
    counts_rows = [cells[0] for cells in body] == [str(number + 1) for number in range(len(body))]
    if (
        counts_rows
        and all(len(cells) == len(names) + 1 > 2 for cells in body)
        and header.text.startswith('"')
    ):
        return first + 1, second + 1  # R leaves its column of row numbers out of the header
    if named_ends(names) or len(names) < 3:
        return first, second
    if not names[0]:
        return 1, 2  # pandas leaves the name of its index empty
    if plain_name(names[0]) in _ROW_NUMBERS:
        cause = f"the column {quoted(names[0])} may hold vertices or count the edges"
        raise InputError(f"{cause}; --columns 1,2 or --columns 2,3 settles it", line=header.line)
    return first, second
