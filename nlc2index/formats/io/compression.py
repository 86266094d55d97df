"""gzip, bzip2 and xz, a block at a time, however far the data expands.

The standard file classes do not serve: they wait for full reads, and pass over damage after a first stream.
"""

from __future__ import annotations

import zlib
from collections.abc import Callable, Iterator
from typing import Protocol

from nlc2index.core.errors import InputError

_XZ_MEMORY = 256 << 20  # four times what `xz -9` needs
_LEAST_PORTION = 256


class _Stream(Protocol):
    def read(self, size: int = ...) -> bytes: ...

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
    inflater = _Inflater(stream, method, block_size)
    try:
        while data := stream.read():
            if data := data.lstrip(b"\0"):  # tapes and xz pad with zeros
                stream.unread(data)
                yield from inflater.one_stream(start())
    except damage as error:
        raise InputError(f"the {method} data is damaged ({error})") from error


class _Inflater:
    """Feeds decompressors in portions, each enough for most of one block at the ratio so far.

    The bytes taken then tell how far the reading has come, even if they expand a thousandfold.
    """

    def __init__(self, stream: _Stream, method: str, block_size: int) -> None:
        self._stream = stream
        self._method = method
        self._block_size = block_size
        self._consumed = self._produced = 0

    def one_stream(self, decompressor: _Decompressor) -> Iterator[bytes]:
        """Yield the content of the next compressed stream, and leave the bytes after it unread."""
        data = b""
        while not decompressor.eof:
            block = decompressor.decompress(data, self._block_size)
            self._produced += len(block)
            # Only zlib returns the input that it has not used.
            data = getattr(decompressor, "unconsumed_tail", b"")
            if decompressor.eof:
                self._consumed -= len(decompressor.unused_data)
                self._stream.unread(decompressor.unused_data)
            elif not block and not data:
                data = self._next_portion()
            if block:
                yield block

    def _next_portion(self) -> bytes:
        size = min(self._consumed, self._block_size)
        if self._produced:
            size = min(size, self._consumed * self._block_size * 3 // (4 * self._produced))
        data = self._stream.read(max(size, _LEAST_PORTION))
        if not data:
            raise InputError(f"the {self._method} data is cut short")
        self._consumed += len(data)
        return data


def _method(name: str) -> tuple[Callable[[], _Decompressor], type[Exception]]:
    """Return a function that makes the method's decompressor, and the exception for damaged data."""
    if name == "bzip2":
        import bz2

        return bz2.BZ2Decompressor, OSError
    if name == "xz":
        import lzma

        return lambda: lzma.LZMADecompressor(lzma.FORMAT_XZ, _XZ_MEMORY), lzma.LZMAError
    return lambda: zlib.decompressobj(zlib.MAX_WBITS | 16), zlib.error
