"""Sorts and gathers columns of bytes. The kernel's twin is `python/columns.cpp`, and gives the same bytes.

A column of numbers holds native 64-bit integers. A column of lines ends each with a line feed.
"""

from __future__ import annotations

from array import array
from itertools import accumulate, groupby

from nlc2index.canon.keys import DIGEST_SIZE


def group_rows(digests: bytes, certificates: bytes) -> tuple[bytes, bytes, bytes, bytes]:
    """Sort items by digest and certificate, and group the equal ones.

    Returns the items' indices in that order, the group of each, each group's first index, and its size.
    With no certificates, the digests alone decide.
    """
    cut = [digests[at : at + DIGEST_SIZE] for at in range(0, len(digests), DIGEST_SIZE)]
    identities = list(zip(cut, certificates.split(b"\n")[:-1] or cut, strict=True))
    order = array("q", sorted(range(len(cut)), key=identities.__getitem__))
    group_at, firsts, sizes = array("q"), array("q"), array("q")
    for number, (_, group) in enumerate(groupby(order, identities.__getitem__)):
        members = list(group)
        group_at.extend([number] * len(members))
        firsts.append(members[0])
        sizes.append(len(members))
    return order.tobytes(), group_at.tobytes(), firsts.tobytes(), sizes.tobytes()


def gather_rows(column: bytes, width: int, indices: bytes) -> bytes:
    """Return the items at these indices, from a column that has `width` bytes per item."""
    return b"".join(column[index * width : (index + 1) * width] for index in memoryview(indices).cast("q"))


def gather_lines(column: bytes, indices: bytes) -> tuple[bytes, bytes, int]:
    """Return the lines at these indices, the offsets of each and of their end, and the greatest length."""
    lines = column.split(b"\n")
    chosen = [lines[index] + b"\n" for index in memoryview(indices).cast("q")]
    starts = array("q", accumulate(map(len, chosen), initial=0))
    return b"".join(chosen), starts.tobytes(), max(map(len, chosen), default=1) - 1
