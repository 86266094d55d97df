"""Conversion between networkx graphs and ours."""

from __future__ import annotations

import warnings
from typing import Any

from nlc2index.core.errors import Code, InputError
from nlc2index.core.graph import Graph, Labels
from nlc2index.core.wording import quoted

_REMEDY = "simplify=True takes its underlying simple graph"


def from_networkx(source: Any, label: str | None = None, simplify: bool = False) -> Graph:
    """Return the graph of a networkx graph, named by its nodes. `label` is the node attribute that counts.

    A directed graph, or a multigraph that has parallel edges, is refused unless `simplify` is set.
    """
    if not simplify:
        check_simple(source)
    names = list(source)
    number = {name: v for v, name in enumerate(names)}
    edges = ((number[name], number[other]) for name, around in source.adjacency() for other in around)
    return Graph(len(names), edges, labels=labels_of(source, label), names=names)


def check_simple(source: Any) -> None:
    """Raise InputError for a networkx graph that is directed or has parallel edges."""
    kind = type(source).__name__
    if source.is_directed():
        raise InputError(f"a {kind} is a directed graph; {_REMEDY}", code=Code.DIRECTED)
    if source.is_multigraph():
        for name, around in source.adjacency():
            for other, parallel in around.items():
                if len(parallel) > 1:
                    ends = f"{quoted(name)} and {quoted(other)}"
                    raise InputError(
                        f"this {kind} is a multigraph, with parallel edges between {ends}; {_REMEDY}",
                        code=Code.MULTIGRAPH,
                    )


def labels_of(source: Any, label: str | None) -> Labels | None:
    """Return each node's value of an attribute as text. A missing value or None is no label."""
    if label is None:
        return None
    values = [attributes.get(label) for _, attributes in source.nodes(data=True)]
    if values and all(value is None for value in values):
        warnings.warn(f"no node has the attribute {quoted(label)}, so no labels count", stacklevel=2)
        return None
    return [None if value is None else str(value) for value in values]


def to_networkx(graph: Graph, label: str = "label") -> Any:
    """Return the networkx graph with the same names and loops, and the labels under the attribute `label`."""
    import networkx as nx

    names = graph.names
    result: Any = nx.Graph()
    labels = graph.labels or [None] * graph.n
    attributes = ({} if text is None else {label: text} for text in labels)
    result.add_nodes_from(zip(names, attributes, strict=True))
    result.add_edges_from((names[u], names[v]) for u, v in graph.edges())
    result.add_edges_from((names[v], names[v]) for v in sorted(graph.loops))
    return result
