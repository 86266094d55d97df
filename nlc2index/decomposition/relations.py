"""The relations S ⊆ {1, 2}², as numbers: the sum of 1 for (1,1), 2 for (1,2), 4 for (2,1) and 8 for (2,2)."""

from __future__ import annotations

ORDER = (0x2, 0x3, 0xA, 0xB, 0x0, 0x1, 0x8, 0x9, 0x6, 0x7, 0xE, 0xF)
"""The total order that makes the ρ-free tree canonical. It is part of the certificate format.

The four relations with (2,1) and not (1,2) are left out: each has the cuts of its transpose, reversed.
"""


def relation_of(i: int, j: int) -> int:
    """Return the relation that holds only the pair (i, j)."""
    return 1 << (2 * i + j - 3)


def has_pair(relation: int, i: int, j: int) -> bool:
    """Return whether (i, j) is in the relation."""
    return bool(relation & relation_of(i, j))


def pairs_of(relation: int) -> tuple[tuple[int, int], ...]:
    """Return the pairs of a relation, in lexicographic order."""
    return tuple((i, j) for i in (1, 2) for j in (1, 2) if has_pair(relation, i, j))


def transpose(relation: int) -> int:
    """Return the relation with each pair reversed."""
    return relation & 0b1001 | (relation & 0b0010) << 1 | (relation & 0b0100) >> 1


def is_symmetric(relation: int) -> bool:
    """Return whether (1,2) and (2,1) are both in the relation or both out of it."""
    return (relation & 0b0110) in (0, 0b0110)
