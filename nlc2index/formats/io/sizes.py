"""The size of the input in bytes, which a progress bar needs in order to show a share."""

import os
import stat
import sys
from collections.abc import Callable, Mapping, Sequence
from typing import IO

from nlc2index.core.errors import InputError
from nlc2index.formats.io.sources import Source, expand


class InputSize:
    """The size of some paths. Make it before they are read, because reading uses standard input up."""

    def __init__(self, paths: Sequence[str]) -> None:
        self._paths = paths
        self._stdin_size = _stdin_size() if "-" in paths else 0

    def total(self) -> int | None:
        """Return the bytes in all the paths, or None if there is a pipe or an unreadable folder among them.

        A path that does not exist counts for nothing: it spells out a graph, or will be an error.
        """
        existing = (path for path in self._paths if path != "-" and os.path.exists(path))
        try:
            sizes = [self._stdin_size, *map(size_of, expand(existing))]
        except (OSError, InputError):
            return None
        return None if None in sizes else sum(filter(None, sizes))


class DataSetFiles:
    """Opens the files of a data set for its reader, and tells from their places how far that has come."""

    def __init__(self, open_file: Callable[[str], IO[bytes]], size_of_file: Mapping[str, int]) -> None:
        self._open_file = open_file
        self._size_of_file = size_of_file
        self._opened: dict[str, IO[bytes]] = {}

    def open(self, name: str) -> IO[bytes]:
        """Open one of the files."""
        file = self._opened[name] = self._open_file(name)
        return file

    def share_read(self) -> float:
        """Return the share of the files' bytes that has been read. A closed file counts in full."""
        read = 0
        for name, file in self._opened.copy().items():
            try:
                read += file.tell()
            except (OSError, ValueError):
                read += self._size_of_file.get(name, 0)
        return read / max(sum(self._size_of_file.values()), 1)


def size_of(source: Source) -> int | None:
    """Return the bytes of a source as they lie on the disk, or None if it is a pipe or cannot be found."""
    if not source.files:
        return _stdin_size()
    try:
        statuses = [os.stat(name) for name in source.files]
    except OSError:
        return None
    if not all(stat.S_ISREG(status.st_mode) for status in statuses):
        return None
    return sum(status.st_size for status in statuses)


def _stdin_size() -> int | None:
    """Return the bytes that standard input has left, if it is redirected from a file."""
    if sys.stdin is None:
        return None
    try:
        descriptor = sys.stdin.fileno()
        status = os.fstat(descriptor)
        if not stat.S_ISREG(status.st_mode):
            return None
        return max(status.st_size - os.lseek(descriptor, 0, os.SEEK_CUR), 0)
    except (OSError, ValueError):
        return None
