"""Shows one graph's decomposition, as lines for a terminal or as the content of a picture file."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from nlc2index.core.batch import PlacedGraph
from nlc2index.core.errors import InputError, input_error
from nlc2index.core.graph import Graph
from nlc2index.core.wording import safe
from nlc2index.proofs.outline import outline_of

if TYPE_CHECKING:
    from nlc2index.proofs.outline import Outline


def terminal_lines(graph: Graph, title: str | None, fold: int | None, timeout: float | None) -> Iterator[str]:
    """Decompose the graph now, and return the lines of its tree, folded to about `fold` nodes."""
    return _lines(outline_of(graph, timeout=timeout), title, fold)


def picture_format(path: str) -> str:
    """Return the format that a picture's file name asks for. Raise an error if it cannot be drawn."""
    from nlc2index.drawing import pictures

    file_format = pictures.format_of(path)
    pictures.require_matplotlib()
    return file_format


def picture_content(
    placed: PlacedGraph, file_format: str, title: str | None, fold: int | None, timeout: float | None
) -> bytes:
    """Return the content of a picture file that has the graph beside its tree."""
    from nlc2index.drawing import pictures
    from nlc2index.drawing.composition import picture

    try:
        tree = outline_of(placed.graph, timeout=timeout)
    except InputError as error:
        raise input_error(error.cause, placed.source, placed.line) from None
    figure = pictures.figure_of(picture(tree, title, fold))
    return pictures.rendered(figure, file_format)


def _lines(tree: Outline, title: str | None, fold: int | None) -> Iterator[str]:
    from nlc2index.drawing.terminal import MOST_NODES, tree_lines

    yield f"{safe(title)}: {tree.summary}" if title else tree.summary
    if tree.graph.n:
        yield from tree_lines(tree, MOST_NODES if fold is None else fold)
    if tree.obstruction:
        names = ", ".join(tree.names[v] for v in sorted(tree.obstruction))
        yield f"* minimal non-NLC-2 induced subgraph: {names}"
