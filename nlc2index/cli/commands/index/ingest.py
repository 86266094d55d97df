"""Add graphs to a collection in the index, which is created if need be.

It is safe to stop at any point. The same command again adds only what is
still missing, so no graph is counted twice.
"""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from contextlib import ExitStack, closing

from nlc2index.cli import options
from nlc2index.cli.index_options import additions, answer
from nlc2index.cli.inputs import Inputs
from nlc2index.core.wording import counted
from nlc2index.formats.io.sources import expand

EXAMPLES = (
    "nauty-geng -q 7 | nlc2index ingest --collection order7",
    "nlc2index ingest train.g6 --collection train --db study.db",
)


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("-c", "--collection", default="default", metavar="NAME", help="the collection (default: default)")
    add("--source", metavar="NAME", help="the name under which standard input is recorded")
    about = "for a file that the collection has in another version (default: refuse)"
    add("--if-changed", choices=("refuse", "replace", "add"), default="refuse", help=about)
    options.add_db(parser)
    options.add_json(parser)
    options.add_nlc2_only(parser)
    options.add_engine(parser)
    options.add_scheduler(parser)
    options.add_input(parser)


def run(args: Namespace) -> int:
    from dataclasses import asdict

    from nlc2index.index.database import Database
    from nlc2index.index.ingest import Request, ingest

    sources = list(expand(args.files))
    with Inputs(args) as inputs, ExitStack() as stack:
        flags = {
            name: getattr(args, name) for name in ("source", "if_changed", "nlc2_only", "jobs", "timeout")
        }
        request = Request(args.collection, inputs.options, inputs.report, **flags, advance=inputs.advance)
        if args.scheduler is not None:
            from nlc2index import cluster

            client = stack.enter_context(cluster.connect(args.scheduler, args.jobs))
            request.certifier = cluster.certifier(client, timeout=args.timeout)
        done = ingest(stack.enter_context(closing(Database(args.db, create=True))), sources, request)
        if done.passed_over:
            inputs.summarise(f"passed over {counted(done.passed_over, 'graph')} outside NLC-2")
    if args.json or not args.quiet:
        read = f"{counted(done.graphs, 'graph')} read into {args.collection}"
        answer(args, {"collection": args.collection, **asdict(done)}, f"{read}: {additions(done)}")
    return 0
