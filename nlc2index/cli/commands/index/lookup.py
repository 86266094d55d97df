"""Say whether each graph is in the index, and where it was seen.

The input may hold graphs, certificates and keys. Each gets a line: found or
missing, its key, its class's number of members, and the first of them as
COLLECTION:SOURCE:POSITION. The status is 1 if any is missing.

With --missing or --found it is a filter instead, whose status is 0.
"""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing
from itertools import compress
from typing import TYPE_CHECKING, BinaryIO

from nlc2index.cli import options
from nlc2index.cli.index_options import spare_index
from nlc2index.cli.inputs import Inputs
from nlc2index.cli.output.classes import member_fields
from nlc2index.cli.output.graphs import chosen_format
from nlc2index.cli.output.writers import open_output, write_lines
from nlc2index.cli.parsing import UsageError
from nlc2index.core.batch import Batch
from nlc2index.core.errors import InputError
from nlc2index.core.wording import safe
from nlc2index.formats.reading import read_queries
from nlc2index.formats.records import Keys
from nlc2index.formats.writing import GraphWriter

if TYPE_CHECKING:
    from nlc2index.index.lookup import Lookup
    from nlc2index.index.results import Match, Member

EXAMPLES = (
    "nlc2index lookup graphs.g6",
    "nlc2index cert --key graphs.g6 | nlc2index lookup --json",
    "nlc2index lookup --missing candidates.g6 -o unseen.g6",
)

_SHOWN_MEMBERS = 3

_Runs = Generator[tuple[int, int], None, None]
"""For each run of queries that has been written, how many were found and how many asked."""


def configure(parser: ArgumentParser) -> None:
    add = parser.add_mutually_exclusive_group().add_argument
    add("--missing", action="store_true", help="write the inputs that are not in the index, as given")
    add("--found", action="store_true", help="write the inputs that are in the index, as given")
    parser.add_argument("-c", "--collection", metavar="NAME", help="look in this collection alone")
    about = f"list up to N members of each class (default: {_SHOWN_MEMBERS}, or all with --json)"
    parser.add_argument("--members", type=options.natural, metavar="N", help=about)
    options.add_db(parser)
    options.add_to(parser, "as given")
    options.add_output(parser)
    options.add_json(parser)
    options.add_engine(parser)
    options.add_input(parser)


def run(args: Namespace) -> int:
    from nlc2index.index.database import Database
    from nlc2index.index.lookup import Lookup

    filtering = args.missing or args.found
    if args.to and (args.json or not filtering):
        raise UsageError("--to writes graphs, so it needs --missing or --found, and no --json")
    members = args.members if args.json or args.members is not None else _SHOWN_MEMBERS
    as_graphs = filtering and not args.json
    found = asked = 0
    spare_index(args)
    with closing(Database(args.db, create=False)) as database, Inputs(args) as inputs:
        lookup = Lookup(
            database, args.collection, 0 if as_graphs else members, args.timeout, graphs=args.json
        )
        lookup.verify()
        write = _write_matches if filtering or args.json else _write_pages
        with (
            open_output(args.output, verbatim=True) as out,
            closing(write(out, lookup, args, inputs)) as runs,
        ):
            for hits, size in runs:
                out.flush()
                found, asked = found + hits, asked + size
                inputs.advance(size)
        inputs.summarise(f"{found:,} of {asked:,} found")
    return 0 if filtering or found == asked else 1


def _write_pages(out: BinaryIO, lookup: Lookup, args: Namespace, inputs: Inputs) -> _Runs:
    from nlc2index.index.sightings import Sightings

    queries = read_queries(args.files, inputs.options, inputs.report)
    with closing(lookup.answers(queries, Sightings(lookup, safe).page, inputs.report, args.jobs)) as pages:
        for asked, page in pages:
            out.write(page.text)
            yield page.found, len(asked.positions)


def _write_matches(out: BinaryIO, lookup: Lookup, args: Namespace, inputs: Inputs) -> _Runs:
    queries = read_queries(args.files, inputs.options, inputs.report)
    with (
        closing(lookup.answers(queries, lookup.find, inputs.report, args.jobs)) as answers,
        GraphWriter(out, None if args.json else chosen_format(args), inputs.report) as writer,
    ):
        for asked, matches in answers:
            hits = matches.found
            filtering = args.missing or args.found
            flags = bytes(hit != args.missing for hit in hits) if filtering else b"\1" * len(hits)
            if args.json:
                out.write("".join(compress(_objects(asked, matches), flags)).encode())
            else:
                _write_queries(out, writer, args, asked, flags)
            yield hits.count(1), len(hits)


def _write_queries(
    out: BinaryIO, writer: GraphWriter, args: Namespace, queries: Batch | Keys, flags: bytes
) -> None:
    if isinstance(queries, Batch):
        writer.write(queries, flags)
    elif chosen_format(args):
        raise InputError(
            "a key does not hold its graph, so it cannot be written as one", queries.source, queries.lines[0]
        )
    else:
        write_lines(out, compress(queries.keys, flags))


def _objects(queries: Batch | Keys, matches: Iterable[Match]) -> Iterator[str]:
    """A JSON line for each match. The usual ones are spelt out here, which takes a third of the time."""
    import json
    from json.encoder import encode_basestring_ascii as quoted

    def spelt(member: Member) -> str:
        if member.metadata or member.labels or member.names:
            return json.dumps(member_fields(member))
        return (
            f'{{"collection": {quoted(member.collection)}, "source": {quoted(member.source)},'
            f' "position": {member.position}, "graph": {quoted(member.graph)},'
            ' "labels": null, "names": null, "metadata": {}}'
        )

    source = quoted(queries.source)
    for position, match in zip(queries.positions, matches, strict=True):
        found, kind = ("true", quoted(match.kind)) if match.kind else ("false", "null")
        yield (
            f'{{"found": {found}, "key": "{match.key}", "count": {match.count}, "kind": {kind},'
            f' "source": {source}, "position": {position},'
            f' "members": [{", ".join(map(spelt, match.members))}]}}\n'
        )
