"""Finds classes by their digests, and adds them, in bulk."""

from __future__ import annotations

from array import array
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import compress
from operator import not_
from typing import Any, Literal, NamedTuple, TypeAlias

from sqlalchemy import delete, func, select

from nlc2index.canon.keys import DIGEST_SIZE
from nlc2index.engine.results import KINDS
from nlc2index.fields.table import FACTS
from nlc2index.index.columns import (
    NUMBER_SIZE,
    Lines,
    chunks,
    constant_or_all,
    digests_in,
    gather,
    numbers,
    packed,
)
from nlc2index.index.new_members import NewMembers
from nlc2index.index.store.dialects.base import Column, Transaction
from nlc2index.index.store.member_lists import MemberLists
from nlc2index.index.store.members import MemberChoice, Members, and_in_collection
from nlc2index.index.store.schema import classes, collections

Identity: TypeAlias = Literal["certificate", "digest"]
"""The column by which a caller recognises the classes that it asked for. A digest comes in hexadecimal."""

_GRAPH_COLUMNS = ("certificate", "vertices", "edges")
_DIGESTS_PER_QUERY = 2000
_MANY_DIGESTS = 100  # above this, it pays to prepare the database for scattered reads

# Most classes have one member, and it is read with its class. For any other class the join gives nulls.
_JOIN_ONLY_MEMBER = "LEFT JOIN members ON class_id = CASE member_count WHEN 1 THEN classes.id END"


class NewClasses(NamedTuple):
    """Classes to add, as columns. Their ids count up from `first_id`."""

    first_id: int
    member_counts: bytes
    kinds: bytes
    facts: bytes
    digests: bytes
    certificates: Lines


class FoundClasses(NamedTuple):
    """The classes that have some digests, as columns, with their first members."""

    identities: Sequence[str]
    ids: Sequence[int]
    counts: Sequence[int]
    kinds: Sequence[str]
    """This is empty if the members' graphs were not asked for."""
    members: MemberLists
    graphs: Sequence[Sequence[Any]] = ()
    """The columns of `_GRAPH_COLUMNS`, if the caller knew only digests."""


class Classes:
    """The operations on classes that go by digest or by id. `Search` has those that go by a filter."""

    def __init__(self, transaction: Transaction, members: Members) -> None:
        self._transaction = transaction
        self._members = members

    def next_id(self) -> int:
        """Return the id that the next new class gets. It is 1 in an empty index."""
        return int(self._transaction.scalar(select(func.max(classes.c.id))) or 0) + 1

    def ids_by_certificate(self, digests: bytes, volumes: Sequence[int] | None = None) -> dict[str, int]:
        """Return the id of each class that has one of these digests, by its certificate."""
        certificates, ids = self._transaction.classes_with(("certificate", "id"), digests, volumes=volumes)
        return dict(zip(certificates, ids, strict=True))

    def ids_of(self, graphs: NewMembers, indices: bytes) -> Sequence[int] | None:
        """Return the class id of the graph at each index, with 0 for none; or None if no graph has a class.

        The digest finds candidates, and the certificate decides.
        """
        ids = array("q", bytes(len(indices)))
        for probe in self._transaction.probes(gather(graphs.digests, DIGEST_SIZE, indices)):
            certificates = None  # they are gathered only if a candidate turns up
            for chunk in chunks(len(probe.places)):
                id_of = self.ids_by_certificate(digests_in(probe.digests, chunk), probe.volumes)
                if not id_of:
                    continue
                if certificates is None:
                    certificates = Lines(
                        graphs.certificates, gather(indices, NUMBER_SIZE, packed(probe.places))
                    )
                for place, certificate in zip(probe.places[chunk], certificates[chunk], strict=True):
                    if certificate in id_of:
                        ids[place] = id_of[certificate]
        return ids if any(ids) else None

    def digests(self, ids: Sequence[int]) -> dict[int, bytes]:
        """Return the digest of each of these classes that exists, by its id."""
        return dict(self._transaction.run_by_ids("SELECT id, digest FROM classes", "id", ids))

    def find(self, digests: bytes, identity: Identity, choice: MemberChoice) -> FoundClasses:
        """Return the classes that have one of these distinct digests, which are best given in order.

        If the choice names a collection, only its members count, and a class without any is left out.
        """
        names = [identity, "id", "member_count", *(_GRAPH_COLUMNS if identity == "digest" else ())]
        if choice.with_graphs:
            names.append("kind")
        if choice.collection_id is None and choice.limit != 0:
            return self._find_with_only_members(digests, names, choice)
        columns = self._read(digests, names)
        if choice.collection_id is not None:
            columns = self._narrowed(columns, choice.collection_id)
        members = self._members.read(columns["id"], columns["member_count"], choice)
        return _found(columns, identity, members)

    def add(self, new: NewClasses) -> None:
        """Insert classes. The totals are the caller's to raise."""
        count, facts = len(new.kinds), numbers(new.facts)
        columns: dict[str, Column] = {
            "id": range(new.first_id, new.first_id + count),
            "member_count": constant_or_all(numbers(new.member_counts)),
            **{fact: constant_or_all(facts[place :: len(FACTS)]) for place, fact in enumerate(FACTS)},
            "kind": list(map(KINDS.__getitem__, new.kinds)),
            "digest": new.digests,
            "certificate": new.certificates,
        }
        self._transaction.expect_classes(new.first_id, new.digests)
        self._transaction.insert(classes, count, columns)

    def raise_counts(self, gains: Iterable[tuple[int, int]]) -> None:
        """Raise member counts, given pairs of a class's id and its gain. Equal gains share a statement."""
        ids_by_gain: defaultdict[int, list[int]] = defaultdict(list)
        for class_id, gain in gains:
            ids_by_gain[gain].append(class_id)
        for gain, ids in ids_by_gain.items():
            statement = f"{self._transaction.UPDATE} classes SET member_count = member_count + {gain:d}"
            for chunk in chunks(len(ids)):
                self._transaction.run_by_ids(statement, "id", ids[chunk])

    def count_outside(self, collection_id: int, ids: Sequence[int]) -> int:
        """Count how many of these classes have no member in a collection."""
        filled = select(collections.c.id).where(collections.c.class_count > 0)
        if not self._transaction.all(filled.where(collections.c.id == collection_id)):
            return len(ids)  # the collection is empty
        if not self._transaction.all(filled.where(collections.c.id != collection_id).limit(1)):
            return 0  # all the other collections are empty
        return self.count_without_member(collection_id, ids)

    def count_without_member(self, collection_id: int, ids: Sequence[int]) -> int:
        """Do the work of `count_outside` by looking at the members, and not at the collections' counts."""
        member = f"SELECT 1 FROM members WHERE class_id = classes.id {and_in_collection(collection_id)}"
        statement, tail = "SELECT count(*) FROM classes", f"AND ({member} LIMIT 1) IS NULL"
        results = (
            self._transaction.run_by_ids(statement, "id", ids[each], tail) for each in chunks(len(ids))
        )
        return sum(rows[0][0] for rows in results)

    def sizes(self, ids: Collection[int]) -> Iterator[tuple[int, int, int, str]]:
        """Yield the id, the number of members, the number of vertices and the kind of each class."""
        names = ("id", "member_count", "vertices", "kind")
        return zip(*self._transaction.columns_by_ids(names, "classes", "id", ids, "ORDER BY id"), strict=True)

    def empty_ids(self, after: int, limit: int) -> list[int]:
        """Return the next ids of classes whose count has fallen to 0."""
        query = select(classes.c.id).where(classes.c.id > after, classes.c.member_count <= 0)
        return [class_id for (class_id,) in self._transaction.all(query.order_by(classes.c.id).limit(limit))]

    def remove_empty(self) -> int:
        """Remove the classes whose count has fallen to 0, and return how many there were."""
        return self._transaction.run(delete(classes).where(classes.c.member_count <= 0))

    def remove(self, ids: Sequence[int]) -> None:
        """Remove classes that have no members. The totals are the caller's to lower."""
        self._transaction.run_by_ids("DELETE FROM classes", "id", ids)

    def _read(self, digests: bytes, names: Sequence[str], join: str = "") -> dict[str, list[Any]]:
        """Return the named columns of the classes that have one of these digests."""
        count = len(digests) // DIGEST_SIZE
        if count > _MANY_DIGESTS:
            self._transaction.expect_probes()
        columns: dict[str, list[Any]] = {name: [] for name in names}
        for probe in self._transaction.probes(digests):
            for chunk in chunks(len(probe.places), _DIGESTS_PER_QUERY):
                sought = digests_in(probe.digests, chunk)
                found = self._transaction.classes_with(names, sought, join, probe.volumes)
                for name, values in zip(names, found, strict=True):
                    columns[name] += values
        return columns

    def _narrowed(self, columns: dict[str, list[Any]], collection_id: int) -> dict[str, list[Any]]:
        """Keep the classes that have members in a collection, and count only those members."""
        count_of = self._members.count_by_class(columns["id"], collection_id)
        is_held = [class_id in count_of for class_id in columns["id"]]
        kept = {name: list(compress(values, is_held)) for name, values in columns.items()}
        kept["member_count"] = [count_of[class_id] for class_id in kept["id"]]
        return kept

    def _find_with_only_members(self, digests: bytes, names: list[str], choice: MemberChoice) -> FoundClasses:
        """Do the work of `find`, with a second query only for the classes that have several members."""
        member_names = choice.columns[1:]
        columns = self._read(digests, [*names, *member_names], _JOIN_ONLY_MEMBER)
        ids, counts, was_joined = columns["id"], columns["member_count"], columns["source_id"]
        joined = [ids, *(columns[name] for name in member_names)]
        members = MemberLists()
        if all(was_joined):
            members.extend(joined)
        else:
            members.extend(compress(column, was_joined) for column in joined)
            is_left = list(map(not_, was_joined))
            left_ids, left_counts = list(compress(ids, is_left)), list(compress(counts, is_left))
            self._members.read_rows(members, left_ids, left_counts, choice)
        if ids:
            self._members.read_sources_and_details(members, ids, counts, choice)
        return _found(columns, names[0], members)


def _found(columns: dict[str, list[Any]], identity: str, members: MemberLists) -> FoundClasses:
    kinds = columns.get("kind", ())
    graphs = [columns[name] for name in _GRAPH_COLUMNS] if identity == "digest" else ()
    return FoundClasses(columns[identity], columns["id"], columns["member_count"], kinds, members, graphs)
