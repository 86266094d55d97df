"""Checks the file that -o names, so that no input is replaced by something else and no ending misleads."""

from __future__ import annotations

import os
import sys
from argparse import Namespace
from collections.abc import Iterator
from contextlib import suppress

from nlc2index.cli.usage import UsageError
from nlc2index.formats.io.sources import expand
from nlc2index.formats.registry import entry_of_path


def replaces_input(args: Namespace) -> bool:
    """Say whether the output is a file that the command reads, or the folder of one."""
    if not (os.path.isfile(args.output) or os.path.isdir(args.output)):
        return False
    output = os.stat(args.output)
    return any(os.path.samestat(output, status) for status in _input_statuses(args))


def check_target_of_results(args: Namespace, written_as: str | None) -> None:
    """Refuse an output file that does not suit results which are not graphs, such as certificates.

    `written_as` is the format whose endings suit them, if there is one.
    """
    if replaces_input(args):
        raise UsageError(f"{args.output}: this is an input, which these results would replace")
    entry = entry_of_path(args.output)
    if entry is not None and entry.name != written_as:
        advice = "add --json" if entry.name == "json" else "choose another ending"
        raise UsageError(f"{args.output}: the name promises {entry.name}, and these results differ; {advice}")


def _input_statuses(args: Namespace) -> Iterator[os.stat_result]:
    """Yield the status of each file that the command reads, standard input included, and of its folder."""
    paths = getattr(args, "files", ())
    if "-" in paths and sys.stdin:
        with suppress(OSError, ValueError):
            yield os.fstat(sys.stdin.fileno())
    for source in expand(path for path in paths if path != "-" and os.path.exists(path)):
        for file in source.files:
            with suppress(OSError):
                yield os.stat(file)
                yield os.stat(os.path.dirname(file) or ".")
