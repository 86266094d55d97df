"""Places short texts in a drawing, each where it hides the least."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from nlc2index.drawing.scene import INK, Box, Paint, Scene, Text, text_width

_GROUND = Paint("#ffffffd8", None)
"""A text stands on this, so that a line behind it is faint and yet does not seem to end."""

_HEIGHT = 1.1  # in units of the font size
_PASSES = 3


class Caption(NamedTuple):
    """A text, and the points on which it may be centred, from the best to the worst."""

    text: str
    places: Sequence[complex]
    colour: str = INK


def beside(text: str, centre: complex, radius: float, size: float) -> Caption:
    """Return a caption that may stand on any side of a disc, and best below it."""
    across, down = radius + 2 + text_width(text, size) / 2, radius + 1 + _HEIGHT * size / 2
    offsets = [complex(0, down), complex(0, -down), complex(across), complex(-across)]
    offsets += (complex(x * (across - radius), y * down) for y in (1, -1) for x in (1, -1))
    return Caption(text, [centre + offset for offset in offsets])


def with_captions(
    scene: Scene, captions: Sequence[Caption], size: float, vertices: Iterable[complex], radius: float
) -> Scene:
    """Return the scene with its captions clear of the vertices and of each other, as far as can be.

    The scene grows to hold those that stand out.
    """
    discs = [Box(centre, 2 * radius, 2 * radius, _GROUND) for centre in vertices]
    boxes = [
        Box(caption.places[0], text_width(caption.text, size) + 2, _HEIGHT * size, _GROUND, 2)
        for caption in captions
    ]
    for index in [*range(len(captions))] * _PASSES:
        boxes[index] = _best_box(
            boxes[index], captions[index].places, [*discs, *boxes[:index], *boxes[index + 1 :]]
        )
    scene.add(*boxes)
    scene.add(
        *(Text(box.centre, each.text, size, each.colour) for each, box in zip(captions, boxes, strict=True))
    )

    corners = [0j, complex(scene.width, scene.height)]
    corners += (box.centre + sign * complex(box.width, box.height) for box in boxes for sign in (-0.5, 0.5))
    xs, ys = [corner.real for corner in corners], [corner.imag for corner in corners]
    whole = Scene(max(xs) - min(xs), max(ys) - min(ys))
    whole.place(scene, -complex(min(xs), min(ys)))
    return whole


def _best_box(box: Box, places: Sequence[complex], others: Sequence[Box]) -> Box:
    """Return the box at the first of the places where it covers the least of the others."""
    choices = (box._replace(centre=place) for place in places)
    return min(choices, key=lambda choice: sum(_common_area(choice, other) for other in others))


def _common_area(one: Box, other: Box) -> float:
    apart = one.centre - other.centre
    height = (one.height + other.height) / 2 - abs(apart.imag)
    if height <= 0:
        return 0.0
    width = (one.width + other.width) / 2 - abs(apart.real)
    return max(0.0, min(width, one.width, other.width)) * height
