"""List, count or export the classes that pass some filters.

A RANGE is 8, 8:10, 8: or :10, with both ends included. A FIELD is key, kind,
vertices, edges, min_degree, max_degree, connected, prime or count.
"""

from __future__ import annotations

from argparse import ArgumentParser, ArgumentTypeError, BooleanOptionalAction, Namespace
from contextlib import closing
from itertools import islice
from typing import Any

from nlc2index.cli import options
from nlc2index.cli.index_options import open_index
from nlc2index.cli.output.classes import (
    LISTINGS,
    add_class_output,
    output_format,
    write_classes,
    write_listing,
)
from nlc2index.cli.output.writers import open_output, write_lines
from nlc2index.cli.usage import UsageError
from nlc2index.invariants.table import FACT_TABLE, Fact

EXAMPLES = (
    "nlc2index classes --vertices 5:7 --connected --kind cograph,nlc2 --to graph6",
    "nlc2index classes --min-count 2 --sort count --reverse --limit 10",
    "nlc2index classes --group-by vertices,kind --to csv",
)


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("filters").add_argument
    for fact in FACT_TABLE:
        if fact.type is int:
            metavar = "RANGE" if fact.one_number == "exactly" else "N"
            add(_flag(fact), type=_range, metavar=metavar, help=fact.filter_help or fact.about)
    add("--kind", type=_names, action="extend", help="cograph, nlc2 (and no cograph) or other; or several")
    for fact in FACT_TABLE:
        if fact.type is bool:
            add(_flag(fact), action=BooleanOptionalAction, help=fact.filter_help or fact.about)
    add("--min-count", type=options.natural, metavar="N", help="N members or more; 2 gives the duplicates")
    add("--max-count", type=options.natural, metavar="N", help="N members or fewer")
    add(
        "-c", "--collection", action="append", metavar="NAME", help="in this collection; if repeated, in each"
    )
    add("--without", action="append", metavar="NAME", help="not in this collection; if repeated, in none")
    add("--key", help="the class that has this key")
    add = parser.add_argument
    add("--sort", type=_names, metavar="FIELD,...", help="the order (default: key); --sort=-FIELD descends")
    add("--reverse", action="store_true", help="turn that order round")
    add("--limit", type=options.natural, metavar="N", help="stop after N")
    add("--count", action="store_true", help="print only how many classes pass")
    add("--group-by", type=_names, metavar="FIELD,...", help="count classes and graphs for each value")
    add_class_output(parser, "table")
    options.add_db(parser)


def run(args: Namespace) -> int:
    from nlc2index.index.query.filters import FILTER_NAMES

    filters: Any = {name: getattr(args, name) for name in FILTER_NAMES}
    format = output_format(args, "table")
    if (args.count or args.group_by) and (
        format not in LISTINGS or args.sort or args.reverse or args.members
    ):
        raise UsageError(
            "--count and --group-by give numbers: there is nothing to sort, and no graph to write"
        )
    with open_index(args) as index:
        if args.group_by:
            groups: Any = index.groups(*args.group_by, **filters)
            with closing(groups), open_output(args.output) as out:
                rows = (list(group.values()) for group in islice(groups, args.limit))
                write_listing(out, format, [*dict.fromkeys(args.group_by), "classes", "graphs"], rows)
        elif args.count:
            size = index.count(**filters)
            size = size if args.limit is None else min(size, args.limit)
            with open_output(args.output) as out:
                write_lines(out, [f'{{"count": {size}}}' if format == "jsonl" else str(size)])
        else:
            sort = args.sort or ["key"]
            if args.reverse:
                sort = [f"-{field}".removeprefix("--") for field in sort]
            write_classes(index, args, format, sort=sort, limit=args.limit, **filters)
    return 0


def _flag(fact: Fact) -> str:
    return "--" + fact.name.replace("_", "-")


def _names(text: str) -> list[str]:
    return [name.strip()[:1] + name.strip()[1:].replace("-", "_") for name in text.split(",")]


def _range(text: str) -> int | tuple[int | None, int | None]:
    try:
        if ":" not in text:
            return options.natural(text)
        low, high = (options.natural(end) if end.strip() else None for end in text.split(":", 1))
        if low is None or high is None or low <= high:
            return low, high
    except ArgumentTypeError:
        pass
    raise ArgumentTypeError(f"needs a number or a range such as 8:10, 8: or :10, not '{text}'")
