"""What the client gets back for each chunk of a `dedup`."""

from __future__ import annotations

from array import array
from collections.abc import Iterator
from dataclasses import dataclass

from nlc2index.cluster.chunk_log import ChunkLog
from nlc2index.engine.classification import Classified
from nlc2index.formats.report import Report


@dataclass(frozen=True)
class ChunkClasses:
    """The columns of `Classified` for a whole chunk, with numbers as native 64-bit integers."""

    log: ChunkLog
    checksum: int
    """A checksum of every chunk's certificates. Results with different checksums must not be combined."""
    first: bytes
    classes: bytes
    sizes: bytes

    def __sizeof__(self) -> int:
        """Estimate the size in bytes. Dask goes by this when it decides what to move to disk."""
        texts = sum(len(batch.text) + len(certified.forms) for batch, certified in self.log.results())
        return texts + 2 * len(self.first) + len(self.classes) + len(self.sizes)

    def replay(self, report: Report) -> Iterator[Classified]:
        """Replay the log, and yield each of its batches with its share of the columns."""
        classes = array("q", self.classes)
        sizes = array("q", self.sizes)
        start = 0
        for batch, certified in self.log.replay(report):
            share = slice(start, start + batch.size)
            start = share.stop
            yield Classified(batch, certified, self.first[share], classes[share], sizes[share])
