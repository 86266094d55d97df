"""Sorts a stream of certified graphs into isomorphism classes, on one machine."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Iterator, Sequence
from itertools import compress
from typing import NamedTuple

from nlc2index import engine
from nlc2index.core.batch import Batch
from nlc2index.engine.results import Certified

_SPOOL_IN_MEMORY = 64 << 20  # bytes of graphs held for a second pass before they move to a temporary file
_NEGATED = b"\1" + bytes(255)


class Classified(NamedTuple):
    """A batch, and the class of each graph. A graph without a certificate is first of none and has size 0."""

    batch: Batch
    certified: Certified
    """The engine's results, less the certificates."""
    first: bytes
    """A flag a graph, set if no graph before it is in its class."""
    classes: Sequence[int]
    """A number for each graph's class, or -1."""
    sizes: Sequence[int] = ()
    """How many graphs of the whole input are in each graph's class. Empty until `with_sizes`."""


def classify(results: Iterable[tuple[Batch, Certified]]) -> Iterator[Classified]:
    """Classifies each batch as it arrives, by whole certificates. Classes are numbered from 0."""
    table = engine.current().class_table()
    for batch, certified in results:
        numbers, first = table.add(certified.certificates)
        yield Classified(batch, certified._replace(certificates=b""), first, array("q", numbers))


def with_sizes(stream: Iterable[Classified]) -> Iterator[Classified]:
    """What `classify` gave, again and with `sizes`, once all of it has been seen."""
    import pickle
    from tempfile import SpooledTemporaryFile

    size_of = array("q")
    with SpooledTemporaryFile(_SPOOL_IN_MEMORY) as spool:
        held = 0
        for part in stream:
            size_of.extend(array("q", [1]) * part.first.count(1))
            for number in compress(part.classes, part.first.translate(_NEGATED)):
                if number >= 0:
                    size_of[number] += 1
            pickle.dump(part, spool)
            held += 1
        size_of.append(0)  # where class -1 looks
        spool.seek(0)
        for _ in range(held):
            part = pickle.load(spool)
            yield part._replace(sizes=[size_of[number] for number in part.classes])
