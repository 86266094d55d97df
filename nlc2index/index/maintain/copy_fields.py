"""Copies stored fields from one index to another, as `merge` and `reindex` must to keep them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from nlc2index.index.store.interface import Store
from nlc2index.index.store.profiles.storage import MOST_CHANGES, DamagedValueError
from nlc2index.index.store.schema import SHARED_COLUMNS


def copy_stored_fields(source: Store, target: Store) -> None:
    """Give each class of the target that has no profile the fields that the source stores for that class."""
    fields = source.profiles.stored_fields()
    if not fields:
        return
    waiting: defaultdict[tuple[int | None, tuple[Any, ...]], list[int]] = defaultdict(list)
    waiting_count = 0
    last_id = target.profiles.last_class_id()
    while ids := target.profiles.next_ids(last_id):
        last_id = ids[-1]
        found = target.profiles.of_classes(ids, ())
        source_profiles = _source_profiles(source, target, found["id"])
        shared_values = zip(*(found[name] for name in SHARED_COLUMNS), strict=True)
        for class_id, shared in zip(found["id"], shared_values, strict=True):
            waiting[source_profiles.get(class_id), shared].append(class_id)
        waiting_count += len(found["id"])
        if waiting_count >= MOST_CHANGES:
            _store(source, target, fields, waiting)
            waiting.clear()
            waiting_count = 0
    _store(source, target, fields, waiting)
    target.profiles.update_statistics()


def _source_profiles(source: Store, target: Store, class_ids: Sequence[int]) -> dict[int, int | None]:
    """Return the id of the source's profile for each class of the target. The certificate pairs them."""
    identities = target.classes.identities(class_ids)
    digests = b"".join(sorted({digest for _, digest, _ in identities}))
    source_id_of = source.classes.ids_by_certificate(digests)
    profile_of = source.profiles.ids_of_classes(source_id_of.values())
    return {
        class_id: profile_of.get(source_id_of[certificate])
        for class_id, _, certificate in identities
        if certificate in source_id_of
    }


def _store(
    source: Store,
    target: Store,
    fields: Sequence[str],
    waiting: dict[tuple[int | None, tuple[Any, ...]], list[int]],
) -> None:
    """Store the fields of classes that are grouped by the source's profile and their own kind and facts."""
    values_of = _readable_values(source, {key[0] for key in waiting if key[0] is not None}, fields)
    nothing = (None,) * len(fields)
    changes: defaultdict[tuple[Any, ...], list[int]] = defaultdict(list)
    for (profile_id, shared), class_ids in waiting.items():
        changes[None, *shared, *values_of.get(profile_id or 0, nothing)] += class_ids
    target.profiles.change(fields, changes)


def _readable_values(
    source: Store, profile_ids: set[int], fields: Sequence[str]
) -> dict[int, tuple[Any, ...]]:
    """Return the values in each of these profiles, and leave out the profiles that are damaged."""
    with suppress(DamagedValueError):
        return source.profiles.by_id(profile_ids, fields)
    values_of: dict[int, tuple[Any, ...]] = {}
    for profile_id in profile_ids:
        with suppress(DamagedValueError):
            values_of |= source.profiles.by_id([profile_id], fields)
    return values_of
