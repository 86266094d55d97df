"""Reads a command's arguments. Each is a file or, if there is none of that name, a graph or a key itself."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence

from nlc2index.canon.keys import is_certificate, whole_key
from nlc2index.core import graph6
from nlc2index.core.batch import Batch
from nlc2index.core.errors import InputError
from nlc2index.formats.codecs.graph6.tokens import is_like_a_title
from nlc2index.formats.options import ReadOptions
from nlc2index.formats.reading import read_batches, read_queries, read_text
from nlc2index.formats.records import Keys
from nlc2index.formats.report import Report

ARGUMENT = "<argument>"
"""The source of a graph that an argument spells out. Its position is the argument's, counted from 1."""


def read_arguments(
    arguments: Sequence[str | os.PathLike[str]],
    options: ReadOptions,
    report: Report,
    *,
    keys_in_files: bool = True,
) -> Iterator[Batch | Keys]:
    """Yield the graphs and the keys that the arguments stand for, in order."""
    read_files = read_queries if keys_in_files else read_batches
    files: list[str | os.PathLike[str]] = []
    for position, argument in enumerate(arguments, 1):
        if not (isinstance(argument, str) and is_literal(argument)):
            files.append(argument)
            continue
        yield from read_files(files, options, report)
        files = []
        if key := whole_key(argument):
            yield Keys([key], ARGUMENT, [position], [position])
        else:
            yield from read_literal(argument, position, options, report)
    yield from read_files(files, options, report)


def is_literal(argument: str) -> bool:
    """Say whether the argument names no file, and is a record, a certificate or a key."""
    if argument == "-" or os.path.lexists(argument):
        return False
    try:
        graph6.check(os.fsencode(argument), graph6.MOST_VERTICES, 2**62)
    except InputError:
        return whole_key(argument) is not None or is_certificate(argument)
    return True


def read_literal(text: str, position: int, options: ReadOptions, report: Report) -> Iterator[Batch]:
    """Yield the one graph of a record or a certificate. The options on a file's layout do not apply."""
    if is_like_a_title(text):
        report.notice(f"there is no file named {text}, so the name itself is read as graph6")
    options = options._replace(format="graph6", header=None, columns=None, delimiter=None)
    for batch in read_text(text, options, report, ARGUMENT):
        yield batch._replace(positions=[position], lines=[position])
