"""A Bloom filter for each volume of the index on digests, which tells a search where not to look.

A filter holds the digests of its volume's classes up to some id. It is trusted only if the volume has no
later class, so a missing or outdated filter costs time and never an answer. A large write brings the filters
up to date before it searches.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from nlc2index.canon.keys import DIGEST_SIZE
from nlc2index.index.columns import NUMBER_SIZE, add_to_filter, digests_in, gather, numbers, places_in_filters
from nlc2index.index.store.dialects.base import Probe, Transaction
from nlc2index.index.store.dialects.sqlite.volumes import (
    has_volumes,
    ids_of_volume,
    last_class_id,
    volumes_up_to,
)

MANY_DIGESTS = 1500
"""The least number of searches that take longer than reading a filter does."""

LEAST_CLASSES = 1 << 20
"""The number of classes below which an index is too small to be given a filter."""

_FILTER_SIZE = 16 << 20  # 16 bits for each class of a full volume, which let one stranger in 750 through
_MOST_KEPT = 16  # filters in a reader's memory
_IDS_AT_ONCE = 1 << 16
_ADDITIONS_PER_SEARCH = 3  # reading this many classes for a filter takes as long as one search of the index
_ADDITIONS_PER_STORE = 150_000  # and this many as long as storing the filter

_SELECT_STATE = "SELECT (SELECT coalesce(max(id), 0) FROM classes), group_concat(stamp) FROM digest_filters"
# This leaves out a filter of the wrong shape.
_SELECT_FILTERS = (
    "SELECT volume, last_class_id, stamp FROM main.digest_filters"
    " WHERE typeof(last_class_id) = 'integer' AND typeof(bits) = 'blob' AND length(bits) = ?"
)
_SELECT_DIGESTS = (
    "SELECT group_concat(hex(digest), '') FROM main.classes"
    f" WHERE id BETWEEN ? AND ? AND typeof(digest) = 'blob' AND length(digest) = {DIGEST_SIZE}"
)


class _Kept(NamedTuple):
    """The filters that can be used in one state of the index."""

    state: tuple[int, str | None]
    """The greatest id of a class, and the stamps of all filters."""
    by_stamp: dict[int, bytes]
    by_volume: dict[int, bytes]
    unfiltered: list[int]
    """The other volumes."""


class KeptFilters:
    """The filters that the readers of one open index keep in memory, once they have made many searches."""

    def __init__(self) -> None:
        self._search_count = 0
        self._kept = _Kept((-1, None), {}, {}, [])

    def probes(self, transaction: Transaction, digests: bytes) -> Iterator[Probe]:
        """Yield the probes of a search that takes the filters as it finds them."""
        count = len(digests) // DIGEST_SIZE
        self._search_count += count
        if self._search_count < MANY_DIGESTS:
            yield Probe(digests, range(count))
            return
        kept = self._current(transaction)
        for volume, places in zip(
            kept.by_volume, places_in_filters(kept.by_volume.values(), digests), strict=True
        ):
            if places:
                yield _probe(digests, places, volume)
        if kept.unfiltered:
            yield Probe(digests, range(count), kept.unfiltered)

    def _current(self, transaction: Transaction) -> _Kept:
        """Return the filters that this transaction sees. Other threads may see another state meanwhile."""
        kept, state = self._kept, transaction.driver.execute(_SELECT_STATE).fetchone()
        if state == kept.state:
            return kept
        last_id, by_stamp, by_volume = state[0], {}, {}
        volumes = volumes_up_to(last_id)
        for volume, last_covered, stamp in transaction.driver.execute(_SELECT_FILTERS, [_FILTER_SIZE]):
            is_complete = last_covered >= min(ids_of_volume(volume)[-1], last_id)
            if is_complete and len(volumes) > 1 and volume in volumes[:_MOST_KEPT]:
                by_volume[volume] = by_stamp[stamp] = kept.by_stamp.get(stamp) or _read(transaction, volume)
        self._kept = kept = _Kept(
            state, by_stamp, by_volume, [each for each in volumes if each not in by_volume]
        )
        return kept


def probes_for_writer(transaction: Transaction, digests: bytes) -> Iterator[Probe]:
    """Yield the probes of a large search, which updates the filters. It holds one in memory at a time."""
    count, last_id = len(digests) // DIGEST_SIZE, last_class_id(transaction)
    last_covered = _last_covered_ids(transaction)
    for volume in volumes_up_to(last_id):
        room = ids_of_volume(volume)
        uncovered = range(last_covered.get(volume, room.start - 1) + 1, min(room.stop, last_id + 1))
        if uncovered and not _is_worth_adding(uncovered, count, last_id):
            yield Probe(digests, range(count), [volume])
            continue
        bits = _read(transaction, volume) if volume in last_covered else bytes(_FILTER_SIZE)
        if uncovered:
            bits = _store_with(transaction, volume, bits, _digests_of(transaction, uncovered), uncovered[-1])
        (places,) = places_in_filters([bits], digests)
        yield _probe(digests, places, volume)


def forget_from(transaction: Transaction, first_id: int) -> None:
    """Drop the filters that claim to cover this id or a later one. After a removal, ids are used again."""
    transaction.driver.execute("DELETE FROM main.digest_filters WHERE last_class_id >= ?", [first_id])


def extend(transaction: Transaction, first_id: int, digests: bytes) -> None:
    """Add many new classes to a filter that is up to date, which is quicker than reading them back later."""
    count = len(digests) // DIGEST_SIZE
    volume = volumes_up_to(first_id)[-1]
    if count < _ADDITIONS_PER_STORE or _last_covered_ids(transaction).get(volume) != first_id - 1:
        return
    count = min(count, ids_of_volume(volume).stop - first_id)
    added = digests_in(digests, slice(0, count))
    _store_with(transaction, volume, _read(transaction, volume), [added], first_id + count - 1)


def faults(transaction: Transaction) -> list[str]:
    """Return a sentence for each filter that lacks a class which it claims to cover."""
    if not has_volumes(transaction):
        return []
    found = []
    for volume, last_covered in _last_covered_ids(transaction).items():
        bits, room = _read(transaction, volume), ids_of_volume(volume)
        columns = _digests_of(transaction, range(room.start, min(room.stop, last_covered + 1)))
        if not all(_holds_all(bits, digests) for digests in columns):
            found.append(f"the filter of volume {volume} hides some classes; reindex makes it again")
    return found


def _probe(digests: bytes, places: bytes, volume: int) -> Probe:
    return Probe(gather(digests, DIGEST_SIZE, places), numbers(places), [volume])


def _holds_all(bits: bytes, digests: bytes) -> bool:
    (places,) = places_in_filters([bits], digests)
    return len(places) // NUMBER_SIZE == len(digests) // DIGEST_SIZE


def _is_worth_adding(uncovered: range, search_count: int, last_id: int) -> bool:
    """Tell whether to add some classes of one volume to its filter, rather than to search the volume."""
    is_volume_full = uncovered[-1] < last_id  # then the work is done once, and serves every later search
    pays_at_once = search_count * _ADDITIONS_PER_SEARCH > len(uncovered) + _ADDITIONS_PER_STORE
    return is_volume_full or (pays_at_once and last_id >= LEAST_CLASSES)


def _last_covered_ids(transaction: Transaction) -> dict[int, int]:
    """Return the last id that the filter of each volume covers."""
    rows = transaction.driver.execute(_SELECT_FILTERS, [_FILTER_SIZE])
    return {volume: last_covered for volume, last_covered, _ in rows}


def _read(transaction: Transaction, volume: int) -> bytes:
    transaction.poll()
    with transaction.driver.blobopen("digest_filters", "bits", volume, readonly=True) as blob:
        return blob.read()  # type: ignore[no-any-return]


def _store_with(
    transaction: Transaction, volume: int, old_bits: bytes, columns: Iterable[bytes], last_id: int
) -> bytes:
    """Add the digests of the classes up to `last_id` to a volume's filter, store it, and return it."""
    bits = bytearray(old_bits)
    for digests in columns:
        add_to_filter(bits, digests)
    statement = "REPLACE INTO main.digest_filters VALUES (?, ?, random(), ?)"
    transaction.driver.execute(statement, [volume, last_id, bits])
    return bytes(bits)


def _digests_of(transaction: Transaction, ids: range) -> Iterator[bytes]:
    """Yield the digests of the classes that have these ids, as some columns."""
    for first in ids[::_IDS_AT_ONCE]:
        transaction.poll()
        last = min(first + _IDS_AT_ONCE, ids.stop) - 1
        (digits,) = transaction.driver.execute(_SELECT_DIGESTS, [first, last]).fetchone()
        yield bytes.fromhex(digits or "")
