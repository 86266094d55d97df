"""Writes the tokens of a certificate: lists with repeats, and the edges of a general node."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import groupby

from nlc2index.core.graph import Graph
from nlc2index.core.graph6 import triangle_bits

PLAIN_LEAF = "v"
DIGITS = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz-_"


def list_text(texts: Iterable[str]) -> str:
    """Return a list in parentheses, with each run of equal items written once after its count."""
    runs = ((text, sum(1 for _ in run)) for text, run in groupby(texts))
    return "(" + "".join(text if count == 1 else f"{count}{text}" for text, count in runs) + ")"


def number_width(n: int) -> int:
    """Return how many digits each vertex number takes in the adjacency lists of a graph of n vertices."""
    return max(1, ((n - 1).bit_length() + 5) // 6)


def matrix_length(n: int) -> int:
    """Return how many digits the adjacency matrix of a graph of n vertices takes."""
    return (n * (n - 1) // 2 + 5) // 6


def prefers_lists(n: int, m: int) -> bool:
    """Return whether a graph is shorter as adjacency lists than as a matrix."""
    return m * number_width(n) + n - 1 < matrix_length(n)


def general_text(graph: Graph) -> str:
    """Return the text of a general node, without its modules, from the quotient in canonical order."""
    n = graph.n
    if prefers_lists(n, graph.m):
        shifts = range(6 * number_width(n) - 6, -1, -6)
        numbers = ["".join(DIGITS[v >> shift & 63] for shift in shifts) for v in range(n)]
        lists = ("".join(numbers[u] for u in graph.neighbours[v] if u < v) + "." for v in range(1, n))
        return f"L{n}[{''.join(lists)}]"
    bits = triangle_bits(graph) + "00000"
    digits = (DIGITS[int(bits[6 * place : 6 * place + 6], 2)] for place in range(matrix_length(n)))
    return f"G{n}[{''.join(digits)}]"
