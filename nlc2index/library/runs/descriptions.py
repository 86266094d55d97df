"""The facts and the symmetry of each graph of a run."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from nlc2index import engine
from nlc2index.canon.keys import key_of
from nlc2index.core.batch import PlacedGraph
from nlc2index.library.runs.run import Run
from nlc2index.proofs.names import json_name, written_names
from nlc2index.proofs.symmetry import decimal_product, grouped


class Description(NamedTuple):
    """What `info` says about one graph."""

    placed: PlacedGraph
    canonical: engine.Canonical

    def facts(self) -> dict[str, object]:
        """Return each fact by its name, in the order in which they are printed."""
        graph = self.placed.graph
        return {
            "certificate": self.canonical.certificate,
            "key": key_of(self.canonical.certificate),
            "kind": self.canonical.kind,
            "vertices": graph.n,
            "edges": graph.m,
            "loops": len(graph.loops),
            "automorphisms": decimal_product(self.canonical.group_factors),
        }

    def json_orbits(self) -> list[list[object]]:
        """Return the orbits, with the vertices' names as JSON values."""
        names = self.placed.graph.names
        return [[json_name(names[v]) for v in orbit] for orbit in grouped(self.canonical.orbit_of)]

    def written_orbits(self) -> list[list[str]]:
        """Return the orbits, with the vertices' names as text that is safe to print."""
        names = written_names(self.placed.graph.names)
        return [[names[v] for v in orbit] for orbit in grouped(self.canonical.orbit_of)]


def descriptions(run: Run) -> Iterator[Description]:
    """Yield the description of each graph of the run."""
    for placed in run.graphs():
        with run.working_on(placed):
            yield Description(placed, engine.canonical(placed.graph, symmetry=True, timeout=run.timeout))
