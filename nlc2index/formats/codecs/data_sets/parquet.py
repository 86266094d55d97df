"""Parquet with one graph in each row, as an `edge_index`. pyarrow reads the file."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

from nlc2index.core.errors import Code, InputError, SetupError
from nlc2index.core.wording import quoted, safe
from nlc2index.formats.codecs.markup.edge_index import record_of
from nlc2index.formats.io.streams import Stream, seekable
from nlc2index.formats.options import ReadOptions
from nlc2index.formats.records import Item
from nlc2index.formats.report import Report

try:
    import pyarrow
    import pyarrow.parquet
except ImportError as error:
    raise SetupError("Parquet needs pyarrow, the extra formats: pip install 'nlc2index[formats]'") from error

_ROWS_AT_ONCE = 256
_NAMED_COLUMNS = 10
_DAMAGE = (pyarrow.ArrowException, OSError, ValueError, OverflowError, KeyError, TypeError)


def read(stream: Stream, options: ReadOptions, report: Report) -> Iterator[Item]:
    """Yield one record for each row. Columns that describe the whole graph become metadata."""
    with seekable(stream, "Parquet that is packed or in a pipe", options.max_record_bytes) as file:
        for number, row in enumerate(_rows(file, options, report), 1):
            try:
                yield record_of(row, options, report)._replace(format="parquet")
            except InputError as error:
                yield InputError(error.cause.reworded(f"row {number}: {error.cause}"))


def _rows(file: Any, options: ReadOptions, report: Report) -> Iterator[dict[str, Any]]:
    """Yield each row, with JSON values."""
    try:
        # A thread of pyarrow's that still reads from a Python file would hang the interpreter's exit.
        table = pyarrow.parquet.ParquetFile(file, pre_buffer=False)
        _check_columns(table.schema_arrow.names)
        # This raises for damage at which the look at a column's size, below, would abort the process.
        table.scan_contents()
        report.meter.expect(table.metadata.num_rows)
        for group in range(table.num_row_groups):
            _check_size(table.metadata.row_group(group), options)
            for batch in table.iter_batches(_ROWS_AT_ONCE, [group], use_threads=False):
                batch.validate(full=True)
                yield from map(_json_value, batch.to_pylist())
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(
            f"the Parquet file is damaged or cut short ({safe(str(error).strip()[:100])})"
        ) from None


def _check_columns(names: list[str]) -> None:
    if "edge_index" not in names:
        known = ", ".join(map(quoted, names[:_NAMED_COLUMNS]))
        raise InputError(
            f"this Parquet file has no column edge_index, only {known}; save another table as CSV"
        )


def _check_size(group: Any, options: ReadOptions) -> None:
    """Refuse a group whose average row is over the limit, before it is unpacked. A value counts as a byte."""
    values = sum(group.column(index).num_values for index in range(group.num_columns))
    if max(values, group.total_byte_size) > max(group.num_rows, 1) * options.max_record_bytes:
        cause = f"a row has too many bytes, over the limit of {options.max_record_bytes}"
        raise InputError(cause, code=Code.TOO_MANY_BYTES)


def _json_value(value: Any) -> Any:
    """Return the value as JSON could hold it. NaN, infinity, bytes, times and decimals become text."""
    if value is None or isinstance(value, int | str):
        return value
    if isinstance(value, list | tuple):
        return [item if type(item) is int else _json_value(item) for item in value]
    if isinstance(value, dict):
        return {str(name): _json_value(item) for name, item in value.items()}
    if isinstance(value, float) and math.isfinite(value):
        return value
    return value.hex() if isinstance(value, bytes) else str(value)
