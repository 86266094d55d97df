"""Make every class again from the stored graphs, in one transaction.

This moves an index to this version's certificate format, and mends damaged
classes and counts. If it is stopped, the index stays as it was.
"""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from nlc2index.cli import options
from nlc2index.cli.index_options import add_jobs, answer, open_index
from nlc2index.cli.output.progress import Progress
from nlc2index.core.wording import counted

EXAMPLES = ("nlc2index reindex --db study.db",)


def configure(parser: ArgumentParser) -> None:
    options.add_db(parser)
    options.add_json(parser)
    add_jobs(parser)


def run(args: Namespace) -> int:
    with open_index(args) as index, Progress() as progress:
        done = index.reindex(jobs=args.jobs, progress=progress.advance)
    words = f"reindexed {counted(done.graphs, 'graph')} in {counted(done.new_classes, 'class', 'classes')}"
    answer(args, {"graphs": done.graphs, "classes": done.new_classes}, words)
    return 0
