"""Tells which files make up an Open Graph Benchmark data set, from their names alone."""

import os
import re
from collections.abc import Iterable
from typing import NamedTuple

_TABLE = r"\.csv(?:\.gz|\.bz2|\.xz)?"
_MARKER = re.compile(rf"(.*/|)num-node-(?:list|dict){_TABLE}", re.DOTALL)
_RAW_PART = re.compile(rf"((?:num-|node[-_]|edge[-_]|graph-)[^/]*?|edge){_TABLE}")
_OTHER_PART = re.compile(rf"(?:^|/)(mapping/mol|split/[^/]+/(?:train|valid|test)){_TABLE}$")
_BELONGINGS = ("raw/", "mapping/", "split/", "processed/", "RELEASE_")


class DataSet(NamedTuple):
    """One data set among some files."""

    folder: str
    files: tuple[str, ...]
    """The files that its reader may open."""
    belongings: frozenset[str]
    """All its files. None of them is a source of graphs by itself."""


def data_sets(names: Iterable[str]) -> list[DataSet]:
    """Return the data sets among the files of a folder or an archive."""
    name_of = {_with_slashes(name): name for name in names}
    raw_folders = {found[1] for path in name_of if (found := _MARKER.fullmatch(path))}
    return [_data_set(raw, name_of) for raw in sorted(raw_folders)]


def part_of(name: str) -> str:
    """Return what a data set's file holds, such as "edge", "mapping/mol" or "split/scaffold/train"."""
    path = _with_slashes(name)
    found = _OTHER_PART.search(path) or _RAW_PART.fullmatch(path.rpartition("/")[2])
    return found[1] if found else ""


def _data_set(raw: str, name_of: dict[str, str]) -> DataSet:
    """Return the data set with this folder of raw files. Only a folder called `raw` has others beside it."""
    files = [path for path in name_of if path.startswith(raw) and _RAW_PART.fullmatch(path[len(raw) :])]
    top, belongings = raw, files
    if f"/{raw}".endswith("/raw/"):
        top = raw.removesuffix("raw/")
        belongings = [path for path in name_of if path.startswith(tuple(top + each for each in _BELONGINGS))]
        files = files + [path for path in belongings if _OTHER_PART.match(path[len(top) :])]
    files_as_named = tuple(name_of[path] for path in sorted(files))
    return DataSet(
        top.rstrip("/") or top or ".", files_as_named, frozenset(map(name_of.__getitem__, belongings))
    )


def _with_slashes(name: str) -> str:
    return name.replace(os.sep, "/")
