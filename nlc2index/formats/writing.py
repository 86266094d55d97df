"""Writes batches of graphs in any output format."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import islice
from typing import IO, Self

from nlc2index import engine
from nlc2index.core.batch import Batch
from nlc2index.core.errors import InputError
from nlc2index.formats import registry
from nlc2index.formats.registry import OUTPUT_FORMATS
from nlc2index.formats.report import Report

_LINES_AT_ONCE = 4096
_GRAPH6 = bytes(range(63, 127)) + b"\n"


class GraphWriter:
    """Writes graphs in one of `OUTPUT_FORMATS` or, if that is None, as they were given.

    `registry.Format.writes` says what a format's module must provide.
    """

    def __init__(self, out: IO[bytes], format: str | None, report: Report) -> None:
        if format not in (None, *OUTPUT_FORMATS):
            raise InputError(f"unknown format {format!r}; graphs are written as {', '.join(OUTPUT_FORMATS)}")
        self._out = out
        self._format = format
        self._report = report
        entry = registry.BY_NAME.get(format or "")
        self._module = registry.load(entry.module) if entry and entry.writes == "lines" else None
        self._header: str | None = None
        self._count = 0

    def __enter__(self) -> Self:
        self._write_lines(getattr(self._module, "OPENING", ()))
        return self

    def __exit__(self, failure: object, *_rest: object) -> None:
        if failure is None:  # Output that an error cut short must not look complete.
            self._write_lines(getattr(self._module, "CLOSING", ()))

    def write(self, batch: Batch, flags: bytes | None = None) -> None:
        """Write the graphs whose flag is not 0, or all."""
        as_given = self._format is None and batch.given is not None
        if self._module is None and not as_given and batch.labels is None:
            self._write_records(
                batch.text if flags is None else engine.current().select_lines(batch.text, flags)
            )
            return
        batch = batch if flags is None else batch.select(flags)
        if self._module is not None:
            self._write_graphs(batch)
        elif as_given:
            self._write_given(batch)
        else:
            if any(label is not None for labels in batch.labels or () for label in labels or ()):
                self._lose_labels(self._format or "graph6")
            self._write_records(batch.text)

    def _write_given(self, batch: Batch) -> None:
        """Write each graph's own input line. No label is lost: only certificates have any, and hold them."""
        if batch.size:
            self._change_header(batch.header)
            self._write_lines(batch.given or ())

    def _change_header(self, header: str | None) -> None:
        if header != self._header and self._count:
            self._report.notice(
                "the inputs have different columns, and so has the output; --to graph6 drops them"
            )
        if header != self._header and header is not None:
            self._write_lines([header])
        self._header, self._count = header, 1

    def _write_records(self, text: bytes) -> None:
        if self._format is not None and (self._format != "graph6" or text.translate(None, _GRAPH6)):
            text = b"".join(self._converted(record) + b"\n" for record in text.split())
        if text:
            self._change_header(None)
            self._out.write(text)

    def _converted(self, record: bytes) -> bytes:
        from nlc2index.formats.codecs.graph6.graph6_relatives import converted

        return converted(record, self._format or "graph6", self._report)

    def _write_graphs(self, batch: Batch) -> None:
        assert self._module is not None and self._format is not None
        for record in batch.records():
            graph = record.graph()
            if graph.labels is not None and (
                "vertex labels" in self._module.losses(graph)
                if hasattr(self._module, "losses")
                else not self._module.holds_labels(graph.labels)
            ):
                self._lose_labels(self._format)
                graph.labels = None
            if graph.rich and not hasattr(self._module, "losses"):
                self._report.notice(f"{self._format} cannot hold directions, so they are left out")
                graph = graph.underlying()
            self._count += 1
            self._write_lines(self._module.write(graph, self._count, record.metadata or {}))

    def _lose_labels(self, format: str) -> None:
        self._report.notice(
            f"{format} cannot hold these vertex labels, so they are left out; --to json keeps them"
        )

    def _write_lines(self, lines: Iterable[str]) -> None:
        lines = iter(lines)
        while piece := list(islice(lines, _LINES_AT_ONCE)):
            self._out.write(("\n".join(piece) + "\n").encode(errors="backslashreplace"))
