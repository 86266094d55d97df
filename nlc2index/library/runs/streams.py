"""The certificates, keys, kinds and canonical forms of a run's graphs, one batch at a time.

Results stay in the engine's own lines of bytes where they can, so that Python does no work per graph.
"""

from collections.abc import Iterator

from nlc2index.core.batch import Batch
from nlc2index.engine.results import KINDS, Want
from nlc2index.library.runs.run import Run


def certificate_lines(run: Run) -> Iterator[bytes]:
    """Yield the certificates of each batch, one per line."""
    for _, certified in run.answered(Want.CERTIFICATES):
        yield certified.certificates


def key_lines(run: Run) -> Iterator[bytes]:
    """Yield the keys of each batch, one per line."""
    for _, certified in run.answered(Want.KEYS):
        yield certified.keys


def kind_lines(run: Run) -> Iterator[bytes]:
    """Yield the names of the kinds of each batch, one per line."""
    for _, certified in run.answered(Want.KIND):
        lines = certified.kinds
        for code, name in enumerate(KINDS):
            lines = lines.replace(bytes([code]), f"{name}\n".encode())
        yield lines


def kinds(run: Run) -> Iterator[tuple[Batch, list[str]]]:
    """Yield each batch with the name of each graph's kind."""
    for batch, certified in run.answered(Want.KIND):
        yield batch, [KINDS[code] for code in certified.kinds]


def identities(run: Run) -> Iterator[tuple[Batch, Iterator[tuple[str, str, str]]]]:
    """Yield each batch with the certificate, key and kind of each graph."""
    for batch, certified in run.answered(Want.CERTIFICATES | Want.KEYS):
        certificates = certified.certificates.decode().split()
        keys = certified.keys.decode().split()
        kind_names = [KINDS[code] for code in certified.kinds]
        yield batch, zip(certificates, keys, kind_names, strict=True)


def canonical_batches(run: Run) -> Iterator[Batch]:
    """Yield each batch with its graphs in canonical vertex order."""
    for batch, certified in run.answered(Want.FORMS):
        yield run.in_canonical_order(batch, certified)
