"""Chooses between the two engines, and runs the chosen one on graphs and on streams of batches."""

from __future__ import annotations

import os
from functools import cache
from typing import TYPE_CHECKING

from nlc2index.core import graph6
from nlc2index.core.errors import SetupError
from nlc2index.engine.pipeline import available_cores, in_order
from nlc2index.engine.results import Canonical, Certified, Want

if TYPE_CHECKING:
    from collections.abc import Callable, Generator, Iterable

    from nlc2index.core.batch import Batch
    from nlc2index.core.graph import Graph
    from nlc2index.engine.interface import Certify, Engine

__all__ = ["Canonical", "Certified", "Want", "available_cores", "canonical", "certify_all", "current", "load"]


def load(name: str) -> Engine:
    """Return the engine of this name: "python" or "kernel"."""
    if name == "python":
        from nlc2index.engine import python

        return python
    if name == "kernel":
        try:
            from nlc2index.engine import compiled
        except ImportError as error:
            raise SetupError(f"the compiled kernel cannot be loaded ({error})") from error
        return compiled
    raise SetupError(f"NLC2INDEX_ENGINE must be python or kernel, not {name!r}")


def current() -> Engine:
    """Return the engine that NLC2INDEX_ENGINE names, or else the kernel, or else Python with one warning."""
    name = os.environ.get("NLC2INDEX_ENGINE")
    return load(name) if name else _best()


@cache
def _best() -> Engine:
    try:
        return load("kernel")
    except SetupError as error:
        from nlc2index.core.warning import warn_caller

        warn_caller(f"{error}: using the Python engine, which is much slower", RuntimeWarning)
        return load("python")


def canonical(
    graph: Graph,
    *,
    symmetry: bool = False,
    generators: bool = False,
    classes_only: bool = False,
    timeout: float | None = None,
) -> Canonical:
    """Return the certificate and canonical vertex order of one graph and, on request, its symmetry."""
    return current().canonical(
        graph6.encode(graph), graph.labels, symmetry, timeout, generators, classes_only
    )


def certify_all(
    batches: Iterable[Batch],
    want: int,
    *,
    jobs: int | None = None,
    timeout: float | None = None,
    crowded: Callable[[], bool] | None = None,
    certify: Certify | None = None,
) -> Generator[tuple[Batch, Certified], None, None]:
    """Yield each batch with its results, in input order and in bounded memory.

    `jobs` threads compute, by default one per core, and one fewer while `crowded()` is true. An error from
    `batches` is raised after the results of every batch before it. Closing the generator stops the threads.
    `certify` stands in for the engine's own.
    """
    chosen = certify or current().certify

    def work(batch: Batch, interrupted: Callable[[], bool] | None) -> tuple[Batch, Certified]:
        return batch, chosen(batch.text, batch.labels, want, timeout, interrupted)

    return in_order(work, batches, jobs or available_cores(), crowded)
