"""An automorphism group, as far as the engine needs it: its orbits and its order."""

from __future__ import annotations

from collections.abc import Iterable


class Group:
    """The orbits and the order of a group of automorphisms, gathered as the automorphisms are found.

    It starts as the trivial group. The orbits are a union-find that holds only the vertices that move, so a
    new group costs nothing. The caller appends to `factors`, whose product is the order.
    """

    def __init__(self, factors: Iterable[int] = ()) -> None:
        self.factors = list(factors)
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

    def merge_orbits(self, pairs: Iterable[tuple[int, int]]) -> None:
        """Record that the two vertices of each pair are in one orbit."""
        for u, v in pairs:
            low, high = sorted((self.least_of(u), self.least_of(v)))
            if low != high:
                self._parent[high] = low
