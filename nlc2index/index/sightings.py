"""The lines that the command `lookup` prints, made with as few Python objects as may be.

Queries are sorted by digest and answered a slab at a time, so that the database's pages and our strings are
both met in order. The finished lines are then put back in the order of the queries.
"""

from __future__ import annotations

from array import array
from collections.abc import Callable, Sequence
from itertools import compress
from operator import not_
from typing import NamedTuple

from nlc2index.canon.keys import DIGEST_SIZE, KEY_PREFIX
from nlc2index.engine.results import Certified
from nlc2index.formats.records import Keys
from nlc2index.index import ledger
from nlc2index.index.backend import Transaction, digests_in, slabs
from nlc2index.index.columns import Lines, gather, group, numbers
from nlc2index.index.lookup import BULK, Lookup
from nlc2index.index.members import Members, counts_within, has_details, listing, place_prefixes

_SLAB = 2000

# The member of a class that has only one comes with the class. Any other class gives its id instead.
_WITH_LONE_MEMBER = "LEFT JOIN members ON class_id = CASE member_count WHEN 1 THEN classes.id END"
_LONE_MEMBER_OR_ID = ("source_id", "coalesce(position, classes.id)")


class Page(NamedTuple):
    """A line for each of some queries, and how many of them were found."""

    text: bytes
    found: int


class Sightings:
    """Answers queries with pages. `escape` makes the user's text fit for a line."""

    def __init__(self, lookup: Lookup, escape: Callable[[str], str]) -> None:
        self._lookup = lookup
        self._escape = escape

    def page(self, asked: Keys | Certified) -> Page:
        """The digest finds candidates, and the certificate decides."""
        if isinstance(asked, Keys):
            digests, certificates = bytes.fromhex("".join(asked.keys).replace(KEY_PREFIX, "")), b""
        else:
            digests, certificates = asked.digests, asked.certificates
        order, group_at, firsts, sizes = group(digests, certificates)
        digests = gather(digests, DIGEST_SIZE, firsts)
        distinct = Lines(certificates, firsts) if certificates else None
        parts, found = [], 0
        with self._lookup.database.reading() as transaction:
            if len(numbers(firsts)) > BULK:
                transaction.expect_probes()
            for slab in slabs(len(numbers(firsts)), _SLAB):
                some = digests_in(digests, slab)
                digits = some.hex(" ", DIGEST_SIZE).split()
                wanted = distinct[slab] if distinct else digits
                identities, ends = self._classes(transaction, "certificate" if distinct else "digest", some)
                if not distinct and len(set(identities)) < len(identities):
                    ends, identities = self._shared_ends(digits), wanted
                if identities != wanted:
                    ends = [*map(dict(zip(identities, ends, strict=True)).get, wanted)]
                lines = [
                    f"found\t{KEY_PREFIX}{key}\t{end}\n" if end else f"missing\t{KEY_PREFIX}{key}\t0\n"
                    for key, end in zip(digits, ends, strict=True)
                ]
                parts.append("".join(lines).encode())
                found += sum(compress(numbers(sizes)[slab], ends))
        line_of = array("q", order)
        for query, line in zip(numbers(order), numbers(group_at), strict=True):
            line_of[query] = line
        return Page(Lines(b"".join(parts), line_of.tobytes()).text, found)

    def _classes(
        self, transaction: Transaction, identity: str, digests: bytes
    ) -> tuple[Sequence[str], Sequence[str | None]]:
        """The candidates, and what follows the key in the line of each: None if it does not count."""
        how = self._lookup
        if how.collection is not None or how.members == 0 or has_details(transaction):
            identities, counts, ids = transaction.classes_with((identity, "member_count", "id"), digests)
            return identities, self._ends(transaction, ids, counts)
        identities, counts, source_ids, places = transaction.classes_with(
            (identity, "member_count", *_LONE_MEMBER_OR_ID), digests, _WITH_LONE_MEMBER
        )
        others = [*map(not_, source_ids)]
        other_end = iter(self._ends(transaction, [*compress(places, others)], [*compress(counts, others)]))
        prefixes = place_prefixes(transaction, set(source_ids) - {None})
        start = {source_id: f"1\t{self._escape(prefix)}" for source_id, prefix in prefixes.items()}
        return identities, [
            f"{start[source_id]}{position}" if source_id else next(other_end)
            for source_id, position in zip(source_ids, places, strict=True)
        ]

    def _ends(self, transaction: Transaction, ids: Sequence[int], counts: Sequence[int]) -> list[str | None]:
        how, collection_id = self._lookup, None
        if how.collection is not None:
            collection_id = ledger.known_collection(transaction, how.collection)
            held = counts_within(transaction, ids, collection_id)
            counts = [held.get(class_id, 0) for class_id in ids]
        present, sizes = [*compress(ids, counts)], [*filter(None, counts)]
        places = Members(transaction, present, sizes, how.members, collection_id, graphs=False).places()
        return [
            self._end(count, places.get(class_id, "")) for class_id, count in zip(ids, counts, strict=True)
        ]

    def _shared_ends(self, digits: Sequence[str]) -> list[str | None]:
        """For keys of which one or more belong to several classes."""
        keys = Keys([KEY_PREFIX + each for each in digits], "", (), ())
        return [self._end(match.count, listing(match.members)) for match in self._lookup.find(keys)]

    def _end(self, count: int, places: str) -> str | None:
        if (shown := self._lookup.members) and count > shown:
            places += f", and {count - shown:,} more"
        return f"{count}\t{self._escape(places)}" if count else None
