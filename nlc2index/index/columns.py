"""Certified graphs as columns of bytes, which reach the database with no Python code run for each graph."""

from __future__ import annotations

import json
from array import array
from collections.abc import Iterable, Sequence
from itertools import chain, repeat
from typing import Any, NamedTuple, TypeAlias

from nlc2index import engine
from nlc2index.core.batch import Batch
from nlc2index.engine import columns as python_rows
from nlc2index.engine.results import Certified, Want

WANT = Want.CERTIFICATES | Want.DIGESTS | Want.FACTS
"""What the index needs from the engine."""

NUMBER_SIZE = 8

Detail: TypeAlias = tuple[str | None, str | None, str | None]
"""A member's metadata, labels and vertex names, each as JSON."""

_encode = json.JSONEncoder(separators=(",", ":"), default=str).encode


class Rows(NamedTuple):
    """Future members, each with its class's certificate, digest, kind and facts, as in `Certified`."""

    graphs: bytes = b""
    positions: bytes = b""
    kinds: bytes = b""
    certificates: bytes = b""
    digests: bytes = b""
    facts: bytes = b""
    details: Sequence[Detail | None] | None = None

    @property
    def size(self) -> int:
        """The number of members."""
        return len(self.kinds)

    @property
    def weight(self) -> int:
        """About how many bytes of memory they take."""
        details = sum(200 + sum(map(len, filter(None, detail))) for detail in self.details or () if detail)
        return sum(map(len, self[:-1])) + details

    def take(self, rows: Iterable[int]) -> Rows:
        """Those at these indices."""
        chosen, size = array("q", rows), self.size
        wanted = chosen.tobytes()

        def fixed(column: bytes) -> bytes:
            return gather(column, len(column) // size, wanted) if size else b""

        return Rows(
            Lines(self.graphs, wanted).text,
            fixed(self.positions),
            fixed(self.kinds),
            Lines(self.certificates, wanted).text,
            fixed(self.digests),
            fixed(self.facts),
            self.details and [self.details[row] for row in chosen],
        )


def rows_of(batch: Batch, certified: Certified) -> Rows:
    """The rows of a batch, blank ones included."""
    return Rows(
        batch.text,
        packed(batch.positions),
        certified.kinds,
        certified.certificates,
        certified.digests,
        certified.facts,
        details_of(batch),
    )


def details_of(batch: Batch) -> list[Detail | None] | None:
    """What each graph of a batch has besides its edges. None if none has anything."""
    if not (batch.metadata or batch.labels or batch.names):
        return None
    blank = [None] * batch.size
    details: list[Detail | None] = []
    for metadata, labels, names in zip(
        batch.metadata or blank, batch.labels or blank, batch.names or blank, strict=True
    ):
        detail = (
            _encode(dict(metadata)) if metadata else None,
            _encode(list(labels)) if labels and any(label is not None for label in labels) else None,
            _encode(list(names)) if names and list(names) != list(range(len(names))) else None,
        )
        details.append(detail if any(detail) else None)
    return details


def joined(parts: Sequence[Rows]) -> Rows:
    """The rows of all parts, in order."""
    details = None
    if any(part.details for part in parts):
        details = list(chain.from_iterable(part.details or repeat(None, part.size) for part in parts))
    columns: list[Any] = [b"".join(column) for column in zip(*(part[:-1] for part in parts), strict=True)]
    return Rows(*columns)._replace(details=details)


def packed(values: Iterable[int]) -> bytes:
    """A column of numbers."""
    return array("q", values).tobytes()


def numbers(column: bytes) -> memoryview:
    """The values in a column of numbers."""
    return memoryview(column).cast("q")


def group(digests: bytes, certificates: bytes = b"") -> tuple[bytes, bytes, bytes, bytes]:
    """`rows.group_rows`, by the engine in use."""
    return _functions().group_rows(digests, certificates)  # type: ignore[no-any-return]


def gather(column: bytes, width: int, rows: bytes) -> bytes:
    """`rows.gather_rows`, by the engine in use."""
    return _functions().gather_rows(column, width, rows)  # type: ignore[no-any-return]


class Lines:
    """Chosen lines of a column, which become strings a slice at a time."""

    def __init__(self, column: bytes, rows: bytes) -> None:
        self.text: bytes
        self.longest: int
        self.text, starts, self.longest = _functions().gather_lines(column, rows)
        self._starts = numbers(starts)

    def __len__(self) -> int:
        return len(self._starts) - 1

    def __getitem__(self, part: slice) -> list[str]:
        start, stop, _ = part.indices(len(self))
        if start >= stop:
            return []
        return self.text[self._starts[start] : self._starts[stop] - 1].decode("ascii").split("\n")


def _functions() -> Any:
    chosen: Any = engine.current()
    return chosen.native if chosen.NAME == "kernel" else python_rows
