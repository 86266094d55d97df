"""Classes as a command's output: a table, JSON lines, CSV, or a graph for each."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from itertools import islice
from operator import attrgetter
from typing import TYPE_CHECKING, Any, BinaryIO

from nlc2index import engine
from nlc2index.cli import options
from nlc2index.cli.output.graphs import chosen_format, write_graphs
from nlc2index.cli.output.messages import warn
from nlc2index.cli.output.writers import open_output, write_csv, write_json, write_table
from nlc2index.cli.usage import UsageError
from nlc2index.core.batch import Batch, Record
from nlc2index.engine.results import Want
from nlc2index.engine.selection import in_canonical_order
from nlc2index.formats.registry import OUTPUT_FORMATS
from nlc2index.formats.report import Report
from nlc2index.invariants.table import FACTS

if TYPE_CHECKING:
    from nlc2index.index import Index
    from nlc2index.index.results import GraphClass, Member

LISTINGS = ("table", "csv", "jsonl")

_FIELDS = ("key", "kind", *FACTS, "count", "certificate")
_FORMAT_OF_SUFFIX = {".csv": "csv", ".g6": "graph6", ".s6": "sparse6", ".jsonl": "jsonl"}
_GRAPHS_AT_ONCE = 256


def add_class_output(parser: ArgumentParser, default: str) -> None:
    """Add --to, --canonical, --members, -o and --json."""
    about = (
        f"write {', '.join(LISTINGS)}, or a graph a class as {', '.join(OUTPUT_FORMATS)} (default: {default})"
    )
    parser.add_argument("--to", choices=(*LISTINGS, *OUTPUT_FORMATS), metavar="FORMAT", help=about)
    parser.add_argument("--canonical", action="store_true", help="write each graph in canonical vertex order")
    about = "with --json, list up to N members of each class"
    parser.add_argument("--members", type=options.natural, default=0, metavar="N", help=about)
    options.add_output(parser)
    options.add_json(parser)


def output_format(args: Namespace, default: str | None) -> str | None:
    """Return the format that the flags ask for, or else the one that the output file's name promises."""
    if args.json and args.to not in (None, "jsonl"):
        raise UsageError(f"--json does not go with --to {args.to}")
    name = (args.output or "").lower().removesuffix(".gz").removesuffix(".bz2").removesuffix(".xz")
    named = next((format for suffix, format in _FORMAT_OF_SUFFIX.items() if name.endswith(suffix)), None)
    format = "jsonl" if args.json else chosen_format(args) or named or default
    if args.members and format != "jsonl":
        raise UsageError("--members needs --json")
    if args.canonical and format in LISTINGS:
        raise UsageError("--canonical is for graphs: add --to graph6")
    return format


def member_fields(member: Member) -> dict[str, object]:
    """Return a member as a JSON object."""
    return {field: getattr(member, field) for field in member.__dataclass_fields__}


def write_listing(
    out: BinaryIO, format: str | None, header: Sequence[str], rows: Iterable[Sequence[object]]
) -> None:
    """Write rows in one of `LISTINGS`."""
    if format == "jsonl":
        write_json(out, (dict(zip(header, row, strict=True)) for row in rows))
    else:
        (write_csv if format == "csv" else write_table)(out, header, rows)


def write_classes(index: Index, args: Namespace, format: str | None, **query: Any) -> None:
    """Write what `Index.classes` finds. A class's graph is its first member; no format means as given."""
    found: Any = index.classes(members=args.members if format in LISTINGS else 1, **query)
    values = attrgetter(*_FIELDS)
    with closing(found), open_output(args.output, verbatim=True) as out:
        if args.members:
            rows = ((*values(one), [*map(member_fields, one.members)]) for one in found)
            write_listing(out, format, (*_FIELDS, "members"), rows)
        elif format in LISTINGS:
            write_listing(out, format, _FIELDS, map(values, found))
        else:
            write_graphs(
                out, format, ((batch, None) for batch in _batches(found, args.canonical)), Report(tell=warn)
            )


def _batches(found: Iterator[GraphClass], canonical: bool) -> Iterator[Batch]:
    while firsts := [member for one in islice(found, _GRAPHS_AT_ONCE) for member in one.members]:
        records = [
            Record(one.graph.encode(), labels=one.labels, names=one.names, metadata=one.metadata)
            for one in firsts
        ]
        batch = Batch.of_records(records, source="", first_position=0)
        if canonical:
            forms = engine.current().certify(batch.text, batch.labels, Want.FORMS).forms
            batch = in_canonical_order(batch, forms)
        yield batch
