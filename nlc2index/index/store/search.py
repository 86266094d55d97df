"""Selects, sorts and groups the classes that meet some conditions."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterator, Mapping, Sequence
from operator import itemgetter
from typing import Any, NamedTuple

from sqlalchemy import BigInteger, ColumnElement, Select, except_, func, literal, select

from nlc2index.canon.keys import KEY_PREFIX
from nlc2index.index.results import GraphClass
from nlc2index.index.store.dialects.base import Transaction
from nlc2index.index.store.members import in_collection, rows_at_once
from nlc2index.index.store.schema import classes, members, totals
from nlc2index.invariants.table import FACTS

_COLUMN_OF_FIELD: dict[str, ColumnElement[Any]] = {
    "key": classes.c.digest,
    "kind": classes.c.kind,
    **{fact: classes.c[fact] for fact in FACTS},
    "count": classes.c.member_count,
}
_COLUMN_OF_TOTALS: dict[str, ColumnElement[Any]] = {"vertices": totals.c.vertices, "kind": totals.c.kind}

FIELDS = tuple(_COLUMN_OF_FIELD)
"""The fields by which classes can be tested, sorted and grouped."""

_LARGEST = 2**63 - 1

_CLASS_ROW = select(*_COLUMN_OF_FIELD.values(), classes.c.certificate, classes.c.id)
_VALUE_NAMES = (*FIELDS, "certificate", "id", "members")
_in_field_order = itemgetter(*(_VALUE_NAMES.index(field.name) for field in dataclasses.fields(GraphClass)))


class Conditions(NamedTuple):
    """What a class must be like. All of the conditions must hold."""

    ranges: Sequence[tuple[str, int | None, int | None]] = ()
    """Each is a field with its least and its greatest value, either of which may be None."""
    values: Sequence[tuple[str, object]] = ()
    """Each is a field with the value that it must have. The value of "key" is a digest."""
    kinds: Sequence[str] | None = None
    inside: Sequence[int] = ()
    """The ids of the collections that must each have the class."""
    outside: Sequence[int] = ()
    """The ids of the collections that must not have the class."""


class SortKey(NamedTuple):
    """A field to sort by, and the direction."""

    field: str
    descending: bool = False


class Search:
    """The queries that go by the fields of classes."""

    def __init__(self, transaction: Transaction) -> None:
        self._transaction = transaction

    def by_id(self, class_id: int) -> GraphClass:
        """Return one class, without members."""
        return _graph_class(self._transaction.all(_CLASS_ROW.where(classes.c.id == class_id))[0])

    def classes(
        self, conditions: Conditions, sort: Sequence[SortKey], limit: int | None
    ) -> Iterator[tuple[list[int], list[int], Iterator[GraphClass]]]:
        """Yield the classes that pass, some at a time: their ids, their counts and the classes."""
        order = [_COLUMN_OF_FIELD[name].desc() if down else _COLUMN_OF_FIELD[name] for name, down in sort]
        query = _CLASS_ROW.where(*_tests(conditions, _COLUMN_OF_FIELD)).order_by(*order).limit(limit)
        count_at = FIELDS.index("count")
        for rows in self._transaction.stream(query, rows_at_once(self._transaction)):
            yield [row[-1] for row in rows], [row[count_at] for row in rows], map(_graph_class, rows)

    def groups(self, conditions: Conditions, fields: Sequence[str]) -> Iterator[tuple[list[Any], int, int]]:
        """Yield each combination of the fields' values, in order, with its numbers of classes and graphs."""
        sums: list[Any]
        if _totals_suffice(conditions, fields):
            columns, sums = (
                _COLUMN_OF_TOTALS,
                [func.sum(totals.c.class_count), func.sum(totals.c.graph_count)],
            )
        else:
            columns, sums = _COLUMN_OF_FIELD, [func.count(), func.sum(classes.c.member_count)]
        by = [columns[field] for field in fields]
        query = select(*by, *sums).where(*_tests(conditions, columns)).group_by(*by).order_by(*by)
        for rows in self._transaction.stream(query):
            for *values, class_count, graph_count in rows:
                yield values, int(class_count or 0), int(graph_count or 0)


def _graph_class(row: Any) -> GraphClass:
    """Return the class in a row of `_CLASS_ROW`."""
    values = (KEY_PREFIX + row[0].hex(), *row[1:], ())
    return GraphClass(*_in_field_order(values))


def _totals_suffice(conditions: Conditions, fields: Sequence[str]) -> bool:
    """Tell whether the small table of totals can answer, so that no class need be read."""
    tested = [condition[0] for condition in (*conditions.ranges, *conditions.values)]
    return {*fields, *tested} <= _COLUMN_OF_TOTALS.keys() and not (conditions.inside or conditions.outside)


def _tests(conditions: Conditions, columns: Mapping[str, ColumnElement[Any]]) -> list[ColumnElement[bool]]:
    tests = []
    for field, least, greatest in conditions.ranges:
        if least is not None:
            tests.append(columns[field] >= _bound(least))
        if greatest is not None:
            tests.append(columns[field] <= _bound(greatest))
    tests += [columns[field] == value for field, value in conditions.values]
    if conditions.kinds is not None:
        tests.append(columns["kind"].in_(conditions.kinds))
    return tests + _collection_tests(conditions)


def _bound(number: int) -> ColumnElement[int]:
    """Return a bound that fits in 64 bits and selects the same values, none of which is negative."""
    return literal(max(-1, min(number, _LARGEST)), BigInteger)


def _collection_tests(conditions: Conditions) -> list[ColumnElement[bool]]:
    inside = [_class_ids_of(collection_id) for collection_id in conditions.inside]
    outside = [_class_ids_of(collection_id) for collection_id in conditions.outside]
    tests: list[ColumnElement[bool]] = []
    if outside:  # NOT IN takes quadratic time in PostgreSQL once its list outgrows the working memory
        candidates = inside.pop() if inside else select(classes.alias().c.id)
        tests.append(classes.c.id.in_(except_(candidates, *outside)))
    return tests + [classes.c.id.in_(ids) for ids in inside]


def _class_ids_of(collection_id: int) -> Select[Any]:
    return select(members.c.class_id).where(in_collection(collection_id))
