"""Finds the graphs that one argument stands for: a file, graph6, a certificate, or a key in an index."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from itertools import compress
from typing import TYPE_CHECKING

from nlc2index.canon.keys import is_certificate, is_key
from nlc2index.core import graph6
from nlc2index.core.batch import Batch, PlacedGraph
from nlc2index.core.errors import InputError
from nlc2index.formats.io.sources import STDIN
from nlc2index.formats.reading import read_queries, read_text
from nlc2index.formats.records import Keys
from nlc2index.library.runs.run import Run, source_name

if TYPE_CHECKING:
    from nlc2index.index import Index

_ARGUMENT = "<argument>"  # the source of a graph that the argument itself spells out


def graphs_named_by(
    run: Run, argument: str, open_index: Callable[[], Index], position: int | None = None
) -> Iterator[PlacedGraph]:
    """Yield every graph that the argument stands for, or only the first at `position`.

    Records before that position are not decoded or looked up. `open_index` is called only for keys.
    """
    for queries in _read(run, argument):
        if position is not None and position not in queries.positions:
            continue
        wanted = bytes(position in (None, each) for each in queries.positions)
        if isinstance(queries, Keys):
            yield from _graphs_of_keys(queries, wanted, open_index)
        else:
            yield from queries.select(wanted).graphs()
        if position is not None:
            return
    if position is not None:
        raise InputError(f"holds no graph at position {position}", source_name(argument))


def has_telling_place(placed: PlacedGraph) -> bool:
    """Say whether a graph's place is worth showing: not for a literal, or the first of standard input."""
    return placed.source != _ARGUMENT and (placed.source, placed.position) != (STDIN, 1)


def _read(run: Run, argument: str) -> Iterator[Batch | Keys]:
    """Read the argument as a file if there is one of that name, and otherwise as a literal if it is one."""
    if argument == "-" or os.path.exists(argument) or not _is_literal(argument):
        return read_queries([argument], run.options, run.report)
    if is_key(argument):
        return iter([Keys([argument], _ARGUMENT, [1], [1])])
    return read_text(argument, run.options, run.report, _ARGUMENT)


def _is_literal(text: str) -> bool:
    try:
        graph6.check(os.fsencode(text), graph6.MOST_VERTICES, 2**62)
    except InputError:
        return is_key(text) or is_certificate(text)
    return True


def _graphs_of_keys(keys: Keys, wanted: bytes, open_index: Callable[[], Index]) -> Iterator[PlacedGraph]:
    """Yield the graph of each class in the index that has one of the wanted keys."""
    from nlc2index.canon.grammar.decoding import graph_of
    from nlc2index.proofs.outline import parse_without_limits

    with open_index() as index:
        for at, key in compress(enumerate(keys.keys), wanted):
            line = None if keys.source == _ARGUMENT else keys.lines[at]
            found = list(index.classes(key=key))
            if not found:
                raise InputError(f"{index.name} holds no class with the key {key}", keys.source, line)
            for graph_class in found:
                graph = graph_of(parse_without_limits(graph_class.certificate))
                yield PlacedGraph(graph, keys.source, keys.positions[at], line, {"name": key})
