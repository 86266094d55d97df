"""Verify the index: its file, its references, its counts and all that it derives.

Each stored graph is certified again and compared with its class, and each
stored field is computed again. The status is 1 if anything is wrong, and the
first 100 problems are printed.
"""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from nlc2index.cli import options
from nlc2index.cli.index_options import add_jobs, answer, open_index
from nlc2index.cli.output.progress import Progress
from nlc2index.core.wording import counted

EXAMPLES = ("nlc2index check --db study.db",)


def configure(parser: ArgumentParser) -> None:
    options.add_db(parser)
    options.add_json(parser)
    add_jobs(parser)


def run(args: Namespace) -> int:
    with open_index(args) as index, Progress() as progress:
        problems = index.check(jobs=args.jobs, progress=progress.advance)
    lines = problems or [f"ok: {counted(progress.count, 'graph')} checked"]
    answer(args, {"ok": not problems, "graphs": progress.count, "problems": problems}, *lines)
    return 1 if problems else 0
