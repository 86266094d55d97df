"""How a label is spelt in certificates and arc records: as ASCII that is safe to paste anywhere."""

from __future__ import annotations

import binascii
from functools import lru_cache

from nlc2index.core.errors import InputError

PLAIN_BYTES = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz-_."
"""The bytes of a label that stand for themselves. Any other is `%` and two hexadecimal digits."""

_SPELLING_OF_BYTE = [chr(byte) if byte in PLAIN_BYTES else f"%{byte:02X}" for byte in range(256)]


@lru_cache(maxsize=1024)
def bracketed(label: str | None) -> str:
    """Spell a label between square brackets. No label is spelt as nothing."""
    if label is None:
        return ""
    return "[" + "".join(_SPELLING_OF_BYTE[byte] for byte in label.encode("utf-8", "surrogatepass")) + "]"


def label_of(spelling: str) -> str:
    """Return the label for a run of plain bytes and whole escapes. Each label has only one spelling."""
    # These escapes are those of quoted-printable, whose decoder needs no memory for each of them.
    encoded = binascii.a2b_qp(spelling.replace("%", "="))
    if len(encoded.translate(None, PLAIN_BYTES)) != spelling.count("%"):
        raise InputError("the label escapes a character that stands for itself")
    try:
        return encoded.decode("utf-8", "surrogatepass")
    except UnicodeDecodeError:
        raise InputError("the label is not UTF-8") from None


def text_order(text: str) -> tuple[int, str]:
    """Return the sort key for the order of texts: the shorter comes first, and then bytes decide."""
    return len(text), text
