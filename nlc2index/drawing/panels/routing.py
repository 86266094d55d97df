"""Bends an edge round the vertices at which it does not end. A point is x + yj.

The work is done in the edge's own frame, in which it runs along the x axis from 0 to its length. The edge
takes the gentlest of some cubic curves that keeps clear. If none does, it also swerves round what is left.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise, product
from typing import NamedTuple

_BENDS = sorted(
    product((-7, -5, -3.6, -2.6, -1.7, -0.9, 0, 0.9, 1.7, 2.6, 3.6, 5, 7), repeat=2),
    key=lambda bend: abs(bend[0]) + abs(bend[1]) + abs(bend[0] - bend[1]),
)
"""The sideways offsets of a curve's two control points, in units of a vertex's reach, gentlest first."""

_COST_OF_A_VERTEX = 40.0
_COST_OF_A_MODULE = 9.0
_COST_OF_BENDING = 0.5
_POINTS_PER_CURVE = 16
_POINTS_PER_REACH = 6


class Obstacle(NamedTuple):
    """A disc that edges avoid. They must keep out of a vertex's, and may cross a module's."""

    centre: complex
    radius: float
    is_vertex: bool = True


class _Curve(NamedTuple):
    """A cubic Bézier curve over the x axis, with control points at a third and two thirds of its length."""

    length: float
    first: float
    second: float

    def height(self, x: float) -> float:
        t = min(1.0, max(0.0, x / self.length))
        return 3 * t * (1 - t) * ((1 - t) * self.first + t * self.second)

    def intrusion(self, obstacle: Obstacle) -> float:
        """Return about how far the curve cuts into a disc, as a share of its radius."""
        x, y = obstacle.centre.real, obstacle.centre.imag
        slope = (self.height(x + 1) - self.height(x - 1)) / 2
        distance = abs(self.height(x) - y) / math.hypot(1, slope)
        return max(0.0, 1 - distance / obstacle.radius)


def route(
    start: complex, end: complex, obstacles: Iterable[Obstacle], reach: float, bow: float = 0.0
) -> list[complex]:
    """Return the points of a path from `start` to `end`, which is straight if nothing is in its way.

    `reach` is the radius of a vertex's obstacle. A path with a `bow` bulges at least so far to its left,
    which parts the two directions between the same vertices.
    """
    length = abs(end - start)
    direction = (end - start) / length
    near = [
        obstacle._replace(centre=centre)
        for obstacle in obstacles
        if 0 < (centre := (obstacle.centre - start) / direction).real < length
        and abs(centre.imag) < obstacle.radius + 6 * reach
    ]
    near.sort(key=lambda obstacle: abs(obstacle.centre.imag))  # The likeliest to rule a curve out go first.
    curve = _best_curve(length, near, reach, bow)
    in_the_way = [obstacle for obstacle in near if obstacle.is_vertex and curve.intrusion(obstacle)]
    if not (in_the_way or curve.first or curve.second):
        return [start, end]
    steps = max(_POINTS_PER_CURVE, int(_POINTS_PER_REACH * length / reach) if in_the_way else 0)
    xs = (length * step / steps for step in range(1, steps))
    return [start, *(start + direction * complex(x, _swerving(curve, x, in_the_way)) for x in xs), end]


def _best_curve(length: float, obstacles: Sequence[Obstacle], reach: float, bow: float) -> _Curve:
    best, least = _Curve(length, -bow, -bow), math.inf
    for first, second in _BENDS:
        cost = _COST_OF_BENDING * (abs(first) + abs(second) + abs(first - second))
        if cost >= least:
            break
        if bow and max(first, second) > 0:
            continue
        curve = _Curve(length, first * reach - bow, second * reach - bow)
        for obstacle in obstacles:
            if share := curve.intrusion(obstacle):
                cost += (0.2 + share) * (_COST_OF_A_VERTEX if obstacle.is_vertex else _COST_OF_A_MODULE)
                if cost >= least:
                    break
        if cost < least:
            best, least = curve, cost
    return best


def _swerving(curve: _Curve, x: float, obstacles: Sequence[Obstacle]) -> float:
    """Return the curve's height at x, moved out of each obstacle on the side on which it passes."""
    y = curve.height(x)
    for centre, radius, _ in obstacles:
        if (room := radius**2 - (x - centre.real) ** 2) > 0:
            if curve.height(centre.real) >= centre.imag:
                y = max(y, centre.imag + math.sqrt(room))
            else:
                y = min(y, centre.imag - math.sqrt(room))
    return y


def point_along(path: Sequence[complex], distance: float) -> complex:
    """Return the point at this distance along a path, or its end if it is shorter."""
    for point, following in pairwise(path):
        if distance < (step := abs(following - point)):
            return point + (following - point) * distance / step
        distance -= step
    return path[-1]


def length_of(path: Sequence[complex]) -> float:
    """Return the length of a path."""
    return sum(abs(following - point) for point, following in pairwise(path))
