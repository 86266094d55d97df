"""Writes Graphviz's DOT. Labels stand in the attribute `label`, so Graphviz draws them."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping

from nlc2index.core.graph import Graph

# DOT can escape only a quote, so a backslash has no spelling before a quote or at the end of a string.
_UNSPEAKABLE = re.compile(r'\\(?:"|\Z)')
_DEFAULT_LABEL = "\\N"  # To Graphviz this is the same as no label.


def losses(graph: Graph) -> Iterator[str]:
    """Name the labels that a string of DOT cannot hold."""
    if not _fit(graph.labels or ()) or _DEFAULT_LABEL in (graph.labels or ()):
        yield "vertex labels"
    if graph.has_edge_labels and not _fit(label for _, _, label in graph.connections()):
        yield "edge labels"


def holds_metadata(field: str, value: object) -> bool:
    """Return whether the value is a text or a number. Either reads back as text."""
    return type(value) in (str, int, float) and _fit([field, str(value)])


def write(graph: Graph, number: int, metadata: Mapping[str, object]) -> Iterator[str]:
    """Yield the lines of one graph, under its own names if DOT can hold them."""
    names = [str(name) for name in graph.names]
    usable = len(set(names)) == graph.n and _fit(names)
    ids = list(map(_identifier, names if usable else map(str, range(graph.n))))
    keyword, link = ("digraph", "->") if graph.directed else ("graph", "--")
    yield f"{keyword} {_string(metadata['name'])} {{" if "name" in metadata else f"{keyword} {{"
    yield from (
        f"  {_string(field)}={_string(value)};" for field, value in metadata.items() if field != "name"
    )
    yield from (f"  {ids[v]}{_labelled(label)};" for v, label in enumerate(graph.labels or [None] * graph.n))
    yield from (f"  {ids[u]} {link} {ids[v]}{_labelled(label)};" for u, v, label in graph.connections())
    yield "}"


def _fit(texts: Iterable[str | None]) -> bool:
    return all(text is None or (text.isprintable() and not _UNSPEAKABLE.search(text)) for text in texts)


def _identifier(name: str) -> str:
    return name if name.isascii() and name.isdigit() else _string(name)


def _labelled(label: str | None) -> str:
    return "" if label is None else f" [label={_string(label)}]"


def _string(value: object) -> str:
    return '"' + str(value).replace('"', '\\"') + '"'
