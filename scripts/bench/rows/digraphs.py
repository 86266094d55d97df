"""Directed graphs beside nauty and bliss."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

from nlc2index.core import arc_records, graph6
from nlc2index.core.graph import Graph
from scripts.bench import inputs, report
from scripts.bench.bench import CUT_OFF, Bench
from scripts.bench.peers import Bliss, Labelg, Peer
from scripts.bench.processes import peak_memory
from scripts.bench.report import Result, Row, Target
from scripts.bench.rows.deduplication import beside_shortg
from scripts.bench.rows.labelling import beside_peer, plan_for
from scripts.tools import nauty, nlc2index

_SEED = 1
_ARCS_PER_VERTEX = 3  # in a sparse graph


def rows(bench: Bench) -> Iterator[Row]:
    """`dedup --jobs 2` over `shortg`, `cert --jobs 1` over the better of `labelg` and bliss, and memory."""
    n = bench.order
    yield Row(
        f"digraphs-{n - 4}x2", Target(0.6), partial(beside_shortg, bench, partial(_digraphs, bench, n - 4))
    )
    yield Row(
        f"tournaments-{n - 1}x4",
        Target(0.6),
        partial(beside_shortg, bench, partial(_tournaments, bench, n - 1)),
    )
    for shape in ("digraph", "dag"):
        for density in ("sparse", "dense"):
            for size in (30, 1000):
                measure = partial(_beside_the_better_peer, bench, shape, density, size)
                yield Row(f"{density}-{shape}-{size}", Target(1), measure)
    for shape in ("random", "tree"):
        yield Row(f"million-{shape}", Target(1000, "MB"), partial(_memory, bench, shape))


def _digraphs(bench: Bench, n: int) -> Path:
    """Return a file with two shuffled copies of every digraph on n vertices."""

    def make() -> bytes:
        return _copies(
            bench, inputs.output_of(bench, [nauty("directg"), "-q", inputs.all_graphs(bench, n)]), 2
        )

    return bench.file(f"digraphs-{n}x2.d6", make)


def _tournaments(bench: Bench, n: int) -> Path:
    """Return a file with four shuffled copies of every tournament on n vertices."""

    def make() -> bytes:
        return _copies(bench, inputs.output_of(bench, [nauty("gentourng"), "-qz", str(n)]), 4)

    return bench.file(f"tournaments-{n}x4.d6", make)


def _copies(bench: Bench, records: bytes, times: int) -> bytes:
    (bench.scratch / "originals").write_bytes(records * times)
    return inputs.mixed(
        inputs.output_of(bench, [nauty("ranlabg"), "-q", f"-S{_SEED}", bench.scratch / "originals"])
    )


def _pool(shape: str, density: str, n: int) -> bytes:
    """Return digraphs in threes: two random ones, and then a shuffled copy of the first."""
    rng, records = np.random.default_rng(_SEED), []
    chance = 0.5 if density == "dense" else _ARCS_PER_VERTEX / n * (2 if shape == "dag" else 1)
    for _ in range(max(2, 3000 // n)):
        first, second = ((rng.random((n, n)) < chance) & ~np.eye(n, dtype=bool) for _ in range(2))
        for matrix in (first, second, first):
            order = rng.permutation(n)
            tails, heads = np.nonzero((np.triu(matrix) if shape == "dag" else matrix)[order][:, order])
            arcs = ((u, v, None) for u, v in zip(tails.tolist(), heads.tolist(), strict=True))
            records.append(graph6.encode_digraph6(Graph.from_arcs(n, arcs)) + b"\n")
    return b"".join(records)


def _beside_the_better_peer(bench: Bench, shape: str, density: str, n: int) -> Result:
    pool = bench.file(f"{density}-{shape}-{n}.d6", partial(_pool, shape, density, n))
    peers: list[Peer] = [Labelg(bench, "labelg", ["labelg"]), Bliss(bench, directed=True)]

    def seconds_per_graph(peer: Peer) -> float:
        plan = plan_for(bench, pool, peer, bench.peer_seconds)
        return (plan.cpu or CUT_OFF) / plan.graphs

    return beside_peer(bench, pool, min(peers, key=seconds_per_graph), bench.peer_seconds)


def _memory(bench: Bench, shape: str) -> Result:
    """Measure `cert` on a random digraph, which refinement orders, or on a tree, which it does not."""
    n = 10 ** (bench.order - 4)

    def make() -> bytes:
        rng = np.random.default_rng(_SEED)
        if shape == "tree":
            tails, heads = rng.integers(np.arange(1, n)), np.arange(1, n)
        else:
            tails, heads = rng.integers(n, size=(2, _ARCS_PER_VERTEX * n))
        return (
            arc_records.write(n, ((u, v, None) for u, v in zip(tails.tolist(), heads.tolist(), strict=True)))
            + b"\n"
        )

    path = bench.file(f"directed-{shape}-{n}.txt", make)
    bench.ready()
    size = peak_memory(nlc2index("cert", "--key", path))
    return Result(size / 1e6, f"{n:,} vertices", report.megabytes(size))
