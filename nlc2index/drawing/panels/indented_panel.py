"""A decomposition tree with a row for each inner node, which suits nodes that have many children."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby

from nlc2index.drawing.panels.tree_panel import GLYPH_HEIGHT, node_glyph, place_glyph
from nlc2index.drawing.scene import FAINT, MUTED, Box, Lines, Paint, Scene
from nlc2index.proofs.outline import Outline, OutlineNode

_INDENT = 20.0
_GAP = 4.0
_ROOM_FOR_BADGES = 8.0
_NARROWEST_RUN = 160.0
_FRAME = Paint(None, FAINT, 0.8)

Row = list[OutlineNode]
"""One inner node, or a run of leaves that share a frame."""


def indented_panel(tree: Outline, root: OutlineNode, width: float) -> Scene:
    """Return the drawing of `root` and all below it. Runs of leaves wrap at about this width."""
    scene, branches = Scene(), list[Sequence[complex]]()
    pending: list[tuple[Row, float, complex | None]] = [([root], 0.0, None)]
    while pending:
        row, left, stem = pending.pop()
        first = row[0]
        below = list(_rows_below(first))
        leaves = [] if first.children else row
        if below and not below[0][0].children:
            leaves = below.pop(0)  # The first run of leaves stands beside its parent.
        has_badges = any(node.nlc_label for node in (first, *leaves))
        top = scene.height + _GAP + _ROOM_FOR_BADGES * has_badges
        middle = complex(left, top + _GAP + GLYPH_HEIGHT / 2)
        if stem is not None:
            branches.append((stem, complex(stem.real, middle.imag), middle))
        if first.children:
            glyph = node_glyph(tree, first)
            place_glyph(scene, first, glyph, middle + glyph.width / 2)
            foot = middle + complex(_INDENT / 2, GLYPH_HEIGHT / 2)
            pending += ((each, left + _INDENT, foot) for each in reversed(below))
            left += glyph.width + _INDENT / 2
            if leaves:
                branches.append((middle + glyph.width, complex(left, middle.imag)))
        if leaves:
            scene.place(_framed_run(tree, leaves, max(_NARROWEST_RUN, width - left)), complex(left, top))
    scene.shapes.insert(0, Lines(branches, MUTED, 0.9, 0.8))
    return scene


def _rows_below(node: OutlineNode) -> Iterator[Row]:
    """Yield the rows of a node's children, in their order."""
    for is_inner, run in groupby(node.children, lambda child: bool(child.children)):
        nodes = list(run)
        yield from ([child] for child in nodes) if is_inner else [nodes]


def _framed_run(tree: Outline, leaves: Row, width: float) -> Scene:
    """Return the leaves in a frame, from left to right and on as many lines as they need."""
    line_height = GLYPH_HEIGHT + _GAP + _ROOM_FOR_BADGES * any(leaf.nlc_label for leaf in leaves)
    run, x, y = Scene(), _GAP, _GAP + GLYPH_HEIGHT / 2
    for leaf in leaves:
        glyph = node_glyph(tree, leaf)
        if x > _GAP and x + glyph.width > width:
            x, y = _GAP, y + line_height
        place_glyph(run, leaf, glyph, complex(x + glyph.width / 2, y))
        x += glyph.width + _GAP
    run.width += _GAP
    run.height += _GAP
    run.shapes.insert(0, Box(complex(run.width, run.height) / 2, run.width, run.height, _FRAME, 8))
    return run
