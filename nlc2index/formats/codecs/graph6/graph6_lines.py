"""Reads one graph per line: records, certificates and keys in any mix, perhaps each with a name.

The engine checks runs of plain records, which are passed on as they were read. Python sees only the odd
lines: those that hold anything other than one valid record.
"""

from __future__ import annotations

from collections.abc import Generator, Iterator

from nlc2index import engine
from nlc2index.core.errors import InputError
from nlc2index.core.wording import quoted
from nlc2index.formats.codecs.graph6 import tokens
from nlc2index.formats.codecs.graph6.token_reader import TokenReader
from nlc2index.formats.io.text import Text, is_remark, with_line_feeds
from nlc2index.formats.options import ReadOptions
from nlc2index.formats.records import Item, Key, KeyRun, Run

_SHORTEST_RUN = 16  # Fewer records than this between odd lines are not worth a batch of their own.


def read(text: Text, title_lines: int = 0) -> Iterator[Item]:
    """Yield the items of the text, passing over its first `title_lines` lines."""
    scan, options = engine.current().scan, text.options
    odd_lines = _OddLines(text, title_lines)
    for chunk in text.chunks():
        start, is_tidy = 0, False
        while start < len(chunk):
            end, count = start, 0
            if text.line > title_lines and options.format != "certificate":
                end, count, _ = scan(chunk, start, options.max_vertices, options.max_edges, options.simplify)
            stopped_early = end < len(chunk)
            if stopped_early and not is_tidy:
                chunk, is_tidy = tidied(chunk), True
                continue
            if count:
                odd_lines.follow(chunk, start, end)
                yield from _items_of(Run(chunk[start:end], count, text.line), whole=end - start == len(chunk))
                text.line += count
            if stopped_early:
                end = yield from odd_lines.read_at(chunk, end)
            start = end


def is_blank(line: str) -> bool:
    """Return whether a stripped line is empty, a comment, a header alone or the end mark of DOS."""
    return line.startswith("#") or tokens.without_header(line) in ("", "\x1a")


def tidied(chunk: bytes) -> bytes:
    """Return the chunk without what some programs put on every line: CR, a header or a final blank."""
    chunk = with_line_feeds(chunk)
    if b">" in chunk:
        for header in (b">>graph6<<", b">>sparse6<<", b">>digraph6<<"):
            chunk = chunk.removeprefix(header).replace(b"\n" + header, b"\n")
    return chunk.replace(b" \n", b"\n") if b" " in chunk else chunk


def _plain_keys(chunk: bytes, start: int) -> bytes:
    """Return the lines from `start` that each hold only a key, or nothing if they are too few for a run."""
    from nlc2index.formats.codecs.graph6.certificates import KEY_LINES

    lines = found[0] if (found := KEY_LINES.match(chunk, start)) else b""
    return lines if lines.count(b"\n") >= _SHORTEST_RUN else b""


def _items_of(run: Run, whole: bool = False) -> Iterator[Item]:
    """Yield the run, or its records if they are few and not a whole chunk."""
    if whole or run.size >= _SHORTEST_RUN:
        yield run
    else:
        yield from run.records()


def _allows_small_graphs(options: ReadOptions) -> bool:
    """Return whether every graph that the engine's `decode_run` may give is within the limits."""
    return options.max_vertices >= 64 and min(options.max_edges, options.max_record_bytes) >= 64 * 64


class _OddLines:
    """Reads the lines that are not plain records."""

    def __init__(self, text: Text, title_lines: int) -> None:
        self._text = text
        self._title_lines = title_lines
        self._tokens = TokenReader(text)
        self._run: tuple[bytes, int, int] | None = None
        self._after_bare_record = False
        self._graph_is_first: bool | None = None

    def follow(self, chunk: bytes, start: int, end: int) -> None:
        """Note a run of plain records, whose last an incremental record may build on."""
        self._run = chunk, start, end
        self._after_bare_record = True
        self._tokens.note_idle_options(chunk[start:end])

    def read_at(self, chunk: bytes, start: int) -> Generator[Item, None, int]:
        """Yield the run of certificates at `start`, or else that line's item and any run of keys after it.

        Returns the next offset.
        """
        text = self._text
        is_title = text.line <= self._title_lines
        if not is_title and chunk.startswith(b"v1:", start) and _allows_small_graphs(text.options):
            end = yield from self._certificates_at(chunk, start)
            if end > start:
                return end
        end = chunk.index(b"\n", start) + 1
        item = None
        if not is_title:
            item = self._read_line(text.decode(chunk[start:end]).strip())
        if item:
            yield item
        text.line += 1
        if isinstance(item, Key) and (key_lines := _plain_keys(chunk, end)):
            keys = key_lines.decode().split()
            yield KeyRun(keys, text.line)
            text.line += len(keys)
            end += len(key_lines)
        return end

    def _certificates_at(self, chunk: bytes, start: int) -> Generator[Item, None, int]:
        """Yield the graphs of the certificates that the engine can decode. Return the offset after them."""
        end, records = engine.current().decode_run(chunk, start)
        if given := chunk[start:end].decode().split():
            self._tokens.previous = self._run = None
            yield from _items_of(Run(records, len(given), self._text.line, given))
            self._text.line += len(given)
        return end

    def _read_line(self, line: str) -> Item | None:
        if is_blank(line):
            return None
        if self._run is not None:
            chunk, start, end = self._run
            last_start = max(chunk.rfind(b"\n", start, end - 1) + 1, start)
            self._tokens.previous = chunk[last_start : end - 1]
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
        if word.startswith(";"):  # An incremental record depends on the line above, so it is spelled out.
            given = f"{item.text.decode()} {name}" if self._graph_is_first else f"{name} {item.text.decode()}"
        return item._replace(metadata={"name": name}, given=given)

    def _word_and_name(self, line: str) -> tuple[str, str | None]:
        """Split a line into its graph and its name. The first named line settles which stands first."""
        if is_remark(line):  # The mark would pass for the name of a graph that was meant to be left out.
            raise InputError(f"{quoted(line)} looks like a comment, but among graphs only # starts one")
        first, *after = line.split(None, 1)
        if not after:
            return line, None
        before, last = line.rsplit(None, 1)
        if self._graph_is_first is None:
            if self._is_torn_record(line) or not (tokens.is_graph(first) or tokens.is_graph(last)):
                return line, None
            self._graph_is_first = self._first_word_is_the_graph(line, first, last)
        return (first, after[0]) if self._graph_is_first else (last, before)

    def _is_torn_record(self, line: str) -> bool:
        """Return whether the line is one record in which a blank was inserted or replaced a character."""
        return self._after_bare_record and any(tokens.is_graph(line.replace(" ", c)) for c in ("", "?"))

    def _first_word_is_the_graph(self, line: str, first: str, last: str) -> bool:
        """Choose between the first word and the last. Raise InputError if either could be the graph."""
        if tokens.is_like_a_title(first) and tokens.is_graph(first) and self._text.options.format is None:
            raise InputError(
                f"{quoted(line)} may be a title, or graph6 with a name; --format graph6 reads it"
            )
        if tokens.is_graph(first) != tokens.is_graph(last):
            return tokens.is_graph(first)
        if tokens.is_surely_graph(first) != tokens.is_surely_graph(last) and len(first) != len(last):
            return tokens.is_surely_graph(first)
        raise InputError(
            f"both {quoted(first)} and {quoted(last)} are graphs; "
            "--columns 1 or --columns 2 chooses one, and --format edgelist reads an edge"
        )
