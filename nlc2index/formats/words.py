"""Graphs that are one word of text: graph6 and its relatives, certificates and keys."""

from __future__ import annotations

from nlc2index import engine
from nlc2index.core import graph6
from nlc2index.core.batch import Record
from nlc2index.core.errors import InputError
from nlc2index.core.wording import quoted
from nlc2index.formats.io.text import Text
from nlc2index.formats.records import Key
from nlc2index.formats.report import SIMPLIFIED

HEADERS = (">>graph6<<", ">>sparse6<<", ">>digraph6<<")

_DIGITS = bytes(range(63, 127))
_CHECKED_LENGTH = 200  # a longer word of these digits alone is nothing else
_LONGEST_NAME = 40
_KEY_LENGTH = 27
_MOST_HEADERS = 8
_CERTIFICATE_STARTS = frozenset("EvoSPNGL")

# networkx gives the vertex number one bit where the format gives it none, which reads as two loops.
_NETWORKX_LOOP, _LOOP = b":@N", b":@^"


def without_header(word: str) -> str:
    """The word without the header, such as `>>graph6<<`, that stands before it."""
    for _ in range(_MOST_HEADERS):  # a file of no graphs still has its header, and files get joined
        if not word.startswith(">>") or word[: (end := word.find("<<") + 2)].lower() not in HEADERS:
            break
        word = word[end:].lstrip()
    return word


def is_certificate(word: str) -> bool:
    """Whether the word starts as a certificate of some format does."""
    version, _, tree = word[:8].partition(":")
    return version[:1] == "v" and version[1:].isdecimal() and tree[:1] in _CERTIFICATE_STARTS


def is_key(word: str) -> bool:
    """Whether the word is a key, in either case of letters."""
    return (
        len(word) == _KEY_LENGTH
        and word[:3] in ("k1-", "K1-")
        and not word[3:].strip("0123456789abcdefABCDEF")
    )


def in_range(word: str) -> bool:
    """Whether the word starts with the characters of a graph6, sparse6 or digraph6 record."""
    digits = word[word.startswith((":", ";", "&")) : _CHECKED_LENGTH]
    return bool(digits) and digits.isascii() and not digits.encode().translate(None, _DIGITS)


def is_graph(word: str) -> bool:
    """Whether the word has the shape of a record that stands alone, a certificate or a key."""
    word = without_header(word)
    if not in_range(word):
        return is_certificate(word) or is_key(word)
    if len(word) > _CHECKED_LENGTH:
        return True
    record = word.encode()
    try:
        if word.startswith("&"):
            n, start = order_of(record)
            return len(record) - start == (n * n + 5) // 6
        graph6.check(_without_quirks(record), graph6.MOST_VERTICES, graph6.MOST_VERTICES)
    except InputError as error:
        return error.cause.startswith("multigraph")
    return True


def is_surely_graph(word: str) -> bool:
    """Whether the word is a graph and could not well be a name, as `Bo` or `Emma_` could."""
    return is_graph(word) and (len(word) > _LONGEST_NAME or not word.replace("_", "").isalpha())


def is_like_a_title(word: str) -> bool:
    """Whether the word could start a title. Some such words are valid graph6, `Graphs` among them."""
    return len(word) > 4 and word.isalpha() and word.istitle()


def order_of(record: bytes) -> tuple[int, int]:
    """The number of vertices that a record of valid digits declares, and the offset of its edges."""
    start = int(record.startswith((b":", b"&")))
    marks = 2 if record.startswith(b"~~", start) else int(record.startswith(b"~", start))
    end = start + (1, 4, 8)[marks]
    if len(record) < end:
        raise InputError("the record ends before its number of vertices does")
    return _number(record[start + marks : end]), end


def _without_quirks(record: bytes) -> bytes:
    """sparse6 as the specification has it, from two writers in wide use that depart from it."""
    if record == _NETWORKX_LOOP:
        return _LOOP
    # Some pad with a whole character of ones where the edges end on a boundary and no padding is due.
    if record.startswith(b":") and record.endswith(b"~") and not record[1:].translate(None, _DIGITS):
        n, start = order_of(record)
        width, digits = max(n - 1, 0).bit_length(), record[start:-1]
        last_vertex = _number(digits[-6:]) % (1 << width)
        if digits and 6 * len(digits) % (width + 1) == 0 and last_vertex < n - 1:
            return record[:-1]
    return record


def _number(digits: bytes) -> int:
    return sum(digit - 63 << 6 * place for place, digit in enumerate(reversed(digits)))


class Words:
    """Reads the words of one source in order, since an incremental record builds on the one before."""

    def __init__(self, text: Text) -> None:
        self._text = text
        self._options = text.options
        self._scan = engine.current().scan
        self.previous: bytes | None = None
        """The last record, unless it was bad."""

    def read(self, word: str, line: int) -> Record | Key:
        """The graph or the key that the word is. Raises InputError if it is neither."""
        previous, self.previous = self.previous, None
        word = without_header(word)
        if word[:1] in "kKv" and word[1:2].isdigit():  # graph6 has no digits
            from nlc2index.formats import certificates

            if item := certificates.read(word, line, self._options):
                return item
        if self._options.format == "certificate":
            raise InputError(f"{quoted(word)} is not a certificate")
        record = word.encode()
        mended = _without_quirks(record) if record.startswith(b":") and self._fault(record) else record
        self.previous = self._standard(mended, previous)
        if self._options.label is not None:
            self.lacks_labels()
        return Record(self.previous, line, given=word if record != mended == self.previous else None)

    def lacks_labels(self) -> None:
        """Says that `--label` has nothing to act on."""
        self._text.report.notice("graph6 and sparse6 hold no vertex labels, so --label changes nothing there")

    def _standard(self, record: bytes, previous: bytes | None) -> bytes:
        """The record as valid graph6 or sparse6."""
        if record.startswith((b";", b"&")):
            from nlc2index.formats import graph6_relatives

            if stray := record[1:].translate(None, _DIGITS):
                raise InputError(f"byte 0x{stray[0]:02x} is outside the range of graph6 and sparse6")
            if record.startswith(b"&"):
                return graph6_relatives.undirected(record, self._options, self._text.report)
            record = graph6_relatives.incremented(previous, record)
        cause = self._fault(record)
        if cause is not None and cause.startswith("multigraph") and self._options.simplify:
            record = graph6.encode_sparse6(graph6.decode(record, simplify=True))
            self._text.report.count(SIMPLIFIED)
            cause = self._fault(record)
        if cause is not None:
            raise InputError(cause)
        return record

    def _fault(self, record: bytes) -> str | None:
        return self._scan(record + b"\n", 0, self._options.max_vertices, self._options.max_edges)[2]
