"""SMILES files, and tables with a column of SMILES. The other columns become metadata."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice

from nlc2index.core.errors import InputError
from nlc2index.core.wording import quoted
from nlc2index.formats.codecs.cells import BLANK, Row, column_index, rows_of
from nlc2index.formats.codecs.molecules.molecule import parse_smiles, record_of_molecule
from nlc2index.formats.codecs.molecules.smiles_layout import COMMENTS, Layout, layout_of
from nlc2index.formats.io.text import Text
from nlc2index.formats.records import Item
from nlc2index.formats.registry import entry_of_path


def read(text: Text) -> Iterator[Item]:
    """Yield one record for each row below the header. Each keeps its row, so that it can be written again."""
    layout = layout_of(text)
    all_rows = rows_of(text.lines(), layout.delimiter, text.options.max_record_bytes, COMMENTS)
    rows = (row for row in all_rows if row.cells)
    above = [] if layout.header is None else list(islice(rows, layout.header + 1))
    header = above[-1] if above else None
    table = _Table(text, header, _column(layout, header, text.options.columns), layout.delimiter)
    if header and not (layout.named or text.options.header or text.options.columns):
        text.notice(f"took {quoted(header.text)} for a header; --no-header says it is not", header.line)
    for row in rows:
        if header is None or row.cells != header.cells:  # Files that were joined repeat their header.
            yield table.read(row)


def _column(layout: Layout, header: Row | None, asked: str | None) -> int:
    if asked is not None and not layout.columns:
        return column_index(asked, layout.rows[0] if layout.rows else None)
    if len(layout.columns) > 1:
        first, second = (
            quoted(header.cells[i]) if header and layout.named else i + 1 for i in layout.columns[:2]
        )
        cause = f"columns {first} and {second} both hold SMILES; --columns names the one to read"
        raise InputError(cause, line=header.line if header else 1)
    return layout.columns[0] if layout.columns else 0


class _Table:
    """Reads the rows of one table."""

    def __init__(self, text: Text, header: Row | None, column: int, delimiter: str) -> None:
        self._text = text
        self._header = header
        self._column = column
        self._delimiter = delimiter
        self._format = _format_of(text, delimiter)
        self._fields = _field_names(header.cells if header else ())

    def read(self, row: Row) -> Item:
        """Return the row's molecule, or the error that makes it a bad record."""
        cells = self._rejoined(row.cells) if self._delimiter == BLANK else row.cells
        smiles = cells[self._column] if self._column < len(cells) else ""
        try:
            if self._fields and len(cells) > len(self._fields):
                raise InputError(f"the row has {len(cells)} cells, and the header {len(self._fields)}")
            if not smiles:
                raise InputError(f"column {self._column + 1} has no SMILES")
            record = record_of_molecule(parse_smiles(smiles), self._text.options, self._text.report)
        except InputError as error:
            return InputError(error.cause, line=row.line)
        header = self._header.text if self._header else None
        return record._replace(
            line=row.line, metadata=self._metadata(cells), given=row.text, header=header, format=self._format
        )

    def _rejoined(self, words: list[str]) -> list[str]:
        """Put back together what blanks do not separate: SMILES and its `|extension|`, and a long name."""
        after = self._column + 1
        if words[after : after + 1] and words[after].startswith("|"):
            words = [*words[: self._column], " ".join(words[self._column : after + 1]), *words[after + 1 :]]
        last = len(self._fields) - 1 if self._fields else after
        if last > self._column and len(words) > last:
            words = [*words[:last], " ".join(words[last:])]
        return words

    def _metadata(self, cells: Sequence[str]) -> dict[str, object]:
        fields = self._fields or [f"column {index + 1}" for index in range(len(cells))]
        metadata: dict[str, object] = {}
        for index, cell in enumerate(cells):
            if index == self._column:
                metadata["smiles" if "smiles" not in fields else fields[index]] = cell
            elif cell:
                metadata["name" if not self._fields and len(cells) == 2 else fields[index]] = cell
        return metadata


def _format_of(text: Text, delimiter: str) -> str:
    """Return "csv" for a table and "smiles" for a SMILES file. Either may have tabs, or one column alone."""
    named = entry_of_path(text.name)
    if named is not None and named.name in ("csv", "smiles"):
        return named.name
    return "smiles" if delimiter == BLANK else "csv"


def _field_names(header: Sequence[str]) -> list[str]:
    """Return a distinct name for each column."""
    names: dict[str, None] = {}
    for index, cell in enumerate(header):
        name = "name" if cell.lower() == "name" else cell
        name = name if name and name not in names else f"column {index + 1}"
        while name in names:
            name += "'"
        names[name] = None
    return list(names)
