"""Writes graphs as a command's output, as the flags -o and --to ask."""

from __future__ import annotations

import os
from argparse import Namespace
from collections.abc import Iterable
from typing import BinaryIO

from nlc2index.core.batch import Batch
from nlc2index.formats.report import Report
from nlc2index.formats.writing import GraphWriter

# Not .g6 or .s6: a line as given may be either, and may carry a name that a rewrite would lose.
_FORMAT_OF_SUFFIX = {
    ".clq": "dimacs",
    ".col": "dimacs",
    ".dimacs": "dimacs",
    ".edgelist": "edgelist",
    ".gml": "gml",
    ".graphml": "graphml",
    ".json": "json",
}


def chosen_format(args: Namespace) -> str | None:
    """Return the format that --to names, or else the one that the output file's name promises."""
    name = (args.output or "").lower()
    for compression in (".gz", ".bz2", ".xz"):
        name = name.removesuffix(compression)
    return args.to or _FORMAT_OF_SUFFIX.get(os.path.splitext(name)[1])


def write_graphs(
    out: BinaryIO, format: str | None, selections: Iterable[tuple[Batch, bytes | None]], report: Report
) -> None:
    """Write the flagged graphs of each batch as it arrives, or all of them if its flags are None.

    If `format` is None, each graph is written as it was given.
    """
    with GraphWriter(out, format, report) as writer:
        for batch, flags in selections:
            writer.write(batch, flags)
            out.flush()
