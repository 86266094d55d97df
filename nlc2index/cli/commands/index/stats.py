"""Print the index's totals, by number of vertices and by collection."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from nlc2index.cli import options
from nlc2index.cli.index_options import open_index
from nlc2index.cli.output.messages import warn
from nlc2index.cli.output.writers import open_output, write_json, write_lines, write_table
from nlc2index.core.wording import counted

EXAMPLES = ("nlc2index stats", "nlc2index stats --db study.db --html report.html")


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("--html", metavar="FILE", help="also write a report, as one self-contained page")
    options.add_db(parser)
    options.add_json(parser)


def run(args: Namespace) -> int:
    from dataclasses import asdict, astuple

    with open_index(args) as index:
        stats = index.stats()
        if args.html:
            from nlc2index.report.page import report_page

            page = report_page(index)
            with open_output(args.html) as out:
                out.write(page.encode())
    for collection, source in stats.unfinished:
        warn(f"the ingest of {source} into {collection} is not finished")
    if args.html == "-":
        return 0
    with open_output() as out:
        if args.json:
            write_json(out, [asdict(stats)])
            return 0
        graphs, classes = counted(stats.graphs, "graph"), counted(stats.classes, "class", "classes")
        write_lines(out, [f"{graphs} in {classes}, {stats.nlc2_classes:,} of them NLC-2"])
        for header, rows in (
            (("vertices", "graphs", "classes", "NLC-2", "cographs"), stats.sizes),
            (("collection", "graphs", "classes", "sources"), stats.collections),
        ):
            if rows:
                write_lines(out, [""])
                write_table(out, header, map(astuple, rows))
    return 0
