"""The files of a TU data set, which are called its parts, and the notes that we add when we write one."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import compress, count, filterfalse, islice
from typing import IO, NamedTuple, TypeVar

from nlc2index.core.errors import Cause, Code, InputError
from nlc2index.engine.reading.rows import RowRun, RowScanner
from nlc2index.formats.codecs.foreign import LFS_CAUSE, LFS_POINTER
from nlc2index.formats.codecs.runs import Lines
from nlc2index.formats.io.sources import tu_part
from nlc2index.formats.io.streams import Stream, decompressed
from nlc2index.formats.io.text import Text, with_line_feeds
from nlc2index.formats.options import ReadOptions
from nlc2index.formats.report import Report

Value = TypeVar("Value")

NOTES_PART = "label_readme"
NOTES_TITLE = "Written by nlc2index. The next line holds, as JSON, what the other files cannot."

_NODES_PER_VERTEX = 50  # A whole data set may have this many times the vertex limit of one graph.


class Notes(NamedTuple):
    """What the TU format has no place for. With these, a set that we wrote reads back as the same graphs."""

    directed: bool = False
    multigraph: bool = False
    graphs: int = 0
    """The number of graphs, if some have no nodes."""
    node_labels: Sequence[str | None] = ()
    """The label that each number stands for, if the labels were not numbers."""
    edge_labels: Sequence[str | None] = ()

    def lines(self) -> list[str]:
        """Return the lines of the part that holds these notes."""
        return [NOTES_TITLE, json.dumps({name: value for name, value in self._asdict().items() if value})]


def has_notes(file: IO[bytes]) -> bool:
    """Return whether a part `label_readme` holds our notes. Published sets have prose there."""
    return file.read(len(NOTES_TITLE)) == NOTES_TITLE.encode()


def label_of_row(row: str) -> str:
    """Return the label that a row of values gives, whatever blanks stand between them."""
    return ",".join(row.replace(",", " ").split())


class Parts:
    """The files of one data set."""

    def __init__(
        self,
        files: Sequence[str],
        open_file: Callable[[str], IO[bytes]],
        options: ReadOptions,
        report: Report,
    ) -> None:
        self._files = {found[1]: name for name in files if (found := tu_part(name))}
        self._open = open_file
        self._options = options
        self._report = report
        self._most_nodes = _NODES_PER_VERTEX * options.max_vertices
        for part in ("A", "graph_indicator"):
            if part not in self._files:
                raise InputError(f"this TU data set lacks its file NAME_{part}.txt")

    def __contains__(self, part: str) -> bool:
        return part in self._files

    def error(self, part: str, cause: str, line: int | None = None) -> InputError:
        """Return an error in one of the files."""
        return InputError(cause, self._files[part], line)

    def lines(self, part: str, take_run: Callable[[RowRun], bool] | None = None) -> Iterator[tuple[int, str]]:
        """Yield the lines that are not blank, with their numbers.

        Runs of rows of numbers are first offered to `take_run`, and are left out if it returns True.
        """
        with self._text(part) as text:
            lines, scanner = Lines(text), None
            for number, padded in lines:
                if not (line := padded.strip()):
                    continue
                yield number, line
                scanner = scanner or RowScanner("," if "," in line else " ", forbidden='"', padded=False)
                if take_run and (run := lines.run_after(number, scanner)) and take_run(run):
                    lines.skip(run)

    def values(self, part: str, parse: Callable[[str], Value]) -> list[Value]:
        """Return the parsed value of each line that is not blank. Equal lines share one object."""
        if part.startswith("edge"):
            most, things, code = 2 * self._options.max_edges, "edges", Code.TOO_MANY_EDGES
        else:
            most, things, code = self._most_nodes, "vertices", Code.TOO_MANY_VERTICES
        values: list[Value] = []
        known: dict[str, Value] = {}
        for first, lines in self._blocks(part):
            room = most - len(values)
            distinct = dict.fromkeys(lines)
            filled = lines if all(map(str.strip, distinct)) else list(filter(str.strip, lines))
            if filled is not lines or len(filled) > room:
                distinct = dict.fromkeys(filled[: room + 1])
            for line in filterfalse(known.__contains__, distinct):
                try:
                    if line.lstrip().startswith(LFS_POINTER):
                        raise InputError(LFS_CAUSE)
                    known[line] = parse(line.strip())
                except InputError as error:
                    raise self.error(part, error.cause, first + lines.index(line)) from None
            if len(filled) > room:
                cause = Cause(f"the data set has too many {things}, over the limit of {most}", code)
                raise self.error(part, cause, list(compress(count(first), map(str.strip, lines)))[room])
            values += map(known.__getitem__, filled)
        return values

    def notes(self) -> Notes:
        """Return our own notes, or empty ones if another program wrote the set."""
        if NOTES_PART not in self:
            return Notes()
        with self._open(self._files[NOTES_PART]) as file:
            if not has_notes(file):
                return Notes()
        lines = [line for _, line in islice(self.lines(NOTES_PART), 2)]
        with suppress(ValueError, TypeError, RecursionError):
            notes = Notes(**json.loads(lines[-1]))
            labels = [*notes.node_labels, *notes.edge_labels]
            are_texts = all(isinstance(label, str | None) for label in labels)
            if are_texts and isinstance(notes.graphs, int) and 0 <= notes.graphs <= self._most_nodes:
                return notes
        raise self.error(NOTES_PART, "these notes are damaged", 2)

    def _blocks(self, part: str) -> Iterator[tuple[int, list[str]]]:
        """Yield the lines a block at a time, each block with the number of its first line."""
        with self._text(part) as text:
            for chunk in text.chunks():
                lines = text.decode(with_line_feeds(chunk)).split("\n")
                lines.pop()
                yield text.line, lines
                text.line += len(lines)

    @contextmanager
    def _text(self, part: str) -> Iterator[Text]:
        """Open a file, and place any error in decoding or decompressing it."""
        with self._open(self._files[part]) as file:
            text = None
            try:
                text = Text(decompressed(Stream(file.read)), self._files[part], self._options, self._report)
                yield text
            except InputError as error:
                raise self.error(part, error.cause, text.line if text else None) from None
