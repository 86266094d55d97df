"""Writes batches of graphs in any output format. What a format cannot hold gets one notice."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping
from contextlib import AbstractContextManager, ExitStack
from itertools import islice
from types import TracebackType
from typing import IO, TYPE_CHECKING, Self

from nlc2index import engine
from nlc2index.canon.keys import is_certificate
from nlc2index.core.batch import Batch, Record
from nlc2index.core.errors import InputError
from nlc2index.core.graph import Graph
from nlc2index.core.wording import quoted
from nlc2index.formats import registry
from nlc2index.formats.registry import OUTPUT_FORMATS, Format
from nlc2index.formats.report import Report

if TYPE_CHECKING:
    from nlc2index.formats.codecs.edge_lists.tu_writer import DataSet

OpenFile = Callable[[str], AbstractContextManager[IO[bytes]]]

_LINES_AT_ONCE = 4096
_DIGITS = bytes(range(63, 127))
_DELIMITER_OF = {".csv": ",", ".tsv": "\t"}
_MARK_OF = {"graph6": b"", "sparse6": b":", "digraph6": b"&"}


class GraphWriter:
    """Writes graphs to a stream, in one of `OUTPUT_FORMATS` or, if that is None, as they were given.

    With `keeps_given`, lines that were given in the format keep what stands beside their graphs. `is_default`
    says that the user did not ask for the format. A TU data set is written as a zip archive.
    `registry.Format.writes` says what a format's module must provide.
    """

    def __init__(
        self,
        out: IO[bytes],
        format: str | None,
        report: Report,
        *,
        keeps_given: bool = False,
        is_default: bool = False,
        name: str = "graphs",
    ) -> None:
        _check_name(format)
        self._out = out
        self._format = format
        self._report = report
        self._keeps_given = keeps_given
        self._is_default = is_default
        self._name = name
        entry = registry.BY_NAME[format or "graph6"]
        self._module = registry.load(entry.writer or entry.module) if entry.writes == "lines" else None
        self._data_set = _new_data_set(report) if entry.writes == "files" else None
        self._layout: tuple[str | None, str | None] | None = None
        self._count = 0

    def __enter__(self) -> Self:
        self._write_lines(getattr(self._module, "OPENING", ()))
        return self

    def __exit__(self, failure: object, *_rest: object) -> None:
        if failure is None:  # Output that an error cut short must not look complete.
            self._write_lines(getattr(self._module, "CLOSING", ()))
            if self._data_set is not None:
                self._data_set.write_zip(self._out, self._name)

    def write(self, batch: Batch, flags: bytes | None = None) -> None:
        """Write the graphs whose flag is not 0, or all."""
        if self._format is None and batch.given is None and batch.format != "graph6" and b"a1:" in batch.text:
            self._report.notice(
                "a graph that graph6 and its relatives cannot hold is written as an arc record, "
                "which only nlc2index reads; --to chooses another format"
            )
        is_bare = batch.given is None and batch.labels is None and batch.metadata is None
        if is_bare and self._module is None and self._data_set is None:
            self._write_records(
                batch.text if flags is None else engine.current().select_lines(batch.text, flags)
            )
            return
        batch = batch if flags is None else batch.select(flags)
        if not batch.size:
            return
        if self._data_set is not None:
            self._data_set.add(batch)
        elif batch.given is not None and self._takes_given(batch):
            self._write_given(batch)
        elif self._module is not None:
            self._write_graphs(batch)
        else:
            self._lose_vertex_labels(batch)
            self._lose_metadata(field for each in batch.metadata or () for field in each or ())
            self._write_records(batch.text)

    def write_keys(self, keys: Iterable[str]) -> None:
        """Write one key per line. This suits only output whose lines are records, or as they were given."""
        self._write_lines(keys)

    def flush(self) -> None:
        """Pass on what has been written, so that a pipeline sees each batch at once."""
        self._out.flush()

    def _takes_given(self, batch: Batch) -> bool:
        return self._format is None or (self._keeps_given and _came_in(batch, self._format))

    def _write_given(self, batch: Batch) -> None:
        """Write each graph's own input. If that is lines of records, each gets the form that is asked for."""
        self._change_layout(_family(batch.format), batch.header)
        if self._format is None or self._module is not None:
            self._write_lines(batch.given or ())
            return
        self._lose_vertex_labels(batch)
        if batch.metadata is None:
            self._write_records(batch.text)
        else:
            self._write_lines(map(self._converted_line, batch.records()))

    def _converted_line(self, record: Record) -> str:
        """Return a record's line as it was given, with its name in place and its graph converted."""
        graph, line = self._converted(record.text).decode(), record.given or ""
        name = str((record.metadata or {}).get("name", ""))
        if not name:
            return graph
        before = line.removesuffix(name)
        if before[-1:].isspace():
            return graph + line[len(before.rstrip()) :]
        return line.removesuffix(line.split()[-1]) + graph

    def _change_layout(self, family: str | None, header: str | None) -> None:
        """Write a table's header where it changes, and give notice if the output is then a mixture."""
        before, self._layout = self._layout, (family, header)
        if before not in (None, self._layout):
            self._report.notice(
                "the inputs have different columns, and so has the output; --to graph6 drops them"
            )
        if before != self._layout and header is not None:
            self._write_lines([header])

    def _write_records(self, text: bytes) -> None:
        if self._format is not None and not _are_all_in(self._format, text):
            text = b"".join(self._converted(record) + b"\n" for record in text.split())
        if text:
            self._change_layout("graph6", None)
            self._out.write(text)

    def _converted(self, record: bytes) -> bytes:
        from nlc2index.formats.codecs.graph6.graph6_relatives import converted

        return converted(record, self._format or "graph6", self._report, self._is_default)

    def _write_graphs(self, batch: Batch) -> None:
        assert self._module is not None
        for record in batch.records():
            self._count += 1
            graph, metadata = self._fitted(record.graph()), self._fitted_metadata(record.metadata or {})
            self._write_lines(self._module.write(graph, self._count, metadata))

    def _fitted(self, graph: Graph) -> Graph:
        """Return the graph without the labels that the format cannot hold."""
        assert self._module is not None
        losses = list(self._module.losses(graph))
        for loss in losses:
            self._lose(f"these {loss}")
        if "vertex labels" in losses:
            graph.labels = None
        if "edge labels" in losses:
            bundles = {pair: (None,) * len(bundle) for pair, bundle in (graph.bundles or {}).items()}
            graph = Graph.from_bundles(graph.n, bundles, labels=graph.labels, names=graph.names)
        return graph

    def _fitted_metadata(self, metadata: Mapping[str, object]) -> Mapping[str, object]:
        holds = getattr(self._module, "holds_metadata", None)
        held = {field: value for field, value in metadata.items() if holds and holds(field, value)}
        self._lose_metadata(field for field in metadata if field not in held)
        return held

    def _lose_vertex_labels(self, batch: Batch) -> None:
        if any(label is not None for labels in batch.labels or () for label in labels or ()):
            self._lose("these vertex labels")

    def _lose_metadata(self, fields: Iterable[str]) -> None:
        if lost := list(dict.fromkeys(fields)):
            names = ", ".join(map(quoted, lost[:5])) + (" and more" if len(lost) > 5 else "")
            self._lose(f"these fields of metadata ({names})", topic="lost metadata")

    def _lose(self, what: str, topic: str | None = None) -> None:
        format = self._format or "graph6"
        self._report.notice(f"{format} cannot hold {what}, so they are left out; --to json keeps them", topic)

    def _write_lines(self, lines: Iterable[str]) -> None:
        lines = iter(lines)
        while piece := list(islice(lines, _LINES_AT_ONCE)):
            self._out.write(("\n".join(piece) + "\n").encode(errors="backslashreplace"))


class FileWriter:
    """Writes graphs to a path, in the format that is asked for or else that the path's ending promises.

    With neither, they are written as they were given, and a TU data set becomes a folder if the path has no
    ending. `open_file` opens one file to write. With `is_input`, the path is also read, and so its graphs
    may only be written in the format that they came in. `is_default` is that of `GraphWriter`.
    """

    def __init__(
        self,
        path: str,
        format: str | None,
        report: Report,
        open_file: OpenFile,
        is_input: bool = False,
        is_default: bool = False,
    ) -> None:
        _check_name(format)
        self._path = path
        self._report = report
        self._open_file = open_file
        self._is_input = is_input
        self._is_default = is_default
        self._promised = promised = None if os.path.isdir(path) else registry.entry_of_path(path)
        if promised and format and _family(format) != _family(promised.name):
            raise InputError(f"this name promises {promised.name}, but the graphs would be {format}", path)
        self._keeps_given = format is None
        self._format = format or (promised.name if promised and promised.writes else None)
        self._stack = ExitStack()
        self._writer: GraphWriter | None = None
        self._folder: DataSet | None = None

    def __enter__(self) -> Self:
        if self._format is not None or not self._may_be_folder():
            self._open()
        return self

    def __exit__(
        self, kind: type[BaseException] | None, failure: BaseException | None, trace: TracebackType | None
    ) -> None:
        if failure is None:
            self._open()
            if self._folder is not None:
                self._folder.write_folder(self._path, self._open_file)
        self._stack.__exit__(kind, failure, trace)

    def write(self, batch: Batch, flags: bytes | None = None) -> None:
        """Write the graphs whose flag is not 0, or all. Raises InputError if the path may not hold them."""
        if self._writer is None and self._format is None and batch.format == "tu":
            self._format = "tu"
        if self._promised is not None and not self._promised.writes:
            self._check_given(batch, self._promised)
        if self._is_input and not self._is_another_file(batch.source):
            self._check_replacement(batch)
        self._open()
        if self._writer is not None:
            self._writer.write(batch, flags)
        elif self._folder is not None:
            self._folder.add(batch if flags is None else batch.select(flags))

    def write_keys(self, keys: Iterable[str]) -> None:
        """Write one key per line, as `GraphWriter` does. Raises InputError if the output is a data set."""
        self._open()
        if self._writer is None or self._format == "tu":
            raise InputError("a key does not hold its graph, so a data set cannot take it", self._path)
        self._writer.write_keys(keys)

    def flush(self) -> None:
        """Pass on what has been written."""
        if self._writer is not None:
            self._writer.flush()

    def _may_be_folder(self) -> bool:
        if os.path.exists(self._path):
            return os.path.isdir(self._path)
        return not os.path.splitext(self._path)[1]

    def _open(self) -> None:
        """Open the output, unless that is done."""
        if self._writer is not None or self._folder is not None:
            return
        is_file = self._promised is not None or (os.path.exists(self._path) and not os.path.isdir(self._path))
        if self._format == "tu" and not is_file:
            self._folder = _new_data_set(self._report)
            return
        out = self._stack.enter_context(self._open_file(self._path))
        name = os.path.basename(self._path).partition(".")[0] or "graphs"
        writer = GraphWriter(
            out,
            self._format,
            self._report,
            keeps_given=self._keeps_given,
            is_default=self._is_default,
            name=name,
        )
        self._writer = self._stack.enter_context(writer)

    def _check_given(self, batch: Batch, promised: Format) -> None:
        if batch.given is None or _family(batch.format) != promised.name:
            raise InputError(
                f"this name promises {promised.name}, which is written only from records given in it; "
                "choose another ending, such as .json or .g6",
                self._path,
            )
        ending, row = registry.ending_of(self._path), batch.header or batch.given[0]
        if ending in _DELIMITER_OF and ending != registry.ending_of(batch.source):
            used = max(_DELIMITER_OF.values(), key=row.count)
            if row.count(used) > row.count(_DELIMITER_OF[ending]):
                cause = f"this name promises {ending[1:]}, but the rows have {used!r} between their cells"
                raise InputError(f"{cause}; choose another ending", self._path)

    def _is_another_file(self, source: str) -> bool:
        are_files = os.path.isfile(source) and os.path.isfile(self._path)
        return are_files and not os.path.samefile(source, self._path)

    def _check_replacement(self, batch: Batch) -> None:
        written = self._format or ("graph6" if batch.given is None else batch.format)
        decodes = self._format is not None and any(map(_holds_certificate, batch.given or ()))
        if decodes or not _came_in(batch, written):
            raise InputError(
                f"this is an input, and would be replaced by another format, {written}; choose another name",
                self._path,
            )


def _are_all_in(format: str, records: bytes) -> bool:
    """Return whether all these lines are in one of nauty's formats, which their first marks tell apart."""
    marks = records.translate(None, _DIGITS)
    return marks == (_MARK_OF[format] + b"\n") * marks.count(b"\n")


def _check_name(format: str | None) -> None:
    if format not in (None, *OUTPUT_FORMATS):
        raise InputError(f"unknown format {format!r}; graphs are written as {', '.join(OUTPUT_FORMATS)}")


def _family(format: str | None) -> str | None:
    """Return one name for formats that may stand in one file, as graph6, sparse6 and digraph6 may."""
    entry = registry.BY_NAME.get(format or "")
    if entry is None:
        return format
    return "graph6" if entry.writes == "records" else entry.name


def _came_in(batch: Batch, format: str | None) -> bool:
    """Return whether the graphs came in this format. A record, a tab and a name are also a line of graph6."""
    if _family(format) == "graph6" and batch.format == "csv" and batch.header is None:
        return all(map(_is_named_line, batch.records()))
    return _family(format) == _family(batch.format)


def _holds_certificate(line: str) -> bool:
    return any(map(is_certificate, line.split()))


def _is_named_line(record: Record) -> bool:
    cells = (record.given or "").split("\t")
    return len(cells) == 2 and (record.metadata or {}).get("name") in cells


def _new_data_set(report: Report) -> DataSet:
    from nlc2index.formats.codecs.edge_lists.tu_writer import DataSet

    return DataSet(report)
