"""List, count or export the classes that pass some filters.

A RANGE is 8, 8:10, 8: or :10, with both ends included. A FIELD is count, key,
or any field of select, such as girth or automorphisms. A field that the index
does not store is computed as the query runs; compute stores it.
"""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from contextlib import closing
from itertools import islice
from typing import TYPE_CHECKING, Any

from nlc2index.cli import filter_options, options
from nlc2index.cli.filter_options import names
from nlc2index.cli.index_options import add_limits, open_index
from nlc2index.cli.output.classes import (
    LISTINGS,
    add_class_output,
    open_listing,
    output_format,
    started,
    write_classes,
    write_fields,
)
from nlc2index.cli.output.messages import note, warn
from nlc2index.cli.output.progress import Progress
from nlc2index.cli.output.writers import write_lines
from nlc2index.cli.pattern_options import add_patterns
from nlc2index.cli.usage import UsageError
from nlc2index.core.wording import counted
from nlc2index.formats.report import Report

if TYPE_CHECKING:
    from nlc2index.index import Index

EXAMPLES = (
    "nlc2index classes --vertices 5:7 --connected --kind cograph,nlc2 --to graph6",
    "nlc2index classes --min-count 2 --sort count --reverse --limit 10",
    'nlc2index classes --where "regular and girth >= 5" --fields key,girth,names',
    "nlc2index classes --group-by vertices,chromatic_number --to csv",
    "nlc2index classes --collection train --group-by quotient --limit 10",
)


def configure(parser: ArgumentParser) -> None:
    filter_options.add_filters(parser)
    add = parser.add_argument_group("filters on members").add_argument
    add("--min-count", type=options.natural, metavar="N", help="N members or more; 2 gives the duplicates")
    add("--max-count", type=options.natural, metavar="N", help="N members or fewer")
    add(
        "-c", "--collection", action="append", metavar="NAME", help="in this collection; if repeated, in each"
    )
    add("--without", action="append", metavar="NAME", help="not in this collection; if repeated, in none")
    add_patterns(parser)
    add = parser.add_argument
    add("--key", help="the class that has this key")
    add("--label", action="append", metavar="NAME", help="a vertex attribute that counts in a file H")
    add("--edge-label", action="append", metavar="NAME", help="an edge attribute that counts in a file H")
    add("--sort", type=names, metavar="FIELD,...", help="the order (default: key); --sort=-FIELD descends")
    add("--reverse", action="store_true", help="turn that order round")
    add("--limit", type=options.natural, metavar="N", help="stop after N")
    about = "the columns to list, which may include certificate and names"
    add("--fields", type=names, action="extend", metavar="FIELD,...", help=about)
    add("--count", action="store_true", help="print only how many classes pass")
    about = "count classes and graphs for each value, or for each prime quotient with quotient"
    add("--group-by", type=names, metavar="FIELD,...", help=about)
    add_class_output(parser, "table")
    add_limits(parser, "the time for each field or pattern of each class")
    add("--skip-bad", action="store_true", help="leave out and list a class that --timeout leaves undecided")
    options.add_db(parser)


def run(args: Namespace) -> int:
    from nlc2index.index.query.filters import FILTER_NAMES

    format = output_format(args, "table")
    _refuse_conflicts(args, format)
    query: dict[str, Any] = {
        name: getattr(args, name) for name in (*FILTER_NAMES, "label", "edge_label", "jobs", "timeout")
    }
    report = Report(args.skip_bad, tell=warn)
    with open_index(args) as index, Progress("classes", hidden=args.quiet) as progress:
        query.update(report=report, progress=progress.advance)
        _warn_of_mismatches(index, args)
        if args.group_by:
            _write_groups(index, args, format, query)
        elif args.count:
            _write_count(index, args, format, query)
        else:
            sort = args.sort or ["key"]
            if args.reverse:
                sort = [f"-{field}".removeprefix("--") for field in sort]
            write_classes(index, args, format, args.fields, sort=sort, limit=args.limit, **query)
    if report.skipped:
        note(f"left out {counted(report.skipped, 'undecided class', 'undecided classes')}")
    return 0


def _refuse_conflicts(args: Namespace, format: str | None) -> None:
    lists_classes = format not in LISTINGS or args.sort or args.reverse or args.members or args.fields
    if (args.count or args.group_by) and lists_classes:
        raise UsageError(
            "--count and --group-by give numbers: there is nothing to sort or list, and no graph to write"
        )
    if args.fields and format not in LISTINGS:
        raise UsageError("--fields chooses columns: add --to table, csv or jsonl")


def _warn_of_mismatches(index: Index, args: Namespace) -> None:
    """Warn if the filters compare collections that were read with different settings."""
    collections = [*(args.collection or ()), *(args.without or ())]
    if len(set(collections)) > 1:
        for message in index.mismatches(*collections):
            warn(message)


def _write_groups(index: Index, args: Namespace, format: str | None, query: dict[str, Any]) -> None:
    groups: Any = index.groups(*args.group_by, **query)
    with closing(groups):
        rows = islice(started(group.values() for group in groups), args.limit)
        with open_listing(args, format) as out:
            write_fields(out, format, [*dict.fromkeys(args.group_by), "classes", "graphs"], rows)


def _write_count(index: Index, args: Namespace, format: str | None, query: dict[str, Any]) -> None:
    size = index.count(**query)
    size = size if args.limit is None else min(size, args.limit)
    with open_listing(args, format) as out:
        write_lines(out, [f'{{"count": {size}}}' if format == "jsonl" else str(size)])
