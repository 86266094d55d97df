"""Recognises a file by its content, and notices if it changes while it is read."""

from __future__ import annotations

import hashlib
import os

from nlc2index.core.errors import InputError
from nlc2index.formats.io.sources import Source
from nlc2index.index.store.sources import storable

_TINY_FILE = 1 << 12  # bytes


class WatchedFile:
    """A source on disk, and the state that it had when this object was made. A TU set is several files."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self._stamps = self._read_stamps()

    @property
    def is_tiny(self) -> bool:
        """Whether the file is too small to be worth starting threads for."""
        return sum(size for _, size, _ in self._stamps) < _TINY_FILE

    def fingerprint(self) -> str:
        """Return the SHA-256 of the file or, for several files, the SHA-256 of their digests."""
        digests = []
        for name in self.source.files:
            with open(name, "rb") as file:
                digests.append(hashlib.file_digest(file, "sha256").hexdigest())
        return digests[0] if len(digests) == 1 else hashlib.sha256("".join(digests).encode()).hexdigest()

    def require_unchanged(self) -> None:
        """Raise InputError if the file has been changed or replaced."""
        if self._read_stamps() != self._stamps:
            cause = "the file changed while it was being read; run the command again"
            raise InputError(cause, storable(self.source.name))

    def _read_stamps(self) -> list[tuple[int, int, int]]:
        statuses = map(os.stat, self.source.files)
        return [(status.st_ino, status.st_size, status.st_mtime_ns) for status in statuses]
