"""Puts certified graphs into their classes, and keeps the running totals.

The graphs are sorted by digest first. Each B-tree is then walked once from left to right, and new classes,
which are numbered in that order, are appended with their members.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import compress, count
from operator import not_
from typing import NamedTuple

from nlc2index.canon.keys import DIGEST_SIZE
from nlc2index.engine.results import KINDS
from nlc2index.fields.table import FACTS
from nlc2index.index.columns import (
    NUMBER_SIZE,
    Groups,
    Lines,
    constant_or_all,
    gather,
    group,
    numbers,
    packed,
)
from nlc2index.index.new_members import NewMembers
from nlc2index.index.store.classes import NewClasses
from nlc2index.index.store.interface import Store
from nlc2index.index.store.totals import Total


class _Assignment(NamedTuple):
    """The class of each group of isomorphic graphs. The bytes are columns of numbers."""

    class_ids: bytes
    """The id of each group's class, whether it is known or new."""
    known_ids: Sequence[int]
    """The ids of the classes that the index has already."""
    known_sizes: Sequence[int]
    """The size of the group for each of `known_ids`."""
    new_firsts: bytes
    """The index of the first graph of each group that needs a new class."""
    new_sizes: bytes


def insert_members(store: Store, collection_id: int, source_ids: int | bytes, members: NewMembers) -> int:
    """Add members to a collection, from one source or a column of them. Return the number of new classes."""
    if not members.size:
        return 0
    groups = group(members.digests, members.certificates)
    first_new_id = store.classes.next_id()
    assignment = _assign_classes(store, members, groups, first_new_id)
    new_to_collection = _grow_known_classes(store, collection_id, assignment)
    new_classes = _new_classes(members, assignment, first_new_id)
    store.classes.add(new_classes)
    class_ids = gather(assignment.class_ids, NUMBER_SIZE, groups.group_at)
    store.members.add(members, groups.order, class_ids, source_ids)
    _raise_totals(store, members, new_classes)
    store.totals.add_to_collection(collection_id, new_to_collection + len(new_classes.kinds))
    return len(new_classes.kinds)


def _assign_classes(store: Store, members: NewMembers, groups: Groups, first_new_id: int) -> _Assignment:
    """Give each group the id of its class in the index, or else the next free id."""
    index_is_empty = first_new_id == 1
    found_ids = None if index_is_empty else store.classes.ids_of(members, groups.firsts)
    if found_ids is None:
        new_ids = range(first_new_id, first_new_id + len(numbers(groups.firsts)))
        return _Assignment(packed(new_ids), (), (), groups.firsts, groups.sizes)
    next_id = count(first_new_id).__next__
    new_groups = packed(compress(count(), map(not_, found_ids)))
    return _Assignment(
        class_ids=packed([class_id or next_id() for class_id in found_ids]),
        known_ids=list(filter(None, found_ids)),
        known_sizes=list(compress(numbers(groups.sizes), found_ids)),
        new_firsts=gather(groups.firsts, NUMBER_SIZE, new_groups),
        new_sizes=gather(groups.sizes, NUMBER_SIZE, new_groups),
    )


def _grow_known_classes(store: Store, collection_id: int, assignment: _Assignment) -> int:
    """Raise the counts of the known classes, and return how many of them are new to the collection."""
    if not assignment.known_ids:
        return 0
    new_to_collection = store.classes.count_outside(collection_id, assignment.known_ids)
    store.classes.raise_counts(zip(assignment.known_ids, assignment.known_sizes, strict=True))
    return new_to_collection


def _new_classes(members: NewMembers, assignment: _Assignment, first_id: int) -> NewClasses:
    """Return the new classes, each described by the first graph of its group."""
    firsts = assignment.new_firsts
    return NewClasses(
        first_id,
        member_counts=assignment.new_sizes,
        kinds=gather(members.kinds, 1, firsts),
        facts=gather(members.facts, NUMBER_SIZE * len(FACTS), firsts),
        digests=gather(members.digests, DIGEST_SIZE, firsts),
        certificates=Lines(members.certificates, firsts),
    )


def _raise_totals(store: Store, members: NewMembers, new_classes: NewClasses) -> None:
    class_counts = _tally(new_classes.facts, new_classes.kinds)
    for (vertices, kind), graph_count in _tally(members.facts, members.kinds).items():
        store.totals.add(Total(vertices, KINDS[kind], class_counts[vertices, kind], graph_count))


def _tally(facts: bytes, kinds: bytes) -> Counter[tuple[int, int]]:
    """Count the items that have each number of vertices and each kind."""
    vertices = constant_or_all(numbers(facts)[FACTS.index("vertices") :: len(FACTS)])
    if isinstance(vertices, int):
        return Counter({(vertices, kind): kinds.count(kind) for kind in range(len(KINDS)) if kind in kinds})
    return Counter(zip(vertices, kinds, strict=True))
