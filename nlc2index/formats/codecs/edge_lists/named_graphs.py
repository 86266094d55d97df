"""Builds a graph from the rows of an edge list, and watches for signs that they are misread."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from itertools import islice

from nlc2index.core.batch import Record
from nlc2index.core.errors import Code, InputError
from nlc2index.core.wording import quoted
from nlc2index.formats.codecs.cells import BLANK, Row, is_number, plain_name
from nlc2index.formats.codecs.edge_lists.edge_layout import INTEGER, Layout, name_pattern, named_ends
from nlc2index.formats.codecs.edges import EdgeSet, check_order, ignoring_weights, refuse_or_simplify
from nlc2index.formats.io.text import Text
from nlc2index.formats.report import REPEATED_EDGES

_SAMPLE = 200
_LONGEST = 100  # At most this many digits of a name are taken as a number.
_SEPARATOR = re.compile(r"[\s,;]")
_OR_LISTS = (
    "--format edgelist takes the first two as an edge, and --format adjlist as a vertex and its neighbours"
)


class NamedGraph:
    """A graph whose vertices are numbered as their names turn up."""

    def __init__(self, text: Text, line: int) -> None:
        self.text = text
        self.line = line
        self.edges = EdgeSet(text.options)
        self.number_of: dict[str, int] = {}

    def add(self, *ends: str) -> None:
        numbers = [self.number_of.setdefault(name, len(self.number_of)) for name in ends]
        if len(self.number_of) > self.text.options.max_vertices:
            check_order(len(self.number_of), self.text.options)
        if len(numbers) == 2:
            self.edges.add(numbers[0], numbers[1])

    def record(self) -> Record:
        self.text.report.count(REPEATED_EDGES, self.edges.repeats)
        if self.text.options.label is not None:
            self.text.report.notice("an edge list holds no vertex labels, so --label changes nothing there")
        return Record(self.edges.record(len(self.number_of)), self.line, names=list(self.number_of))


class UnmarkedGraph(NamedGraph):
    """An edge list without our graph mark. Almost any text passes for one, so this checks for misreading."""

    def __init__(self, text: Text, layout: Layout, delimiter: str, sample: Sequence[Row]) -> None:
        super().__init__(text, sample[0].line if sample else 1)
        options = text.options
        self._layout = layout
        self._delimiter = delimiter
        self._header = layout.header.cells if layout.header else []
        kinds = [index for index, name in enumerate(self._header) if plain_name(name) in ("type", "directed")]
        self._kind_column = kinds[0] if kinds else None
        self._directed: InputError | None = None
        self._first: Row | None = None
        self._first_recurs = False
        self._rows = 0
        self._lone: Row | None = None
        self._hashtag: Row | None = None
        self._has_extras = False
        guessed = options.format is None and options.columns is None and not self._header
        # While the rows could be adjacency lists: the names that start a row, and those that follow.
        self._lists: tuple[set[str], set[str]] | None = (set(), set()) if guessed else None
        if guessed and delimiter == BLANK:
            _refuse_ragged(sample)
        if layout.header and options.header is None and options.columns is None:
            self._tell_guess(layout.header, sample[: layout.first_row])

    def read(self, row: Row) -> None:
        cells = row.cells
        if not cells:
            self._hashtag = self._hashtag or row
            return
        if cells == self._header:
            return
        ends = [cells[column] for column in self._layout.columns if column < len(cells) and cells[column]]
        if self._layout.numbered:
            ends = [self._integer(name, row) for name in ends]
        if len(ends) < 2:
            self._check_lone(row, ends)
        self._watch(row, ends)
        self.add(*ends)

    def finish(self) -> Record:
        self._check_rows()
        self._check_first_row()
        self._check_names()
        refuse_or_simplify(self._directed, self.text.options, self.text.report)
        if self._has_extras:
            ignoring_weights(self.text.report)
        if self._lone:
            self.text.notice("a name alone on a row is read as a vertex", self._lone.line)
        if self.text.options.header and (n := self._declared_order(self._header, self._rows)):
            start = 0 if "0" in self.number_of else 1
            check_order(n, self.text.options)
            for name in range(start, start + n):
                self.add(str(name))
        return self.record()

    def _tell_guess(self, header: Row, above: Sequence[Row]) -> None:
        if not named_ends(header.cells):
            what = "a header" if len(above) == 1 else "a header under a title"
            self.text.notice(
                f"took {quoted(header.text)} for {what}; --no-header says it is an edge", header.line
            )

    def _integer(self, name: str, row: Row) -> str:
        if name.isdigit() and name.isascii():
            return name
        if integer := INTEGER.fullmatch(name):
            return integer[1]
        cause = f"{quoted(name)} is no integer, as the other vertices are"
        raise InputError(f"{cause}; --columns 1,2 takes any text for a name", line=row.line)

    def _check_lone(self, row: Row, ends: Sequence[str]) -> None:
        run_together = ends and self._delimiter not in row.text and _SEPARATOR.search(ends[0])
        nameless = not any(map(str.isalnum, "".join(ends)))
        if nameless or run_together or (len(row.cells) > 2 and self._layout.columns == (0, 1)):
            cause = f"{quoted(row.text)} is not an edge"
            raise InputError(
                f"{cause}; --delimiter, --columns and --header say how to read rows", line=row.line
            )
        if ends[0] in self.number_of and self._lone is None:
            cause = f"the edge of {quoted(ends[0])} lacks its other end"
            raise InputError(f"{cause}; --format adjlist reads a vertex and its neighbours", line=row.line)
        self._lone = self._lone or row

    def _watch(self, row: Row, ends: Sequence[str]) -> None:
        cells = row.cells
        self._rows += 1
        if self._first is None:
            self._first = row
        elif not self._first_recurs:
            self._first_recurs = any(name in ends for name in self._first.cells[:2])
        self._has_extras |= len(cells) > 2 and any(cells[2:] if self._layout.columns == (0, 1) else cells[3:])
        if self._kind_column is not None and self._directed is None:
            kind = "".join(cells[self._kind_column : self._kind_column + 1]).lower()
            if kind == "directed" or (
                kind == "true" and self._header[self._kind_column].lower() == "directed"
            ):
                self._directed = InputError(
                    "directed graph: this edge is marked as directed", line=row.line, code=Code.DIRECTED
                )
        if self._lists is not None:
            if cells[0] in self._lists[0] or len(set(cells)) < len(cells):
                self._lists = None
            else:
                self._lists[0].add(cells[0])
                self._lists[1].update(cells[1:])

    def _check_rows(self) -> None:
        options = self.text.options
        binary = self._has_extras and self._rows > 2 and self.number_of.keys() <= {"0", "1"}
        if binary and options.format is None and options.columns is None:
            cause = "these rows of 0 and 1 are not a square matrix with any names on the left"
            raise InputError(f"{cause}; --format edgelist reads them as edges", line=self.line)
        if self._has_extras and self._lists is not None and self._lists[1] <= self._lists[0]:
            raise InputError(f"rows have more than two vertices; {_OR_LISTS}", line=self.line)
        if self._hashtag and any(name.startswith(self._hashtag.text[0]) for name in self.number_of):
            cause = f"{quoted(self._hashtag.text)} may be a comment or an edge"
            raise InputError(f"{cause}; put the names that start so in quotes", line=self._hashtag.line)

    def _check_first_row(self) -> None:
        """Warn or refuse if the first row, read as an edge, may be a header or the counts n and m."""
        first = self._first
        if first is None or self._header or self.text.options.header is not None or len(first.cells) < 2:
            return
        doubt = f"{quoted(first.text)} may be a header or an edge; --header or --no-header settles it"
        if self._declared_order(first.cells, self._rows - 1):
            self.text.notice(
                f"{doubt}. It is read as an edge, but could count vertices and edges", first.line
            )
        elif named_ends(first.cells) and not self._is_like_the_rest(first.cells[:2]):
            self.text.notice(f"{doubt}. It is read as an edge", first.line)
        elif not self._first_recurs and not self._is_like_the_rest(first.cells[:2]):
            if self._delimiter != BLANK and self._rows > 1:
                raise InputError(doubt, line=first.line)
            self.text.notice(f"{doubt}. It is read as an edge", first.line)

    def _is_like_the_rest(self, ends: Sequence[str]) -> bool:
        """Return whether the names are numbers, or have the pattern of later names, as n1 has of n7."""
        patterns = {_pattern(name) for name in islice(self.number_of, 2, _SAMPLE)}
        return all(is_number(name) or _pattern(name) in patterns for name in ends)

    def _declared_order(self, cells: Sequence[str], rows: int) -> int | None:
        """Return n if the cells are n and the number of rows, and no vertex is greater than n."""
        if len(cells) != 2 or cells[1] != str(rows) or not self._layout.numbered or not cells[0].isdecimal():
            return None
        n = int(cells[0][:20])
        names = (int(name) for name in self.number_of if name != cells[1])
        return n if rows > 1 and all(0 <= name <= n for name in names) else None

    def _check_names(self) -> None:
        """Look for two names that may be one vertex, spelled in two ways."""
        spelled: dict[object, str] = {}
        for name in self.number_of:
            if self._layout.numbered:
                if (other := spelled.setdefault(int(name[:_LONGEST]), name)) != name and len(name) < _LONGEST:
                    cause = f"{quoted(other)} and {quoted(name)} may be one vertex or two"
                    raise InputError(f"{cause}; --columns 1,2 takes names as text, so as two", line=self.line)
            elif len(name) > 2 and (other := spelled.setdefault(_folded(name), name)) != name:
                self.text.notice(f"{quoted(other)} and {quoted(name)} are read as two vertices", self.line)
                return


def _pattern(name: str) -> str:
    return "a" if len(name) == 1 else name_pattern(name)


def _folded(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".")


def _refuse_ragged(rows: Sequence[Row]) -> None:
    """Refuse rows of many lengths, or with words after the ends: they may be prose or adjacency lists."""
    widths = {len(row.cells) for row in rows} - {1}
    wordy = [row for row in rows if not all(map(is_number, row.cells[2:]))]
    if len(widths) > 2 or (wordy and (len(widths) > 1 or len(rows) == 1)):
        row = (wordy or [max(rows, key=lambda row: len(row.cells))])[0]
        cause = f"the format is not clear, for {quoted(row.text)} has {len(row.cells)} fields"
        raise InputError(f"{cause}; {_OR_LISTS}", line=row.line)
