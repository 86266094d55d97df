"""Sorts and gathers columns of bytes. The kernel's twin is `rows.cpp`, and gives the same bytes.

A column of numbers holds native 64-bit integers. A column of lines ends each with a line feed.
"""

from __future__ import annotations

from array import array
from itertools import accumulate, groupby

from nlc2index.canon.keys import DIGEST_SIZE


def group_rows(digests: bytes, certificates: bytes) -> tuple[bytes, bytes, bytes, bytes]:
    """Groups the rows that have one digest and one certificate, in the order of these.

    Returns the rows in that order, the group of each of them, each group's first row, and its size.
    With no certificates, the digests alone decide.
    """
    cut = [digests[at : at + DIGEST_SIZE] for at in range(0, len(digests), DIGEST_SIZE)]
    identities = list(zip(cut, certificates.split(b"\n")[:-1] or cut, strict=True))
    order = array("q", sorted(range(len(cut)), key=identities.__getitem__))
    group_at, firsts, sizes = array("q"), array("q"), array("q")
    for number, (_, group) in enumerate(groupby(order, identities.__getitem__)):
        rows = list(group)
        group_at.extend([number] * len(rows))
        firsts.append(rows[0])
        sizes.append(len(rows))
    return order.tobytes(), group_at.tobytes(), firsts.tobytes(), sizes.tobytes()


def gather_rows(column: bytes, width: int, rows: bytes) -> bytes:
    """These rows of a column of `width` bytes a row."""
    return b"".join(column[row * width : (row + 1) * width] for row in memoryview(rows).cast("q"))


def gather_lines(column: bytes, rows: bytes) -> tuple[bytes, bytes, int]:
    """These lines; the offset of each and of their end; and the greatest length, without the line feed."""
    lines = column.split(b"\n")
    chosen = [lines[row] + b"\n" for row in memoryview(rows).cast("q")]
    starts = array("q", accumulate(map(len, chosen), initial=0))
    return b"".join(chosen), starts.tobytes(), max(map(len, chosen), default=1) - 1
