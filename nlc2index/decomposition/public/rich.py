"""What is said to users about rich graphs: bundles in words, and the refusal of what needs a simple graph."""

from __future__ import annotations

from collections import Counter

from nlc2index.core.errors import Code, InputError
from nlc2index.core.graph import Bundle, Graph
from nlc2index.core.wording import counted, quoted

REMEDY = "--simplify, or simplify=True, takes the underlying simple graph"


def require_simple(graph: Graph, what: str) -> None:
    """Raise InputError unless the graph is simple and undirected, as `what` needs. Loops may be there."""
    if not graph.simple:
        cause = f"{what} is defined only for simple undirected graphs, and this is a {sort_of(graph)}"
        raise InputError(f"{cause}; {REMEDY}", code=Code.DIRECTED if graph.directed else Code.MULTIGRAPH)


def sort_of(graph: Graph) -> str:
    """Return what a graph that is not simple is called."""
    if graph.directed:
        return "digraph"
    return "multigraph" if graph.has_parallel_edges else "graph with edge labels"


def bundle_words(bundle: Bundle, noun: str) -> str:
    """Describe a bundle of edges, arcs or loops, as in "no edge" and "2 edges + edge 'red'"."""
    kinds = (
        (noun if count == 1 else counted(count, noun)) + ("" if label is None else f" {quoted(label)}")
        for label, count in Counter(bundle).items()
    )
    return " + ".join(kinds) or f"no {noun}"


def link_words(forward: Bundle, backward: Bundle) -> str:
    """Describe what lies between any two children of a complete or a linear node."""
    if forward == backward:
        return bundle_words(forward, "edge")
    words = f"{bundle_words(forward, 'arc')} forwards"
    return f"{words}, {bundle_words(backward, 'arc')} back" if backward else words
