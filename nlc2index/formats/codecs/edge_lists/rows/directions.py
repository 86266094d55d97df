"""Finds what an edge list says about its directions, in its opening comments and in its header."""

from __future__ import annotations

import re
from itertools import islice

from nlc2index.core.errors import InputError
from nlc2index.core.wording import quoted
from nlc2index.engine.reading.rows import RowRun
from nlc2index.formats.codecs.cells import plain_name
from nlc2index.formats.codecs.edge_lists.edge_layout import COMMENTS, EdgeRow, Layout, names_roles
from nlc2index.formats.io.text import Text

_MOST_COMMENTS = 100
_MOST_TITLE_ROWS = 3
_OPENING = r"(?:(?:this|it) is an? |an? |(?:graph |edge )?type ?[:=] ?)?"
_SETTING = r".*\b(?:is_?)?directed\W{1,4}"
_NOUN = r"(?: (?:acyclic |weighted |multi)*(?:graph|network|edge ?list|edges)\b| ?[,(]|\.?$)"
_SAYS_UNDIRECTED = re.compile(rf"{_OPENING}undirected{_NOUN}|sym\b|{_SETTING}(?:false|no|0)\b")
_SAYS_DIRECTED = re.compile(rf"{_OPENING}directed{_NOUN}|asym\b|{_SETTING}(?:true|yes|1)\b")
_MENTIONS_DIRECTION = re.compile(r"\b(?:directed|digraph|dag|arcs)\b")

_KIND_COLUMNS = ("type", "edgetype", "kind", "direction", "directed", "isdirected")
_KINDS = {"directed": True, "undirected": False, "mutual": False}
_ANSWERS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


class Directions:
    """Says of each row whether it is an arc. The file's own word goes before `--directed`.

    It must be made before the text's lines are read, since it looks at the opening comments.
    """

    def __init__(self, text: Text) -> None:
        self._text = text
        self._comments = _opening_comments(text)
        self._said = _said_by(self._comments)
        self._column: int | None = None
        self._values = _KINDS
        self._last_kind: str | None = None
        self._last_answer = False
        self.were_assumed = False
        """Whether some row was read as an edge although neither the file nor the user said so."""

    def find_column(self, layout: Layout, rows: list[EdgeRow]) -> int | None:
        """Find the column that says which rows are arcs, as Gephi's `Type` does, and return its index."""
        for index, name in enumerate(map(plain_name, layout.names)):
            values = _KINDS | _ANSWERS if name.endswith("directed") else _KINDS
            if name in _KIND_COLUMNS and any(row.cell(index).lower() in values for row in rows):
                self._column, self._values = index, values
                break
        return self._column

    def is_arc(self, row: EdgeRow) -> bool:
        """Return whether the row is an arc, and not an edge."""
        kind = "" if self._column is None else row.cell(self._column)
        said = self._said_in_column(row, kind) if row.directed is None and kind else row.directed
        self._last_kind, self._last_answer = kind, self._settled(said)
        return self._last_answer

    def are_arcs(self, run: RowRun) -> bool | None:
        """Return whether the rows are arcs if they all say what the last row did, and else None."""
        kinds = {""} if self._column is None else set(run.column(self._column))
        return self._last_answer if kinds == {self._last_kind} else None

    def hint(self, layout: Layout) -> str | None:
        """Return what suggests that the rows are arcs, if the header or a comment does."""
        ends = [layout.names[column] for column in layout.columns if column < len(layout.names)]
        if names_roles(ends):
            return f"the columns {' and '.join(map(quoted, ends))} suggest a direction"
        for comment in self._comments:
            if _MENTIONS_DIRECTION.search(comment) or names_roles(re.split(r"[\s,;]+", comment)):
                return f"the comment {quoted(comment)} suggests a direction"
        return None

    def _settled(self, said: bool | None) -> bool:
        """Return whether a row is an arc, given what the row itself says."""
        if said is None:
            said = self._said
        if said is None:
            self.were_assumed = not self._text.options.directed
            return self._text.options.directed
        if self._text.options.directed and not said:
            self._text.report.notice("--directed changes nothing where a file says that edges are undirected")
        return said

    def _said_in_column(self, row: EdgeRow, kind: str) -> bool | None:
        if kind.lower() not in self._values:
            raise InputError(
                f"{quoted(kind)} says neither that the row is directed nor that it is not", line=row.line
            )
        return self._values[kind.lower()]


def _opening_comments(text: Text) -> list[str]:
    """Return the comments above and among the first rows, in lower case and without their marks."""
    lines = filter(None, map(str.strip, islice(text.preview(), _MOST_COMMENTS)))
    comments, rows = [], 0
    for line in lines:
        if line.startswith(COMMENTS):
            comments.append(" ".join(line[:200].lstrip("#%/").lower().split()))
        elif (rows := rows + 1) > _MOST_TITLE_ROWS:
            break
    return comments


def _said_by(comments: list[str]) -> bool | None:
    """Return whether the comments say that the graph is directed, or None if they say neither or both."""
    undirected = [comment for comment in comments if _SAYS_UNDIRECTED.match(comment)]
    directed = [
        comment for comment in comments if _SAYS_DIRECTED.match(comment) and comment not in undirected
    ]
    return None if bool(directed) == bool(undirected) else bool(directed)
