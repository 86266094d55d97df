"""Edge lists of many graphs: a table with a column of graph ids, or blocks of rows with gaps between them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from nlc2index.core.batch import Record
from nlc2index.core.errors import InputError
from nlc2index.core.wording import quoted
from nlc2index.formats.codecs.cells import plain_name
from nlc2index.formats.codecs.edge_lists import doubts, evidence
from nlc2index.formats.codecs.edge_lists.edge_layout import EdgeRow
from nlc2index.formats.codecs.edge_lists.named_graphs import NamedGraph
from nlc2index.formats.codecs.edge_lists.rows.row_reader import RowReader
from nlc2index.formats.records import Item

_SUMMARY_ROWS = ("total", "totals", "grandtotal", "subtotal", "sum", "mean", "average")


def read_table(reader: RowReader, rows: Iterable[EdgeRow], vouched: bool) -> Iterator[Item]:
    """Yield one graph for each id. The table is held whole, since a graph's rows need not stand together."""
    rows_by_id = _rows_by_id(reader, rows)
    if not vouched:
        _check_evidence(reader, [row for own_rows in rows_by_id.values() for row in own_rows])
    fields = _metadata_columns(reader, list(rows_by_id.values()))
    reader.taken.update(fields)
    reader.has_values = False
    header = reader.layout.header.text if reader.layout.header else None
    for name, own_rows in rows_by_id.items():
        if len(own_rows) == 1 and plain_name(name) in _SUMMARY_ROWS:
            reader.text.notice(f"the row {quoted(name)} is read as a graph of its own", own_rows[0].line)
        item = _graph_of(reader, own_rows)
        if isinstance(item, Record):
            values = {field: own_rows[0].cell(column) for column, field in fields.items()}
            metadata = {"name": name} | {field: value for field, value in values.items() if value}
            given = "\n".join(row.text for row in own_rows)
            item = item._replace(metadata=metadata, given=given, header=header, format="csv")
        yield item
    reader.finish()


def read_blocks(reader: RowReader, rows: Iterable[EdgeRow]) -> Iterator[Item]:
    """Yield one graph for each run of rows between blank lines, comments or repeats of the header."""
    block: list[EdgeRow] = []
    for row in rows:
        if not row.cells or reader.is_header(row):
            continue
        if block and row.line > block[-1].line + 1 + block[-1].text.count("\n"):
            yield _graph_of(reader, block)
            block = []
        block.append(row)
    if block:
        yield _graph_of(reader, block)
    reader.finish()


def _graph_of(reader: RowReader, rows: Sequence[EdgeRow]) -> Record | InputError:
    graph = NamedGraph(reader.text, rows[0].line)
    try:
        for row in rows:
            reader.add(row, graph)
        doubts.check_spellings(graph, reader.layout)
    except InputError as error:
        return InputError(error.cause, line=error.line or graph.line)
    reader.hint_at_directions(graph)
    return graph.record()


def _rows_by_id(reader: RowReader, rows: Iterable[EdgeRow]) -> dict[str, list[EdgeRow]]:
    column = reader.layout.graph_column
    assert column is not None
    rows_by_id: dict[str, list[EdgeRow]] = {}
    for row in rows:
        if not row.cells:
            raise InputError(
                "the row may be a comment or an edge; put an id that starts so in quotes", line=row.line
            )
        if reader.is_header(row):
            continue
        if not row.cell(column):
            raise InputError(
                f"column {column + 1} does not say which graph the row belongs to", line=row.line
            )
        rows_by_id.setdefault(row.cell(column), []).append(row)
    return rows_by_id


def _check_evidence(reader: RowReader, rows: Sequence[EdgeRow]) -> None:
    """Check that the two columns hold vertices, as those of one graph would. A table of facts has ids too."""
    evidence.check_shape(rows, reader)
    pooled = NamedGraph(reader.text, rows[0].line if rows else 1)
    for row in rows:
        first, second = (row.cell(column) for column in reader.layout.columns)
        if first and second:
            pooled.add(first, second)
    if rows:
        evidence.check_ids(len({row.cell(reader.layout.graph_column or 0) for row in rows}), rows, reader)
        evidence.check_names(pooled, rows[0], reader)


def _metadata_columns(reader: RowReader, graphs: Sequence[Sequence[EdgeRow]]) -> dict[int, str]:
    """Return the field name of each column that is constant within every graph. A weight is an edge's."""
    fields: dict[int, str] = {}
    for column, name in enumerate(reader.layout.names):
        if column in reader.taken or column in reader.labels.columns or plain_name(name) == "weight":
            continue
        if all(row.cell(column) == rows[0].cell(column) for rows in graphs for row in rows):
            is_usable = name and name.lower() != "name" and name not in fields.values()
            fields[column] = name if is_usable else f"column {column + 1}"
    return fields
