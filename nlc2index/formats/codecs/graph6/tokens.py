"""Recognises tokens. A token is a record in any of its four forms, a certificate or a key."""

from __future__ import annotations

from nlc2index.core import arc_records, graph6
from nlc2index.core.errors import InputError

FORMATS = ("graph6", "sparse6", "digraph6", "certificate")
"""The formats whose lines are tokens."""

HEADERS = (">>graph6<<", ">>sparse6<<", ">>digraph6<<")

DIGITS = bytes(range(63, 127))
_CHECKED_LENGTH = 200  # A longer token of these characters alone can only be a graph.
_LONGEST_NAME = 40
_MOST_HEADERS = 8
_CERTIFICATE_STARTS = frozenset("EvoSPNGLCTRDU")
_ARC_PREFIX = arc_records.PREFIX.decode()

# networkx gives the vertex number one bit where the format gives it none, which reads as two loops.
_NETWORKX_LOOP, _LOOP = b":@N", b":@^"


def without_header(word: str) -> str:
    """Return the word without the header, such as `>>graph6<<`, that stands before it."""
    for _ in range(_MOST_HEADERS):  # Joining files that hold no graphs puts several headers together.
        if not word.startswith(">>") or word[: (end := word.find("<<") + 2)].lower() not in HEADERS:
            break
        word = word[end:].lstrip()
    return word


def _names_a_class(word: str) -> bool:
    """Return whether the word is a whole key, or a certificate's prefix followed by a node."""
    if not word.startswith(("v", "k", "K")):
        return False
    from nlc2index.canon import keys  # Plain graph6 never gets here, and so starts without it.

    if keys.is_certificate(word):
        after_prefix = word[:8].partition(":")[2]
        return after_prefix[:1] in _CERTIFICATE_STARTS  # The adjacency list `v1: v2 v3` fails this.
    return keys.whole_key(word) is not None


def in_range(word: str) -> bool:
    """Return whether the word starts with the characters of a graph6, sparse6 or digraph6 record."""
    digits = word[word.startswith((":", ";", "&", "+")) : _CHECKED_LENGTH]
    return bool(digits) and digits.isascii() and not digits.encode().translate(None, DIGITS)


def is_graph(word: str) -> bool:
    """Return whether the word has the shape of a record that stands alone, a certificate or a key."""
    word = without_header(word)
    if word.startswith(_ARC_PREFIX):
        word = word if len(word) <= _CHECKED_LENGTH else word.partition("/")[0]
    elif not in_range(word):
        return _names_a_class(word)
    elif len(word) > _CHECKED_LENGTH:
        return True
    try:
        record = without_quirks(word.encode(errors="replace"))
        graph6.check(record, graph6.MOST_VERTICES, graph6.MOST_VERTICES)
    except InputError:
        return False
    return True


def is_surely_graph(word: str) -> bool:
    """Return whether the word is a graph and unlikely to be a name. `Bo` and `Emma_` could be either."""
    return is_graph(word) and (len(word) > _LONGEST_NAME or not word.replace("_", "").isalpha())


def is_like_a_title(word: str) -> bool:
    """Return whether the word could start a title. Some such words are valid graph6, `Graphs` among them."""
    return len(word) > 4 and word.isalpha() and word.istitle()


def order_of(record: bytes) -> int:
    """Return the number of vertices of a valid record."""
    return arc_records.order_of(record) if record.startswith(arc_records.PREFIX) else _size_field(record)[0]


def _size_field(record: bytes) -> tuple[int, int]:
    """Return the number of vertices that a record of valid digits declares, and the offset of its edges."""
    start = int(record.startswith((b":", b"&", b"+")))
    marks = 2 if record.startswith(b"~~", start) else int(record.startswith(b"~", start))
    end = start + (1, 4, 8)[marks]
    if len(record) < end:
        raise InputError("the record ends before its number of vertices does")
    return _number(record[start + marks : end]), end


def without_quirks(record: bytes) -> bytes:
    """Return a sparse6 record as the specification has it, mending the departures of two common writers."""
    if record == _NETWORKX_LOOP:
        return _LOOP
    return record[:-1] if _has_needless_padding(record) else record


def _has_needless_padding(record: bytes) -> bool:
    """Return whether a whole character of ones follows edges that end on a character's boundary."""
    if not (record.startswith(b":") and record.endswith(b"~")) or record[1:].translate(None, DIGITS):
        return False
    n, start = _size_field(record)
    width = max(n - 1, 0).bit_length()
    digits = record[start:-1]
    last_vertex = _number(digits[-6:]) % (1 << width)
    return bool(digits) and 6 * len(digits) % (width + 1) == 0 and last_vertex < n - 1


def _number(digits: bytes) -> int:
    return sum(digit - 63 << 6 * place for place, digit in enumerate(reversed(digits)))
