"""Writes graphs as a command's output, as the flags -o and --to ask."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import compress
from typing import BinaryIO

from nlc2index.cli.output.writers import open_output, write_lines
from nlc2index.core.batch import Batch
from nlc2index.core.errors import InputError
from nlc2index.formats.records import Keys
from nlc2index.formats.registry import format_of_path
from nlc2index.formats.report import Report
from nlc2index.formats.writing import GraphWriter


class GraphOutput:
    """A command's open output of graphs."""

    def __init__(self, out: BinaryIO, writer: GraphWriter, format: str | None) -> None:
        self._out, self._writer, self._format = out, writer, format

    def write(self, batch: Batch, flags: bytes | None = None) -> None:
        """Write the graphs whose flag is not 0, or all."""
        self._writer.write(batch, flags)

    def write_keys(self, keys: Keys, flags: bytes) -> None:
        """Write the flagged keys as they were given. Raises InputError if a format is asked for."""
        if self._format:
            cause = "a key does not hold its graph, so it cannot be written as one"
            raise InputError(cause, keys.source, keys.lines[0])
        write_lines(self._out, compress(keys.keys, flags))

    def flush(self) -> None:
        """Pass on what has been written, for a pipe's reader."""
        self._out.flush()

    def write_all(self, selections: Iterable[tuple[Batch, bytes | None]]) -> None:
        """Write the flagged graphs of each batch as it arrives."""
        for batch, flags in selections:
            self.write(batch, flags)
            self.flush()


@contextmanager
def open_graph_output(args: Namespace, report: Report, default: str | None = None) -> Iterator[GraphOutput]:
    """Open the output that -o and --to describe. Without a `default`, graphs are written as given."""
    format = chosen_format(args) or default
    with open_output(args.output, verbatim=True) as out, GraphWriter(out, format, report) as writer:
        yield GraphOutput(out, writer, format)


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
