"""Converts the graph objects and the texts that callers pass into graphs and batches."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import Any, TypeAlias

from nlc2index import engine
from nlc2index.core import graph6
from nlc2index.core.batch import IN_MEMORY, Batch, Record
from nlc2index.core.errors import InputError
from nlc2index.core.graph import Graph, Labels
from nlc2index.core.warning import warn_caller
from nlc2index.formats.labels import attribute_names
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
    "as_graphs",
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


def as_graphs(graphs: Iterable[GraphLike], options: ReadOptions) -> list[Graph]:
    """Return `as_graph` of each. Their labels are watched together, and each warning is given once."""
    return list(map(_Converter(options).graph, graphs))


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
    chosen = engine.current()
    pack, scan = chosen.pack, chosen.scan
    limits = (options.max_vertices, options.max_edges, options.simplify)
    is_bare = not (described or attribute_names(options.label) or attribute_names(options.edge_label))
    plain = loaded_class("networkx", "Graph") if is_bare else None  # The engine packs this class directly.
    lines: list[bytes] = []
    details: dict[int, Record] = {}
    first, size, to_inspect = 1, 0, _INSPECTED_GRAPHS
    for position, given in enumerate(graphs, 1):
        if type(given) is plain:
            line = pack((given._adj,))
            if to_inspect:
                to_inspect -= 1
                converter.warn_of_attributes(given)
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
            plain = loaded_class("networkx", "Graph") if is_bare else None  # A generator may import it late.
        lines.append(line)
        if seen:
            seen(given)
        if (size := size + len(line)) >= _BATCH_BYTES:
            yield _batch(lines, details, first)
            lines, details, first, size, to_inspect = [], {}, position + 1, 0, to_inspect or 1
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

    @cached_property
    def _report(self) -> Report:
        return Report(tell=self._warn)

    @cached_property
    def _labelling(self) -> Labelling:
        return Labelling(self._options, self._report)

    def graph(self, given: GraphLike) -> Graph:
        """Return the graph of any object or text."""
        if self._is_plain(given):
            return networkx_graphs.plain_graph(given, self._labels_of_plain(given))
        found = self._read(given)
        if isinstance(found, Listing):
            return self._labelling.graph(found)
        return found.graph() if isinstance(found, Record) else found

    def record(self, given: GraphLike) -> Record:
        """Return the record of any object or text. Where it can, this builds no `Graph` on the way."""
        if self._is_plain(given):
            text = engine.current().pack((given._adj,))[:-1]
            return Record(text, None, self._labels_of_plain(given), list(given._adj), given.graph)
        found = self._read(given)
        if isinstance(found, Graph):
            return Record(graph6.encode(found), labels=found.labels)
        return found if isinstance(found, Record) else self._labelling.record(found)

    def warn_of_attributes(self, given: Any) -> None:
        """Warn of the attributes of a plain `networkx.Graph` that no option speaks of. This is cheap."""
        if self._options.label is None and any(given._node.values()):
            self._labelling.ignoring("node", networkx_graphs.node_columns(given))
        heeds_edges = self._options.edge_label is None and not self._options.simplify
        if heeds_edges and (attributes := networkx_graphs.first_edge_attributes(given)):
            self._labelling.ignoring("edge", attributes)

    def _warn(self, message: str) -> None:
        """Warn with a reader's flags spelt as arguments, unless an empty list has turned down that advice."""
        for flag, option in (("--label", self._options.label), ("--edge-label", self._options.edge_label)):
            if flag in message and option is not None and not option:
                return
            message = message.replace(f"{flag} auto", f"{flag[2:].replace('-', '_')}='auto'")
        warn_caller(re.sub(r"--(directed|multigraph)\b", r"\1=True", message))

    def _is_plain(self, given: GraphLike) -> bool:
        """Say whether this is a `networkx.Graph` whose adjacency is all that counts of its edges."""
        return type(given) is loaded_class("networkx", "Graph") and not attribute_names(
            self._options.edge_label
        )

    def _labels_of_plain(self, given: Any) -> Labels | None:
        self.warn_of_attributes(given)
        if self._options.label is None:
            return None
        return self._labelling.vertex_labels(networkx_graphs.node_columns(given), len(given))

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

                return self._labelling.watched(record_of_object(given, self._options, self._report))
            case "matrix":
                return listing_of_matrix(given, self._options, self._report)
        kinds = "a graph object, an adjacency matrix, or text such as graph6"
        raise TypeError(f"expected {kinds}, not {type(given).__name__}")

    def _graph_of_text(self, text: str | bytes) -> Graph:
        options, line = self._options, _line(text)
        if engine.current().scan(line, 0, options.max_vertices, options.max_edges)[:2] == (len(line), 1):
            return graph6.decode(line[:-1], simplify=options.simplify)
        limits = ReadOptions(max_vertices=options.max_vertices, max_edges=options.max_edges)
        return only_graph(text, limits._replace(format="graph6", simplify=options.simplify))


def _line(text: str | bytes) -> bytes:
    return (text.encode(errors="backslashreplace") if isinstance(text, str) else text).strip() + b"\n"


def _described(record: Record) -> Record:
    """Return the record with a copy of its metadata, in which each field's name is text."""
    metadata = {str(field): value for field, value in (record.metadata or {}).items()}
    return record._replace(names=record.names or None, metadata=metadata or None)


def _batch(lines: list[bytes], details: dict[int, Record], first: int) -> Batch:
    """Gather the lines of consecutive graphs. `details` has the side columns of some, by position."""
    positions = range(first, first + len(lines))
    columns: dict[str, Any] = {}
    for column in ("labels", "names", "metadata") if details else ():
        values = [getattr(details.get(position), column, None) for position in positions]
        columns[column] = values if values.count(None) < len(values) else None
    return Batch(b"".join(lines), IN_MEMORY, positions, positions, **columns)
