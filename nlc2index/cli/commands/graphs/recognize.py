"""Print a line for each graph that starts with its kind.

  cograph   it has no induced path on four vertices, so it is NLC-2 too
  nlc2      it is NLC-2, and not a cograph
  other     it is not NLC-2, or not simple and undirected

Recognition takes polynomial time on every graph.
"""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from typing import BinaryIO

from nlc2index.cli import options
from nlc2index.cli.inputs import Inputs
from nlc2index.cli.output.origins import origin_fields, origins
from nlc2index.cli.output.writers import open_results, write_json, write_lines
from nlc2index.cli.usage import UsageError
from nlc2index.library.runs import streams

EXAMPLES = (
    "nauty-geng -q 7 | nlc2index recognize | sort | uniq -c",
    "echo DQc | nlc2index recognize --witness",
)


def configure(parser: ArgumentParser) -> None:
    about = "add the proof: an NLC-2 expression, or the vertices of a minimal subgraph that has none"
    parser.add_argument("--witness", action="store_true", help=about)
    parser.add_argument("--ascii", action="store_true", help="write the witness in ASCII")
    options.add_output(parser)
    options.add_json(parser)
    options.add_nlc2_only(parser)
    options.add_engine(parser)
    options.add_input(parser, literals=True)


def run(args: Namespace) -> int:
    if args.ascii and not args.witness:
        raise UsageError("--ascii needs --witness")
    with Inputs(args) as inputs, open_results(args) as out:
        if args.witness:
            _write_witnesses(out, args, inputs)
        elif args.json:
            _write_objects(out, inputs)
        else:
            for lines in streams.kind_lines(inputs):
                out.write(lines)
                out.flush()
    return 0


def _write_objects(out: BinaryIO, inputs: Inputs) -> None:
    for batch, kinds in streams.kinds(inputs):
        graphs = zip(kinds, origins(batch), strict=True)
        write_json(out, ({"kind": kind, **origin} for kind, origin in graphs))
        out.flush()


def _write_witnesses(out: BinaryIO, args: Namespace, inputs: Inputs) -> None:
    from nlc2index.library.runs.witnesses import witnesses

    for placed, kind, text, obstruction, reason in witnesses(inputs, ascii=args.ascii):
        if args.json:
            proof = {"expression": None if reason or obstruction else text, "obstruction": obstruction}
            proof |= {"reason": reason} if reason else {}
            origin = origin_fields(placed.source, placed.position, placed.metadata)
            write_json(out, [{"kind": kind, **proof, **origin}])
        else:
            write_lines(out, [f"{kind}\t{text}"])
        out.flush()
