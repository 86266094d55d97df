"""Cuts the input into pieces, each of which one task reads."""

from __future__ import annotations

import math
import os
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import TYPE_CHECKING

from nlc2index.cluster.workers import Capacity, capacity_of
from nlc2index.core.batch import Batch
from nlc2index.core.errors import InputError, SetupError
from nlc2index.formats.io.sources import Path, Source, expand
from nlc2index.formats.io.streams import Stream, decompressed
from nlc2index.formats.options import ReadOptions
from nlc2index.formats.ranges import Range, split_ranges

if TYPE_CHECKING:
    from distributed import Client

Part = Source | Range | Batch
Piece = Sequence[Part]

PIECE_BYTES = 2 << 20
"""The input of a task, unless the whole input is small, or large and shuffled."""

_LEAST_PIECE_BYTES = 4 << 10
_PIECES_A_THREAD = 4
_SHARD_BYTES = 512 << 10  # a shard moves for every two pieces: this much input makes its cost small
_MEMORY_A_BYTE = 80  # what a thread needs for each byte of a piece of small graphs, with Dask's margins
_ASSUMED_MEMORY = 2 << 30  # for a thread of a worker that has no limit
_MOST_EXPANSION = 50  # graph6 shrinks less than this; an endless line must not fill the disk


@contextmanager
def planned(
    client: Client, inputs: Iterable[Path | Batch], options: ReadOptions, *, shuffled: bool
) -> Iterator[list[Piece]]:
    """The input in order, in pieces of about one size. Temporary copies last as long as the context."""
    with ExitStack() as copies:
        wholes: list[Source | Batch] = []
        for item in inputs:
            if isinstance(item, Batch):
                wholes.append(item)
            else:
                wholes += (_for_workers(client, source, copies) for source in expand([item]))
        size = piece_bytes(sum(map(_weight, wholes)), capacity_of(client), shuffled)
        yield list(_grouped(_split(client, wholes, size, options), size))


def piece_bytes(total: int, capacity: Capacity, shuffled: bool) -> int:
    """The size of piece that keeps every thread busy, the shuffle cheap and the workers within memory."""
    size = max(PIECE_BYTES, math.isqrt(total * _SHARD_BYTES) if shuffled else 0)
    memory = _ASSUMED_MEMORY if capacity.memory is None else capacity.memory
    size = min(size, max(memory // _MEMORY_A_BYTE, PIECE_BYTES // 4))
    return max(min(size, total // (_PIECES_A_THREAD * capacity.threads) + 1), _LEAST_PIECE_BYTES)


def _for_workers(client: Client, source: Source, copies: ExitStack) -> Source:
    """The source under paths that a worker can open, and cut into ranges if its format allows.

    A pipe can be read only here, and a compressed file only from its start, so each gets a plain copy.
    """
    source = source._replace(files=tuple(map(os.path.abspath, source.files)))
    if source.repeatable and (source.tu or _weight(source) <= PIECE_BYTES):
        return source
    with ExitStack() as stack:
        if source.files:
            stream = Stream.of_file(stack.enter_context(open(source.files[0], "rb", buffering=0)))
        else:
            stream = Stream.of_stdin()
        if not source.repeatable:
            copy = _shared_copy(client, stream, copies)
            if copy is None:
                raise SetupError(f"workers cannot read {source.name}: set TMPDIR to a folder that they share")
            return _for_workers(client, source._replace(files=(copy,)), copies)
        try:
            content = decompressed(stream)
            copy = (
                None
                if content is stream
                else _shared_copy(client, content, copies, _MOST_EXPANSION * _weight(source))
            )
        except InputError:  # the worker that reads the file will say so, after the graphs that are whole
            copy = None
    return source._replace(files=(copy,)) if copy else source


def _shared_copy(client: Client, stream: Stream, copies: ExitStack, most: float = float("inf")) -> str | None:
    """A temporary file of the stream. None if a worker cannot see it, or it would pass `most` bytes."""
    path = os.path.join(copies.enter_context(tempfile.TemporaryDirectory(prefix="nlc2index-")), "input")
    with open(path, "wb") as file:
        if not all(client.run(os.path.exists, path, on_error="ignore").values()):
            return None
        while block := stream.read():
            if file.tell() > most:
                return None
            file.write(block)
    return path


def _split(client: Client, wholes: list[Source | Batch], size: int, options: ReadOptions) -> Iterator[Part]:
    """Workers find the ranges, since that means counting lines."""
    large = {
        whole for whole in wholes if isinstance(whole, Source) and not whole.tu and _weight(whole) > size
    }
    futures = client.map(partial(_ranges, size=size, options=options), [[each] for each in large], pure=False)
    ranges_of = dict(zip(large, client.gather(futures), strict=True))
    for whole in wholes:
        yield from (isinstance(whole, Source) and ranges_of.get(whole)) or [whole]


def _ranges(boxed: list[Source], size: int, options: ReadOptions) -> list[Range] | None:
    (source,) = boxed
    try:
        weight = _weight(source)
        return split_ranges(source, weight // -(-weight // size) + 1, options)
    except (OSError, InputError):  # reading the file will raise this again, at its place in the input
        return None


def _grouped(parts: Iterable[Part], size: int) -> Iterator[Piece]:
    piece: list[Part] = []
    weight = 0
    for part in parts:
        weight += (more := _weight(part))
        if piece and weight > size:
            yield piece
            piece, weight = [], more
        piece.append(part)
    if piece:
        yield piece


def _weight(part: Part) -> int:
    if isinstance(part, Batch):
        return len(part.text)
    return part.end - part.start if isinstance(part, Range) else sum(map(os.path.getsize, part.files))
