"""Remove a collection from the index, with the classes that it alone held."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from nlc2index.cli import options
from nlc2index.cli.index_options import answer, open_index
from nlc2index.core.wording import counted

EXAMPLES = ("nlc2index remove test --db study.db",)


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("collection", help="the collection's name")
    options.add_db(parser)
    options.add_json(parser)


def run(args: Namespace) -> int:
    with open_index(args) as index:
        removed = index.remove(args.collection)
    graphs, classes = counted(removed.graphs, "graph"), counted(removed.classes, "class", "classes")
    fields = {"collection": args.collection, "graphs": removed.graphs, "classes": removed.classes}
    answer(args, fields, f"removed {args.collection}: {graphs}, and {classes} that it alone held")
    return 0
