"""Adds the rows of an edge list to a graph, each with its direction and its label."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import cached_property

from nlc2index.core.errors import InputError
from nlc2index.core.wording import quoted
from nlc2index.engine.reading.rows import RowRun, RowScanner
from nlc2index.formats.codecs.cells import BLANK
from nlc2index.formats.codecs.edge_lists.edge_layout import INTEGER, EdgeRow, Layout
from nlc2index.formats.codecs.edge_lists.named_graphs import NamedGraph
from nlc2index.formats.codecs.edge_lists.rows.directions import Directions
from nlc2index.formats.codecs.edge_lists.rows.edge_labels import EdgeLabels
from nlc2index.formats.io.text import Text

_SEPARATOR = re.compile(r"[\s,;]")


class RowReader:
    """Reads the rows of one file, which may belong to one graph or to many. `sample` has its first rows."""

    def __init__(
        self, text: Text, delimiter: str, layout: Layout, directions: Directions, sample: list[EdgeRow]
    ) -> None:
        self.text = text
        self.delimiter = delimiter
        self.layout = layout
        self._directions = directions
        taken = [*layout.columns, layout.graph_column, directions.find_column(layout, sample)]
        if layout.names and not layout.names[0]:
            taken.append(0)  # R and pandas leave their column of row numbers without a name.
        self.taken = {column for column in taken if column is not None}
        """The columns that hold no attribute of an edge."""
        self.labels = EdgeLabels(text, layout, sample, self.taken)
        self.has_dictionaries = any(row.dictionary for row in sample)
        self.has_values = False
        """Whether some row had more than its ends."""
        self._lone: EdgeRow | None = None

    def is_header(self, row: EdgeRow) -> bool:
        """Return whether the row repeats the header, as it does where files were joined."""
        return self.layout.header is not None and row.cells == self.layout.header.cells

    def add(self, row: EdgeRow, graph: NamedGraph) -> None:
        """Add the row's edge, arc or lone vertex to the graph."""
        cells = row.cells
        ends = [cells[column] for column in self.layout.columns if column < len(cells) and cells[column]]
        if self.layout.numbered:
            ends = [name if name.isdigit() and name.isascii() else self._integer(name, row) for name in ends]
        if len(ends) < 2:
            self._add_lone(row, ends, graph)
            return
        if not self.has_values and (len(cells) > 2 or row.dictionary):
            self.has_values = self.labels.has_values(row)
        try:
            label = self.labels.label(row)
        except InputError as error:
            raise InputError(error.cause, line=row.line) from None
        directed = self._directions.is_arc(row)
        if directed and self.layout.target_is_first:
            ends.reverse()
        graph.add(ends[0], ends[1], label, directed=directed)

    def scanner(self, *, dictionaries: bool) -> RowScanner:
        """Return a scanner for the rows that `splitting` takes as they stand, and that are no header."""
        return RowScanner(
            self.delimiter,
            forbidden="{;" if self.delimiter == BLANK else "{",
            header=self.layout.header.cells if self.layout.header else (),
            dictionaries=dictionaries,
        )

    def add_run(self, run: RowRun, graph: NamedGraph) -> bool:
        """Do what `add` would for each row, or return False if the rows must be added one by one."""
        first, second = self.layout.columns
        if self.labels.are_asked or first == second or (directed := self._directions.are_arcs(run)) is None:
            return False
        columns = (second, first) if directed and self.layout.target_is_first else (first, second)
        if not graph.add_run(run, columns, numbered=self.layout.numbered, directed=directed):
            return False
        if not self.has_values and (run.width > 2 or b"{" in run.text):
            self.has_values = self.labels.run_has_values(run)
        return True

    def hint_at_directions(self, graph: NamedGraph) -> None:
        """Warn if the graph was read as undirected although the file suggests otherwise."""
        if self._directions.were_assumed:
            graph.hint_at_directions(self._hint)

    @cached_property
    def _hint(self) -> str | None:
        return self._directions.hint(self.layout)

    def finish(self) -> None:
        """Tell what was ignored or assumed in the whole file."""
        self.labels.finish(self.has_values)
        if self._lone:
            self.text.notice("a name alone on a row is read as a vertex", self._lone.line)

    def _add_lone(self, row: EdgeRow, ends: Sequence[str], graph: NamedGraph) -> None:
        run_together = ends and self.delimiter not in row.text and _SEPARATOR.search(ends[0])
        nameless = not any(map(str.isalnum, "".join(ends)))
        if nameless or run_together or (len(row.cells) > 2 and self.layout.columns == (0, 1)):
            cause = f"{quoted(row.text)} is not an edge"
            raise InputError(
                f"{cause}; --delimiter, --columns and --header say how to read rows", line=row.line
            )
        if ends[0] in graph.number_of and self._lone is None:
            cause = f"the edge of {quoted(ends[0])} lacks its other end"
            if not self.layout.names:
                cause += "; if each row is a vertex and its neighbours, --format adjlist reads them so"
            raise InputError(cause, line=row.line)
        self._lone = self._lone or row
        graph.add_vertex(ends[0])

    def _integer(self, name: str, row: EdgeRow) -> str:
        if integer := INTEGER.fullmatch(name):
            return integer[1]
        cause = f"{quoted(name)} is no integer, as the other vertices are"
        if len(row.cells) == 1 or not any(map(str.isalnum, name)):
            raise InputError(f"{cause}; a title or a rule needs # before it", line=row.line)
        flag = self.layout.columns_flag()
        raise InputError(f"{cause}; if it is a vertex too, {flag} takes any text for a name", line=row.line)
