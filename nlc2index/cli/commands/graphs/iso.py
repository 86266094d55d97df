"""Say whether two graphs are isomorphic and, if so, where each vertex of A goes.

Each file holds one graph. The exit status is 0 for isomorphic and 1 for not.
"""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from nlc2index.cli import options
from nlc2index.cli.inputs import Inputs
from nlc2index.cli.output.writers import open_output, write_json, write_lines
from nlc2index.cli.parsing import UsageError
from nlc2index.core.errors import TimeLimitError
from nlc2index.engine.isomorphism import mapping_between
from nlc2index.proofs.names import json_name, written_names

EXAMPLES = (
    "nlc2index iso a.g6 b.g6",
    "echo DQc | nlc2index iso - b.g6 --json",
)


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("first", metavar="A", help="a file of one graph, or - for standard input")
    parser.add_argument("second", metavar="B", help="another")
    options.add_json(parser)
    options.add_timeout(parser)
    options.add_input(parser, files=False)


def run(args: Namespace) -> int:
    if args.first == args.second == "-":
        raise UsageError("only one of the two graphs can come from standard input")
    with Inputs(args) as inputs, open_output() as out:
        first, second = inputs.one_graph(args.first), inputs.one_graph(args.second)
        try:
            image_of = mapping_between(first.graph, second.graph, timeout=args.timeout)
        except TimeLimitError as error:
            raise TimeLimitError(error.cause, f"{first.source} and {second.source}") from None
        found = image_of is not None
        if args.json:
            names, images = first.graph.names, second.graph.names
            pairs = [[json_name(names[u]), json_name(images[v])] for u, v in enumerate(image_of or [])]
            write_json(out, [{"isomorphic": found, "mapping": pairs if found else None}])
        elif image_of is None:
            write_lines(out, ["not isomorphic"])
        else:
            left, right = written_names(first.graph.names), written_names(second.graph.names)
            write_lines(out, ["isomorphic", *(f"{left[u]} -> {right[v]}" for u, v in enumerate(image_of))])
    return 0 if found else 1
