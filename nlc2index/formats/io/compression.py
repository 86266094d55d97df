"""gzip, bzip2 and xz, a block at a time, however far the data expands.

The standard file classes do not serve: they wait for full reads, and pass over damage after a first stream.
"""

from __future__ import annotations

import zlib
from collections.abc import Callable, Iterator
from typing import Protocol

from nlc2index.core.errors import InputError

_XZ_MEMORY = 256 << 20  # four times what `xz -9` needs


class _Stream(Protocol):
    def read(self) -> bytes: ...

    def unread(self, block: bytes) -> None: ...


class _Decompressor(Protocol):
    @property
    def eof(self) -> bool: ...

    @property
    def unused_data(self) -> bytes: ...

    def decompress(self, data: bytes, /, max_length: int) -> bytes: ...


def inflate(stream: _Stream, method: str, block_size: int) -> Iterator[bytes]:
    """Yield the content of one compressed stream, or of several laid end to end."""
    start, damage = _method(method)
    try:
        while data := stream.read():
            if data := data.lstrip(b"\0"):  # tapes and xz pad with zeros
                stream.unread(data)
                yield from _one_stream(stream, start(), method, block_size)
    except damage as error:
        raise InputError(f"the {method} data is damaged ({error})") from error


def _one_stream(
    stream: _Stream, decompressor: _Decompressor, method: str, block_size: int
) -> Iterator[bytes]:
    data = b""
    while not decompressor.eof:
        block = decompressor.decompress(data, block_size)
        data = getattr(
            decompressor, "unconsumed_tail", b""
        )  # Only zlib returns the input that it has not used.
        if block:
            yield block
        elif not decompressor.eof and not data and not (data := stream.read()):
            raise InputError(f"the {method} data is cut short")
    stream.unread(decompressor.unused_data)


def _method(name: str) -> tuple[Callable[[], _Decompressor], type[Exception]]:
    """Return a function that makes the method's decompressor, and the exception for damaged data."""
    if name == "bzip2":
        import bz2

        return bz2.BZ2Decompressor, OSError
    if name == "xz":
        import lzma

        return lambda: lzma.LZMADecompressor(lzma.FORMAT_XZ, _XZ_MEMORY), lzma.LZMAError
    return lambda: zlib.decompressobj(zlib.MAX_WBITS | 16), zlib.error
