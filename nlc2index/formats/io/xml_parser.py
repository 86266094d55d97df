"""XML, streamed through expat under our limits, with no entities and with a line for each error."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from typing import TypeVar
from xml.parsers import expat

from nlc2index.core.errors import Code, InputError
from nlc2index.formats.io.text import Text, known_encoding, with_line_feeds

Result = TypeVar("Result")

_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml[^>]{0,200}?encoding\s*=\s*["']([\w.-]+)""", re.IGNORECASE)


class XmlParser:
    """Calls three handlers: for an element's start, for a piece of text, and for an element's end."""

    def __init__(
        self,
        text: Text,
        start: Callable[[str, dict[str, str]], None],
        characters: Callable[[str], None],
        end: Callable[[str], None],
    ) -> None:
        self._text = text
        self._parser = parser = expat.ParserCreate("utf-8")
        parser.buffer_text = True
        parser.StartElementHandler = start
        parser.CharacterDataHandler = characters
        parser.EndElementHandler = end
        parser.StartDoctypeDeclHandler = self._doctype
        parser.SkippedEntityHandler = self._entity
        self._blank_lines = 0
        self._fed = 0
        self._held = bytearray()

    @property
    def line(self) -> int:
        """The line that is being parsed."""
        return self._parser.CurrentLineNumber + self._blank_lines

    def run(self, ready: list[Result]) -> Iterator[Result]:
        """Parse the text, and yield what the handlers append to `ready`, also before an error."""
        try:
            for piece in _decoded(self._text):
                self._feed(piece)
                yield from _drained(ready)
            if self._fed:
                self._parse(final=True)
        except InputError:
            yield from _drained(ready)
            raise
        yield from _drained(ready)

    def check_size(self, size: int) -> None:
        """Refuse a tag or a value that is longer than the limit."""
        if size > (limit := self._text.options.max_record_bytes):
            raise InputError(
                f"a tag or a value has too many bytes, over the limit of {limit}",
                line=self.line,
                code=Code.TOO_MANY_BYTES,
            )

    def _feed(self, piece: str) -> None:
        if not self._fed:  # XML allows nothing before its declaration.
            self._blank_lines += piece[: len(piece) - len(piece := piece.lstrip())].count("\n")
        self._held += piece.encode(errors="replace")
        # Expat scans an unfinished tag or comment anew at each call, so the calls grow with it.
        unfinished = self._fed - max(self._parser.CurrentByteIndex, 0)
        self.check_size(unfinished)
        if len(self._held) >= unfinished:
            self._parse(final=False)

    def _parse(self, final: bool) -> None:
        data, self._held = bytes(self._held), bytearray()
        self._fed += len(data)
        try:
            self._parser.Parse(data, final)
        except expat.ExpatError as error:
            cause = "the XML is cut short" if final else f"bad XML: {expat.ErrorString(error.code)}"
            raise InputError(cause, line=error.lineno + self._blank_lines) from None
        except InputError as error:
            raise InputError(error.cause, line=error.line or self.line) from None

    def _doctype(self, name: str, system: str | None, public: str | None, has_declarations: bool) -> None:
        if has_declarations:
            self._entity(name, False)

    def _entity(self, name: str, is_parameter: bool) -> None:
        raise InputError(
            "XML entities and declarations are refused, for they can expand without end", line=self.line
        )


def _drained(ready: list[Result]) -> list[Result]:
    taken = ready.copy()
    ready.clear()
    return taken


def _decoded(text: Text) -> Iterator[str]:
    """Yield the text, in the encoding that it declares unless a mark or the user says otherwise."""
    encoding, first = None, text.encoding is None
    for chunk in text.chunks():
        if first and (declared := _DECLARED_ENCODING.match(chunk)):
            encoding = known_encoding(declared[1].decode())
        first = False
        chunk = with_line_feeds(chunk)
        is_unicode = encoding is None or encoding.startswith("utf")
        try:
            yield text.decode(chunk) if is_unicode else chunk.decode(str(encoding))
        except UnicodeError:
            raise InputError(
                f"the text is not {encoding}, as it declares; --encoding names another"
            ) from None
        text.line += chunk.count(b"\n")
