"""The public functions that recognise NLC-2 graphs, prove the answer, and find a graph's symmetry."""

from __future__ import annotations

from typing import Any

from nlc2index.engine.results import OTHER, Want
from nlc2index.formats.objects.conversion import GraphLike, as_graph
from nlc2index.library.certifying import certify_one
from nlc2index.proofs.derivation import expression_of
from nlc2index.proofs.expression import Expression
from nlc2index.proofs.obstruction import obstruction_of
from nlc2index.proofs.symmetry import automorphism_count_of, orbits_of


def is_nlc2(G: GraphLike, *, simplify: bool = False) -> bool:
    """Say whether the graph has NLC-width at most 2, as every cograph has. Loops play no part.

    It takes O(n²m) time on any graph (Limouzy, de Montgolfier and Rao, 2007). Raises InputError for bad
    text, a directed graph or parallel edges.

    >>> is_nlc2(nx.cycle_graph(6)), is_nlc2(nx.cycle_graph(7))
    (True, False)
    """
    return certify_one(G, Want.KIND, None, simplify, None).kinds[0] != OTHER


def nlc2_expression(G: GraphLike, label: str | None = None, *, simplify: bool = False) -> Expression:
    """Return an expression that builds the graph, on its own nodes, by ×_S and ρ_R on two labels.

    It takes polynomial time. Raises NotNlc2Error if there is none: `obstruction` then says why.

    >>> expression = nlc2_expression(nx.path_graph("abcd"))
    >>> nx.utils.graphs_equal(expression.evaluate(), nx.path_graph("abcd"))
    True
    >>> print(nlc2_expression(nx.Graph(["uv"])).ascii())
    u(1) x{(1,1)} v(1)
    """
    return expression_of(as_graph(G, label, simplify))


def obstruction(G: GraphLike, *, simplify: bool = False) -> set[Any] | None:
    """Return the nodes of a minimal induced subgraph that is not NLC-2, or None if the graph is NLC-2.

    Minimal means that removing any one node leaves an NLC-2 graph; a smaller set may exist elsewhere.
    It takes polynomial time.

    >>> G = nx.wheel_graph(8)
    >>> sorted(obstruction(G))
    [1, 2, 3, 4, 5, 6, 7]
    >>> obstruction(nx.house_graph()) is None
    True
    """
    graph = as_graph(G, simplify=simplify)
    vertices = obstruction_of(graph)
    return None if vertices is None else {graph.names[v] for v in vertices}


def automorphism_count(
    G: GraphLike, label: str | None = None, *, simplify: bool = False, timeout: float | None = None
) -> int:
    """Return the exact order of the automorphism group. Time and errors are those of `certificate`.

    >>> automorphism_count(nx.petersen_graph())
    120
    >>> automorphism_count(nx.complete_graph(25))
    15511210043330985984000000
    """
    return automorphism_count_of(as_graph(G, label, simplify), timeout=timeout)


def orbits(
    G: GraphLike, label: str | None = None, *, simplify: bool = False, timeout: float | None = None
) -> list[set[Any]]:
    """Return the sets of nodes that automorphisms exchange, in the order of their first nodes in the graph.

    Time and errors are those of `certificate`.

    >>> [sorted(orbit) for orbit in orbits(nx.path_graph("abcde"))]
    [['a', 'e'], ['b', 'd'], ['c']]
    """
    graph = as_graph(G, label, simplify)
    return [{graph.names[v] for v in orbit} for orbit in orbits_of(graph, timeout=timeout)]
