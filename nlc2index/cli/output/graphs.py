"""Writes graphs as a command's output, as the flags -o and --to ask."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Iterable
from typing import BinaryIO

from nlc2index.core.batch import Batch
from nlc2index.formats.registry import format_of_path
from nlc2index.formats.report import Report
from nlc2index.formats.writing import GraphWriter


def chosen_format(args: Namespace) -> str | None:
    """Return the format that --to names, or else the one that the output file's name promises."""
    return args.to or format_of_path(args.output or "")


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
