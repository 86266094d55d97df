"""Decodes millions of small certificates with few calls of the package's decoder.

Nine in ten certificates on 10 vertices hold a matrix, and they differ in little else. Each bit of a matrix
adds its own edges, whatever the other bits are. So the decoder is asked once for what stands around a
matrix and once for each bit, and the answers are added up. A sample is also decoded whole, to test that.
"""

from __future__ import annotations

import re
import string
from collections.abc import Sequence
from functools import cache

from nlc2index.canon.grammar.decoding import decode
from nlc2index.core import graph6

_MATRIX = re.compile(r"(.*?G(\d+)\[)([^]]*)(].*)")
_DIGITS = string.digits + string.ascii_uppercase + string.ascii_lowercase + "-_"
_SAMPLE = 200  # one certificate in so many is also decoded whole


def one_by_one(certificates: Sequence[str]) -> list[bytes]:
    """The graph6 record of each certificate."""
    return [_whole(certificate) for certificate in certificates]


def in_bulk(certificates: Sequence[str]) -> list[bytes]:
    """The same, much sooner."""
    records = [_by_parts(certificate) for certificate in certificates]
    if records[::_SAMPLE] != one_by_one(certificates[::_SAMPLE]):
        raise AssertionError("the bits of a matrix do not add up to its graph")
    return records


def _whole(certificate: str) -> bytes:
    return graph6.encode_graph6(decode(certificate))


def _by_parts(certificate: str) -> bytes:
    found = _MATRIX.fullmatch(certificate)
    if not found:
        return _whole(certificate)
    before, size, digits, after = found.groups()
    length, record, gains = _surroundings(before, int(size), after)
    for gain_of, digit in zip(gains, digits, strict=True):
        record += gain_of[digit]
    return record.to_bytes(length)


@cache
def _surroundings(before: str, size: int, after: str) -> tuple[int, int, list[dict[str, int]]]:
    """The record for an empty matrix, as a length and a number, and what each digit at each place adds."""
    pairs = size * (size - 1) // 2
    places = -(-pairs // 6)
    empty = _whole(before + "0" * places + after)
    gains = []
    for place in range(places):
        sums = {0: 0}
        for bit in (32 >> at for at in range(min(6, pairs - 6 * place))):
            digits = ("0" * place + _DIGITS[bit]).ljust(places, "0")
            gain = int.from_bytes(_whole(before + digits + after)) - int.from_bytes(empty)
            sums |= {value | bit: total + gain for value, total in sums.items()}
        gains.append({_DIGITS[value]: total for value, total in sums.items()})
    return len(empty), int.from_bytes(empty), gains
