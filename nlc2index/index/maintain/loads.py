"""Gathers stored members into loads, each of the size that is best inserted at once."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple, TypeAlias

from nlc2index.index.ingest import writer
from nlc2index.index.new_members import NewMembers

Progress: TypeAlias = Callable[[int], None] | None


class Load(NamedTuple):
    """Members to insert, and a column with the id of each one's source."""

    source_ids: bytes
    members: NewMembers


def full_loads(small_loads: Iterable[Load], progress: Progress) -> Iterator[Load]:
    """Join small loads until they weigh as much as a transaction of an ingest does."""
    waiting: list[Load] = []
    weight = 0
    for load in small_loads:
        waiting.append(load)
        weight += load.members.weight
        if progress:
            progress(load.members.size)
        if weight >= writer.FULL:
            full = _joined(waiting)
            waiting, weight = [], 0
            yield full
    if waiting:
        yield _joined(waiting)


def _joined(loads: list[Load]) -> Load:
    source_ids = b"".join(load.source_ids for load in loads)
    return Load(source_ids, NewMembers.joined([load.members for load in loads]))
