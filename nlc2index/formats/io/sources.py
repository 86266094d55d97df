"""Turns the paths that a user gives into sources: files, TU data sets and standard input."""

import os
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from nlc2index.core.errors import InputError
from nlc2index.formats.options import ReadOptions
from nlc2index.formats.registry import entry_of_path

STDIN = "<stdin>"

_TU_PARTS = (
    "A",
    "graph_indicator",
    "graph_labels",
    "graph_attributes",
    "node_labels",
    "node_attributes",
    "edge_labels",
    "edge_attributes",
    "label_readme",
)
_NOT_DATA = ("readme", "license", "licence", "thumbs", "desktop")


class Source(NamedTuple):
    """One file, TU data set or standard input. Its graphs are numbered from 1."""

    name: str
    files: tuple[str, ...]
    """The files whose bytes decide the content. Standard input has none."""
    tu: bool = False
    """Whether the files are the parts of a TU data set."""

    @property
    def repeatable(self) -> bool:
        """Whether it can be read again, as a pipe cannot."""
        return bool(self.files) and all(map(os.path.isfile, self.files))


Path = str | os.PathLike[str] | Source


def expand(paths: Iterable[Path]) -> Iterator[Source]:
    """Yield the sources in these paths. "-" is standard input, and a folder gives its files by name."""
    for path in paths:
        if isinstance(path, Source):
            yield path
        elif (name := os.fspath(path)) == "-":
            yield Source(STDIN, ())
        elif os.path.isdir(name):
            yield from _folder(name)
        elif not os.path.exists(name):
            raise InputError("no such file or folder", name)
        else:
            yield _file(name)


def grouped(names: Iterable[str]) -> list[Source]:
    """Return the files of a folder or an archive as sources, with each TU data set as one."""
    parts: dict[str, dict[str, str]] = {}
    sources = []
    for name in sorted(filter(_is_data, names)):
        if found := tu_part(name):
            parts.setdefault(found[0], {})[found[1]] = name
        else:
            sources.append(Source(name, (name,)))
    for stem, files in parts.items():
        if list(files) == ["A"]:
            sources.append(Source(files["A"], (files["A"],)))
        else:
            sources.append(Source(stem, tuple(files.values()), tu=True))
    return sorted(sources)


def tu_part(name: str) -> tuple[str, str] | None:
    """Split the name of a TU file, such as `MUTAG_A.txt`, into the data set's stem and the part."""
    name = _without_compression(name)
    for part in _TU_PARTS:
        if name.lower().endswith(ending := f"_{part.lower()}.txt"):
            return name[: -len(ending)], part
    return None


def with_format_of(name: str, options: ReadOptions) -> ReadOptions:
    """Return the options, with the format that the name's ending shows if it is one of molecules.

    Content alone cannot always tell these: the SMILES `CC`, and a molfile's title, are also graph6.
    """
    named = entry_of_path(name)
    if options.format is None and named is not None and named.name in ("smiles", "sdf"):
        return options._replace(format=named.name)
    return options


def _without_compression(name: str) -> str:
    for suffix in (".gz", ".bz2", ".xz"):
        name = name.removesuffix(suffix)
    return name


def _is_data(name: str) -> bool:
    base = os.path.basename(name).lower()
    stem, _, extension = base.partition(".")
    about = stem in _NOT_DATA and extension in ("", "md", "txt", "rst", "db", "ini")
    return not about and not base.startswith(".") and "__MACOSX/" not in name


def _file(name: str) -> Source:
    """Return the file itself or, for the edges of a TU data set, all of that set."""
    if (found := tu_part(name)) and found[1] == "A":
        folder = os.path.dirname(name)
        for source in grouped(os.path.join(folder, other) for other in os.listdir(folder or ".")):
            if name in source.files:
                return source._replace(name=name)
    return Source(name, (name,))


def _folder(top: str) -> Iterator[Source]:
    def fail(error: OSError) -> None:
        raise error

    seen = set()
    for folder, subfolders, files in os.walk(top, onerror=fail, followlinks=True):
        if (real := os.path.realpath(folder)) in seen:
            subfolders.clear()
            continue
        seen.add(real)
        subfolders[:] = sorted(name for name in subfolders if not name.startswith("."))
        yield from _named(grouped(os.path.join(folder, name) for name in files), folder)


def _named(sources: Sequence[Source], folder: str) -> Sequence[Source]:
    """Return the sources, giving a TU data set that is alone in its folder the folder's name."""
    if len(sources) == 1 and sources[0].tu:
        return [sources[0]._replace(name=folder.rstrip(os.sep) or folder)]
    return sources
