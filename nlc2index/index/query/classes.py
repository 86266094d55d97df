"""Lists, counts and groups the classes that pass some filters.

The database answers for the classes that its values settle. The others go through a `Sieve`, and the two
results are merged. So a query is right whatever has been stored, and takes longer the less has.
"""

from __future__ import annotations

import heapq
from collections import Counter
from collections.abc import Generator, Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from itertools import groupby, product
from typing import Any

from nlc2index.core.errors import InputError
from nlc2index.index.query.filters import NAMES, Query, field_named, fields_named, query_of, sort_keys_of
from nlc2index.index.query.on_the_fly import QUOTIENT, Sieve
from nlc2index.index.query.ordering import ascending, merged
from nlc2index.index.results import GraphClass
from nlc2index.index.store.database import Database
from nlc2index.index.store.interface import Store
from nlc2index.index.store.members import MemberChoice
from nlc2index.index.store.profiles.values import Columns
from nlc2index.index.store.schema import COMPUTED_FIELDS
from nlc2index.index.store.search import BUILT_IN_FIELDS, CLASS_COLUMNS, SortKey, graph_classes

_Group = tuple[tuple[Any, ...], int, int]
"""The values of some fields, with the numbers of classes and of graphs that have them."""


def find(
    database: Database,
    options: Mapping[str, Any],
    sort: str | Sequence[str],
    limit: int | None,
    members: int | None,
    fields: str | Sequence[str],
) -> Generator[GraphClass, None, None]:
    """Yield the classes that pass, from one snapshot. With `collection`, the members are the first one's."""
    sort_keys = sort_keys_of(sort)
    wanted = fields_named(fields, extra=("certificate", NAMES))
    computed = [field for field in wanted if field in COMPUTED_FIELDS]
    with database.reading() as store:
        query = query_of(store, options)
        with closing(_sorted(store, query, computed, sort_keys, limit)) as chunks:
            for found in _completed(store, query, chunks, computed):
                yield from _described(store, query, found, members, wanted)


def count(database: Database, options: Mapping[str, Any]) -> int:
    """Count the classes that pass."""
    with database.reading() as store:
        query = query_of(store, options)
        selection = store.search.select(query.conditions)
        sieve = _sieve(store, query, ())
        if query.patterns:
            settled_count, candidates = 0, selection.both(sieve.columns, ())
        else:
            settled_count, candidates = selection.count_settled(), selection.unsettled(sieve.columns, ())
        return settled_count + sum(len(found["id"]) for found in sieve.passing(candidates))


def groups(
    database: Database, names: Sequence[str], options: Mapping[str, Any]
) -> Generator[dict[str, Any], None, None]:
    """Yield each combination of the named fields' values, in order, with its classes and graphs."""
    field_of = {name: field_named(name, extra=(QUOTIENT,)) for name in names}
    fields = list(dict.fromkeys(field_of.values()))
    if "key" in fields:
        raise InputError("a key is one class, and makes no group")
    with database.reading() as store:
        found = _groups(store, query_of(store, options), fields)
        if QUOTIENT in fields:
            found = iter(sorted(found, key=lambda group: -group[1]))
        if not fields:
            found = iter([next(found, ((), 0, 0))])
        for values, class_count, graph_count in found:
            named = {name: values[fields.index(field)] for name, field in field_of.items()}
            yield {**named, "classes": class_count, "graphs": graph_count}


def _sieve(store: Store, query: Query, fields: Sequence[str]) -> Sieve:
    return Sieve(store, query.effort, fields, query.open_condition, query.patterns)


def _sorted(
    store: Store, query: Query, fields: Sequence[str], sort: Sequence[SortKey], limit: int | None
) -> Generator[Columns, None, None]:
    """Yield the first classes that pass, in order, with as much of these fields as is stored."""
    sort_fields = [key.field for key in sort]
    selection = store.search.select(query.conditions, sort_fields)
    sieve = _sieve(store, query, sort_fields)
    names = list(dict.fromkeys([*CLASS_COLUMNS, *sieve.columns, *fields]))
    comes_sorted = set(sort_fields) <= set(BUILT_IN_FIELDS)
    settled: Iterator[Columns] = iter(())
    if query.patterns:
        candidates = selection.both(names, sort if comes_sorted else ())
    else:
        settled = selection.settled(names, sort, limit)
        candidates = selection.unsettled(names, sort if comes_sorted else ())
    with closing(sieve.passing(candidates)) as sifted:
        yield from merged(settled, sifted, comes_sorted, names, sort, limit, store.search.rows_at_once())


def _completed(
    store: Store, query: Query, chunks: Iterable[Columns], fields: Sequence[str]
) -> Iterator[Columns]:
    """Yield the classes with these fields, of which those that are not stored are computed."""
    sieve = Sieve(store, query.effort, fields)
    for found in chunks:
        if any(None in found[field] for field in fields):
            yield from sieve.passing([found])
        else:
            yield found


def _described(
    store: Store, query: Query, found: Columns, members: int | None, wanted: Sequence[str]
) -> Iterator[GraphClass]:
    """Yield the classes in some columns, with their first members and the wanted fields."""
    ids = found["id"]
    member_lists = store.members.read(ids, found["count"], MemberChoice(members, query.collection_id))
    if NAMES in wanted:
        found = {**found, NAMES: store.metadata.names(ids, query.collection_id)}
    for index, graph_class in enumerate(graph_classes(found)):
        graph_class.members = member_lists.of(ids[index])
        for field in wanted:
            graph_class.fields[field] = graph_class.key if field == "key" else found[field][index]
        yield graph_class


def _groups(store: Store, query: Query, fields: Sequence[str]) -> Iterator[_Group]:
    """Yield the groups in the order of their values, with an unknown value last."""
    selection = store.search.select(query.conditions, fields)
    sieve = _sieve(store, query, fields)
    settled: Iterable[_Group] = ()
    if query.patterns or QUOTIENT in fields:
        candidates = selection.both(sieve.columns, ())
    else:
        settled, candidates = selection.settled_groups(fields), selection.unsettled(sieve.columns, ())
    sifted = sorted(_tallied(sieve.passing(candidates), fields), key=_order_of_group)
    for values, alike in groupby(heapq.merge(settled, sifted, key=_order_of_group), lambda group: group[0]):
        _, class_counts, graph_counts = zip(*alike, strict=True)
        yield values, sum(class_counts), sum(graph_counts)


def _order_of_group(group: _Group) -> list[Any]:
    return list(map(ascending, group[0]))


def _tallied(chunks: Iterable[Columns], fields: Sequence[str]) -> Iterator[_Group]:
    """Yield the groups of some classes, in no order. A class counts once under each of its quotients."""
    row_counts: Counter[tuple[Any, ...]] = Counter()
    for found in chunks:
        row_counts.update(zip(found["count"], *(found[field] for field in fields), strict=True))
    for (member_count, *values), class_count in row_counts.items():
        choices = [value if isinstance(value, tuple) else (value,) for value in values]
        for chosen in product(*choices):
            yield chosen, class_count, class_count * member_count
