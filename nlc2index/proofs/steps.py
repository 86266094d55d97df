"""The three operations that define NLC-2, and the graph that a sequence of them builds.

An expression is held flat, in postfix order, because its tree can be as deep as the graph is large.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

from nlc2index.core.graph import Graph

Pairs = tuple[tuple[int, int], ...]
"""A relation S on the NLC labels 1 and 2, its pairs in ascending order."""

ALL_PAIRS: Pairs = ((1, 1), (1, 2), (2, 1), (2, 2))


class Vertex(NamedTuple):
    """The graph of one vertex. No operation changes its loop or its own label."""

    name: Hashable
    nlc_label: int
    loop: bool = False
    label: str | None = None


class Join(NamedTuple):
    """The join ×_S of the last two graphs. It adds the edge uv if the labels of u and v are a pair in S."""

    pairs: Pairs


class Relabel(NamedTuple):
    """The relabelling ρ_R of the last graph."""

    image_of_1: int
    image_of_2: int


Step = Vertex | Join | Relabel


def evaluate(steps: Sequence[Step]) -> Graph:
    """Return the graph that the steps build, with its vertices in their order of appearance."""
    vertices = [step for step in steps if isinstance(step, Vertex)]
    n = len(vertices)
    names = [vertex.name for vertex in vertices]
    loops = [v for v, vertex in enumerate(vertices) if vertex.loop]
    labels = [vertex.label for vertex in vertices] if any(v.label is not None for v in vertices) else None
    m = sum(len(left) * len(right) for left, right in _bicliques(steps))
    if 1000 * m > n * n:  # an edge in two sets takes about a thousand bits
        return Graph.from_rows(_rows(steps), loops=loops, labels=labels, names=names)
    edges = ((u, v) for left, right in _bicliques(steps) for u in left for v in right)
    return Graph(n, edges, loops=loops, labels=labels, names=names)


def _bicliques(steps: Sequence[Step]) -> Iterator[tuple[list[int], list[int]]]:
    """Yield each pair of vertex lists that a join makes adjacent. The lists change after the next yield."""
    stack: list[dict[int, list[int]]] = []
    count = 0
    for step in steps:
        if isinstance(step, Vertex):
            stack.append({step.nlc_label: [count], 3 - step.nlc_label: []})
            count += 1
        elif isinstance(step, Relabel):
            old, new = stack.pop(), {1: list[int](), 2: list[int]()}
            for label, image in enumerate(step, 1):
                new[image] = _merged(new[image], old[label])
            stack.append(new)
        else:
            right, left = stack.pop(), stack.pop()
            yield from ((left[i], right[j]) for i, j in step.pairs if left[i] and right[j])
            stack.append({label: _merged(left[label], right[label]) for label in (1, 2)})


def _merged(first: list[int], second: list[int]) -> list[int]:
    """Move the shorter list into the longer and return it. So a vertex moves O(log n) times in all."""
    shorter, longer = (first, second) if len(first) < len(second) else (second, first)
    longer += shorter
    return longer


def _rows(steps: Sequence[Step]) -> list[int]:
    """Return the adjacency matrix, in a constant number of operations on bitmasks for each step."""
    # Upwards: the vertices of each label in both operands of each join.
    operands, stack, count = [], list[dict[int, int]](), 0
    for step in steps:
        if isinstance(step, Vertex):
            stack.append({step.nlc_label: 1 << count, 3 - step.nlc_label: 0})
            count += 1
        elif isinstance(step, Relabel):
            old, new = stack.pop(), {1: 0, 2: 0}
            for label, image in enumerate(step, 1):
                new[image] |= old[label]
            stack.append(new)
        else:
            right, left = stack.pop(), stack.pop()
            operands.append((left, right))
            stack.append({label: left[label] | right[label] for label in (1, 2)})

    # Downwards: the neighbours that each label gains outside each subexpression.
    rows, stack = [], [{1: 0, 2: 0}]
    for step in reversed(steps):
        gains = stack.pop()
        if isinstance(step, Vertex):
            rows.append(gains[step.nlc_label])
        elif isinstance(step, Relabel):
            stack.append({1: gains[step.image_of_1], 2: gains[step.image_of_2]})
        else:
            left, right = operands.pop()
            left_gains, right_gains = gains, dict(gains)
            for i, j in step.pairs:
                left_gains[i] |= right[j]
                right_gains[j] |= left[i]
            stack += left_gains, right_gains
    return rows[::-1]
