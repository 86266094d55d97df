"""Splits the lines of an edge list into rows, apart from comments and networkx's dictionaries."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from nlc2index.formats.codecs.cells import BLANK, cells_of, is_number, rows_of
from nlc2index.formats.codecs.edge_lists.edge_layout import COMMENTS, EdgeRow
from nlc2index.formats.io.text import Text


def edge_rows(text: Text, lines: Iterable[tuple[int, str]], delimiter: str) -> Iterator[EdgeRow]:
    """Yield the rows of a text's lines, and never read a line ahead.

    A comment that could be an edge, as one between hashtags is, has no cells.
    """
    dictionaries: dict[int, str] = {}
    lines = _without_dictionaries(lines, delimiter, dictionaries)
    for line, cells, row_text in rows_of(lines, delimiter, text.options.max_record_bytes, COMMENTS):
        dictionary = dictionaries.pop(line, "")
        if not cells:
            if delimiter in row_text[2:] and row_text[1:2].isalnum():
                yield EdgeRow(line, cells, row_text)
            continue
        if delimiter == "\t" and len(cells) == 1 and "\t" not in row_text and is_number(cells[0].split()[0]):
            cells = cells[0].split()
        if delimiter == BLANK:
            cells = before_remarks(cells)
        if cells:
            yield EdgeRow(line, cells, row_text + dictionary, dictionary)


def split_dictionary(line: str, delimiter: str) -> tuple[str, str]:
    """Return the line up to a closing dictionary such as `{'weight': 3}`, and that dictionary or nothing."""
    start = line.find("{")
    ends, dictionary = line[:start], line[start:]
    opens = start > 0 and dictionary[1:2] in ("'", '"', "}") and ends[-1] in (delimiter, " ", "\t")
    closes = dictionary.rstrip(" \t,;").endswith("}") or "} #" in dictionary
    if opens and closes and len(cells_of(ends, delimiter)) > 1:
        return ends, dictionary
    return line, ""


def before_remarks(cells: list[str]) -> list[str]:
    """Return the cells of a row between blanks, without its comment and its closing semicolon."""
    for index, cell in enumerate(cells):
        if cell in (*COMMENTS, ";") or (index > 1 and cell.startswith("#")):
            return cells[:index]
    return [*cells[:-1], cells[-1].removesuffix(";")]


def _without_dictionaries(
    lines: Iterable[tuple[int, str]], delimiter: str, dictionaries: dict[int, str]
) -> Iterator[tuple[int, str]]:
    """Move each line's dictionary to `dictionaries`, since its commas and quotes are not those of CSV."""
    for number, line in lines:
        if "{" in line:
            line, dictionaries[number] = split_dictionary(line, delimiter)
        yield number, line
