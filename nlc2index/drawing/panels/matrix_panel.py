"""The adjacency matrix in canonical order, in which each module is a square on the diagonal."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby

from nlc2index.core.graph import Graph, mask_of
from nlc2index.drawing.panels.bundles import bundle_colours
from nlc2index.drawing.scene import (
    ALARM,
    FAINT,
    INK,
    KIND_PAINTS,
    LABEL_PAINTS,
    WHITE,
    Box,
    Disc,
    Lines,
    Paint,
    Raster,
    Scene,
)
from nlc2index.proofs.outline import Outline

_STRIP = 6.0  # points: the band of NLC labels along two sides
_MARGIN = _STRIP + 3
_SMALLEST_SQUARE = 4.0
_DENSE_INK = 50, 115
_SPARSE_INK = 160, 240
"""The least and greatest opacity of a cell with edges. A dense matrix is pale, so that marks show."""


def matrix_panel(tree: Outline, side: float) -> tuple[Scene, str]:
    """Return the drawing and its caption. In a large graph, a cell's shade is the density of a block."""
    n, inner = tree.graph.n, side - _MARGIN
    cells, unit = min(n, int(inner)), inner / n
    scene = Scene(side, side)

    def point(column: float, row: float) -> complex:
        return complex(_MARGIN + column * unit, _MARGIN + row * unit)

    squares = [
        Box(
            point(*[node.start + node.size / 2] * 2),
            node.size * unit,
            node.size * unit,
            KIND_PAINTS[node.kind],
        )
        for node in tree.root.walk()
        if node.kind not in ("vertex", "join") and node.size * unit >= _SMALLEST_SQUARE and node.size < n
    ]
    squares = _spaced(squares)
    scene.add(Box(point(n / 2, n / 2), inner, inner, Paint(WHITE, FAINT, 0.8)))
    scene.add(*(square._replace(paint=square.paint._replace(stroke=None)) for square in squares))
    for colour, shades in _shades(tree, cells).items():
        scene.add(Raster(point(n / 2, n / 2), inner, shades, colour))
    scene.add(*(square._replace(paint=Paint(None, square.paint.stroke, 1.4)) for square in squares))

    labels, start = tree.nlc_labels, 0.0
    for label, run in groupby(
        labels[tree.vertex_at[(2 * cell + 1) * n // (2 * cells)]] for cell in range(cells)
    ):
        length = len(list(run)) * inner / cells
        if label:
            middle, paint = _MARGIN + start + length / 2, Paint(LABEL_PAINTS[label].fill, None)
            scene.add(Box(complex(middle, _STRIP / 2), length, _STRIP, paint))
            scene.add(Box(complex(_STRIP / 2, middle), _STRIP, length, paint))
        start += length

    marked = {v: position + 0.5 for position, v in enumerate(tree.vertex_at) if v in tree.obstruction}
    ticks = [(point(place, 0) - _MARGIN * 1j, point(place, 0)) for place in marked.values()]
    scene.add(Lines([*ticks, *((a.conjugate() * 1j, b.conjugate() * 1j) for a, b in ticks)], ALARM, 1.4))
    for u, row in marked.items():
        dots = (point(marked[v], row) for v in tree.graph.neighbours[u] if v in marked)
        scene.add(*(Disc(dot, max(2.2, unit / 2), Paint(ALARM, WHITE, 0.5)) for dot in dots))
    caption = "Adjacency matrix, in the order of the leaves."
    caption += " Arcs lead from row to column." * tree.graph.directed
    return scene, caption + " Squares mark modules." * bool(squares)


def _spaced(squares: list[Box]) -> list[Box]:
    """Drop each square that is barely inside the last one, so that a deep tree does not hide the matrix."""
    kept: list[Box] = []
    for square in squares:
        last = kept[-1] if kept else None
        inside = last is not None and abs((square.centre - last.centre).real) < last.width / 2
        if last is None or not inside or square.width < max(last.width - 24, 0.8 * last.width):
            kept.append(square)
    return kept


def _shades(tree: Outline, cells: int) -> dict[str, list[bytes]]:
    """Return the opacity of each cell, for each colour of bundle."""
    graph = tree.graph
    blocks = [
        tree.vertex_at[cell * graph.n // cells : (cell + 1) * graph.n // cells] for cell in range(cells)
    ]
    counts_of = {INK: _edge_counts(graph, blocks)} if graph.simple else _bundle_counts(graph, blocks)
    is_pale = 50 * graph.m > graph.n * cells and list(counts_of) == [INK]
    lightest, darkest = _DENSE_INK if is_pale else _SPARSE_INK

    def shade(count: int, block: Sequence[int], other: Sequence[int]) -> int:
        return lightest + (darkest - lightest) * count // (len(block) * (len(other) - (other is block)))

    return {
        colour: [
            bytes(count and shade(count, block, other) for count, other in zip(row, blocks, strict=True))
            for row, block in zip(counts, blocks, strict=True)
        ]
        for colour, counts in counts_of.items()
    }


def _edge_counts(graph: Graph, blocks: Sequence[Sequence[int]]) -> list[list[int]]:
    """Count the ordered pairs of adjacent vertices of a simple graph, for each two blocks."""
    if 2 * graph.m > graph.n * len(blocks):
        masks = [mask_of(block) for block in blocks]
        return [
            [sum((graph.rows[v] & mask).bit_count() for v in block) for mask in masks] for block in blocks
        ]
    cell_of = {v: cell for cell, block in enumerate(blocks) for v in block}
    counts = [[0] * len(blocks) for _ in blocks]
    for v, around in enumerate(graph.neighbours):
        row = counts[cell_of[v]]
        for u in around:
            row[cell_of[u]] += 1
    return counts


def _bundle_counts(graph: Graph, blocks: Sequence[Sequence[int]]) -> dict[str, list[list[int]]]:
    """Count the bundles of each colour that lead from each block to each block."""
    colour_of = bundle_colours(graph)
    cell_of = {v: cell for cell, block in enumerate(blocks) for v in block}
    counts_of = {colour: [[0] * len(blocks) for _ in blocks] for colour in dict.fromkeys(colour_of.values())}
    for (u, v), bundle in (graph.bundles or {}).items():
        if u != v:
            counts_of[colour_of[bundle]][cell_of[u]][cell_of[v]] += 1
    return counts_of
