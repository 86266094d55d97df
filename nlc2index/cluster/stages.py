"""Classification in three stages, with Dask's shuffle between them.

1. `ask`: a chunk is certified, and sends the certificate of each of its classes to the bucket of its hash.
2. `answer`: a bucket compares whole certificates, and tells each chunk which of its classes are new.
3. `conclude`: a chunk turns the answers into the class of each of its graphs.

There are as many buckets as chunks. What a chunk needs in stage 3, its state, goes through both shuffles too,
by way of the bucket that has the chunk's number. So it waits on the shuffle's disk and not in memory, and it
always belongs to the same attempt as the answers.
"""

from __future__ import annotations

import pickle
import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple
from uuid import uuid4

import dask.dataframe as dd
import numpy as np
import pandas as pd
import pyarrow as pa
from dask.delayed import delayed
from numpy.typing import NDArray

from nlc2index import engine
from nlc2index.cluster import frames
from nlc2index.cluster.chunk_classes import ChunkClasses
from nlc2index.cluster.chunk_log import ChunkLog, Job, certify_chunk
from nlc2index.cluster.chunks import Chunk
from nlc2index.cluster.failures import RESULTS_CHANGED, BadChunkError
from nlc2index.core.errors import SetupError

_QUESTIONS = frames.layout(bucket=int, chunk=int, checksum=int, certificates=bytes, counts=bytes, state=bytes)
_ANSWERS = frames.layout(chunk=int, bucket=int, checksum=int, new=bytes, classes=bytes, state=bytes)


class _ChunkState(NamedTuple):
    """What `_ask` leaves for `_conclude`."""

    log: ChunkLog
    graphs: int
    asked: NDArray[np.uint32]
    """The first graph of each of the chunk's classes, in the order of the questions."""
    class_of: NDArray[np.int32] | None
    """Each graph's class within the chunk, or -1. Kept only if sizes are wanted."""


@dataclass(frozen=True)
class _Task:
    """The argument of `_ask`. Dask would look inside a tuple or a list."""

    chunk: Chunk
    number: int
    may_fail: bool
    run: str


def delayed_classes(chunks: Sequence[Chunk], job: Job, sizes: bool, last_fails: bool) -> list[Any]:
    """Return a delayed `ChunkClasses` for each chunk.

    Bad input raises BadChunkError, except in the last chunk if `last_fails` says that it is expected there.
    """
    count = len(chunks)
    run = uuid4().hex  # Dask must not reuse what an earlier run read from these paths
    tasks = [_Task(chunk, at, last_fails and at == count - 1, run) for at, chunk in enumerate(chunks)]
    shuffle = {"divisions": [*range(count), count - 1], "shuffle_method": "p2p"}
    ask = partial(_ask, job=job, buckets=count, sizes=sizes)
    questions = dd.from_map(ask, tasks, meta=_QUESTIONS, label="certify", enforce_metadata=False)
    answers = questions.set_index("bucket", **shuffle).map_partitions(
        _answer, sizes, meta=_ANSWERS, enforce_metadata=False, clear_divisions=True
    )
    return [delayed(_conclude)(partition) for partition in answers.set_index("chunk", **shuffle).to_delayed()]


def _ask(task: _Task, job: Job, buckets: int, sizes: bool) -> pd.DataFrame:
    # Arrow's own allocator keeps over 100 MB that it has freed, which Dask counts against the worker's limit.
    """Certify a chunk, and return one row of questions for each bucket."""
    pa.set_memory_pool(pa.system_memory_pool())
    log = certify_chunk(task.chunk, job)
    if log.error and not task.may_fail:
        raise BadChunkError(task.number)
    certificates = b"".join(result.certified.certificates for result in log.results())
    log.change_results(lambda certified: certified._replace(certificates=b""))
    numbers, first = engine.current().class_table().add(certificates)

    # Sort the first graph of each of the chunk's classes by bucket, and gather their certificates.
    firsts = np.flatnonzero(np.frombuffer(first, bool)).astype(np.uint32)
    offsets = frames.line_offsets(certificates)
    bucket_of = frames.buckets_of(certificates, offsets, buckets)[firsts]
    order = bucket_of.argsort(kind="stable")
    asked = firsts[order]
    cuts = frames.offsets_of(np.bincount(bucket_of, minlength=buckets))
    text, lines = frames.joined(frames.binary(certificates, offsets).take(asked))

    # If sizes are wanted, each question also says how many graphs of the chunk are in its class.
    class_of = np.frombuffer(numbers, np.int64).astype(np.int32) if sizes else None
    counts = np.zeros(0, np.int64) if class_of is None else np.bincount(class_of + 1)[1:][order]
    state = pickle.dumps(_ChunkState(log, len(first), asked, class_of), pickle.HIGHEST_PROTOCOL)
    return pd.DataFrame(
        {
            "bucket": np.arange(buckets),
            "chunk": task.number,
            "checksum": zlib.crc32(certificates),
            "certificates": frames.column(text, lines[cuts]),
            "counts": frames.column(counts, cuts * (counts.itemsize if sizes else 0)),
            "state": frames.lone_column(state, task.number, buckets),
        },
        copy=False,
    )


def _answer(questions: pd.DataFrame, sizes: bool) -> pd.DataFrame:
    """Classify one bucket's certificates in input order, and return a row of answers for each chunk."""
    bucket = questions.index[0]
    buckets = len(questions)
    table = engine.current().class_table()
    added = [table.add(lines) for lines in frames.in_order(questions, "certificates", by="chunk")]
    numbers, new = zip(*added, strict=True)
    cuts = frames.offsets_of(np.array([len(flags) for flags in new]))

    classes = np.zeros((cuts[-1], 2 if sizes else 0), np.int64)
    if sizes:
        class_of = np.frombuffer(b"".join(numbers), np.int64)
        size_of = np.zeros(len(table), np.int64)
        counts = b"".join(frames.in_order(questions, "counts", by="chunk"))
        np.add.at(size_of, class_of, np.frombuffer(counts, np.int64))
        classes[:, 0] = class_of * buckets + bucket  # a number that no other bucket gives
        classes[:, 1] = size_of[class_of]
    return pd.DataFrame(
        {
            "chunk": np.arange(buckets),
            "bucket": bucket,
            "checksum": zlib.crc32(questions["checksum"].to_numpy()[questions["chunk"].argsort()].tobytes()),
            "new": frames.column(b"".join(new), cuts),
            "classes": frames.column(classes.ravel(), cuts * classes.itemsize * classes.shape[1]),
            "state": frames.lone_column(frames.lone_value(questions["state"]), bucket, buckets),
        },
        copy=False,
    )


def _conclude(answers: pd.DataFrame) -> ChunkClasses:
    """Combine the answers of all buckets to one chunk."""
    if answers["checksum"].nunique() != 1:
        raise SetupError(RESULTS_CHANGED)
    state: _ChunkState = pickle.loads(frames.lone_value(answers["state"]))
    first = np.zeros(state.graphs, np.uint8)
    first[state.asked] = np.frombuffer(b"".join(frames.in_order(answers, "new", by="bucket")), np.uint8)
    classes = np.zeros((0, 2), np.int64)
    if state.class_of is not None:
        known = np.empty((len(state.asked) + 1, 2), np.int64)
        answered = np.frombuffer(b"".join(frames.in_order(answers, "classes", by="bucket")), np.int64)
        known[state.class_of[state.asked]] = answered.reshape(-1, 2)
        known[-1] = (-1, 0)  # the number and size for a graph that has no class
        classes = known[state.class_of]
    checksum = int(answers["checksum"].iloc[0])
    return ChunkClasses(
        state.log, checksum, first.tobytes(), classes[:, 0].tobytes(), classes[:, 1].tobytes()
    )
