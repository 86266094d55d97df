"""What each of the two engines provides."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Any, Protocol

from nlc2index.core.errors import Cause
from nlc2index.core.graph import Labels
from nlc2index.engine.results import Canonical, Certified

Packed = tuple[bytes, Labels | None, Labels | None, bool]
"""A graph's record with its line feed, its vertex labels, its edge labels, and whether it has attributes of
which no option speaks."""

Described = tuple[list[bytes], Mapping[int, Cause], tuple[bytes, list[int], list[int]]]
"""A description of each graph, the cause for each that failed, and the columns from which the described ones
get their usual names: the lines of their certificates, and their numbers of vertices and of edges."""

Certify = Callable[
    [bytes, Sequence[Labels | None] | None, int, float | None, Callable[[], bool] | None], Certified
]
"""A function that takes the arguments of `Engine.certify`, and gives its results."""


class ClassTable(Protocol):
    """An exact set of certificates, numbered from 0 in the order of their first appearance."""

    def __len__(self) -> int: ...

    def add(self, certificates: bytes) -> tuple[bytes, bytes]:
        """Add one certificate per line. Return each one's class number, and a byte that is 1 if it is new.

        The numbers are native 64-bit integers. An empty line is no class: its number is -1.
        """


class Engine(Protocol):
    """A module that turns records into certificates."""

    NAME: str
    """"python" or "kernel"."""

    def scan(
        self, block: bytes, start: int, max_vertices: int, max_edges: int, simple_only: bool = False
    ) -> tuple[int, int, Cause | None]:
        """Pass over the valid records from offset `start` on, each ended by a line feed.

        Returns the offset where they end, their count, and why the next line is not one. That is None if
        no whole line is left. With `simple_only`, a record that may be rich is not valid either.
        """

    def decode_run(self, block: bytes, start: int) -> tuple[int, bytes]:
        """Decode as many lines from offset `start` on as the engine has a fast path for, perhaps none.

        Returns the offset where they end, and their records. Each such line is a valid certificate of a
        simple graph on at most 64 vertices, with no loop or label.
        """

    def certify(
        self,
        text: bytes,
        labels: Sequence[Labels | None] | None,
        want: int,
        timeout: float | None = None,
        interrupted: Callable[[], bool] | None = None,
    ) -> Certified:
        """Compute the wanted results for each line of a text. A bad record or a timeout is a failure.

        Raises KeyboardInterrupt soon after Ctrl-C, or after `interrupted` first returns true.
        """

    def certify_with_memo(self) -> Certify:
        """Return a new `certify` that may remember results, and so be quicker on graphs that repeat."""

    def canonical(
        self,
        record: bytes,
        labels: Labels | None,
        symmetry: bool,
        timeout: float | None,
        generators: bool = False,
        classes_only: bool = False,
    ) -> Canonical:
        """Compute all that is known of one record. Raises InputError or TimeLimitError.

        With `classes_only`, the text and the vertex order may be compared only with others that were made
        so, and the text may be no certificate. That is far quicker on some graphs.
        """

    def certificate(self, line: bytes, labels: Labels | None) -> str:
        """Return the certificate of one record with its line feed, at the least cost for a single call."""

    def describe(
        self, text: bytes, labels: Sequence[Labels | None] | None, timeout: float | None
    ) -> Described:
        """Return what `info --json` says of each record.

        A description is the fields from "certificate" to "orbits" as JSON, with no braces around them. It is
        empty for a record that failed, and for one that the engine has no fast path for.
        """

    def pack(self, adjacencies: Iterable[Mapping[Hashable, Iterable[Hashable]]]) -> bytes:
        """Write one record per line for symmetric mappings from each node to its neighbours.

        The vertices are numbered in the order of the mapping.
        """

    def pack_labelled(
        self,
        adjacency: Mapping[Hashable, Any],
        attributes_of: Mapping[Hashable, Any],
        node_names: tuple[str, ...] | None,
        edge_names: tuple[str, ...] | None,
    ) -> Packed | None:
        """Pack a `networkx.Graph` with its labels, or return None if the engine has no fast path for it.

        The mappings are its `_adj` and `_node`. The names are those of the attributes that count, or None if
        no option speaks of them. The fast path takes plain dictionaries whose values are exactly strings,
        floats, booleans, short integers or None, provided that each name has a value somewhere.
        """

    def class_table(self) -> ClassTable:
        """Return an empty table."""

    def select_lines(self, text: bytes, flags: bytes) -> bytes:
        """Return the lines whose flag is not 0. There is one flag per line."""
