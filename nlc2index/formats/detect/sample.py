"""The first lines of a text, from which its format is told."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cached_property
from itertools import islice

from nlc2index.formats.codecs.cells import asked_delimiter, cells_of
from nlc2index.formats.codecs.edge_lists.edge_layout import COMMENTS, delimiter_of
from nlc2index.formats.io.text import Text

SAMPLE_LINES = 60
TITLE_LINES = 4
"""How many lines may stand above the first one that shows the format."""

_FILLED = re.compile(r"[^\s,;]")


class Sample:
    """Views of a text's first lines. Each waits for a pipe only when it is used, and consumes nothing."""

    def __init__(self, text: Text) -> None:
        self.text = text

    def filled_lines(self, comments: tuple[str, ...] = ()) -> Iterator[str]:
        """Yield the first lines that are not empty and do not start with one of `comments`."""
        for padded in self.text.preview():
            line = padded.strip(" \xa0")  # A tab at the start stays, since it may end an empty cell.
            if _FILLED.search(line) and not line.lstrip().startswith(comments):
                yield line.rstrip()

    @cached_property
    def first(self) -> str:
        """The first line that is not empty, stripped."""
        return next(self.filled_lines(), "").strip()

    @cached_property
    def first_uncommented(self) -> str:
        """The first line that is neither empty nor a comment, stripped."""
        return next(self.filled_lines(COMMENTS), "").strip()

    @cached_property
    def lines(self) -> list[str]:
        """The first lines that are neither empty nor comments, with their leading tabs."""
        return list(islice(self.filled_lines(COMMENTS), SAMPLE_LINES))

    @cached_property
    def stripped(self) -> list[str]:
        """The same lines, stripped."""
        return [line.strip() for line in self.lines]

    @cached_property
    def delimiter(self) -> str:
        """The delimiter that the user gave, or else the one that splits most of these lines."""
        return asked_delimiter(self.text.options) or delimiter_of(self.lines)

    @cached_property
    def rows(self) -> list[list[str]]:
        """The cells of each of these lines."""
        return [cells_of(line, self.delimiter) for line in self.lines]
