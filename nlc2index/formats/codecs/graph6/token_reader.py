"""Turns tokens into records and keys. `tokens` says what a token is."""

from __future__ import annotations

from nlc2index import engine
from nlc2index.core import arc_records
from nlc2index.core.batch import Record
from nlc2index.core.errors import Cause, Code, InputError
from nlc2index.core.wording import quoted
from nlc2index.formats.codecs.graph6.tokens import DIGITS, without_header, without_quirks
from nlc2index.formats.io.text import Text
from nlc2index.formats.records import Key
from nlc2index.formats.report import SIMPLIFIED

_MOST_EDGES = 2**62


class TokenReader:
    """Reads the tokens of one source in order, since an incremental record builds on the one before."""

    def __init__(self, text: Text) -> None:
        self._text = text
        self._options = text.options
        self._scan = engine.current().scan
        self.previous: bytes | None = None
        """The last record, unless it was bad."""

    def read(self, word: str, line: int) -> Record | Key:
        """Return the graph or the key that the word is. Raises InputError if it is neither."""
        previous, self.previous = self.previous, None
        word = without_header(word)
        if word[:1] in "kKv" and word[1:2].isdigit():  # graph6 has no digits
            from nlc2index.formats.codecs.graph6 import certificates

            if item := certificates.read(word, line, self._options, self._text.report):
                return item
        if self._options.format == "certificate":
            raise InputError(f"{quoted(word)} is not a certificate")
        record = word.encode()
        mended = without_quirks(record) if record.startswith(b":") and self._fault(record) else record
        self.previous = self._standard(mended, previous)
        self.note_idle_options(self.previous + b"\n")
        given = word if record != mended == self.previous else None
        return Record(self.previous, line, given=given, format="graph6")

    def take_records(self, lines: bytes) -> bool:
        """Take lines that are each a record which `read` would leave as it is, or else return False."""
        options = self._options
        end = self._scan(lines, 0, options.max_vertices, options.max_edges, bool(options.simplify))[0]
        if end < len(lines) or options.format == "certificate":
            return False
        self.previous = lines[lines.rfind(b"\n", 0, -1) + 1 : -1]
        self.note_idle_options(lines)
        return True

    def note_idle_options(self, lines: bytes) -> None:
        """Give notice of the options that have no effect on these lines of records.

        An arc record has edge labels, and `read_graphs` puts them in the attribute that `edge_label` names.
        """
        notice = self._text.report.notice
        if self._options.label:
            notice("graph6 and sparse6 hold no vertex labels, so --label changes nothing there")
        if self._options.edge_label and lines.count(arc_records.PREFIX) < lines.count(b"\n"):
            notice("graph6 and its relatives have no edge attributes, so --edge-label changes nothing there")

    def _standard(self, record: bytes, previous: bytes | None) -> bytes:
        """Return the record in a form that the engines take, simplified if the options ask for that."""
        if record.startswith(b";"):
            from nlc2index.formats.codecs.graph6 import graph6_relatives

            if stray := record[1:].translate(None, DIGITS):
                raise InputError(f"byte 0x{stray[0]:02x} is outside the range of graph6 and sparse6")
            record = graph6_relatives.incremented(previous, record)
        if self._options.simplify and self._may_be_rich(record):
            from nlc2index.formats.codecs.graph6 import graph6_relatives

            record = graph6_relatives.simplified(record, self._options)
            self._text.report.count(SIMPLIFIED)
        if (cause := self._fault(record)) is not None:
            raise InputError(cause)
        return record

    def _may_be_rich(self, record: bytes) -> bool:
        """Return whether the record has a form for arcs, or parallel edges. Their number is not limited."""
        cause = self._scan(record + b"\n", 0, self._options.max_vertices, _MOST_EDGES, True)[2]
        return cause is not None and cause.code in (Code.DIRECTED, Code.MULTIGRAPH)

    def _fault(self, record: bytes) -> Cause | None:
        return self._scan(record + b"\n", 0, self._options.max_vertices, self._options.max_edges)[2]
