"""Seeded graph families, with shuffled vertices, for the benchmark and the tests.

A seed gives the same graphs for as long as numpy and networkx keep their random streams. Whatever must
last, such as a golden file, stores the graphs and not their seeds.
"""

from __future__ import annotations

from collections.abc import Callable
from itertools import groupby
from typing import Any

import numpy as np

from nlc2index.core import graph6
from nlc2index.core.graph import Graph
from scripts.families import expressions, general
from scripts.families.shapes import Edges, Matrix, Random, parsed, shuffled_alike, shuffled_record

FAMILIES: dict[str, Callable[..., Matrix | Edges]] = {
    "cograph": expressions.cograph,
    "threshold": expressions.threshold,
    "nlc2": expressions.nlc2,
    "symmetric": expressions.symmetric,
    "spider": expressions.spider,
    "wide": expressions.wide,
    "deep": expressions.deep,
    "half": expressions.half,
    "sparse-cograph": expressions.sparse_cograph,
    "nlc3": expressions.nlc3,
    "gnp": general.gnp,
    "regular": general.regular,
    "cfi": general.cfi,
    "paley": general.paley,
    "latin-cyclic": general.latin_cyclic,
    "latin-random": general.latin_random,
    "hypercube": general.hypercube,
    "grid": general.grid,
    "tree": general.tree,
}

NLC2_FAMILIES = (
    "cograph",
    "threshold",
    "nlc2",
    "symmetric",
    "spider",
    "wide",
    "deep",
    "half",
    "sparse-cograph",
)
"""The families whose every member is NLC-2."""


def records(family: str, n: int, count: int = 1, seed: int = 0, **options: Any) -> list[bytes]:
    """Graph6 or sparse6 records, without line ends, of at most n vertices. The options are the family's."""
    random = np.random.default_rng(seed)
    return [shuffled_record(FAMILIES[family](n, random, **options), random) for _ in range(count)]


def lines(family: str, n: int, count: int = 1, seed: int = 0, **options: Any) -> bytes:
    """The same records, a line each."""
    return b"".join(record + b"\n" for record in records(family, n, count, seed, **options))


def graph(family: str, n: int, seed: int = 0, **options: Any) -> Graph:
    """The first of those records, decoded."""
    return graph6.decode(records(family, n, 1, seed, **options)[0])


def shuffled(text: bytes, seed: int = 0) -> bytes:
    """Lines of graph6 and sparse6, in the same order and formats, each with its vertices shuffled."""
    random = np.random.default_rng(seed)
    width = text.find(b"\n") + 1
    if width and _is_small_graph6(text[0]) and text[::width] == text[:1] * text.count(b"\n"):
        return shuffled_alike(text, random)
    return b"".join(
        shuffled_alike(b"".join(run), random)
        if _is_small_graph6(first)
        else b"".join(_shuffled_line(line, random) for line in run)
        for first, run in groupby(text.splitlines(keepends=True), key=lambda line: line[0])
    )


def _is_small_graph6(first_byte: int) -> bool:
    return first_byte not in b":~"


def _shuffled_line(line: bytes, random: Random) -> bytes:
    return shuffled_record(parsed(line.rstrip()), random) + b"\n"
