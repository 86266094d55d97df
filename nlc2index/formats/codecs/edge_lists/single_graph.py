"""Reads an edge list as one graph, and refuses it where it may be something else."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import compress, count
from operator import ne

from nlc2index.core.batch import Record
from nlc2index.core.errors import InputError
from nlc2index.core.wording import quoted
from nlc2index.engine.reading.rows import RowRun
from nlc2index.formats.codecs.cells import BLANK, is_number, plain_name
from nlc2index.formats.codecs.edge_lists import doubts, evidence
from nlc2index.formats.codecs.edge_lists.edge_layout import EdgeRow, graph_id_column, named_ends
from nlc2index.formats.codecs.edge_lists.named_graphs import NamedGraph
from nlc2index.formats.codecs.edge_lists.rows.row_reader import RowReader
from nlc2index.formats.codecs.edges import check_order
from nlc2index.formats.codecs.runs import Lines

_MOST_COLUMNS_WATCHED = 20
_EDGE_VALUES = ("weight", "value", "label", "type", "sign", "relation")


class SingleGraph:
    """One graph and what its rows have shown. `above` are the title and header, `sample` the first edges."""

    def __init__(self, reader: RowReader, above: list[EdgeRow], sample: list[EdgeRow], vouched: bool) -> None:
        options, layout = reader.text.options, reader.layout
        self._reader = reader
        self._above = above
        self._sample = sample
        self._needs_evidence = not vouched
        self._is_guessed = options.format in (None, "csv", "tsv") and options.columns is None
        self._graph = NamedGraph(reader.text, (above + sample)[0].line)
        self._hashtag: EdgeRow | None = None
        self._next_line = 0
        self._gaps: dict[int, int] = {}
        """The line of each pair that follows a blank line, a comment or a header, by the pair's index."""
        self._lone_rows: dict[int, int] = {}
        """The line of each name that stands alone, by the index of the pair that follows it."""
        self._widths: set[int] = set()
        self._lists = _AdjacencyLists() if self._needs_evidence and not layout.names else None
        self._groups = [
            _Groups(column)
            for column, name in enumerate(layout.names[:_MOST_COLUMNS_WATCHED] if self._is_guessed else ())
            if column not in (*reader.taken, *reader.labels.columns) and plain_name(name) not in _EDGE_VALUES
        ]

    def read(self, rows: Iterable[EdgeRow], lines: Lines) -> Iterator[Record]:
        """Yield the graph of the rows, unless they hold no vertex. The rows come from `lines`."""
        if self._needs_evidence:
            evidence.check_shape(self._sample, self._reader)
        scanner = self._reader.scanner(dictionaries=True)
        for row in rows:
            if not row.cells:
                self._hashtag = self._hashtag or row
            elif not self._reader.is_header(row):
                self._watch(row)
                self._reader.add(row, self._graph)
                if (run := lines.run_after(row.line, scanner)) and self._add_run(run):
                    lines.skip(run)
        if self._graph.number_of:
            yield self._finish()

    def _watch(self, row: EdgeRow) -> None:
        index = len(self._graph.firsts)
        if row.line > self._next_line:
            self._gaps[index] = row.line
        self._next_line = row.line + 1 + row.text.count("\n")
        if len(row.cells) == 1:
            self._lone_rows[index] = row.line
        for groups in self._groups:
            groups.watch(row, index)
        if self._lists is not None:
            self._lists.watch(row.cells)
            if len(row.cells) > 1 and len(row.cells) not in self._widths:
                self._widths.add(len(row.cells))
                is_wordy = not all(map(is_number, row.cells[2:]))
                if len(self._widths) + is_wordy > 2 and self._reader.delimiter == BLANK:
                    raise evidence.unclear_width(row, [*self._sample, row])

    def _add_run(self, run: RowRun) -> bool:
        """Watch and add the rows straight after the last one, or return False if they must be read singly."""
        index = len(self._graph.firsts)
        is_new_width = self._lists is not None and run.width not in self._widths
        if is_new_width or not self._reader.add_run(run, self._graph):
            return False
        self._next_line = run.line + run.size
        for groups in self._groups:
            groups.watch_run(run, index)
        if self._lists is not None:
            self._lists.watch_run(run)
        return True

    def _finish(self) -> Record:
        reader, graph = self._reader, self._graph
        options, layout = reader.text.options, reader.layout
        self._check_rows()
        if self._needs_evidence and options.header is not False and not self._has_counts_above():
            evidence.check_names(graph, self._sample[0], reader)
        if self._is_guessed:
            self._check_restarts()
            if not layout.numbered:
                doubts.check_stray_words(graph)
        if options.header is None:
            self._check_top()
        doubts.check_spellings(graph, layout)
        reader.finish()
        reader.hint_at_directions(graph)
        if (column := graph_id_column(layout.names)) is not None and column not in layout.columns:
            flag = layout._replace(graph_column=column).columns_flag()
            reader.text.notice(f"all rows are read as one graph; {flag} reads one for each id", graph.line)
        if self._has_counts_above():
            declared = doubts.declared_vertices(graph, self._above)
            check_order(declared.stop - declared.start, options)
            for vertex in declared:
                graph.add_vertex(str(vertex))
        return graph.record()

    def _has_counts_above(self) -> bool:
        """Return whether the header is a row of numbers, which may count the vertices and the edges."""
        return self._reader.layout.numbered and bool(self._above) and self._above[0].cells[0].isdecimal()

    def _check_rows(self) -> None:
        graph, has_values = self._graph, self._reader.has_values and not self._reader.has_dictionaries
        if has_values and self._is_guessed and len(graph.firsts) > 2 and graph.number_of.keys() <= {"0", "1"}:
            cause = "these rows of 0 and 1 are not a square matrix with any names on the left"
            raise InputError(f"{cause}; if they are edges, --format edgelist reads them so", line=graph.line)
        if has_values and self._lists is not None and self._lists.fit(ragged=len(self._widths) > 1):
            raise InputError(
                "rows have more than two vertices; --format edgelist takes the first two as an edge, "
                "and --format adjlist as a vertex and its neighbours",
                line=graph.line,
            )
        if self._hashtag and any(name.startswith(self._hashtag.text[0]) for name in graph.number_of):
            cause = f"{quoted(self._hashtag.text)} may be a comment or an edge"
            raise InputError(f"{cause}; put the names that start so in quotes", line=self._hashtag.line)

    def _check_restarts(self) -> None:
        """Refuse rows that start again after a gap, or where the value of another column changes."""
        layout = self._reader.layout
        if 0 in self._lone_rows and doubts.starts_again(self._graph, list(self._lone_rows)):
            raise InputError(
                "the edges start again under each name that stands alone, as if it were a graph's title; "
                "put # before each title, and --format edgeblocks reads the graphs",
                line=self._lone_rows[0],
            )
        if doubts.starts_again(self._graph, list(self._gaps)):
            raise InputError(
                "the edges start again here, as those of another graph would; --format edgeblocks reads "
                "a graph after each blank line, comment or header, and --format edgelist reads one in all",
                line=list(self._gaps.values())[1],
            )
        for groups in self._groups:
            if groups.starts is not None and doubts.starts_again(self._graph, list(groups.starts.values())):
                many = layout._replace(graph_column=groups.column).columns_flag()
                raise InputError(
                    f"the edges start again with each value of {quoted(layout.names[groups.column])}; {many} "
                    f"reads one graph for each value, and {layout.columns_flag()} reads one in all",
                    line=self._graph.line,
                )

    def _check_top(self) -> None:
        """Tell or refuse what had to be guessed about the first rows."""
        text, layout = self._reader.text, self._reader.layout
        if layout.header is None:
            if layout.numbered:
                doubts.check_counts(self._graph, self._sample)
            elif self._graph.firsts and self._sample[0].directed is None:
                doubts.check_first_row(self._graph, self._sample[0], self._reader.delimiter)
        elif text.options.columns is None and not named_ends(layout.header.cells):
            what = "a header" if len(self._above) == 1 else "a header under a title"
            guess = f"took {quoted(layout.header.text)} for {what}, and the rows below it for edges"
            text.notice(f"{guess}; --no-header says it is an edge", layout.header.line)


class _AdjacencyLists:
    """Watches whether the rows could each be a vertex and its neighbours."""

    def __init__(self) -> None:
        self._starts: set[str] | None = set()
        self._neighbours: set[str] = set()

    def watch(self, cells: Sequence[str]) -> None:
        if self._starts is None:
            return
        if cells[0] in self._starts or len(set(cells)) < len(cells):
            self._starts = None
        else:
            self._starts.add(cells[0])
            self._neighbours.update(cells[1:])

    def watch_run(self, run: RowRun) -> None:
        if self._starts is None:
            return
        known = len(self._starts)
        self._starts.update(firsts := run.column(0))
        if len(self._starts) < known + run.size:
            self._starts = None
            return
        others = [run.column(column) for column in range(1, run.width)]
        if min(map(len, map(set, zip(firsts, *others, strict=True)))) < run.width:
            self._starts = None
        else:
            self._neighbours.update(*others)

    def fit(self, ragged: bool) -> bool:
        """Return whether they could. Unless the rows differ in length, each neighbour must have a row."""
        if self._starts is None:
            return False
        return self._neighbours <= self._starts or (ragged and all(map(str.isalnum, self._neighbours)))


class _Groups:
    """Watches whether equal values of one column stand together, as the ids of graphs would."""

    def __init__(self, column: int) -> None:
        self.column = column
        self.starts: dict[str, int] | None = {}
        """The index of the first pair for each value, or None once a value has come back."""
        self._last: str | None = None

    def watch(self, row: EdgeRow, index: int) -> None:
        if self.starts is not None and (value := row.cell(self.column)) != self._last:
            self._last = value
            if value in self.starts:
                self.starts = None
            else:
                self.starts[value] = index

    def watch_run(self, run: RowRun, index: int) -> None:
        if self.starts is None:
            return
        values = run.column(self.column)
        changes = list(map(ne, values, [self._last, *values]))
        expected = len(self.starts) + sum(changes)
        self.starts.update(compress(zip(values, count(index)), changes))
        self._last = values[-1]
        if len(self.starts) < expected:
            self.starts = None
