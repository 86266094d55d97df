"""Print each graph's certificate, key, kind, size and symmetry.

The symmetry is the exact order of the automorphism group, and the orbits of
the vertices. Automorphisms keep loops, and labels if --label asks for them.
For an NLC-2 graph both take polynomial time.
"""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator

from nlc2index import engine
from nlc2index.canon.keys import key_of
from nlc2index.cli import options
from nlc2index.cli.inputs import Inputs
from nlc2index.cli.output.writers import open_output, write_json, write_lines
from nlc2index.core.batch import PlacedGraph
from nlc2index.core.wording import safe
from nlc2index.proofs.names import json_name, written_names
from nlc2index.proofs.symmetry import decimal_product, grouped

EXAMPLES = (
    "echo 'IheA@GUAo' | nlc2index info",
    "nauty-geng -q 5 | nlc2index info --json",
)


def configure(parser: ArgumentParser) -> None:
    options.add_output(parser)
    options.add_json(parser)
    options.add_timeout(parser)
    options.add_input(parser)


def run(args: Namespace) -> int:
    with Inputs(args) as inputs, open_output(args.output) as out:
        separator: list[str] = []
        for record in inputs.graphs():
            with inputs.placed(record):
                form = engine.canonical(record.graph, symmetry=True, timeout=args.timeout)
                if args.json:
                    write_json(out, [_object(record, form)])
                else:
                    write_lines(out, [*separator, *_lines(record, form)])
                    separator = [""]
                out.flush()
    return 0


def title_of(record: PlacedGraph) -> str:
    """Where a graph came from, and its own name if it has one."""
    place = f"{record.source} #{record.position}"
    return f"{record.metadata['name']} ({place})" if record.metadata and "name" in record.metadata else place


def _facts(record: PlacedGraph, form: engine.Canonical) -> dict[str, object]:
    return {
        "certificate": form.certificate,
        "key": key_of(form.certificate),
        "kind": form.kind,
        "vertices": record.graph.n,
        "edges": record.graph.m,
        "loops": len(record.graph.loops),
        "automorphisms": decimal_product(form.group_factors),
    }


def _object(record: PlacedGraph, form: engine.Canonical) -> dict[str, object]:
    orbits = [[json_name(record.graph.names[v]) for v in orbit] for orbit in grouped(form.orbit_of)]
    origin = {"source": record.source, "position": record.position, "metadata": dict(record.metadata or {})}
    return {**_facts(record, form), "orbits": orbits, **origin}


def _lines(record: PlacedGraph, form: engine.Canonical) -> Iterator[str]:
    names = written_names(record.graph.names)
    orbits = ("{" + ", ".join(names[v] for v in orbit) + "}" for orbit in grouped(form.orbit_of))
    fields = {"graph": safe(title_of(record)), **_facts(record, form), "orbits": " ".join(orbits)}
    if not record.graph.loops:
        del fields["loops"]
    return (f"{field:<15}{value}".rstrip() for field, value in fields.items())
