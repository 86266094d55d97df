"""A decomposition tree, drawn from the top down, so that a join's operands read from left to right."""

from __future__ import annotations

from nlc2index.drawing.panels.bundles import bundle_caption
from nlc2index.drawing.panels.graph_panel import vertex_paint
from nlc2index.drawing.scene import (
    INK,
    KIND_PAINTS,
    LABEL_PAINTS,
    MUTED,
    WHITE,
    Box,
    Disc,
    Lines,
    Paint,
    Scene,
    Text,
    text_width,
)
from nlc2index.proofs.names import printable
from nlc2index.proofs.outline import Outline, OutlineNode
from nlc2index.proofs.steps import Pairs

_FONT = 9.0
GLYPH_HEIGHT = 18.0
_LONGEST_TITLE = 64  # characters
_GAP = 5.0
_LEVEL = 40.0
_BADGE = 5.2
_PAIR_WIDTH = 25.0
_PAIR_STEP = _PAIR_WIDTH + 5

Contour = list[tuple[float, float]]
"""The left and right edge of a subtree at each depth, measured from its root."""


def tree_panel(tree: Outline, root: OutlineNode) -> Scene:
    """Return the drawing of `root`, which is the outline's root or a folded copy of it."""
    nodes = list(root.walk())
    glyphs = {node: node_glyph(tree, node) for node in nodes}
    offset, contour = _offsets(nodes, {node: glyph.width for node, glyph in glyphs.items()})
    at = {root: complex(-min(left for left, _ in contour), GLYPH_HEIGHT / 2)}
    level_gaps = _level_gaps(nodes, offset)
    depth = {root: 0}
    for node in nodes:
        for child in node.children:
            at[child] = at[node] + complex(offset[child], level_gaps[depth[node]])
            depth[child] = depth[node] + 1

    scene = Scene()
    for is_rho_free, colour in ((True, KIND_PAINTS["join"].stroke), (False, MUTED)):
        segments = [
            (at[node] + GLYPH_HEIGHT / 2 * 1j, at[child] - GLYPH_HEIGHT / 2 * 1j)
            for node in nodes
            if (node.kind == "join" or any(child.kind == "join" for child in node.children)) == is_rho_free
            for child in node.children
        ]
        scene.add(Lines(segments, colour or INK, 0.9, 0.8))
    for node, glyph in glyphs.items():
        place_glyph(scene, node, glyph, at[node])
    return scene


def place_glyph(scene: Scene, node: OutlineNode, glyph: Scene, centre: complex) -> None:
    """Draw a node's symbol there, with its NLC label above it if it has one."""
    scene.place(glyph, centre - complex(glyph.width, GLYPH_HEIGHT) / 2)
    if node.nlc_label:
        scene.add(*badge(centre - (GLYPH_HEIGHT / 2 + _BADGE - 2.5) * 1j, node.nlc_label))


def badge(at: complex, nlc_label: int) -> tuple[Disc, Text]:
    """Return the shapes of an NLC label: a coloured disc, and a digit for readers without colour."""
    disc = Disc(at, _BADGE, Paint(LABEL_PAINTS[nlc_label].stroke, WHITE, 0.6))
    return disc, Text(at, str(nlc_label), 7.0, WHITE, bold=True)


def join_glyph(pairs: Pairs) -> Scene:
    """Return the symbol of a join: ×, and each pair of the relation as two linked labels."""
    width = 17 + (len(pairs) * _PAIR_STEP if pairs else 12)
    middle = GLYPH_HEIGHT / 2 * 1j
    glyph = Scene(width, GLYPH_HEIGHT, [Box(width / 2 + middle, width, GLYPH_HEIGHT, KIND_PAINTS["join"], 4)])
    glyph.add(Text(9 + middle, "×", 11))
    if not pairs:
        glyph.add(Text(21.5 + middle, "∅", 11))
    for index, (i, j) in enumerate(pairs):
        left = 17.5 + index * _PAIR_STEP + _BADGE + middle
        right = left + _PAIR_WIDTH - 2 * _BADGE
        glyph.add(Lines([(left, right)], INK, 1.6), *badge(left, i), *badge(right, j))
    return glyph


def node_glyph(tree: Outline, node: OutlineNode) -> Scene:
    """Return the symbol of a node, which is `GLYPH_HEIGHT` tall."""
    if node.kind == "join":
        return join_glyph(node.pairs)
    paint, text, rounding, padding = KIND_PAINTS[node.kind], printable(node.title, _LONGEST_TITLE), 4.0, 10
    if node.kind == "vertex":
        v = tree.vertex_at[node.start]
        paint = vertex_paint(tree.nlc_labels[v], v in tree.obstruction)
        text, rounding, padding = tree.caption(v, 12), GLYPH_HEIGHT / 2, 6
        if v in tree.graph.loops:
            text += f" ↺{bundle_caption(tree.graph.bundle(v, v))}"
    size = _FONT - 1 if node.kind == "fold" else _FONT
    width = max(GLYPH_HEIGHT, text_width(text, size) + padding)
    middle = complex(width, GLYPH_HEIGHT) / 2
    colour = MUTED if node.kind == "fold" else INK
    outline = (
        Disc(middle, rounding, paint)
        if width == 2 * rounding
        else Box(middle, width, GLYPH_HEIGHT, paint, rounding)
    )
    return Scene(width, GLYPH_HEIGHT, [outline, Text(middle, text, size, colour)])


def _offsets(
    nodes: list[OutlineNode], widths: dict[OutlineNode, float]
) -> tuple[dict[OutlineNode, float], Contour]:
    """Return each node's offset from its parent, and the contour of the whole tree.

    Subtrees stand as close as their contours allow.
    """
    offset: dict[OutlineNode, float] = {}
    contours: dict[OutlineNode, Contour] = {}
    for node in reversed(nodes):
        below: Contour = []
        for child in node.children:
            contour = contours.pop(child)
            gaps = (right - left + _GAP for (_, right), (left, _) in zip(below, contour, strict=False))
            shift = offset[child] = max(gaps, default=0.0)
            for depth, (left, right) in enumerate(contour):
                if depth < len(below):
                    below[depth] = below[depth][0], right + shift
                else:
                    below.append((left + shift, right + shift))
        middle = offset[node.children[-1]] / 2 if node.children else 0.0
        for child in node.children:
            offset[child] -= middle
        half = widths[node] / 2
        contours[node] = [(-half, half), *((left - middle, right - middle) for left, right in below)]
    return offset, contours[nodes[0]]


def _level_gaps(nodes: list[OutlineNode], offset: dict[OutlineNode, float]) -> dict[int, float]:
    """Return the distance below each depth. It is larger where lines fan out far, to keep them apart."""
    depth, level_gaps = {nodes[0]: 0}, dict[int, float]()
    for node in nodes:
        for child in node.children:
            depth[child] = depth[node] + 1
            gap = _LEVEL - 8 * (not child.nlc_label) + min(abs(offset[child]) / 9, 30)
            level_gaps[depth[node]] = max(level_gaps.get(depth[node], 0), gap)
    return level_gaps
