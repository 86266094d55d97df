"""What each of the two engines provides."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Protocol

from nlc2index.core.errors import Cause
from nlc2index.core.graph import Labels
from nlc2index.engine.results import Canonical, Certified


class ClassTable(Protocol):
    """An exact set of certificates, numbered from 0 in the order of their first appearance."""

    def __len__(self) -> int: ...

    def add(self, certificates: bytes) -> tuple[bytes, bytes]:
        """Adds a column of lines. Returns each line's class number, and a byte that is 1 where it is new.

        The numbers are native 64-bit integers. An empty line is no class: its number is -1.
        """


class Engine(Protocol):
    """A module that turns graph6 and sparse6 records into certificates."""

    NAME: str
    """"python" or "kernel"."""

    def scan(
        self, block: bytes, start: int, max_vertices: int, max_edges: int
    ) -> tuple[int, int, Cause | None]:
        """Passes over the valid records from offset `start` on, each ended by a line feed.

        Returns the offset where they end, their count, and why the next line is not one. That is None if
        no whole line is left.
        """

    def certify(
        self,
        text: bytes,
        labels: Sequence[Labels | None] | None,
        want: int,
        timeout: float | None = None,
        interrupted: Callable[[], bool] | None = None,
    ) -> Certified:
        """The wanted results for a record a line. A record that is bad, or out of time, is a failure.

        Raises KeyboardInterrupt soon after Ctrl-C, or after `interrupted` first returns true.
        """

    def canonical(
        self, record: bytes, labels: Labels | None, symmetry: bool, timeout: float | None
    ) -> Canonical:
        """The full result for one record. Raises InputError or TimeLimitError."""

    def pack(self, adjacencies: Iterable[Mapping[Hashable, Iterable[Hashable]]]) -> bytes:
        """A record a line for symmetric mappings from a node to its neighbours, nodes in mapping order."""

    def class_table(self) -> ClassTable:
        """An empty table."""

    def select_lines(self, text: bytes, flags: bytes) -> bytes:
        """The lines whose flag is not 0. There is a flag for each line."""
