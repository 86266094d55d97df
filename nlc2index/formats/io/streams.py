"""Bytes as they arrive, from a file, a pipe or a decompressor."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import IO

from nlc2index.core.errors import Code, InputError

BLOCK = 256 << 10
"""The most that is read at once, and so the size of a full batch."""

_MAGIC_LENGTH = 16
_COMPRESSIONS = {"gzip": b"\x1f\x8b", "bzip2": b"BZh", "xz": b"\xfd7zXZ\0"}
_MOST_LAYERS = 3  # A gzip file can be made to contain itself, so the layers are limited.


class Stream:
    """Bytes that can be looked at before they are read. No call waits for more than it needs."""

    def __init__(self, read: Callable[[int], bytes], idle: Callable[[], bool] = lambda: False) -> None:
        self._read = read
        self._ahead = b""
        self.idle = idle
        """Whether a read from the underlying pipe would have to wait."""
        self.file: IO[bytes] | None = None
        """The file that holds exactly these bytes, if there is one and it can seek."""
        self.held = 0
        """The bytes that the reader has taken only to look at, and has yet to use. The reader keeps this."""
        self._fetched = 0
        self._derived: Stream | None = None

    @classmethod
    def of_file(cls, file: IO[bytes]) -> Stream:
        """Return the stream of a file that is open without a buffer."""

        def read(size: int) -> bytes:
            while (block := file.read(size)) is None:  # another process made the pipe non-blocking
                _ready(file, None)
            return block

        if not file.seekable():
            return cls(read, lambda: not _ready(file, 0))
        stream = cls(read)
        stream.file = file
        return stream

    @classmethod
    def of_stdin(cls) -> Stream:
        """Return unbuffered standard input.

        A thread that held the buffer's lock would crash Python's exit.
        """
        if sys.stdin is None:
            raise InputError("standard input is closed")
        return cls.of_file(getattr(sys.stdin.buffer, "raw", sys.stdin.buffer))

    def derived(self, blocks: Iterator[bytes]) -> Stream:
        """Return the stream of blocks that are computed from this one."""
        filled = filter(None, blocks)
        self._derived = Stream(lambda _: next(filled, b""), self.idle)
        return self._derived

    def bytes_used(self) -> float:
        """Return how many bytes the reader has used. Through a derived stream, this is an estimate."""
        taken = self._fetched - len(self._ahead) - self.held
        if self._derived is None or not self._derived._fetched:
            return taken
        return taken * self._derived.bytes_used() / self._derived._fetched

    def read(self, size: int = BLOCK) -> bytes:
        """Return up to `size` bytes. The result is empty only at the end of the stream."""
        if not (block := self._ahead):
            block = self._read(size)
            self._fetched += len(block)
        self._ahead = block[size:]
        if not block:
            self._read = lambda _: b""  # a terminal would wait for a second Ctrl-D
        return block[:size]

    def unread(self, block: bytes) -> None:
        """Put bytes back, to be read first."""
        self._ahead = block + self._ahead

    def head(self) -> bytes:
        """Return enough of the start to hold a magic number, or a whole line, without consuming it."""
        head = b""
        while len(head) < _MAGIC_LENGTH and (block := self.read(_MAGIC_LENGTH)):
            head += block
            if b"\n" in head[1:] and b"\0" not in head:
                break
        self.unread(head)
        return head


def decompressed(stream: Stream) -> Stream:
    """Return the stream's content, from under gzip, bzip2 or xz if it is compressed."""
    for _ in range(_MOST_LAYERS + 1):
        head = stream.head()
        method = next((name for name, magic in _COMPRESSIONS.items() if head.startswith(magic)), None)
        if method is None or (method == "bzip2" and head[4:10] not in (b"1AY&SY", b"\x17rE8P\x90")):
            return stream
        from nlc2index.formats.io.compression import inflate

        stream = stream.derived(inflate(stream, method, BLOCK))
    raise InputError(f"the data is compressed more than {_MOST_LAYERS} times over")


@contextmanager
def seekable(stream: Stream, what: str, limit: int) -> Iterator[IO[bytes]]:
    """Give the stream's bytes as a file that can seek, for a format whose table of contents is at its end.

    If there is no such file, up to `limit` bytes are copied to one. `what` describes them in the error.
    """
    if stream.file is not None:
        yield stream.file
        return
    import tempfile

    with tempfile.TemporaryFile() as file:
        while block := stream.read():
            file.write(block)
            if file.tell() > limit:
                cause = f"{what} has too many bytes, over the limit of {limit}"
                raise InputError(cause, code=Code.TOO_MANY_BYTES)
        yield file


def _ready(file: IO[bytes], patience: float | None) -> bool:
    """Return whether a read would return at once. Windows cannot tell for a pipe."""
    import select

    try:
        return os.name == "posix" and bool(select.select([file], [], [], patience)[0])
    except (OSError, ValueError):
        return False
