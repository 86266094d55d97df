"""A table with a column of graph6, sparse6 or certificates. The other columns become metadata."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import chain, islice

from nlc2index.core.errors import InputError
from nlc2index.core.wording import quoted
from nlc2index.engine.reading.rows import RowRun, RowScanner
from nlc2index.formats.codecs.cells import Row, column_index, is_number, plain_name, rows_of
from nlc2index.formats.codecs.graph6 import tokens
from nlc2index.formats.codecs.graph6.token_reader import TokenReader
from nlc2index.formats.codecs.runs import Lines
from nlc2index.formats.io.text import Text
from nlc2index.formats.records import Item, Key, Run

GRAPH_COLUMNS = ("certificate", "graph6", "sparse6", "g6", "s6", "digraph6", "canonicalform", "graph", "key")
"""Names that mark the column of graphs, the one to prefer first."""

_MOST_ROWS_ABOVE = 20


def read(text: Text, delimiter: str) -> Iterator[Item]:
    """Yield one record for each row below the header."""
    lines = Lines(text)
    all_rows = rows_of(lines, delimiter, text.options.max_record_bytes, comments=("# ", "##"))
    rows = (row for row in all_rows if row.cells)
    top = []
    for row in islice(rows, _MOST_ROWS_ABOVE):
        top.append(row)
        is_title = len(row.cells) == 1 and tokens.is_like_a_title(row.cells[0])
        if not is_title and not _names_graphs(row) and any(tokens.is_graph(_unguarded(c)) for c in row.cells):
            break
    if not top:
        return
    above = _header_index(top, text.options.header)
    header = None if above is None else top[above]
    body = top if above is None else top[above + 1 :]
    if not body:
        return
    column = _graph_column(header, body[-1], text.options.columns)
    table = _Table(text, header, column)
    scanner = RowScanner(delimiter, header=header.cells if header else ())
    for row in chain(body, rows):
        if header is None or row.cells != header.cells:
            yield table.read(row)
            if (run := lines.run_after(row.line, scanner)) and (records := table.read_run(run)):
                lines.skip(run)
                yield records


def _names_graphs(row: Row) -> bool:
    names_one = any(plain_name(cell) in GRAPH_COLUMNS for cell in row.cells)
    return names_one and not any(map(tokens.is_surely_graph, row.cells))


def _header_index(top: Sequence[Row], asked: bool | None) -> int | None:
    """Return the header among the rows down to the first that holds a graph. What is above it is a title."""
    if asked is False:
        return None
    above = top[:-1] or top
    named = [index for index, row in enumerate(above) if _names_graphs(row)]
    if named and not any(map(tokens.is_graph, above[named[-1]].cells if len(top) == 1 else ())):
        return max(named, key=lambda index: len(top[index].cells))
    # A row of words as wide as the data is a header. Were it a row with a damaged graph, that cell would
    # most likely still be long, or have a character that no name has.
    for index, row in enumerate(top[:-1]):
        if len(row.cells) >= len(top[-1].cells) and not any(map(_is_data, row.cells)):
            return index
    return 0 if asked else None


def _is_data(cell: str) -> bool:
    return is_number(cell) or (tokens.in_range(cell) and not cell.replace("_", "").isalpha())


def _graph_column(header: Row | None, first: Row, asked: str | None) -> int:
    if asked is not None:
        return column_index(asked, header.cells if header else None)
    names = [plain_name(cell) for cell in header.cells] if header else []
    holding = [index for index, cell in enumerate(first.cells) if tokens.is_graph(_unguarded(cell))]
    for name in GRAPH_COLUMNS:
        if names.count(name) == 1 and (names.index(name) in holding or name.endswith("6") or not holding):
            return names.index(name)
    sure = [index for index in holding if tokens.is_surely_graph(first.cells[index])]
    if len(sure or holding) == 1:
        return (sure or holding)[0]
    found = (
        f"columns {' and '.join(str(index + 1) for index in holding[:2])} both hold"
        if holding
        else "no column holds"
    )
    raise InputError(f"{found} graphs; --columns names the one to read", line=first.line)


def _unguarded(cell: str) -> str:
    """Return the cell without the apostrophe that keeps a spreadsheet from taking a cell for a formula."""
    return cell.removeprefix("'")


class _Table:
    def __init__(self, text: Text, header: Row | None, column: int) -> None:
        self._tokens = TokenReader(text)
        self._header = header
        self._column = column
        self._fields: list[str] = []
        for index, name in enumerate(header.cells if header else ()):
            name = "name" if name.lower() == "name" else name
            self._fields.append(name if name and name not in self._fields[:100] else f"column {index + 1}")
        if header is not None and not _names_graphs(header) and text.options.header is None:
            text.notice(f"took {quoted(header.text)} for a header; --no-header says it is not", header.line)

    def read(self, row: Row) -> Item:
        word = _unguarded(row.cells[self._column]) if self._column < len(row.cells) else ""
        try:
            if self._fields and len(row.cells) > len(self._fields):
                raise InputError(f"the row has {len(row.cells)} cells, and the header {len(self._fields)}")
            if not word:
                raise InputError(f"column {self._column + 1} has no graph")
            item = self._tokens.read(word, row.line)
        except InputError as error:
            self._tokens.previous = None
            return InputError(error.cause, line=row.line)
        if isinstance(item, Key):
            return item
        given = row.text.replace(word, item.text.decode(), 1) if word.startswith(";") else row.text
        header = self._header.text if self._header else None
        return item._replace(metadata=self._metadata(row.cells), given=given, header=header, format="csv")

    def read_run(self, run: RowRun) -> Run | None:
        """Return the records of the rows, or None if they must be read one by one."""
        if self._fields and run.width > len(self._fields):
            return None
        records = run.column_text(self._column)
        if not self._tokens.take_records(records):
            return None
        header = self._header.text if self._header else None
        return Run(records, run.size, run.line, run.lines(), self._run_metadata(run), header, "csv")

    def _metadata(self, cells: Sequence[str]) -> dict[str, object]:
        fields = self._fields_for(len(cells))
        return {fields[index]: cell for index, cell in enumerate(cells) if cell and index != self._column}

    def _run_metadata(self, run: RowRun) -> Sequence[dict[str, object] | None] | None:
        """Return the metadata of each row, in the form that a batch has."""
        metadata: list[dict[str, object]] = [{} for _ in range(run.size)]
        for column, field in enumerate(self._fields_for(run.width)[: run.width]):
            if column != self._column:
                for own, cell in zip(metadata, run.column(column), strict=True):
                    if cell:
                        own[field] = cell
        return [own or None for own in metadata] if any(metadata) else None

    def _fields_for(self, width: int) -> list[str]:
        if self._fields:
            return self._fields
        return ["name"] * 2 if width == 2 else [f"column {index + 1}" for index in range(width)]
