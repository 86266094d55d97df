"""Derives an NLC-2 expression from a graph's certificate and canonical vertex order.

Each module is built with all its vertices under the one label that it has as a leaf of the ρ-free tree
above it. A series or parallel node passes that label down. A prime node is its own ρ-free tree, followed by
the one ρ that merges the two labels. This is the construction behind the paper's Lemmas 1 and 2.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from nlc2index import engine
from nlc2index.canon.grammar import syntax
from nlc2index.core import graph6
from nlc2index.core.errors import Code, InputError, NotNlc2Error
from nlc2index.core.graph import Graph
from nlc2index.decomposition.public.rich import REMEDY, require_simple
from nlc2index.decomposition.relations import pairs_of
from nlc2index.proofs.expression import Expression
from nlc2index.proofs.obstruction import Recogniser
from nlc2index.proofs.outline import parse_without_limits
from nlc2index.proofs.steps import Join, Relabel, Step, Vertex


def expression_of(graph: Graph, *, timeout: float | None = None) -> Expression:
    """Return an NLC-2 expression of the graph, in its own vertex names.

    Raises NotNlc2Error if a simple graph has none, and InputError for a graph that no expression can hold.
    """
    require_simple(graph, "an NLC-2 expression")
    if graph.rich:
        cause = f"an NLC-2 expression cannot hold labelled or parallel loops; {REMEDY}"
        raise InputError(cause, code=Code.MULTIGRAPH)
    record = graph6.encode(graph)
    if Recogniser(graph, timeout).refuses_record(record + b"\n"):
        raise NotNlc2Error("the graph is not NLC-2, so it has no NLC-2 expression; it has an obstruction")
    form = engine.current().canonical(record, graph.labels, False, timeout)
    return Expression(_steps(parse_without_limits(form.certificate).nodes, graph, form.vertex_at))


def _steps(nodes: Sequence[syntax.SyntaxNode], graph: Graph, vertex_at: Sequence[int]) -> Iterator[Step]:
    """Yield the steps of the expression in postfix order, from the nodes of the certificate's syntax tree."""
    # A task is a step to emit, or the index of a node to build with the label that its vertices must get.
    pending: list[tuple[int, int] | Join | Relabel] = [(0, 1)] if nodes else []
    while pending:
        task = pending.pop()
        if isinstance(task, Join | Relabel):
            yield task
            continue
        index, label = task
        node = nodes[index]
        if node.kind == "leaf":
            yield Vertex(graph.names[vertex_at[node.start]], label, node.loop, node.label)
        elif node.kind == "end":
            pending.append((node.children[0], node.nlc_label))
        elif node.kind == "nlc2":
            if index:  # the labels of the whole graph do not matter
                pending.append(Relabel(label, label))
            pending.append((node.children[0], label))
        else:
            in_module = ((label, label),) if node.kind == "series" else ()
            join = Join(pairs_of(node.relation) if node.kind == "join" else in_module)
            for child in reversed(node.children[1:]):
                pending += join, (child, label)
            pending.append((node.children[0], label))
