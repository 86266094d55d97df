"""An automorphism group, as far as the engine needs it: its orbits, its order and its generators."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

Permutation = dict[int, int]
"""The image of each vertex that moves."""


class Group:
    """The orbits and the order of a group of automorphisms, gathered as the automorphisms are found.

    It starts as the trivial group. The orbits are a union-find that holds only the vertices that move, so a
    new group costs nothing. The caller appends to `factors`, whose product is the order, and to
    `generators`.
    """

    def __init__(self, factors: Iterable[int] = (), generators: Iterable[Permutation] = ()) -> None:
        self.factors = list(factors)
        self.generators = list(generators)
        self._parent: dict[int, int] = {}

    def least_of(self, v: int) -> int:
        """Return the least vertex in the orbit of v."""
        parent = self._parent
        while v in parent:
            parent[v] = parent.get(parent[v], parent[v])  # Halve the path for the next search.
            v = parent[v]
        return v

    def orbit_of(self, n: int) -> list[int]:
        """Return the least vertex of the orbit of each vertex from 0 to n - 1."""
        return [self.least_of(v) for v in range(n)]

    def merge_orbits(self, pairs: Iterable[tuple[int, int]]) -> bool:
        """Record that the two vertices of each pair are in one orbit, and say whether that is news."""
        merged = False
        for u, v in pairs:
            low, high = sorted((self.least_of(u), self.least_of(v)))
            if low != high:
                self._parent[high] = low
                merged = True
        return merged

    def absorb(self, automorphism: Permutation) -> None:
        """Merge the orbits that an automorphism links, and keep it as a generator if any were apart.

        That is enough for a search that works its way up a chain of stabilisers: at each step, the generators
        so far give the stabiliser below and the whole orbit, and so they give the stabiliser above.
        """
        if self.merge_orbits(automorphism.items()):
            self.generators.append(automorphism)

    def add_generator(self, automorphism: Permutation) -> None:
        """Keep an automorphism as a generator, and merge the orbits that it links."""
        self.merge_orbits(automorphism.items())
        self.generators.append(automorphism)

    def permute_blocks(self, blocks: Sequence[Sequence[int]]) -> None:
        """Record that k lists of vertices can be permuted, place by place, in all k! ways."""
        self.factors += range(2, len(blocks) + 1)
        if len(blocks) > 1:
            self.add_generator(block_mapping(blocks[:2], [blocks[1], blocks[0]]))
        if len(blocks) > 2:
            self.add_generator(block_mapping(blocks, [*blocks[1:], blocks[0]]))


def block_mapping(blocks: Iterable[Sequence[int]], images: Iterable[Sequence[int]]) -> Permutation:
    """Return the permutation that takes each list of vertices to its image, place by place."""
    pairs = zip(blocks, images, strict=True)
    return {u: v for block, image in pairs for u, v in zip(block, image, strict=True) if u != v}
