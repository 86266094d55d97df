"""Bits packed six to a character, as graph6, sparse6 and digraph6 pack them."""

from __future__ import annotations

import binascii

OFFSET = 63
"""What is added to six bits to make a character."""

DIGITS = bytes(range(OFFSET, OFFSET + 64))

# Base64 also packs six bits into a character, and does it in C.
_BASE64 = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"
_TO_BASE64 = bytes.maketrans(DIGITS, _BASE64)
_FROM_BASE64 = bytes.maketrans(_BASE64, DIGITS)


def unpack(digits: bytes) -> str:
    """Return the bits of these characters, as a text of 0 and 1."""
    packed = binascii.a2b_base64(digits.translate(_TO_BASE64) + b"A" * (-len(digits) % 4))
    return format(int.from_bytes(packed), f"0{8 * len(packed)}b")[: 6 * len(digits)]


def pack(bits: str, padding: str = "0") -> bytes:
    """Return the characters for a text of 0 and 1, which is padded to a multiple of six bits."""
    bits += padding * (-len(bits) % 6)
    spare = -len(bits) % 24
    packed = (int(bits or "0", 2) << spare).to_bytes((len(bits) + spare) // 8)
    return binascii.b2a_base64(packed, newline=False).translate(_FROM_BASE64)[: len(bits) // 6]


def pack_order(n: int) -> bytes:
    """Return the characters that declare a number of vertices."""
    prefix, width = (b"", 6) if n < 63 else (b"~", 18) if n < 258048 else (b"~~", 36)
    return prefix + pack(format(n, f"0{width}b"))
