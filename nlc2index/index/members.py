"""Reads the members of given classes."""

from __future__ import annotations

import json
from collections.abc import Collection, Iterable, Sequence
from itertools import chain, compress, count, repeat
from operator import add, ne
from typing import Any

from nlc2index.core.errors import DatabaseError
from nlc2index.index.backend import Transaction
from nlc2index.index.results import Member

_SMALL_CLASS = 32  # reading so many members to keep a few costs less than a query for each class

_DAMAGED = "a member's row is damaged; check says more"
_MEMBER = ("class_id", "source_id", "position", "graph")
_DETAILS = "SELECT class_id, source_id, position, graph, labels, names, metadata FROM details"
_PLACES = (
    "SELECT s.id, c.name, s.name, EXISTS (SELECT 1 FROM details)"  # which spares each lookup a statement
    " FROM sources AS s JOIN collections AS c ON c.id = collection_id WHERE s.id AMONG"
)


def within(collection_id: int | None) -> str:
    """SQL to add to a test on members, so that only those of this collection pass."""
    if collection_id is None:
        return ""
    return f" AND (SELECT collection_id FROM sources WHERE id = source_id) = {collection_id:d}"


def counts_within(transaction: Transaction, ids: Sequence[int], collection_id: int) -> dict[int, int]:
    """The number of members that a collection has in each of these classes, where it has any."""
    sql = f"SELECT class_id, count(*) FROM members WHERE class_id AMONG{within(collection_id)}"
    return dict(transaction.among(f"{sql} GROUP BY class_id", ids))


def has_details(transaction: Transaction) -> bool:
    """Whether any member has more than a graph."""
    return bool(transaction.driver.execute("SELECT 1 FROM details LIMIT 1").fetchall())


def place_prefixes(transaction: Transaction, source_ids: Collection[int]) -> dict[int, str]:
    """COLLECTION:SOURCE: for each of these sources."""
    prefix_of = {row[0]: "{}:{}:".format(*row[1:3]) for row in transaction.among(_PLACES, source_ids)}
    if len(prefix_of) < len(source_ids):
        raise DatabaseError(_DAMAGED)
    return prefix_of


def listing(members: Iterable[Member]) -> str:
    """Each member as COLLECTION:SOURCE:POSITION, with its name if it has one."""
    return ", ".join(
        f"{member.collection}:{member.source}:{member.position}"
        + (f" ({member.metadata['name']})" if "name" in member.metadata else "")
        for member in members
    )


class Members:
    """The first members of some classes, in the order of sources and positions.

    They are read at once but kept as columns, since objects that outlive their use keep the collector busy.
    """

    def __init__(
        self,
        transaction: Transaction,
        ids: Sequence[int],
        counts: Sequence[int],
        limit: int | None,
        collection_id: int | None = None,
        graphs: bool = True,
    ) -> None:
        """`counts` has the number of members of each class, or more. Without `graphs`, these are not read."""
        self.limit = limit
        self._columns: list[list[Any]] = [[] for _ in _MEMBER[: None if graphs else -1]]
        self._details: dict[tuple[int, int], Any] = {}
        self._place_of: dict[int, tuple[str, str]] = {}
        self._spans: dict[int, slice] | None = None
        if ids and limit != 0:
            self._read(transaction, ids, counts, within(collection_id))

    def places(self) -> dict[int, str]:
        """Those of each class, as `listing` gives them."""
        owners, source_ids, positions = self._columns[:3]
        if self._details:
            return {owner: listing(self.of(owner)) for owner in set(owners)}
        prefix_of = {source_id: "{}:{}:".format(*place) for source_id, place in self._place_of.items()}
        places = [*map(add, map(prefix_of.get, source_ids, repeat("")), map(str, positions))]
        alone = dict(zip(owners, places, strict=True))
        if len(alone) == len(places):
            return alone
        return {owner: ", ".join(places[span]) for owner, span in self._span_of().items()}

    def of(self, class_id: int) -> Sequence[Member]:
        """Those of one class."""
        span = self._span_of().get(class_id)
        return self._listed(span.start, span.stop) if span else ()

    def _span_of(self) -> dict[int, slice]:
        """Where those of each class stand among all."""
        if self._spans is None:
            end_of = dict(zip(self._columns[0], count(1)))
            self._spans = dict(zip(end_of, map(slice, [0, *end_of.values()], end_of.values()), strict=True))
        return self._spans

    def _listed(self, start: int, end: int) -> list[Member]:
        _, source_ids, positions, *graphs = self._columns
        listed = []
        try:
            for at in range(start, end):
                collection, source = self._place_of[source_ids[at]]
                member = Member(
                    collection, source, positions[at], graphs[0][at] if graphs else "", None, None, {}
                )
                if self._details and (detail := self._details.get((source_ids[at], positions[at]))):
                    member.graph = member.graph or detail[0]
                    member.labels, member.names, metadata = (text and json.loads(text) for text in detail[1:])
                    member.metadata = metadata or {}
                listed.append(member)
        except (KeyError, TypeError, ValueError):
            raise DatabaseError(_DAMAGED) from None
        return listed

    def _read(
        self, transaction: Transaction, ids: Sequence[int], counts: Sequence[int], narrowing: str
    ) -> None:
        rest = f"WHERE class_id AMONG{narrowing} ORDER BY class_id, source_id, position"
        reads = [(rest, sorted(ids))]
        if self.limit and max(counts) > (most := max(self.limit, _SMALL_CLASS)):
            large = {class_id for class_id, size in zip(ids, counts, strict=True) if size > most}
            reads = [
                (rest, sorted(set(ids) - large)),
                *((f"{rest} LIMIT {self.limit:d}", [one]) for one in large),
            ]
        for rest, numbers in reads:
            found = transaction.columns_among(_MEMBER[: len(self._columns)], f"FROM members {rest}", numbers)
            for column, values in zip(self._columns, found, strict=True):
                column += values
        if self.limit and max(counts) > self.limit:
            owners = self._columns[0]
            early = [*map(ne, owners, chain(repeat(None, self.limit), owners))]
            self._columns = [[*compress(column, early)] for column in self._columns]
        places = transaction.among(_PLACES, set(self._columns[1]))
        self._place_of = {row[0]: row[1:3] for row in places}
        if places and places[0][3]:
            for rest, numbers in reads:
                self._details.update(
                    (row[1:3], row[3:]) for row in transaction.among(f"{_DETAILS} {rest}", numbers)
                )
