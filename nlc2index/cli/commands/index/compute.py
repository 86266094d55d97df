"""Store fields of every class in the index, for quick queries and plain SQL.

A FIELD is any field of select, or all. With none, it completes the fields that
are stored already, as is needed after an ingest. It commits as it goes, so
after an interruption the same command does the rest. The status is 1 if
--timeout left a value unknown.
"""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from nlc2index.cli import options
from nlc2index.cli.filter_options import names
from nlc2index.cli.index_options import add_limits, answer, open_index
from nlc2index.cli.output.progress import Progress
from nlc2index.core.wording import counted

EXAMPLES = (
    "nlc2index compute girth planar automorphisms --db study.db",
    "nlc2index compute all --timeout 10",
)


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("fields", nargs="*", type=names, metavar="FIELD", help="the fields to store")
    parser.add_argument("--again", action="store_true", help="also replace the values that are stored")
    add_limits(parser, "leave a value unknown if it takes longer")
    options.add_db(parser)
    options.add_json(parser)


def run(args: Namespace) -> int:
    from dataclasses import asdict

    fields = [field for listed in args.fields for field in listed]
    with open_index(args) as index, Progress("classes", hidden=args.quiet) as progress:
        done = index.compute(
            *fields, again=args.again, jobs=args.jobs, timeout=args.timeout, progress=progress.advance
        )
    what = ", ".join(done.fields) if len(done.fields) <= 3 else counted(len(done.fields), "field")
    lines = [f"computed {what or 'the indexes on the facts'} for {counted(done.classes, 'class', 'classes')}"]
    if done.unknown:
        lines.append(f"the time ran out for {done.unknown:,} of them; a longer --timeout may do those")
    answer(args, asdict(done), *lines)
    return 1 if done.unknown else 0
