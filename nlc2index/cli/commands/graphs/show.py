"""Show a graph's decomposition: as a tree in the terminal, or as a picture.

The tree is the modular decomposition, with a ρ-free tree under each prime
NLC-2 node. There, (1) and (2) are the NLC labels, and ×{(1,2)} joins each
vertex labelled 1 to each vertex labelled 2 in a later child. In a graph that
is not NLC-2, * marks the vertices of a minimal induced subgraph that is not.
Directions, edge labels and parallel edges add complete and linear nodes.

A picture has the graph beside the tree, and needs the extra `plot`.
"""

from __future__ import annotations

import os
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from functools import partial

from nlc2index.cli import options
from nlc2index.cli.index_options import open_index
from nlc2index.cli.inputs import Inputs
from nlc2index.cli.output.origins import name_of, title_of
from nlc2index.cli.output.writers import open_output, write_lines
from nlc2index.core.batch import PlacedGraph
from nlc2index.library.runs import showing
from nlc2index.library.runs.arguments import graphs_named_by, has_telling_place
from nlc2index.library.runs.run import only_one

EXAMPLES = (
    "echo 'EhEG' | nlc2index show",
    "nlc2index show 'v1:S(vP(2v))' -o path.svg",
)


def configure(parser: ArgumentParser) -> None:
    about = "a file (default, or -: standard input), or else a certificate, a key in the index, or graph6"
    parser.add_argument("graph", nargs="?", default="-", metavar="FILE", help=about)
    options.add_output(parser, "write a picture: FILE ends in .svg, .png or .pdf")
    about = "show only the Nth graph of the input"
    parser.add_argument("--position", type=options.positive_int, metavar="N", help=about)
    about = "fold the tree to about N nodes; 0 shows all (default: 200, or what fits the picture)"
    parser.add_argument("--fold", type=options.natural, metavar="N", help=about)
    options.add_db(parser)
    options.add_timeout(parser)
    options.add_input(parser, files=False)


def run(args: Namespace) -> int:
    with Inputs(args) as inputs:
        if args.output in (None, "-"):
            _print(args, inputs)
        else:
            _draw(args, inputs)
    return 0


def _print(args: Namespace, inputs: Inputs) -> None:
    with open_output() as out:
        separator: list[str] = []
        for placed in _graphs(args, inputs):
            with inputs.working_on(placed):
                lines = showing.terminal_lines(placed.graph, _title(placed), args.fold, args.timeout)
                write_lines(out, separator)
                write_lines(out, lines)
                out.flush()
                separator = [""]


def _draw(args: Namespace, inputs: Inputs) -> None:
    file_format = showing.picture_format(args.output)
    placed = only_one(
        _graphs(args, inputs),
        args.graph,
        if_none="holds no graph to draw",
        if_more="holds a second graph, and a picture shows one: choose it with --position",
    )
    file_name = os.path.basename(os.path.normpath(placed.source))
    title = _title(placed._replace(source=file_name))
    content = showing.picture_content(placed, file_format, title, args.fold, args.timeout)
    with open_output(args.output) as out:
        out.write(content)


def _graphs(args: Namespace, inputs: Inputs) -> Iterator[PlacedGraph]:
    return graphs_named_by(inputs, args.graph, partial(open_index, args), args.position)


def _title(placed: PlacedGraph) -> str | None:
    return title_of(placed) if has_telling_place(placed) else name_of(placed)
