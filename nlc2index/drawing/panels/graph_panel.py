"""The graph with its modules marked: as nested discs where that can be read, and else as a matrix."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from nlc2index.core.graph import mask_of
from nlc2index.drawing.panels.matrix_panel import matrix_panel
from nlc2index.drawing.panels.nesting import Nesting, nested
from nlc2index.drawing.scene import (
    ALARM,
    INK,
    KIND_PAINTS,
    LABEL_PAINTS,
    WHITE,
    Box,
    Disc,
    Lines,
    Paint,
    Scene,
    Text,
    text_width,
)
from nlc2index.proofs.outline import Outline, OutlineNode

_LARGEST_VERTEX = 11.0  # radii, in points
_LARGEST_SCALE = 15.0
_SMALLEST_VERTEX = 1.7
_SMALLEST_NAMED = 4.6
_MOST_NAMES_BELOW = 40
_LARGEST_CLIQUE = 48


class GraphPanel(NamedTuple):
    scene: Scene
    caption: str
    """What a reader must know to read it, if anything."""


def graph_panel(tree: Outline, side: float, *, names: bool = True, most_vertices: int = 400) -> GraphPanel:
    """Return a drawing of the graph that fits a square of this side, with its caption."""
    n = tree.graph.n
    if not tree.modular and n > 1:
        leaves = [node for node in tree.root.walk() if not node.children]
        tree = replace(tree, root=OutlineNode("general", 0, n, leaves))
    if n <= most_vertices and not _is_tangled(tree):
        nesting = nested(tree)
        corner, extent = _bounds(tree, nesting)
        scale = min(side / max(extent.real, extent.imag), _LARGEST_SCALE)
        if scale >= _SMALLEST_VERTEX:
            centre = {node: (point - corner) * scale for node, point in nesting.centre.items()}
            radius = {node: size * scale for node, size in nesting.radius.items()}
            scene = Scene(extent.real * scale, extent.imag * scale)
            return _discs(scene, tree, Nesting(centre, radius, nesting.links), scale, names)
    return GraphPanel(*matrix_panel(tree, side))


def vertex_paint(nlc_label: int, in_obstruction: bool, radius: float = _LARGEST_VERTEX) -> Paint:
    """Return the paint of a vertex, which is the same in every panel."""
    paint = LABEL_PAINTS.get(nlc_label, KIND_PAINTS["vertex"])
    if in_obstruction:
        return Paint(paint.fill if nlc_label else "#fbd0d7", ALARM, min(2.2, 0.8 + radius / 5))
    return paint._replace(width=min(1.0, 0.3 + radius / 10))


def _is_tangled(tree: Outline) -> bool:
    """Return whether the quotients have too many edges to follow. A clique on a ring may have far more."""
    rows, prime_edges = tree.graph.rows, 0
    for node in tree.root.walk():
        if node.kind == "series" and len(node.children) > _LARGEST_CLIQUE:
            return True
        if node.kind in ("prime", "general"):
            vertices = [tree.vertex_at[child.start] for child in node.submodules()]
            mask = mask_of(vertices)
            prime_edges += sum((rows[v] & mask).bit_count() for v in vertices) // 2
    return prime_edges > max(4 * tree.graph.n, 250)


def _bounds(tree: Outline, nesting: Nesting) -> tuple[complex, complex]:
    """Return the top left corner and the size of the drawing, without the disc of the whole graph."""
    reach = [
        nesting.centre[node] + sign * (nesting.radius[node] + 0.8) * (1 + 1j)
        for node in tree.root.submodules() or [tree.root]
        for sign in (-1, 1)
    ]
    xs, ys = [point.real for point in reach], [point.imag for point in reach]
    return complex(min(xs), min(ys)), complex(max(xs) - min(xs), max(ys) - min(ys))


def _discs(scene: Scene, tree: Outline, nesting: Nesting, scale: float, named: bool) -> GraphPanel:
    graph, centre, radius = tree.graph, nesting.centre, min(scale, _LARGEST_VERTEX)
    names = {v: tree.caption(v, 12) for v in range(graph.n) if named}
    name_size = _name_size(names, radius)
    names_below = named and not name_size and graph.n <= _MOST_NAMES_BELOW and scale >= 1.5 * _SMALLEST_NAMED
    if names_below or not named:
        radius = min(radius, _LARGEST_VERTEX * 0.6)
    at = {tree.vertex_at[node.start]: point for node, point in centre.items() if not node.children}
    for node, point in centre.items():
        if node.children and node is not tree.root:
            paint = KIND_PAINTS[node.kind]._replace(width=min(0.9, 0.3 + radius / 12))
            scene.add(Disc(point, nesting.radius[node], paint))

    bundled = graph.m > len(nesting.links) + max(6, graph.n // 2)
    if bundled:
        segments = [_between_rims(nesting, *link) for link in nesting.links]
    else:
        segments = [(at[u], at[v]) for u, v in graph.edges()]
    opacity = 0.75 if len(segments) <= 2 * graph.n else 0.55 if len(segments) <= 3 * graph.n else 0.38
    scene.add(Lines(segments, INK, min(1.1, 0.3 + radius / 12), opacity * (0.6 if tree.obstruction else 1)))
    marked = [
        (at[u], at[v]) for u in tree.obstruction for v in tree.obstruction if graph.rows[u] >> v & (u < v)
    ]
    scene.add(Lines(marked, ALARM, min(2.4, 1.2 + radius / 8)))

    labels = tree.nlc_labels
    for v, point in at.items():
        if v in graph.loops:
            scene.add(
                Disc(point + radius * (0.8 - 0.8j), radius * 0.6, Paint(None, INK, min(1.0, radius / 6)))
            )
        scene.add(Disc(point, radius, vertex_paint(labels[v], v in tree.obstruction, radius)))
    if name_size:
        scene.add(*(Text(at[v], name, name_size) for v, name in names.items()))
    elif names_below:
        scene = _with_names_below(scene, names, at, radius)
    return GraphPanel(scene, "A line to a disc stands for edges to all its vertices." if bundled else "")


def _between_rims(nesting: Nesting, first: OutlineNode, second: OutlineNode) -> tuple[complex, complex]:
    start, end = nesting.centre[first], nesting.centre[second]
    direction = (end - start) / abs(end - start)
    near, far = (nesting.radius[node] if node.children else 0 for node in (first, second))
    return start + direction * near, end - direction * far


def _name_size(names: Mapping[int, str], radius: float) -> float:
    """Return the font size at which every name fits inside its vertex, or 0 if that is too small to read."""
    widest = max([0.1, *(text_width(name, 1) for name in names.values())])
    size = min(radius * 1.1, 10.0, 1.6 * radius / widest)
    return size if size >= min(6.0, radius * 0.85) and radius >= _SMALLEST_NAMED else 0


def _with_names_below(
    scene: Scene, names: Mapping[int, str], at: Mapping[int, complex], radius: float
) -> Scene:
    """Each name is on white, so that no edge strikes it out. The scene grows for those that stand out."""
    size, spare = min(8.0, 1.3 * radius), 0.0
    for v, name in names.items():
        middle, width = at[v] + (radius + 1 + 0.6 * size) * 1j, text_width(name, size)
        scene.add(Box(middle, width + 2, 1.1 * size, Paint(WHITE, None), 2), Text(middle, name, size))
        spare = max(spare, width / 2 - middle.real, middle.real + width / 2 - scene.width)
    whole = Scene(scene.width + 2 * spare, scene.height + size / 2)
    whole.place(scene, spare)
    return whole
