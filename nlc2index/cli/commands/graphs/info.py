"""Print each graph's certificate, key, kind, size and symmetry.

The symmetry is the exact order of the automorphism group, and the orbits of
the vertices. Automorphisms keep loops, and labels if --label asks for them.
For an NLC-2 graph both take polynomial time.
"""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator

from nlc2index.cli import options
from nlc2index.cli.inputs import Inputs
from nlc2index.cli.output.origins import origin_fields, title_of
from nlc2index.cli.output.writers import open_output, write_json, write_lines
from nlc2index.core.wording import safe
from nlc2index.library.runs.descriptions import Description, descriptions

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
        for description in descriptions(inputs):
            if args.json:
                write_json(out, [_object(description)])
            else:
                write_lines(out, [*separator, *_lines(description)])
                separator = [""]
            out.flush()
    return 0


def _object(description: Description) -> dict[str, object]:
    placed = description.placed
    origin = origin_fields(placed.source, placed.position, placed.metadata)
    return {**description.facts(), "orbits": description.json_orbits(), **origin}


def _lines(description: Description) -> Iterator[str]:
    orbits = " ".join("{" + ", ".join(orbit) + "}" for orbit in description.written_orbits())
    fields = {"graph": safe(title_of(description.placed)), **description.facts(), "orbits": orbits}
    if not fields["loops"]:
        del fields["loops"]
    return (f"{field:<15}{value}".rstrip() for field, value in fields.items())
