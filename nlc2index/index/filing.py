"""Files certified graphs under their classes, and keeps the running totals.

Rows are sorted by digest first. Each B-tree is then walked once from left to right, and new classes, which
are numbered in that order, are appended with their members.
"""

from __future__ import annotations

from array import array
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import compress, count, repeat
from operator import not_
from typing import Any

from sqlalchemy import func, insert, select, update

from nlc2index.canon.keys import DIGEST_SIZE
from nlc2index.engine.results import KINDS
from nlc2index.index import schema
from nlc2index.index.backend import Column, Transaction, digests_in, slabs
from nlc2index.index.columns import NUMBER_SIZE, Lines, Rows, gather, group, numbers, packed
from nlc2index.index.members import within
from nlc2index.index.schema import classes, collections, totals
from nlc2index.invariants.table import FACTS

_FACTS_SIZE = NUMBER_SIZE * len(FACTS)


def file_rows(transaction: Transaction, collection_id: int, source_ids: int | bytes, rows: Rows) -> int:
    """Adds members to one collection, from one source or from a column of them. Returns the new classes."""
    if not rows.size:
        return 0
    order, group_at, firsts, sizes = group(rows.digests, rows.certificates)
    first_id = (transaction.scalar(select(func.max(classes.c.id))) or 0) + 1
    known_ids = _known_ids(transaction, rows, firsts) if first_id > 1 else None
    if known_ids is None:
        ids = packed(range(first_id, first_id + len(firsts) // NUMBER_SIZE))
        new_to_collection = 0
    else:
        next_id = count(first_id).__next__
        ids = packed([known or next_id() for known in known_ids])
        new_to_collection = _count_outside(transaction, collection_id, [*filter(None, known_ids)])
        _add_to_counts(transaction, compress(zip(known_ids, numbers(sizes), strict=True), known_ids))
        new = packed(compress(count(), map(not_, known_ids)))
        firsts, sizes = gather(firsts, NUMBER_SIZE, new), gather(sizes, NUMBER_SIZE, new)
    new_classes = _insert_classes(transaction, rows, first_id, firsts, sizes)
    _insert_members(transaction, rows, order, gather(ids, NUMBER_SIZE, group_at), source_ids)
    _add_to_totals(transaction, _tally(rows.facts, rows.kinds), new_classes)
    grown = collections.c.class_count + new_to_collection + new_classes.total()
    transaction.run(update(collections).where(collections.c.id == collection_id).values(class_count=grown))
    return new_classes.total()


def _known_ids(transaction: Transaction, rows: Rows, firsts: bytes) -> Sequence[int] | None:
    """The class of each of these rows, 0 where it has none; or None if none has one.

    The digest finds candidates, and the certificate decides.
    """
    digests, certificates = gather(rows.digests, DIGEST_SIZE, firsts), None
    ids = array("q", bytes(len(firsts)))
    for slab in slabs(len(ids)):
        found = transaction.classes_with(("certificate", "id"), digests_in(digests, slab))
        if id_of := dict(zip(*found, strict=True)):
            certificates = certificates or Lines(rows.certificates, firsts)
            ids[slab] = array("q", map(id_of.get, certificates[slab], repeat(0)))
    return ids if certificates else None


def _count_outside(transaction: Transaction, collection_id: int, ids: Sequence[int]) -> int:
    """How many of these classes have no member in the collection."""
    filled = select(collections.c.id).where(collections.c.class_count > 0)
    if not transaction.all(filled.where(collections.c.id == collection_id)):
        return len(ids)
    if not transaction.all(filled.where(collections.c.id != collection_id).limit(1)):
        return 0
    sql = (
        "SELECT count(*) FROM classes WHERE id AMONG AND (SELECT 1 FROM members WHERE class_id = classes.id"
        f"{within(collection_id)} LIMIT 1) IS NULL"
    )
    return sum(transaction.among(sql, ids[slab])[0][0] for slab in slabs(len(ids)))


def _add_to_counts(transaction: Transaction, gains: Iterable[tuple[int, int]]) -> None:
    gainers: defaultdict[int, list[int]] = defaultdict(list)
    for class_id, gain in gains:
        gainers[gain].append(class_id)
    for gain, ids in gainers.items():
        sql = f"{transaction.UPDATE} classes SET member_count = member_count + {gain:d} WHERE id AMONG"
        for slab in slabs(len(ids)):
            transaction.among(sql, ids[slab])


def _insert_classes(
    transaction: Transaction, rows: Rows, first_id: int, firsts: bytes, sizes: bytes
) -> Counter[tuple[int, int]]:
    """Makes a class of each of these rows. Returns their tally."""
    facts, kinds = gather(rows.facts, _FACTS_SIZE, firsts), gather(rows.kinds, 1, firsts)
    columns: dict[str, Column] = {
        "id": range(first_id, first_id + len(kinds)),
        "member_count": _or_constant(numbers(sizes)),
        **{fact: _or_constant(numbers(facts)[place :: len(FACTS)]) for place, fact in enumerate(FACTS)},
        "kind": tuple(map(KINDS.__getitem__, kinds)),
        "digest": gather(rows.digests, DIGEST_SIZE, firsts),
        "certificate": Lines(rows.certificates, firsts),
    }
    transaction.insert(classes, len(kinds), columns)
    return _tally(facts, kinds)


def _or_constant(column: memoryview) -> Column:
    """A number that every row shares need not be sent with each."""
    return column[0] if column and column[1:] == column[:-1] else column


def _insert_members(
    transaction: Transaction, rows: Rows, order: bytes, class_ids: bytes, source_ids: int | bytes
) -> None:
    key: dict[str, Any] = {
        "class_id": numbers(class_ids),
        "source_id": source_ids
        if isinstance(source_ids, int)
        else numbers(gather(source_ids, NUMBER_SIZE, order)),
        "position": numbers(gather(rows.positions, NUMBER_SIZE, order)),
    }
    graphs = Lines(rows.graphs, order)
    if not rows.details and graphs.longest <= schema.LONGEST_INLINE:
        transaction.insert(schema.members, rows.size, {**key, "graph": graphs})
        return
    inline: list[str | None] = []
    places, details = [], []
    for place, (row, graph) in enumerate(zip(numbers(order), graphs[:], strict=True)):
        detail, long = rows.details and rows.details[row], len(graph) > schema.LONGEST_INLINE
        inline.append(None if long else graph)
        if detail or long:
            places.append(place)
            details.append((*(detail or (None, None, None)), graph if long else None))
    transaction.insert(schema.members, rows.size, {**key, "graph": inline})
    if details:
        key = {name: ids if isinstance(ids, int) else [ids[at] for at in places] for name, ids in key.items()}
        texts = zip(
            ("metadata", "labels", "names", "graph"), map(list, zip(*details, strict=True)), strict=True
        )
        transaction.insert(schema.details, len(details), {**key, **dict(texts)})


def _tally(facts: bytes, kinds: bytes) -> Counter[tuple[int, int]]:
    """How many rows have each number of vertices and kind."""
    vertices = numbers(facts)[FACTS.index("vertices") :: len(FACTS)]
    if kinds and vertices[1:] == vertices[:-1]:
        return +Counter({(vertices[0], kind): kinds.count(kind) for kind in range(len(KINDS))})
    return Counter(zip(vertices, kinds, strict=True))


def _add_to_totals(
    transaction: Transaction, graphs: Counter[tuple[int, int]], new_classes: Counter[tuple[int, int]]
) -> None:
    for (vertices, kind), gain in graphs.items():
        new = new_classes[vertices, kind]
        row = update(totals).where(totals.c.vertices == vertices, totals.c.kind == KINDS[kind])
        sums = row.values(class_count=totals.c.class_count + new, graph_count=totals.c.graph_count + gain)
        if not transaction.run(sums):
            transaction.run(insert(totals).values((vertices, KINDS[kind], new, gain)))
