"""The proofs behind the answers on files: an isomorphism, an NLC-2 expression or an obstruction."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from nlc2index.core.batch import PlacedGraph
from nlc2index.core.errors import TimeLimitError
from nlc2index.core.graph import Graph
from nlc2index.decomposition.public.rich import sort_of
from nlc2index.engine.isomorphism import mapping_between
from nlc2index.engine.results import KINDS, OTHER, Want
from nlc2index.library.runs.run import Run
from nlc2index.proofs.names import json_name, written_names


class Isomorphism(NamedTuple):
    """Two graphs, and the vertex of the second that each vertex of the first goes to."""

    first: Graph
    second: Graph
    image_of: list[int]

    def json_pairs(self) -> list[list[object]]:
        """Return each vertex's name and its image's, as JSON values."""
        left, right = self.first.names, self.second.names
        return [[json_name(left[u]), json_name(right[v])] for u, v in enumerate(self.image_of)]

    def written_pairs(self) -> list[tuple[str, str]]:
        """Return each vertex's name and its image's, as text that is safe to print."""
        left, right = written_names(self.first.names), written_names(self.second.names)
        return [(left[u], right[v]) for u, v in enumerate(self.image_of)]


class Witness(NamedTuple):
    """A graph's kind, and the proof that it is or is not NLC-2."""

    placed: PlacedGraph
    kind: str
    text: str
    """The NLC-2 expression, or else the names of the obstruction's vertices, ready to print."""
    obstruction: list[object] | None
    """The names of the obstruction's vertices as JSON values, or None if there is no obstruction."""
    reason: str | None = None
    """Why the graph has neither proof, if it is not simple or an expression cannot hold its loops."""


def isomorphism_of_files(run: Run, first_path: str, second_path: str) -> Isomorphism | None:
    """Return an isomorphism between the graphs of two files of one graph each, or None if there is none."""
    first = run.one_graph(first_path)
    second = run.one_graph(second_path)
    try:
        image_of = mapping_between(first.graph, second.graph, timeout=run.timeout)
    except TimeLimitError as error:
        raise TimeLimitError(error.cause, f"{first.source} and {second.source}") from None
    return None if image_of is None else Isomorphism(first.graph, second.graph, image_of)


def witnesses(run: Run, *, ascii: bool = False) -> Iterator[Witness]:
    """Yield the witness of each graph of the run. With `ascii`, its text has no other characters."""
    for batch, certified in run.answered(Want.KIND):
        for code, placed in zip(certified.kinds, batch.graphs(), strict=True):
            prove = _obstruction if code == OTHER else _expression
            if placed.graph.rich:
                prove = _reason
            with run.working_on(placed):
                yield prove(placed, KINDS[code], ascii, run.timeout)


def _reason(placed: PlacedGraph, kind: str, ascii: bool, timeout: float | None) -> Witness:
    if placed.graph.simple:
        reason = "an expression cannot hold labelled or parallel loops"
    else:
        reason = f"NLC-2 graphs are simple and undirected, and this is a {sort_of(placed.graph)}"
    return Witness(placed, kind, f"({reason})", None, reason)


def _expression(placed: PlacedGraph, kind: str, ascii: bool, timeout: float | None) -> Witness:
    from nlc2index.proofs.derivation import expression_of

    expression = expression_of(placed.graph, timeout=timeout)
    return Witness(placed, kind, expression.ascii() if ascii else str(expression), None)


def _obstruction(placed: PlacedGraph, kind: str, ascii: bool, timeout: float | None) -> Witness:
    from nlc2index.proofs.obstruction import obstruction_of

    graph = placed.graph
    vertices = obstruction_of(graph, timeout=timeout) or []
    written = written_names(graph.names, ascii=ascii)
    text = " ".join(written[v] for v in vertices)
    return Witness(placed, kind, text, [json_name(graph.names[v]) for v in vertices])
