"""A graph a line: graph6, sparse6, certificates and keys in any mix, perhaps with a name beside each.

The engine checks runs of plain records, which pass on as they were read. Python sees the other lines only.
"""

from __future__ import annotations

from collections.abc import Iterator

from nlc2index import engine
from nlc2index.core.batch import Record
from nlc2index.core.errors import InputError
from nlc2index.core.wording import quoted
from nlc2index.formats.codecs.graph6 import tokens
from nlc2index.formats.codecs.graph6.token_reader import TokenReader
from nlc2index.formats.io.text import Text, with_line_feeds
from nlc2index.formats.records import Item, Key, KeyRun, Run

_SHORTEST_RUN = 16  # records between odd lines are not worth a batch of their own below this


def read(text: Text, title_lines: int = 0) -> Iterator[Item]:
    """The records of the text, from below its title."""
    scan, options = engine.current().scan, text.options
    odd_lines = _OddLines(text)
    for chunk in text.chunks():
        start, tidy = 0, False
        while start < len(chunk):
            end, count = start, 0
            if text.line > title_lines and options.format != "certificate":
                end, count, _ = scan(chunk, start, options.max_vertices, options.max_edges)
            if end < len(chunk) and not tidy:
                chunk, tidy = tidied(chunk), True
                continue
            if count:
                odd_lines.follow(chunk, start, end)
                yield from _run(chunk[start:end], count, text.line, whole=end - start == len(chunk))
                text.line += count
            if end < len(chunk):
                line = chunk[end : (end := chunk.index(b"\n", end) + 1)]
                item = odd_lines.read(text.decode(line).strip()) if text.line > title_lines else None
                if item:
                    yield item
                text.line += 1
                if isinstance(item, Key) and (more := _plain_keys(chunk, end)):
                    yield KeyRun(keys := more.decode().split(), text.line)
                    end, text.line = end + len(more), text.line + len(keys)
            start = end


def is_blank(line: str) -> bool:
    """Whether a stripped line is empty, a comment, a header alone or the end mark of DOS."""
    return line.startswith("#") or tokens.without_header(line) in ("", "\x1a")


def tidied(chunk: bytes) -> bytes:
    """Mends in bulk what some programs put on every line: CR, a header, a blank at the end."""
    chunk = with_line_feeds(chunk)
    if b">" in chunk:
        for header in (b">>graph6<<", b">>sparse6<<"):
            chunk = chunk.removeprefix(header).replace(b"\n" + header, b"\n")
    return chunk.replace(b" \n", b"\n") if b" " in chunk else chunk


def _plain_keys(chunk: bytes, start: int) -> bytes:
    """The lines from here on that are each a key and no more, if there are enough for a run."""
    from nlc2index.formats.codecs.graph6.certificates import KEY_LINES

    lines = found[0] if (found := KEY_LINES.match(chunk, start)) else b""
    return lines if lines.count(b"\n") >= _SHORTEST_RUN else b""


def _run(records: bytes, count: int, line: int, whole: bool) -> Iterator[Item]:
    if whole or count >= _SHORTEST_RUN:
        yield Run(records, count, line)
    else:
        yield from (Record(record, number) for number, record in enumerate(records.split(), line))


class _OddLines:
    """Reads the lines that are not plain records."""

    def __init__(self, text: Text) -> None:
        self._text = text
        self._tokens = TokenReader(text)
        self._run: tuple[bytes, int, int] | None = None
        self._after_bare_record = False
        self._graph_is_first: bool | None = None

    def follow(self, chunk: bytes, start: int, end: int) -> None:
        """Notes a run of plain records, whose last an incremental record may build on."""
        self._run = chunk, start, end
        self._after_bare_record = True
        if self._text.options.label is not None:
            self._tokens.lacks_labels()

    def read(self, line: str) -> Item | None:
        if is_blank(line):
            return None
        if self._run is not None:
            chunk, start, end = self._run
            self._tokens.previous = chunk[max(chunk.rfind(b"\n", start, end - 1) + 1, start) : end - 1]
            self._run = None
        try:
            word, name = self._word_and_name(tokens.without_header(line))
            item = self._tokens.read(word, self._text.line)
        except InputError as error:
            self._tokens.previous = None
            return InputError(error.cause, line=self._text.line)
        if name is None or isinstance(item, Key):
            return item
        given = tokens.without_header(line)
        if word.startswith(";"):  # it would mean another graph under another line
            given = f"{item.text.decode()} {name}" if self._graph_is_first else f"{name} {item.text.decode()}"
        return item._replace(metadata={"name": name}, given=given)

    def _word_and_name(self, line: str) -> tuple[str, str | None]:
        """The first line that has a name settles on which side names stand."""
        first, *after = line.split(None, 1)
        if not after:
            return line, None
        before, last = line.rsplit(None, 1)
        if self._graph_is_first is None:
            torn = self._after_bare_record and any(tokens.is_graph(line.replace(" ", c)) for c in ("", "?"))
            if torn or not (tokens.is_graph(first) or tokens.is_graph(last)):
                return line, None
            if tokens.is_like_a_title(first) and tokens.is_graph(first) and self._text.options.format is None:
                raise InputError(
                    f"{quoted(line)} may be a title, or graph6 with a name; --format graph6 reads it"
                )
            for test in (tokens.is_graph, tokens.is_surely_graph):
                if test(first) != test(last) and (test is tokens.is_graph or len(first) != len(last)):
                    self._graph_is_first = test(first)
                    break
            else:
                raise InputError(
                    f"both {quoted(first)} and {quoted(last)} are graphs; "
                    "--columns 1 or --columns 2 chooses one, and --format edgelist reads an edge"
                )
        word, name = (first, after[0]) if self._graph_is_first else (last, before)
        return word, name
