"""Print a line for each graph that starts with its kind.

  cograph   it has no induced path on four vertices, so it is NLC-2 too
  nlc2      it is NLC-2, and not a cograph
  other     it is not NLC-2

Recognition takes polynomial time on every graph.
"""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING, BinaryIO

from nlc2index.cli import options
from nlc2index.cli.inputs import Inputs, origins
from nlc2index.cli.output.writers import open_output, write_json, write_lines
from nlc2index.cli.parsing import UsageError
from nlc2index.engine.results import KINDS, OTHER, Want

if TYPE_CHECKING:
    from nlc2index.core.graph import Graph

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
    options.add_input(parser)


def run(args: Namespace) -> int:
    if args.ascii and not args.witness:
        raise UsageError("--ascii needs --witness")
    with Inputs(args) as inputs, open_output(args.output) as out:
        if args.witness:
            _write_witnesses(out, args, inputs)
            return 0
        for batch, certified in inputs.answered(Want.KIND):
            if args.json:
                places = zip(certified.kinds, origins(batch), strict=True)
                write_json(out, ({"kind": KINDS[kind], **origin} for kind, origin in places))
            else:
                out.write(_spelt(certified.kinds))
            out.flush()
    return 0


def _spelt(kinds: bytes) -> bytes:
    for code, name in enumerate(KINDS):
        kinds = kinds.replace(bytes([code]), f"{name}\n".encode())
    return kinds


def _write_witnesses(out: BinaryIO, args: Namespace, inputs: Inputs) -> None:
    for batch, certified in inputs.answered(Want.KIND):
        for kind, record, origin in zip(certified.kinds, batch.graphs(), origins(batch), strict=True):
            with inputs.placed(record):
                witness = _obstruction if kind == OTHER else _expression
                text, fields = witness(record.graph, args)
                if args.json:
                    write_json(out, [{"kind": KINDS[kind], **fields, **origin}])
                else:
                    write_lines(out, [f"{KINDS[kind]}\t{text}"])
                out.flush()


def _expression(graph: Graph, args: Namespace) -> tuple[str, dict[str, object]]:
    from nlc2index.proofs.derivation import expression_of

    expression = expression_of(graph, timeout=args.timeout)
    text = expression.ascii() if args.ascii else str(expression)
    return text, {"expression": text, "obstruction": None}


def _obstruction(graph: Graph, args: Namespace) -> tuple[str, dict[str, object]]:
    from nlc2index.proofs.names import json_name, written_names
    from nlc2index.proofs.obstruction import obstruction_of

    vertices = obstruction_of(graph, timeout=args.timeout) or []
    written = written_names(graph.names, ascii=args.ascii)
    names = [json_name(graph.names[v]) for v in vertices]
    return " ".join(written[v] for v in vertices), {"expression": None, "obstruction": names}
