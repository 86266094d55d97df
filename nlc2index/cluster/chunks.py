"""Cuts the input into chunks. A chunk is the input of one task."""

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

Segment = Source | Range | Batch
"""A stretch of the input: a whole file, a range of bytes of one, or graphs in memory."""
Chunk = Sequence[Segment]
"""The consecutive segments that one task reads."""

CHUNK_BYTES = 2 << 20
"""The size of a chunk, unless the whole input is small, or large and shuffled."""

_LEAST_CHUNK_BYTES = 4 << 10
_CHUNKS_PER_THREAD = 4
# The shuffle moves a message for each pair of chunks. With this much input per message, their cost is small.
_MESSAGE_BYTES = 512 << 10
_MEMORY_PER_BYTE = 80  # what a thread needs for each byte of a chunk of small graphs, with Dask's margins
_ASSUMED_MEMORY = 2 << 30  # for a thread of a worker that has no limit
_MOST_EXPANSION = 50  # graph6 shrinks less than this; an endless line must not fill the disk


@contextmanager
def cut_into_chunks(
    client: Client, inputs: Iterable[Path | Batch], options: ReadOptions, *, shuffled: bool
) -> Iterator[list[Chunk]]:
    """Cut the input, in order, into chunks of about one size. Temporary copies last for the block."""
    with ExitStack() as copies:
        wholes: list[Source | Batch] = []
        for item in inputs:
            if isinstance(item, Batch):
                wholes.append(item)
            else:
                wholes += (_for_workers(client, source, copies) for source in expand([item]))
        size = chunk_bytes(sum(map(_size_of, wholes)), capacity_of(client), shuffled)
        yield list(_grouped(_split(client, wholes, size, options), size))


def chunk_bytes(total: int, capacity: Capacity, shuffled: bool) -> int:
    """Return a chunk size that keeps every thread busy, the shuffle cheap and the workers within memory."""
    size = max(CHUNK_BYTES, math.isqrt(total * _MESSAGE_BYTES) if shuffled else 0)
    memory = _ASSUMED_MEMORY if capacity.memory is None else capacity.memory
    fits_in_memory = max(memory // _MEMORY_PER_BYTE, CHUNK_BYTES // 4)
    size = min(size, fits_in_memory)
    fair_share = total // (_CHUNKS_PER_THREAD * capacity.threads) + 1
    return max(min(size, fair_share), _LEAST_CHUNK_BYTES)


def shares_of(chunks: Sequence[Chunk]) -> list[float]:
    """Return the share of the input that each chunk holds."""
    sizes = [sum(map(_size_of, chunk)) for chunk in chunks]
    total = max(sum(sizes), 1)
    return [size / total for size in sizes]


def _for_workers(client: Client, source: Source, copies: ExitStack) -> Source:
    """Return the source under paths that a worker can open and, if its format allows, cut into ranges.

    A pipe can be read only here, and a compressed file only from its start, so each gets a plain copy.
    """
    source = source._replace(files=tuple(map(os.path.abspath, source.files)))
    if source.repeatable and (source.data_set or _size_of(source) <= CHUNK_BYTES):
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
            copy = None
            if content is not stream:
                copy = _shared_copy(client, content, copies, _MOST_EXPANSION * _size_of(source))
        except InputError:  # the worker that reads the file will say so, after the graphs that are whole
            copy = None
    return source._replace(files=(copy,)) if copy else source


def _shared_copy(client: Client, stream: Stream, copies: ExitStack, most: float = float("inf")) -> str | None:
    """Copy the stream to a temporary file, and return its path.

    Return None if a worker cannot see the file, or if it would be longer than `most` bytes.
    """
    path = os.path.join(copies.enter_context(tempfile.TemporaryDirectory(prefix="nlc2index-")), "input")
    with open(path, "wb") as file:
        if not all(client.run(os.path.exists, path, on_error="ignore").values()):
            return None
        while block := stream.read():
            if file.tell() > most:
                return None
            file.write(block)
    return path


def _split(
    client: Client, wholes: list[Source | Batch], size: int, options: ReadOptions
) -> Iterator[Segment]:
    """Yield the inputs in order, with each large file replaced by its ranges if it can be cut.

    The workers find the ranges, since that means counting lines.
    """
    large = {
        whole
        for whole in wholes
        if isinstance(whole, Source) and not whole.data_set and _size_of(whole) > size
    }
    futures = client.map(partial(_ranges, size=size, options=options), [[each] for each in large], pure=False)
    ranges_of = dict(zip(large, client.gather(futures), strict=True))
    for whole in wholes:
        ranges = ranges_of.get(whole) if isinstance(whole, Source) else None
        yield from ranges or [whole]


def _ranges(boxed: list[Source], size: int, options: ReadOptions) -> list[Range] | None:
    """Cut a file into even ranges of at most about `size` bytes, or return None if it cannot be cut.

    The source comes in a list of one, as `_split` passes it to Dask.
    """
    (source,) = boxed
    try:
        total = _size_of(source)
        range_count = (total + size - 1) // size
        return split_ranges(source, total // range_count + 1, options)
    except (OSError, InputError):  # reading the file will raise this again, at its place in the input
        return None


def _grouped(segments: Iterable[Segment], size: int) -> Iterator[Chunk]:
    """Gather consecutive segments into chunks of at most `size` bytes, or of one larger segment."""
    chunk: list[Segment] = []
    filled = 0
    for segment in segments:
        segment_size = _size_of(segment)
        if chunk and filled + segment_size > size:
            yield chunk
            chunk, filled = [], 0
        chunk.append(segment)
        filled += segment_size
    if chunk:
        yield chunk


def _size_of(segment: Segment) -> int:
    """Return the number of bytes of input in a segment."""
    if isinstance(segment, Batch):
        return len(segment.text)
    if isinstance(segment, Range):
        return segment.end - segment.start
    return sum(map(os.path.getsize, segment.files))
