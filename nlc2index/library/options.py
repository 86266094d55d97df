"""The arguments that all the public functions share, which say how a graph is taken."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeAlias

from nlc2index.core.errors import Code, InputError
from nlc2index.core.graph import Graph
from nlc2index.formats.objects.conversion import GraphLike, as_graph
from nlc2index.formats.options import ReadOptions

Names: TypeAlias = str | Sequence[str] | None
"""The attribute that counts as a label, or several. An empty list is none, and silences the warning."""


def options_of(
    label: Names, edge_label: Names, simplify: bool, directed: bool, multigraph: bool
) -> ReadOptions:
    """Return a function's arguments as the options that readers take."""
    return ReadOptions(
        label=label, edge_label=edge_label, simplify=simplify, directed=directed, multigraph=multigraph
    )


def simple_graph(G: GraphLike, simplify: bool, directed: bool, multigraph: bool) -> Graph:
    """Return the graph for a function that knows only simple undirected graphs, and never heeds labels."""
    graph = as_graph(G, options_of((), (), simplify, directed, multigraph))
    if not graph.simple:
        raise InputError(not_simple(graph), code=Code.DIRECTED if graph.directed else Code.MULTIGRAPH)
    return graph


def not_simple(graph: Graph) -> str:
    """Return the message that refuses a graph which is not simple and undirected."""
    if graph.directed:
        what = "a directed graph"
    else:
        what = "a multigraph" if graph.has_parallel_edges else "a graph with edge labels"
    remedy = "simplify=True takes its underlying simple graph"
    return f"this is defined for simple undirected graphs, and not for {what}; {remedy}"
