"""Add other indexes to the one that --db names, which is created if need be.

The result is that of one ingest of all their inputs. Each index goes in whole
or not at all, and merging it a second time changes nothing.
"""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from nlc2index.cli import options
from nlc2index.cli.index_options import additions, answer
from nlc2index.cli.output.progress import Progress
from nlc2index.core.wording import counted

EXAMPLES = (
    "nlc2index merge part0.db part1.db --db all.db",
    "nlc2index merge graphs.db --db postgresql://me@localhost/graphs",
)


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("others", nargs="+", metavar="INDEX", help="paths or URLs of the indexes to read")
    options.add_db(parser)
    options.add_json(parser)


def run(args: Namespace) -> int:
    from dataclasses import asdict

    from nlc2index.index import Index

    for other in args.others:  # a mistyped name should stop the command before it changes anything
        with Index(other, create=False) as index:
            index.stats()
    with Index(args.db) as index:
        for other in args.others:
            with Index(other, create=False) as part, Progress() as progress:
                done = index.merge(part, progress=progress.advance)
            merged = f"{counted(done.graphs, 'graph')} merged from {part.name}"
            answer(args, {"index": part.name, **asdict(done)}, f"{merged}: {additions(done)}")
    return 0
