"""Decides whether rows are edges at all. Nearly any text can be cut into pairs, so this takes evidence.

A header that names the two ends is evidence. Without one, the rows must have one shape, and their names must
recur as those of a graph do. `check_shape` needs only the first rows, and `check_names` the whole graph.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from itertools import compress, pairwise

from nlc2index.core.errors import InputError
from nlc2index.core.wording import quoted
from nlc2index.engine.reading.pairs import vertex_flags
from nlc2index.formats.codecs.cells import BLANK, all_start_with_letters, is_number, plain_name, whole_number
from nlc2index.formats.codecs.edge_lists.edge_layout import (
    SHORT_ENDS,
    EdgeRow,
    Layout,
    name_pattern,
    named_ends,
)
from nlc2index.formats.codecs.edge_lists.named_graphs import NamedGraph
from nlc2index.formats.codecs.edge_lists.rows.row_reader import RowReader

_DATE_OR_TIME = re.compile(r"\[?(?:\d{4}-\d\d-\d\d|\d\d?[/.]\d\d?[/.]\d{4}|\d\d?:\d\d:\d\d(?!:))")
_VERTEX_WORD = re.compile(
    "node|vert|neighbo|user|friend|person|author|employee|manager|gene|protein|paper|page|station|^(?:id|v)[012]$"
)
_WIDEST_EDGE = 4  # An edge with a weight and a time has this many columns.
_FEW_ROWS = 4
_ROWS_PER_NAME = 3
_MOST_NAMES_TESTED = 1000
_LONGEST_SURE_NUMBER = 100


def is_vouched_for(reader: RowReader) -> bool:
    """Return whether the user or the header says that the rows are edges. Intervals have a start too."""
    options, layout = reader.text.options, reader.layout
    if options.format in ("edgelist", "edgeblocks") or options.columns is not None:
        return True
    ends = named_ends(layout.names)
    return ends is not None and plain_name(layout.names[ends[0]]) != "start"


def check_shape(rows: Sequence[EdgeRow], reader: RowReader) -> None:
    """Raise InputError, with what the text looks like, if its first rows do not have the shape of edges."""
    layout = reader.layout
    edges = [row for row in rows if row.cell(layout.columns[0]) and row.cell(layout.columns[1])]
    if not edges:
        return
    firsts, seconds = ([row.cells[column] for row in edges] for column in layout.columns)
    _check_kinds_of_names(firsts, seconds, edges[0], reader)
    if not layout.names:
        _check_third_column(edges, firsts, seconds)
        _check_widths(edges, reader.delimiter)
    _check_fractions(firsts, seconds, edges[0], reader)


def check_columns(firsts: Sequence[str], seconds: Sequence[str], top: EdgeRow, reader: RowReader) -> None:
    """Do the same for a table with a header, given the ends of its edges and the row of the first one."""
    _check_kinds_of_names(firsts, seconds, top, reader)
    _check_fractions(firsts, seconds, top, reader)


def check_names(graph: NamedGraph, first_row: EdgeRow, reader: RowReader) -> None:
    """Raise InputError unless the names of the two columns recur as those of a graph do."""
    rows = len(graph.firsts)
    if not rows:
        return
    sides = _Sides(graph)
    are_numbers = [_are_mostly_whole_numbers(names) for names in (sides.firsts, sides.seconds)]
    if all(are_numbers):
        fault = _fault_of_numbers(graph, sides, reader)
    elif rows == 1 and not reader.has_values:
        fault = None
    else:
        fault = _fault_of_words(graph, sides, reader, alike=are_numbers[0] == are_numbers[1])
    if fault is not None:
        raise _refusal(fault, first_row, reader)


def check_ids(ids: int, rows: int, top: EdgeRow, reader: RowReader) -> None:
    """Raise InputError if each row has a graph id of its own, as in a table of facts about graphs."""
    if ids == rows:
        raise _refusal("each id has only one row, as in a table of facts about graphs", top, reader)


class _Sides:
    """The distinct names in each of a graph's two columns."""

    def __init__(self, graph: NamedGraph) -> None:
        names = list(graph.number_of)
        is_first, is_second = (vertex_flags(column, len(names)) for column in (graph.firsts, graph.seconds))
        self.firsts = list(compress(names, is_first))
        self.seconds = list(compress(names, is_second))
        self.shared = (int.from_bytes(is_first) & int.from_bytes(is_second)).bit_count()
        """The number of names that are in both."""


def _are_mostly_whole_numbers(names: Sequence[str]) -> bool:
    """Return whether most of a sample of the names are. It takes long to draw, so two cases go without."""
    text = "".join(names)
    if text.encode().isdigit() and max(map(len, names)) < _LONGEST_SURE_NUMBER:
        return True
    if all_start_with_letters(names):
        return False
    return _holds_for_most(lambda name: whole_number(name) is not None, _some(names))


def _fault_of_numbers(graph: NamedGraph, sides: _Sides, reader: RowReader) -> str | None:
    """Return why two columns of integers are no edges. Any two such columns may share some by chance."""
    rows, firsts, seconds, shared = len(graph.firsts), sides.firsts, sides.seconds, sides.shared
    names = len(firsts) + len(seconds) - shared
    if reader.layout.names:
        if _names_vertices(reader.layout):
            return None
        if 2 * shared < names:
            return "the two columns share too few numbers, as in a table of other things"
        # Among so many pairs, chance would have made a loop or a repeat.
        is_simple = rows >= _ROWS_PER_NAME * names and not _loops(graph) and not _repeats(graph)
        return None if is_simple else "the header names no vertices, and numbers may recur by chance"
    if shared or rows <= 2 or min(len(firsts), len(seconds)) == 1:
        return None
    values = [number for number in map(whole_number, [*firsts, *seconds]) if number is not None]
    if min(values) in (0, 1) and max(values) <= 2 * len(values):
        return None
    if reader.has_values and not reader.has_dictionaries:
        return "the first two columns share no number, as in a table of measurements"
    graph.text.notice("no number is in both columns, which are still read as the ends of edges", graph.line)
    return None


def _fault_of_words(graph: NamedGraph, sides: _Sides, reader: RowReader, alike: bool) -> str | None:
    """Return why two columns of names are no edges. `alike` says that neither is a column of numbers."""
    firsts, seconds = sides.firsts, sides.seconds
    rows, fewer = len(graph.firsts), min(len(firsts), len(seconds))
    if rows > _FEW_ROWS and 5 * _loops(graph) > rows and 2 * _repeats(graph) > rows:
        return "the same few words fill both columns, as in a table of answers"
    if 10 * sides.shared >= fewer and (alike or rows <= _FEW_ROWS):
        return None
    patterns = {"a" if len(name) == 1 else name_pattern(name) for name in (*_some(firsts), *_some(seconds))}
    if alike and len(patterns) == 1:
        return None
    is_bare = not reader.layout.names and (not reader.has_values or reader.has_dictionaries)
    is_star = fewer == 1 and alike
    both_recur = max(len(firsts), len(seconds)) < rows and 10 * _repeats(graph) <= rows
    if not (is_bare and (is_star or both_recur)):
        return "the names of one column do not recur in the other, as in a list or a table of other things"
    if not is_star:
        graph.text.notice("the columns share few names, so they are read as a graph's two sides", graph.line)
    return None


def _loops(graph: NamedGraph) -> int:
    return graph.edges.census().loops


def _repeats(graph: NamedGraph) -> int:
    """Count the pairs that were listed before in the same order, whatever the flags make of them."""
    return len(graph.firsts) - graph.edges.census().distinct(ordered=True)


def _names_vertices(layout: Layout) -> bool:
    """Return whether the two columns are named as ends are, though in no usual pair: `u,v`, `user,friend`."""
    first, second = (plain_name("".join(layout.names[column : column + 1])) for column in layout.columns)
    return (first, second) in SHORT_ENDS or bool(_VERTEX_WORD.search(first) and _VERTEX_WORD.search(second))


def _check_kinds_of_names(
    firsts: Sequence[str], seconds: Sequence[str], top: EdgeRow, reader: RowReader
) -> None:
    if _holds_for_most(_DATE_OR_TIME.match, firsts):
        raise _refusal("the rows start with dates or times, as those of a log do", top, reader)
    if len(set(seconds)) == 1 and not any(map(str.isalnum, seconds[0])) and len(top.cells) > 2:
        cause = f"each row has {quoted(seconds[0])} after its first word, as in a file of settings"
        raise InputError(f"{cause}; if that joins an edge's ends, --columns 1,3 reads them", line=top.line)
    if _holds_for_most(_has_open_bracket, firsts):
        cause = f"the name {quoted(firsts[0])} is cut off inside its brackets"
        raise InputError(f"{cause}; remove the brackets, or put each name in quotes", line=top.line)


def _check_fractions(firsts: Sequence[str], seconds: Sequence[str], top: EdgeRow, reader: RowReader) -> None:
    for names in (firsts, seconds):
        if _holds_for_most(lambda name: is_number(name) and whole_number(name) is None, names):
            raise _refusal("the rows hold fractions, as a table of measurements does", top, reader)


def _check_widths(rows: Sequence[EdgeRow], delimiter: str) -> None:
    """Refuse rows of many lengths, or wide ones. They may be prose, adjacency lists or a graph each."""
    widths = {len(row.cells) for row in rows}
    wordy = [row for row in rows if not all(map(is_number, row.cells[2:]))]
    pairs = {tuple(row.cells[:2]) for row in rows}
    is_ragged = len(widths) > 2 or (wordy and (len(widths) > 1 or len(rows) == 1))
    are_sequences = min(widths) > 2 and len(rows) > 1 and len(pairs) == 1 and not wordy
    ends = {name for pair in pairs for name in pair}
    thirds = {row.cell(2) for row in rows}
    third_is_like_ends = 2 * len(thirds & ends) > len(ends)
    has_few_edges = 2 * len(pairs) <= len(rows) or len(rows) < min(widths)
    is_wide = min(widths) > _WIDEST_EDGE and (has_few_edges or third_is_like_ends)
    if (is_ragged and (delimiter == BLANK or not wordy)) or (are_sequences and min(widths) > 3) or is_wide:
        raise unclear_width((wordy or [max(rows, key=lambda row: len(row.cells))])[0], rows)


def unclear_width(row: EdgeRow, rows: Sequence[EdgeRow]) -> InputError:
    """Return the error for a row with more fields than an edge has. `rows` are the file's first."""
    cause = f"the format is not clear, for {quoted(row.text)} has {len(row.cells)} fields"
    starts = {other.cells[0] for other in rows}
    neighbours = {cell for other in rows for cell in other.cells[1:]}
    are_numbers = all(map(is_number, starts | neighbours))
    are_lists = len(starts) == len(rows) and all(
        len(set(other.cells[1:])) == len(other.cells) - 1 for other in rows
    )
    if are_lists and len(rows) > 1 and (are_numbers or 2 * len(starts & neighbours) >= len(starts)):
        advice = "if each row is a vertex and its neighbours, --format adjlist reads them so"
    elif not are_numbers:
        advice = "it looks like prose or a log, and not like edges"
    elif len(rows) == 1 or 2 * len({tuple(other.cells[:2]) for other in rows}) <= len(rows):
        advice = "it looks like a sequence or a matrix, as from gentreeg -p or multig -A, which is not read"
    else:
        advice = "if each row starts with an edge's two ends, --columns 1,2 reads them so"
    return InputError(f"{cause}; {advice}", line=row.line)


def _check_third_column(rows: Sequence[EdgeRow], firsts: Sequence[str], seconds: Sequence[str]) -> None:
    """Refuse rows whose third column holds vertices: after a relation as in SIF, or after a graph's id."""
    if len(rows) < 2 or any(len(row.cells) < 3 for row in rows):
        return
    thirds = [row.cells[2] for row in rows]
    are_apart = set(firsts).isdisjoint(seconds)
    if are_apart and not any(map(is_number, seconds)) and not set(firsts).isdisjoint(thirds):
        cause = "the rows look like SIF or triples, with a relation between two vertices"
        if all(len(row.cells) == 3 or row.cells[3:] == ["."] for row in rows):
            cause += "; --columns 1,3 reads their edges, and --edge-label 2 adds the relations"
        else:
            cause += "; some have several targets, so give each target a row of its own"
        raise InputError(cause, line=rows[0].line)
    pairs = list(zip(firsts, seconds, strict=True))
    has_loops_and_repeats = len(set(pairs)) < len(pairs) and any(u == v for u, v in pairs)
    runs = 1 + sum(before != after for before, after in pairwise(firsts))
    is_grouped = runs == len(set(firsts)) < len(rows)
    last_are_edges = not set(seconds).isdisjoint(thirds) and all(map(str.__ne__, seconds, thirds))
    ids_are_words = are_apart and not any(map(is_number, firsts))
    if is_grouped and last_are_edges and (has_loops_and_repeats or (ids_are_words and runs > 1)):
        raise InputError(
            "the first column may be a graph's id or a vertex; --columns 1,2,3 reads one graph for each id, "
            "and --columns 1,2 reads one graph from the first two columns",
            line=rows[0].line,
        )


def _refusal(cause: str, row: EdgeRow, reader: RowReader) -> InputError:
    if reader.layout.names:
        shown = " and ".join(
            quoted("".join(reader.layout.names[at : at + 1])) for at in reader.layout.columns
        )
        cause = f"the columns {shown} do not look like edges: {cause}"
        ends = (
            "a graph's id and an edge's two ends"
            if reader.layout.graph_column is not None
            else "their two ends"
        )
        advice = f"if the rows are edges, --columns names {ends}"
    else:
        cause = f"rows such as {quoted(row.text)} do not look like edges: {cause}"
        advice = (
            "if they are edges, --columns names their two ends, with --header if the first row has titles"
        )
    return InputError(f"{cause}; {advice}", line=row.line)


def _has_open_bracket(name: str) -> bool:
    return name[0] in "([{" and not any(bracket in name for bracket in ")]}")


def _some(names: Collection[str]) -> list[str]:
    return sorted(names)[:: len(names) // _MOST_NAMES_TESTED + 1]


def _holds_for_most(test: Callable[[str], object], names: Sequence[str]) -> bool:
    return 2 * sum(count for name, count in Counter(names).items() if test(name)) > len(names)
