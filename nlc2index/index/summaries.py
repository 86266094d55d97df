"""What can be said of an index as a whole, and of its collections side by side."""

from __future__ import annotations

import json
from collections import Counter, defaultdict
from collections.abc import Iterator
from heapq import heappush, heappushpop
from itertools import chain, combinations, groupby
from operator import itemgetter

from sqlalchemy import case, func, select

from nlc2index.index import ledger
from nlc2index.index.backend import Transaction
from nlc2index.index.queries import CLASS_ROW, graph_class
from nlc2index.index.results import CollectionStats, Comparison, Disagreement, SizeStats, Stats
from nlc2index.index.schema import classes, collections, details, members, sources, totals

_SOURCED = members.join(sources, sources.c.id == members.c.source_id)


def stats(transaction: Transaction) -> Stats:
    """Reads the running totals alone, so the size of the index does not matter."""
    sizes: dict[int, SizeStats] = {}
    for row in transaction.all(select(totals).order_by(totals.c.vertices)):
        size = sizes.setdefault(row.vertices, SizeStats(row.vertices))
        size.graphs += row.graph_count
        size.classes += row.class_count
        size.nlc2_classes += row.class_count * (row.kind != "other")
        size.cographs += row.class_count * (row.kind == "cograph")
    name, size_of = collections.c.name, collections.c.class_count
    filed = select(name, func.sum(sources.c.graph_count), size_of, func.count(sources.c.id))
    rows = transaction.all(filed.outerjoin_from(collections, sources).group_by(name, size_of))
    unfinished = select(name, sources.c.name).join_from(sources, collections).where(~sources.c.finished)
    return Stats(
        graphs=sum(size.graphs for size in sizes.values()),
        classes=sum(size.classes for size in sizes.values()),
        nlc2_classes=sum(size.nlc2_classes for size in sizes.values()),
        sizes=list(sizes.values()),
        collections=[CollectionStats(row[0], int(row[1] or 0), row[2], row[3]) for row in sorted(rows)],
        unfinished=sorted((row[0], row[1]) for row in transaction.all(unfinished)),
    )


def compare(transaction: Transaction, a: str, b: str) -> Comparison:
    """One pass over the members."""
    ids = [ledger.known_collection(transaction, name) for name in (a, b)]
    shares = [func.sum(case((sources.c.collection_id == one, 1), else_=0)) for one in ids]
    per_class = select(shares[0].label("a"), shares[1].label("b")).select_from(_SOURCED)
    held = per_class.where(sources.c.collection_id.in_(ids)).group_by(members.c.class_id).subquery()
    both = (held.c.a > 0) & (held.c.b > 0)
    terms = [(both, 1), (held.c.b == 0, 1), (held.c.a == 0, 1), (both, held.c.a), (both, held.c.b)]
    (sums,) = transaction.all(select(*(func.sum(case(term, else_=0)) for term in terms)))
    return Comparison(*(int(value or 0) for value in sums))


def overlaps(transaction: Transaction) -> dict[tuple[str, str], int]:
    """For each two collections that share any, in the order of their names, the classes in both."""
    name_of = {row.id: row.name for row in transaction.all(select(collections))}
    if len(name_of) < 2:
        return {}
    repeated = members.c.class_id.in_(select(classes.c.id).where(classes.c.member_count > 1))
    held = select(members.c.class_id, sources.c.collection_id).select_from(_SOURCED).where(repeated)
    rows = chain.from_iterable(transaction.stream(held.distinct().order_by(members.c.class_id)))
    patterns = Counter(frozenset(row[1] for row in holders) for _, holders in groupby(rows, itemgetter(0)))
    shared: Counter[tuple[str, str]] = Counter()
    for holders, size in patterns.items():
        shared.update(dict.fromkeys(combinations(sorted(name_of[one] for one in holders), 2), size))
    return dict(sorted(shared.items()))


def disagreements(transaction: Transaction, limit: int) -> list[Disagreement]:
    """The metadata fields on which some class's members differ. A member that lacks a field has no say."""
    values: defaultdict[str, set[int]] = defaultdict(set)
    holders: Counter[str] = Counter()
    mixed: Counter[str] = Counter()
    largest: defaultdict[str, list[tuple[int, int, dict[str, int]]]] = defaultdict(list)
    for class_id, fields in _metadata_by_class(transaction):
        for field, tally in fields.items():
            values[field].update(map(hash, tally))
            holders[field] += tally.total()
            if len(tally) > 1:
                mixed[field] += 1
                keep = heappush if len(largest[field]) < limit else heappushpop
                keep(largest[field], (tally.total(), -class_id, dict(tally.most_common())))
    return [
        Disagreement(
            field,
            len(values[field]),
            holders[field],
            mixed[field],
            [
                (graph_class(transaction.all(CLASS_ROW.where(classes.c.id == -negated))[0]), tally)
                for _, negated, tally in sorted(largest[field], reverse=True)
            ],
        )
        for field in sorted(mixed)
    ]


def _metadata_by_class(transaction: Transaction) -> Iterator[tuple[int, dict[str, Counter[str]]]]:
    """For each class and field, the members that have each value. The number 1 and the text "1" agree."""
    query = select(details.c.class_id, details.c.metadata).where(details.c.metadata.is_not(None))
    rows = chain.from_iterable(transaction.stream(query.order_by(*details.primary_key)))
    for class_id, described in groupby(rows, itemgetter(0)):
        fields: defaultdict[str, Counter[str]] = defaultdict(Counter)
        for _, text in described:
            for field, value in json.loads(text).items():
                fields[field][value if isinstance(value, str) else json.dumps(value, sort_keys=True)] += 1
        yield class_id, fields
