"""Converts the graph objects and the texts that callers pass into graphs and batches."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeAlias

from nlc2index import engine
from nlc2index.core import graph6
from nlc2index.core.batch import IN_MEMORY, Batch, Record
from nlc2index.core.errors import InputError
from nlc2index.core.graph import Graph
from nlc2index.core.warning import warn_caller
from nlc2index.formats.objects import networkx_graphs, other_packages
from nlc2index.formats.objects.kinds import is_one_graph, kind_of, loaded_class
from nlc2index.formats.objects.listing import Labelling, Listing, attribute_for
from nlc2index.formats.objects.matrices import listing_of_matrix
from nlc2index.formats.objects.networkx_graphs import to_networkx
from nlc2index.formats.options import ReadOptions
from nlc2index.formats.reading import read_text
from nlc2index.formats.report import Report

__all__ = [
    "GraphLike",
    "as_batches",
    "as_graph",
    "attribute_for",
    "is_one_graph",
    "only_graph",
    "to_networkx",
]

GraphLike: TypeAlias = Any
"""A graph object of one of the kinds in `kinds.py`, or the text of one record or certificate."""

_DEFAULTS = ReadOptions()
_BATCH_BYTES = 1 << 15  # A batch this small is milliseconds of work, so threads share it evenly.
_INSPECTED_GRAPHS = 32
"""So many plain networkx graphs are searched for ignored attributes, and then the first of each batch."""


def as_graph(given: GraphLike, options: ReadOptions = _DEFAULTS) -> Graph:
    """Return the graph, with the caller's nodes as its names and the labels that the options ask for."""
    return _Converter(options).graph(given)


def as_batches(
    graphs: Iterable[GraphLike],
    options: ReadOptions = _DEFAULTS,
    *,
    seen: Callable[[Any], object] | None = None,
    described: bool = False,
) -> Iterator[Batch]:
    """Yield the graphs in batches. `seen` is called on each as it is taken.

    Each is encoded at once, so a generator may go on to change it. With `described`, the batches also hold
    each object's vertex names, and its own attributes as metadata.
    """
    if type(graphs) is not list and (isinstance(graphs, str | bytes) or is_one_graph(graphs)):
        raise TypeError("expected an iterable of graphs, not one graph or one text: put it in a list")
    converter = _Converter(options)
    pack, scan = engine.current().pack, engine.current().scan
    limits = (options.max_vertices, options.max_edges, options.simplify)
    is_bare = not (options.label or options.edge_label or described)
    plain: Any = None  # The networkx class, while the engine may pack its adjacency with no more ado.
    lines: list[bytes] = []
    details: dict[int, Record] = {}
    first, size = 1, 0
    for position, given in enumerate(graphs, 1):
        if type(given) is plain:
            line = pack((given._adj,))
        elif not (
            isinstance(given, str | bytes) and scan(line := _line(given), 0, *limits)[:2] == (len(line), 1)
        ):
            try:
                record = converter.record(given)
            except InputError as error:
                if lines:
                    yield _batch(lines, details, first)
                raise InputError(error.cause, IN_MEMORY, position) from None
            line = record.text + b"\n"
            if described or record.labels is not None:
                details[position] = _described(record) if described else Record(b"", labels=record.labels)
            if is_bare and position >= _INSPECTED_GRAPHS:
                plain = loaded_class("networkx", "Graph")
        lines.append(line)
        if seen:
            seen(given)
        if (size := size + len(line)) >= _BATCH_BYTES:
            yield _batch(lines, details, first)
            lines, details, first, size, plain = [], {}, position + 1, 0, None
    if lines:
        yield _batch(lines, details, first)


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


class _Converter:
    """Converts the graphs of one call, so that each warning is given once."""

    def __init__(self, options: ReadOptions) -> None:
        if options.simplify and options.edge_label:
            raise InputError("simplify drops edge labels, so it does not go with edge_label")
        self._options = options
        self._report = Report(tell=self._warn)
        self._labelling = Labelling(options, self._report)

    def graph(self, given: GraphLike) -> Graph:
        """Return the graph of any object or text."""
        found = self._read(given)
        if isinstance(found, Listing):
            return self._labelling.graph(found)
        return found.graph() if isinstance(found, Record) else found

    def record(self, given: GraphLike) -> Record:
        """Return the record of any object or text. Where it can, this builds no `Graph` on the way."""
        if type(given) is loaded_class("networkx", "Graph") and not self._options.edge_label:
            return self._packed(given)
        found = self._read(given)
        if isinstance(found, Graph):
            return Record(graph6.encode(found), labels=found.labels)
        return found if isinstance(found, Record) else self._labelling.record(found)

    def _warn(self, message: str) -> None:
        """Warn with a reader's flags spelt as arguments, unless an empty list has turned down that advice."""
        for flag, option in (("--label", self._options.label), ("--edge-label", self._options.edge_label)):
            if flag in message and option is not None and not option:
                return
            message = message.replace(f"{flag} auto", f"{flag[2:].replace('-', '_')}='auto'")
        warn_caller(re.sub(r"--(directed|multigraph)\b", r"\1=True", message))

    def _packed(self, given: Any) -> Record:
        """Return the record of a plain `networkx.Graph`, whose adjacency the engine reads directly."""
        labels = self._labelling.vertex_labels(networkx_graphs.node_columns(given), len(given))
        if self._options.edge_label is None and not self._options.simplify:
            self._labelling.ignoring("edge", networkx_graphs.some_edge_attributes(given))
        text = engine.current().pack((given._adj,))[:-1]
        return Record(text, labels=labels, names=list(given._adj), metadata=given.graph)

    def _read(self, given: GraphLike) -> Graph | Listing | Record:
        """Return the graph in whichever form is nearest to the object."""
        if isinstance(given, str | bytes):
            return self._graph_of_text(given)
        match kind_of(given):
            case "ours":
                graph: Graph = given.underlying() if self._options.simplify else given
                return graph
            case "networkx":
                return networkx_graphs.listing_of(given)
            case "igraph":
                return other_packages.listing_of_igraph(given)
            case "rustworkx":
                return other_packages.listing_of_rustworkx(given)
            case "molecule":
                from nlc2index.formats.codecs.molecules.molecule import record_of_molecule

                return record_of_molecule(given, self._options, self._report)
            case "edge_index":
                from nlc2index.formats.objects.edge_indexes import record_of_object

                return record_of_object(given, self._options, self._report)
            case "matrix":
                return listing_of_matrix(given, self._options, self._report)
        kinds = "a graph object, an adjacency matrix, or text such as graph6"
        raise TypeError(f"expected {kinds}, not {type(given).__name__}")

    def _graph_of_text(self, text: str | bytes) -> Graph:
        options, line = self._options, _line(text)
        if engine.current().scan(line, 0, options.max_vertices, options.max_edges)[:2] == (len(line), 1):
            return graph6.decode(line[:-1], simplify=options.simplify)
        limits = {"max_vertices": options.max_vertices, "max_edges": options.max_edges}
        return only_graph(text, ReadOptions("graph6", simplify=options.simplify)._replace(**limits))


def _line(text: str | bytes) -> bytes:
    return (text.encode(errors="backslashreplace") if isinstance(text, str) else text).strip() + b"\n"


def _described(record: Record) -> Record:
    """Return the record with a copy of its metadata, in which each field's name is text."""
    metadata = {str(field): value for field, value in (record.metadata or {}).items()}
    return record._replace(metadata=metadata or None)


def _batch(lines: list[bytes], details: dict[int, Record], first: int) -> Batch:
    """Gather the lines of consecutive graphs. `details` has the side columns of some, by position."""
    positions = range(first, first + len(lines))
    columns: dict[str, Any] = {}
    for column in ("labels", "names", "metadata") if details else ():
        values = [getattr(details.get(position), column, None) for position in positions]
        columns[column] = values if any(values) else None
    return Batch(b"".join(lines), IN_MEMORY, positions, positions, **columns)
