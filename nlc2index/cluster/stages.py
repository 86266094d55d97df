"""Classification in three stages, with Dask's shuffle between them.

1. `ask`: a piece is certified, and sends the certificate of each of its classes to the bucket of its hash.
2. `answer`: a bucket compares whole certificates, and tells each piece which of its classes are new.
3. `conclude`: a piece turns the answers into a verdict on each of its graphs.

There are as many buckets as pieces. A piece's graphs travel to itself as luggage, through the bucket of its
own number, so that they wait on the shuffle's disk and always belong to the same attempt as the answers.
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
from nlc2index.cluster import shards
from nlc2index.cluster.pieces import Piece
from nlc2index.cluster.transcript import Job, Transcript, transcribe
from nlc2index.cluster.verdicts import CHANGED, StoppedError, Verdicts
from nlc2index.core.errors import SetupError

_QUESTIONS = shards.layout(bucket=int, piece=int, stamp=int, certificates=bytes, counts=bytes, luggage=bytes)
_ANSWERS = shards.layout(piece=int, bucket=int, stamp=int, new=bytes, classes=bytes, luggage=bytes)


class _Luggage(NamedTuple):
    transcript: Transcript
    graphs: int
    asked: NDArray[np.uint32]
    """The first graph of each of the piece's classes, in the order of the questions."""
    class_of: NDArray[np.int32] | None
    """Each graph's class within the piece, or -1. Kept only if sizes are wanted."""


@dataclass(frozen=True)
class _Task:
    """The argument of `_ask`. Dask would look inside a tuple or a list."""

    piece: Piece
    number: int
    may_fail: bool
    run: str


def verdicts(pieces: Sequence[Piece], job: Job, sizes: bool, last_fails: bool) -> list[Any]:
    """A delayed `Verdicts` a piece. Bad input raises StoppedError, unless `last_fails` expects it."""
    count, run = len(pieces), uuid4().hex  # Dask must not reuse what an earlier run read from these paths
    tasks = [_Task(piece, at, last_fails and at == count - 1, run) for at, piece in enumerate(pieces)]
    shuffle = {"divisions": [*range(count), count - 1], "shuffle_method": "p2p"}
    ask = partial(_ask, job=job, buckets=count, sizes=sizes)
    questions = dd.from_map(ask, tasks, meta=_QUESTIONS, label="certify", enforce_metadata=False)
    answers = questions.set_index("bucket", **shuffle).map_partitions(
        _answer, sizes, meta=_ANSWERS, enforce_metadata=False, clear_divisions=True
    )
    return [delayed(_conclude)(partition) for partition in answers.set_index("piece", **shuffle).to_delayed()]


def _ask(task: _Task, job: Job, buckets: int, sizes: bool) -> pd.DataFrame:
    # Arrow's own allocator keeps over 100 MB that it has freed, which Dask counts against the worker's limit.
    pa.set_memory_pool(pa.system_memory_pool())
    transcript = transcribe(task.piece, job)
    if transcript.error and not task.may_fail:
        raise StoppedError(task.number)
    certificates = b"".join(result.certified.certificates for result in transcript.results())
    transcript.change_results(lambda certified: certified._replace(certificates=b""))
    numbers, first = engine.current().class_table().add(certificates)

    firsts = np.flatnonzero(np.frombuffer(first, bool)).astype(np.uint32)
    offsets = shards.line_offsets(certificates)
    bucket_of = shards.buckets_of(certificates, offsets, buckets)[firsts]
    order = bucket_of.argsort(kind="stable")
    asked, cuts = firsts[order], shards.offsets_of(np.bincount(bucket_of, minlength=buckets))
    text, lines = shards.joined(shards.binary(certificates, offsets).take(asked))

    class_of = np.frombuffer(numbers, np.int64).astype(np.int32) if sizes else None
    counts = np.zeros(0, np.int64) if class_of is None else np.bincount(class_of + 1)[1:][order]
    luggage = pickle.dumps(_Luggage(transcript, len(first), asked, class_of), pickle.HIGHEST_PROTOCOL)
    return pd.DataFrame(
        {
            "bucket": np.arange(buckets),
            "piece": task.number,
            "stamp": zlib.crc32(certificates),
            "certificates": shards.column(text, lines[cuts]),
            "counts": shards.column(counts, cuts * (counts.itemsize if sizes else 0)),
            "luggage": shards.lone_column(luggage, task.number, buckets),
        },
        copy=False,
    )


def _answer(questions: pd.DataFrame, sizes: bool) -> pd.DataFrame:
    bucket, buckets = questions.index[0], len(questions)
    table = engine.current().class_table()
    numbers, new = zip(*map(table.add, shards.in_order(questions, "certificates", by="piece")), strict=True)
    cuts = shards.offsets_of(np.array([len(flags) for flags in new]))

    classes = np.zeros((cuts[-1], 2 if sizes else 0), np.int64)
    if sizes:
        class_of, size_of = np.frombuffer(b"".join(numbers), np.int64), np.zeros(len(table), np.int64)
        counts = b"".join(shards.in_order(questions, "counts", by="piece"))
        np.add.at(size_of, class_of, np.frombuffer(counts, np.int64))
        classes[:, 0], classes[:, 1] = class_of * buckets + bucket, size_of[class_of]
    return pd.DataFrame(
        {
            "piece": np.arange(buckets),
            "bucket": bucket,
            "stamp": zlib.crc32(questions["stamp"].to_numpy()[questions["piece"].argsort()].tobytes()),
            "new": shards.column(b"".join(new), cuts),
            "classes": shards.column(classes.ravel(), cuts * classes.itemsize * classes.shape[1]),
            "luggage": shards.lone_column(shards.lone_value(questions["luggage"]), bucket, buckets),
        },
        copy=False,
    )


def _conclude(answers: pd.DataFrame) -> Verdicts:
    if answers["stamp"].nunique() != 1:
        raise SetupError(CHANGED)
    luggage: _Luggage = pickle.loads(shards.lone_value(answers["luggage"]))
    first = np.zeros(luggage.graphs, np.uint8)
    first[luggage.asked] = np.frombuffer(b"".join(shards.in_order(answers, "new", by="bucket")), np.uint8)
    classes = np.zeros((0, 2), np.int64)
    if luggage.class_of is not None:
        known = np.empty((len(luggage.asked) + 1, 2), np.int64)
        answered = np.frombuffer(b"".join(shards.in_order(answers, "classes", by="bucket")), np.int64)
        known[luggage.class_of[luggage.asked]], known[-1] = answered.reshape(-1, 2), (-1, 0)
        classes = known[luggage.class_of]
    stamp = int(answers["stamp"].iloc[0])
    return Verdicts(
        luggage.transcript, stamp, first.tobytes(), classes[:, 0].tobytes(), classes[:, 1].tobytes()
    )
