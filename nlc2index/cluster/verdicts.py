"""What the client gets back for each piece."""

from __future__ import annotations

from array import array
from collections.abc import Iterator
from dataclasses import dataclass

from nlc2index.cluster.transcript import Transcript
from nlc2index.engine.classification import Classified
from nlc2index.formats.report import Report

CHANGED = (
    "work that had to be done again gave another result, because a file changed or a graph ran out of time "
    "only once: run the command again"
)


class StoppedError(Exception):
    """The piece of this number holds an error, so that the pieces after it need not be read."""


@dataclass(frozen=True)
class Verdicts:
    """The columns of `Classified` for a whole piece, numbers as native 64-bit integers."""

    transcript: Transcript
    stamp: int
    """A checksum of every piece's certificates. Verdicts with different stamps must not be combined."""
    first: bytes
    classes: bytes
    sizes: bytes

    def __sizeof__(self) -> int:
        """Dask goes by this when it decides what to move to disk."""
        texts = sum(len(batch.text) + len(certified.forms) for batch, certified in self.transcript.results())
        return texts + 2 * len(self.first) + len(self.classes) + len(self.sizes)

    def replay(self, report: Report) -> Iterator[Classified]:
        """As `Transcript.replay`, with each batch's share of the columns."""
        classes, sizes, start = array("q", self.classes), array("q", self.sizes), 0
        for batch, certified in self.transcript.replay(report):
            share = slice(start, start := start + batch.size)
            yield Classified(batch, certified, self.first[share], classes[share], sizes[share])
