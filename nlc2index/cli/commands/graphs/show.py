"""Show a graph's decomposition: as a tree in the terminal, or as a picture.

The tree is the modular decomposition, with a ρ-free tree under each prime
NLC-2 node. There, (1) and (2) are the NLC labels, and ×{(1,2)} joins each
vertex labelled 1 to each vertex labelled 2 in a later child. In a graph that
is not NLC-2, * marks the vertices of a minimal induced subgraph that is not.

A picture has the graph beside the tree, and needs the extra `plot`.
"""

from __future__ import annotations

import os
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from itertools import compress, islice
from typing import TYPE_CHECKING

from nlc2index.canon.keys import is_certificate, is_key
from nlc2index.cli import options
from nlc2index.cli.commands.graphs.info import title_of
from nlc2index.cli.inputs import Inputs
from nlc2index.cli.output.writers import open_output, write_lines
from nlc2index.core import graph6
from nlc2index.core.batch import PlacedGraph
from nlc2index.core.errors import InputError
from nlc2index.core.wording import safe
from nlc2index.formats.io.sources import STDIN
from nlc2index.formats.reading import read_queries, read_text
from nlc2index.formats.records import Keys

if TYPE_CHECKING:
    from nlc2index.proofs.outline import Outline

EXAMPLES = (
    "echo 'EhEG' | nlc2index show",
    "nlc2index show 'v1:S(vP(2v))' -o path.svg",
)

_ARGUMENT = "<argument>"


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
    from nlc2index.proofs.outline import explained

    with open_output() as out:
        separator: list[str] = []
        for record in _chosen(args, inputs):
            with inputs.placed(record):
                tree = explained(record.graph, timeout=args.timeout)
                write_lines(out, separator)
                write_lines(out, _lines(tree, _title(record), args.fold))
                out.flush()
                separator = [""]


def _lines(tree: Outline, title: str | None, fold: int | None) -> Iterator[str]:
    from nlc2index.drawing.terminal import MOST_NODES, tree_lines

    yield f"{safe(title)}: {tree.summary}" if title else tree.summary
    if tree.graph.n:
        yield from tree_lines(tree, MOST_NODES if fold is None else fold)
    if tree.obstruction:
        yield "* minimal non-NLC-2 induced subgraph: " + ", ".join(
            tree.names[v] for v in sorted(tree.obstruction)
        )


def _draw(args: Namespace, inputs: Inputs) -> None:
    from nlc2index.drawing import pictures
    from nlc2index.drawing.composition import picture
    from nlc2index.proofs.outline import explained

    file_format = pictures.format_of(args.output)
    pictures.require_matplotlib()
    records = list(islice(_chosen(args, inputs), 2))
    if not records:
        raise InputError("holds no graph to draw", _source(args))
    if len(records) > 1:
        cause = "holds a second graph, and a picture shows one: choose it with --position"
        raise InputError(cause, records[1].source, records[1].line)
    (record,) = records
    try:
        tree = explained(record.graph, timeout=args.timeout)
    except InputError as error:
        raise type(error)(error.cause, record.source, record.line) from None
    title = _title(record._replace(source=os.path.basename(os.path.normpath(record.source))))
    content = pictures.rendered(pictures.figure_of(picture(tree, title, args.fold)), file_format)
    with open_output(args.output) as out:
        out.write(content)


def _chosen(args: Namespace, inputs: Inputs) -> Iterator[PlacedGraph]:
    """Every graph of the input, or the first at --position. Records before it are not built or looked up."""
    if args.graph == "-" or os.path.exists(args.graph) or not _is_literal(args.graph):
        pieces = read_queries([args.graph], inputs.options, inputs.report)
    elif is_key(args.graph):
        pieces = iter([Keys([args.graph], _ARGUMENT, [1], [1])])
    else:
        pieces = read_text(args.graph, inputs.options, inputs.report, _ARGUMENT)
    for piece in pieces:
        if args.position is not None and args.position not in piece.positions:
            continue
        wanted = bytes(args.position in (None, position) for position in piece.positions)
        yield from (
            _classes(piece, wanted, args) if isinstance(piece, Keys) else piece.select(wanted).graphs()
        )
        if args.position is not None:
            return
    if args.position is not None:
        raise InputError(f"holds no graph at position {args.position}", _source(args))


def _is_literal(text: str) -> bool:
    try:
        graph6.check(os.fsencode(text), graph6.MOST_VERTICES, 2**62)
    except InputError:
        return is_key(text) or is_certificate(text)
    return True


def _classes(keys: Keys, wanted: bytes, args: Namespace) -> Iterator[PlacedGraph]:
    from nlc2index.canon.grammar.decoding import graph_of
    from nlc2index.cli.index_options import open_index
    from nlc2index.proofs.outline import parse_own

    with open_index(args) as index:
        for at, key in compress(enumerate(keys.keys), wanted):
            line = None if keys.source == _ARGUMENT else keys.lines[at]
            found = list(index.classes(key=key))
            if not found:
                raise InputError(f"{index.name} holds no class with the key {key}", keys.source, line)
            for graph_class in found:
                graph = graph_of(parse_own(graph_class.certificate))
                yield PlacedGraph(graph, keys.source, keys.positions[at], line, {"name": key})


def _title(record: PlacedGraph) -> str | None:
    """A graph that came with no file has only its own name."""
    if record.source == _ARGUMENT or (record.source == STDIN and record.position == 1):
        return str(record.metadata["name"]) if record.metadata and "name" in record.metadata else None
    return title_of(record)


def _source(args: Namespace) -> str:
    return STDIN if args.graph == "-" else str(args.graph)
