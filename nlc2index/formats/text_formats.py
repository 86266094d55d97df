"""Tells the text formats apart, by rules that look at the first lines in order and never at a file's name."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from importlib import import_module
from itertools import islice

from nlc2index.core.errors import InputError
from nlc2index.core.wording import quoted
from nlc2index.formats import adjacency, dimacs, edge_list, foreign, graph6_lines, matrix, table, words
from nlc2index.formats.edge_layout import COMMENTS, delimiter_of, named_ends
from nlc2index.formats.io.text import Text
from nlc2index.formats.records import Item
from nlc2index.formats.rows import BLANK, asked_delimiter, cells_of, plain_name

_MODULE_OF = {"pace": "dimacs", "adjlist": "adjacency", "json": "node_link"}
_OF_WORDS = ("graph6", "sparse6", "certificate")
_OF_ROWS = (None, *_OF_WORDS, "csv", "tsv", "edgelist")
_SAMPLE = 60
_TITLE = 4  # lines that may stand above the first that shows the format
_DIMACS_COMMENT = re.compile(r"c(\s|$)", re.IGNORECASE)
_DIMACS_EDGE = re.compile(r"e\s+\d+\s+\d+[\d\s]*", re.IGNORECASE)
_GML = re.compile(r'(?:\w+\s+(?:"[^"]*"|[^\s"]+)\s+)*graph\s*\[', re.IGNORECASE)
_CONTROL = re.compile("[\0-\x08\x0e-\x19\x1c-\x1f]")
_FILLED = re.compile(r"[^\s,;]")
_NETWORKX_ADJLIST = re.compile(r"# GMT \w+ \w+")


def read(text: Text) -> Iterator[Item]:
    """The items of a text that is not plain graph6."""
    asked = text.options.format
    first = next(_lines(text), "").strip()
    if first.startswith(foreign.LFS_POINTER):
        raise InputError(foreign.LFS_CAUSE, line=1)
    if asked == "tu":
        raise InputError("a TU data set is a folder or a zip, with NAME_A.txt and NAME_graph_indicator.txt")
    if not first:
        return graph6_lines.read(text)
    if asked not in _OF_ROWS:
        return _read_as(asked, text)
    if asked is None and (name := _by_opening(text, first)):
        return _read_as(name, text)
    if asked != "edgelist" and (delimiter := _by_early_graph(text)):
        return _read_graphs(text, delimiter)
    lines = list(islice(_lines(text, COMMENTS), _SAMPLE))
    if (
        asked is None
        and not (text.options.columns or text.options.delimiter)
        and (name := _by_lines(text, lines))
    ):
        return _read_as(name, text)
    return _read_rows(text, lines)


def _lines(text: Text, comments: tuple[str, ...] = ()) -> Iterator[str]:
    """The first lines that have something in them."""
    lines = (line.strip(" \xa0") for line in text.preview())  # a tab at the start may end an empty cell
    return (
        line.rstrip() for line in lines if _FILLED.search(line) and not line.lstrip().startswith(comments)
    )


def _read_as(name: str, text: Text) -> Iterator[Item]:
    if name == "edgelist":
        return edge_list.read(text, BLANK)
    items: Iterator[Item] = import_module(f"nlc2index.formats.{_MODULE_OF.get(name, name)}").read(text)
    return items


def _by_opening(text: Text, first: str) -> str | None:
    """The formats that their first line gives away."""
    if edge_list.GRAPH_MARK.fullmatch(first):
        return "edgelist"
    first_words = next(_lines(text, COMMENTS), "").strip()
    if cause := foreign.refusal([first, first_words]):
        raise InputError(cause, line=1)
    if re.match(r"<[?!a-z]", first, re.IGNORECASE) and not re.match(r"<\w+:/", first):
        return "graphml"
    word = "".join(first_words[:1000].split()[:1])
    if word.startswith(("{", "[")) and (len(word) < 3 or not words.in_range(re.split("[,;]", word)[0])):
        return "json"
    return None


def _by_early_graph(text: Text) -> str | None:
    """The delimiter, if one of the first lines has an unmistakable graph. It waits for no line after that."""
    for line in islice(_lines(text, ("#",)), _TITLE):
        if _DIMACS_COMMENT.match(line) or _GML.match(line[:1000]):
            return None
        for delimiter in _delimiters(text, line):
            if any(len(cell) > 3 and words.is_surely_graph(cell) for cell in cells_of(line, delimiter)):
                return delimiter
    return None


def _delimiters(text: Text, line: str) -> list[str]:
    asked = asked_delimiter(text.options)
    return [asked] if asked else [*(mark for mark in "\t,;" if mark in line[1:] or line[0] == ","), BLANK]


def _by_lines(text: Text, padded: Sequence[str]) -> str | None:
    """The formats that have lines of their own kind."""
    lines = [line.strip() for line in padded]
    if len(_CONTROL.findall("".join(line[:10_000] for line in lines[:_TITLE]))) > 2 and not any(
        map(words.is_graph, lines)
    ):
        if "\0ustar" in lines[0]:
            raise InputError("this is a tar archive: unpack it, and name the folder")
        raise InputError("this is binary data; for planar_code without its header, say --format planar_code")
    if _GML.match(" ".join(line[:1000] for line in lines[:10])):
        return "gml"
    uncommented = list(
        islice((line for line in _lines(text, COMMENTS) if not _DIMACS_COMMENT.match(line)), _TITLE)
    )
    if any(dimacs.PROBLEM_LINE.fullmatch(line) for line in uncommented):
        return "dimacs"
    if uncommented and (
        uncommented[0].lower().startswith("p edge") or all(map(_DIMACS_EDGE.fullmatch, uncommented))
    ):
        return "dimacs"
    if any(_NETWORKX_ADJLIST.match(line) for line in islice(_lines(text), 2)):
        return "adjlist"
    if matrix.is_matrix(padded):
        return "matrix"
    numbered = any(re.fullmatch(r"[01]\s*:[\d\s,;]*", line) for line in lines)
    named = sum(bool(adjacency.NAMED_ROW.fullmatch(line)) for line in lines)
    if numbered or (named and named >= len(lines) - 1) or "number of vertices: 0" in map(str.lower, lines):
        return "adjlist"
    return None


def _read_rows(text: Text, lines: Sequence[str]) -> Iterator[Item]:
    """Reads rows that are either graphs, with something beside them, or edges."""
    options = text.options
    delimiter = asked_delimiter(options) or delimiter_of(lines)
    if options.format == "edgelist" or "," in (options.columns or ""):
        return edge_list.read(text, delimiter)
    rows = [cells_of(line, delimiter) for line in lines]
    if options.format in _OF_WORDS or options.columns or _hold_graphs(text, lines, rows):
        return _read_graphs(text, _delimiter_beside_graphs(text, lines))
    return edge_list.read(text, delimiter)


def _delimiter_beside_graphs(text: Text, lines: Sequence[str]) -> str:
    """The delimiter that sets off the first graph, or the header above it."""
    for line in lines:
        for delimiter in _delimiters(text, line):
            cells = cells_of(line, delimiter)
            if any(map(_is_graph_not_title, cells[:50])) or (delimiter != BLANK and _names_graphs(cells)):
                return delimiter
    return asked_delimiter(text.options) or delimiter_of([line.lstrip(";") for line in lines])


def _is_graph_not_title(word: str) -> bool:
    return words.is_graph(word) and not words.is_like_a_title(word)


def _hold_graphs(text: Text, lines: Sequence[str], rows: Sequence[Sequence[str]]) -> bool:
    """Whether the rows are graphs and not edges. Raises InputError if that is open."""
    rows = [[cell.removesuffix(";") for cell in cells] for cells in rows if cells]
    if any(named_ends(cells) for cells in rows[:_TITLE]):
        return False
    heads = (cells_of(line, mark) for line in lines[:_TITLE] for mark in _delimiters(text, line))
    if any(map(_names_graphs, heads)):
        return True
    single = [cells[0] for cells in rows if len(cells) == 1]
    if len(single) == len(rows) or 2 * sum(map(words.in_range, single)) > len(rows):
        return True
    if all(line.startswith(";") and words.in_range(line) for line in lines):  # increments on nothing
        return True
    holding = [[index for index, cell in enumerate(cells[:50]) if words.is_graph(cell)] for cells in rows]
    columns = Counter(index for indexes in holding for index in indexes)
    if any(words.is_graph(cell) for cell in single) and sum(map(bool, holding)) * 2 >= len(rows):
        return True
    if not columns or 2 * max(columns.values()) <= len(rows) - (len(rows) > 1 and not holding[0]):
        return False
    if any(words.is_surely_graph(cell) for cells in rows for cell in cells[:50]):
        return True
    doubt = "rows such as " + quoted(lines[-1]) + " may be edges, or graph6 with a name"
    if len(columns) > 1 or not all(holding[1:]):
        raise InputError(f"{doubt}; --format edgelist or --format graph6 settles it", line=1)
    text.notice(f"{doubt}. They are read as graph6; --format edgelist says otherwise", 1)
    return True


def _names_graphs(cells: Sequence[str]) -> bool:
    return any(plain_name(cell[:50]) in table.GRAPH_COLUMNS[:-2] for cell in cells)


def _read_graphs(text: Text, delimiter: str) -> Iterator[Item]:
    """Reads a graph a row: as a table if it has delimiters, quotes or a header."""
    options = text.options
    if delimiter != BLANK or options.columns or options.header or options.format in ("csv", "tsv"):
        return table.read(text, delimiter)
    for above, line in enumerate(map(str.strip, islice(text.preview(), _SAMPLE))):
        cells = [] if line.startswith("#") else cells_of(line, BLANK)
        if line.lower().startswith(words.HEADERS):
            return graph6_lines.read(text, title_lines=above if above <= _TITLE else 0)
        if any(map(_is_graph_not_title, cells)):
            return table.read(text, BLANK) if line.startswith('"') else graph6_lines.read(text)
        if line.lower() in table.GRAPH_COLUMNS or (_names_graphs(cells) and _heads_columns(text, above)):
            return table.read(text, BLANK)
    return graph6_lines.read(text)


def _heads_columns(text: Text, index: int) -> bool:
    """Whether a line that speaks of graph6 has as many words as the next, unlike a sentence."""
    lines = (line for line in islice(text.preview(), index, None) if line.strip())
    return len({len(cells_of(line, BLANK)) for line in islice(lines, 2)}) == 1
