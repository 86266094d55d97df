"""Builds and reads the data frames that pass through Dask's shuffle.

Each row of a frame is one message: all that one partition sends to another, as a few cells of bytes. So
pandas and the shuffle do no work per graph.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray

Integers = NDArray[np.int64]
Bytes = bytes | memoryview | NDArray[Any]

_ODD = np.uint32(0x9E3779B1)  # 2³² over the golden ratio
_LINES_AT_ONCE = 4096  # few enough to stay in the processor's cache


def binary(content: Bytes, offsets: Integers) -> pa.Array:
    """Return the content, cut at these offsets, as an Arrow array. Nothing is copied."""
    buffers = [None, pa.py_buffer(offsets), pa.py_buffer(content)]
    return pa.Array.from_buffers(pa.large_binary(), len(offsets) - 1, buffers)


def column(content: Bytes, offsets: Integers) -> pd.arrays.ArrowExtensionArray:
    """Return the content, cut at these offsets, as a column of a frame."""
    return pd.arrays.ArrowExtensionArray(binary(content, offsets))


def joined(values: pa.Array) -> tuple[memoryview, Integers]:
    """Undo `binary`: return the values end to end, and their offsets."""
    _, offsets, content = values.buffers()
    cuts = np.frombuffer(offsets, np.int64)[values.offset : values.offset + len(values) + 1]
    return memoryview(content or b"")[cuts[0] : cuts[-1]], cuts - cuts[0]


def lone_column(content: Bytes, row: int, rows: int) -> pd.arrays.ArrowExtensionArray:
    """Return a column that holds the content in one row, and is empty in the others."""
    return column(content, np.where(np.arange(rows + 1) > row, len(content), 0))


def lone_value(values: pd.Series) -> memoryview:
    """Undo `lone_column`: return its content, without a copy."""
    return max((memoryview(value.as_buffer()) for value in pa.array(values)), key=len)


def in_order(frame: pd.DataFrame, name: str, by: str) -> Iterator[bytes]:
    """Yield one column's values, sorted by another column. Sorting the frame would copy all of it."""
    values = pa.array(frame[name])
    return (values[row].as_py() for row in frame[by].argsort())


def offsets_of(sizes: NDArray[Any]) -> Integers:
    """Return where items of these sizes start when they are laid end to end, and where the last ends."""
    offsets = np.zeros(len(sizes) + 1, np.int64)
    np.cumsum(sizes, out=offsets[1:])
    return offsets


def line_offsets(text: Bytes) -> Integers:
    """Return where each line starts, and where the last ends."""
    return np.append(0, np.flatnonzero(np.frombuffer(text, np.uint8) == ord("\n")) + 1)


def buckets_of(text: bytes, offsets: Integers, buckets: int) -> NDArray[Any]:
    """Return a bucket for each line. For a line of four bytes or more, it depends on that line alone.

    The hash is the same on any machine: it scrambles each window of four consecutive bytes, and adds them up.
    It only spreads the load, and is cheaper than a key's BLAKE2b.
    """
    hashes = np.zeros(len(offsets) - 1, np.uint32)
    for first in range(0, len(hashes), _LINES_AT_ONCE):
        cuts = offsets[first : first + _LINES_AT_ONCE + 1]
        block = b"\n\n\n" + text[cuts[0] : cuts[-1]]
        windows = np.ndarray(len(block) - 3, "<u4", block, strides=1) * _ODD
        windows ^= windows >> 15
        windows *= _ODD
        starts = cuts[:-1] - cuts[0]
        for ahead in range(3):  # a line's first windows reach into the line before it
            windows[np.minimum(starts + ahead, len(windows) - 1)] = 0
        np.add.reduceat(windows, starts, out=hashes[first : first + _LINES_AT_ONCE])
    return (hashes.astype(np.uint64) * buckets >> 32).astype(np.min_scalar_type(buckets))


def layout(**dtypes: type) -> pd.DataFrame:
    """Return an empty frame with these columns, each of `int` or `bytes`."""
    stored = {int: np.int64, bytes: pd.ArrowDtype(pa.large_binary())}
    return pd.DataFrame({name: pd.Series(dtype=stored[dtype]) for name, dtype in dtypes.items()})
