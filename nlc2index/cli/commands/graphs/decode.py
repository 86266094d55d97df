"""Turn certificates back into graphs, in canonical vertex order.

Graphs in any other format pass through with their vertices in the order
given, so this also converts between formats.
"""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from nlc2index.cli import options
from nlc2index.cli.inputs import Inputs
from nlc2index.cli.output.graphs import chosen_format, write_graphs
from nlc2index.cli.output.writers import open_output

EXAMPLES = (
    "echo 'v1:S(4v)' | nlc2index decode",
    "nlc2index cert graphs.g6 | nlc2index decode --to graphml -o graphs.graphml",
)


def configure(parser: ArgumentParser) -> None:
    options.add_to(parser, "graph6")
    options.add_output(parser)
    options.add_input(parser)


def run(args: Namespace) -> int:
    with Inputs(args) as inputs, open_output(args.output, verbatim=True) as out:
        selections = ((batch, None) for batch in inputs.batches())
        write_graphs(out, chosen_format(args) or "graph6", selections, inputs.report)
    return 0
