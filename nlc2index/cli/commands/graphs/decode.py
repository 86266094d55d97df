"""Turn certificates back into graphs, in canonical vertex order.

Graphs in any other format pass through with their vertices in the order
given, so this also converts between formats.
"""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from nlc2index.cli import options
from nlc2index.cli.inputs import Inputs
from nlc2index.cli.output.graphs import open_graph_output

EXAMPLES = (
    "nlc2index decode 'v1:S(4v)'",
    "nlc2index cert graphs.g6 | nlc2index decode --to graphml -o graphs.graphml",
)


def configure(parser: ArgumentParser) -> None:
    options.add_to(parser, "graph6")
    options.add_output(parser)
    options.add_input(parser, literals=True)


def run(args: Namespace) -> int:
    with Inputs(args) as inputs, open_graph_output(args, inputs.report, default="graph6") as output:
        output.write_all((batch, None) for batch in inputs.batches())
    return 0
