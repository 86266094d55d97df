"""Converts the networkx graphs and graph6 text that callers pass into graphs and batches."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Any, TypeAlias

from nlc2index import engine
from nlc2index.core import graph6
from nlc2index.core.batch import IN_MEMORY, Batch
from nlc2index.core.errors import InputError
from nlc2index.core.graph import Graph, Labels
from nlc2index.formats.objects.networkx_graphs import from_networkx, to_networkx
from nlc2index.formats.options import AUTO, ReadOptions
from nlc2index.formats.reading import read_text

if TYPE_CHECKING:
    import networkx as nx

__all__ = ["GraphLike", "as_batches", "as_graph", "attribute_for", "only_graph", "to_networkx"]

GraphLike: TypeAlias = "nx.Graph[Any] | str | bytes"
"""A networkx graph, or one record of graph6 or sparse6."""

_BATCH_BYTES = 1 << 15  # A batch this small is milliseconds of work, so threads share it evenly.


def as_graph(given: GraphLike | Graph, label: str | None = None, simplify: bool = False) -> Graph:
    """Return the graph, with the caller's nodes as its names and their attribute `label` as its labels."""
    if isinstance(given, Graph):
        return given
    if isinstance(given, str | bytes):
        return only_graph(given, ReadOptions("graph6", simplify=simplify))
    if not isinstance(given, _networkx_class() or ()):
        raise TypeError(f"expected a networkx graph or graph6 text, not {type(given).__name__}")
    return from_networkx(given, None if label is None else attribute_for(label), simplify)


def as_batches(
    graphs: Iterable[GraphLike | Graph],
    label: str | None = None,
    simplify: bool = False,
    *,
    seen: Callable[[Any], object] | None = None,
) -> Iterator[Batch]:
    """Yield the graphs in batches. `seen` is called on each as it is taken.

    Each is encoded at once, so a generator may go on to change it.
    """
    if isinstance(graphs, (str, bytes, _networkx_class() or str)):
        raise TypeError("expected an iterable of graphs, not one graph or one text: put it in a list")
    chosen = engine.current()
    pack, scan, limits = chosen.pack, chosen.scan, (ReadOptions().max_vertices, ReadOptions().max_edges)
    plain: Any = None  # The networkx class, once it is known that the engine can pack its adjacency directly.
    records: list[bytes] = []
    labels: dict[int, Labels] = {}
    first, size = 1, 0
    for position, given in enumerate(graphs, 1):
        if type(given) is plain:
            record = pack((given._adj,))  # type: ignore[union-attr]
        elif not (
            isinstance(given, str | bytes)
            and scan(record := _line(given), 0, *limits, True)[:2] == (len(record), 1)
        ):
            try:
                graph = as_graph(given, label, simplify)
            except InputError as error:
                if records:
                    yield _batch(records, labels, first)
                raise InputError(error.cause, IN_MEMORY, position) from None
            record = graph6.encode(graph) + b"\n"
            if graph.labels is not None:
                labels[position] = graph.labels
            plain = _networkx_class() if label is None else None
        records.append(record)
        if seen:
            seen(given)
        if (size := size + len(record)) >= _BATCH_BYTES:
            yield _batch(records, labels, first)
            records, labels, first, size = [], {}, position + 1, 0
    if records:
        yield _batch(records, labels, first)


def only_graph(text: str | bytes, options: ReadOptions) -> Graph:
    """Return the graph of a text that must hold exactly one."""
    if not isinstance(text, str | bytes):
        raise TypeError(f"expected text, not {type(text).__name__}")
    try:
        graphs = [record.graph() for batch in read_text(_line(text), options) for record in batch.records()]
    except InputError as error:
        raise InputError(error.cause) from None
    if len(graphs) != 1:
        raise InputError(f"the text holds {len(graphs)} graphs, and one is needed")
    return graphs[0]


def attribute_for(label: str | None) -> str:
    """Return the node attribute that holds labels.

    A networkx graph's own, which "auto" asks for, is "label".
    """
    return "label" if label is None or label == AUTO else label


def _networkx_class() -> Any:
    """Return `networkx.Graph`, or None if networkx was never imported and so no object can be one."""
    return getattr(sys.modules.get("networkx"), "Graph", None)


def _line(text: str | bytes) -> bytes:
    return (text.encode(errors="backslashreplace") if isinstance(text, str) else text).strip() + b"\n"


def _batch(records: list[bytes], labels: dict[int, Labels], first: int) -> Batch:
    positions = range(first, first + len(records))
    listed = [labels.get(position) for position in positions] if labels else None
    return Batch(b"".join(records), IN_MEMORY, positions, labels=listed).numbered_from(first)
