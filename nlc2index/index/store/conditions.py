"""What a class must be like, and the SQL that tests it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from sqlalchemy import BigInteger, ColumnElement, Select, and_, except_, literal, select

from nlc2index.index.store.dialects.base import Transaction
from nlc2index.index.store.members import in_collection
from nlc2index.index.store.profiles.expressions import Clause
from nlc2index.index.store.schema import classes, members

_LARGEST = 2**63 - 1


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
    class_ids: Sequence[int] | None = None
    """The ids among which the class's must be."""
    clauses: Sequence[Clause] = ()
    """The parts of an expression that "and" joins."""

    @property
    def flagged_fields(self) -> set[str]:
        """The fields that `ranges`, `values` and `kinds` test."""
        fields = {field for field, _, _ in self.ranges} | {field for field, _ in self.values}
        return fields if self.kinds is None else fields | {"kind"}

    @property
    def tests_members(self) -> bool:
        """Whether it matters which members the class has."""
        return bool(self.inside or self.outside) or self.class_ids is not None


def field_tests(
    conditions: Conditions, columns: Mapping[str, ColumnElement[Any]]
) -> list[tuple[str, ColumnElement[bool]]]:
    """Return the tests of `ranges`, `values` and `kinds`, each with its field, if `columns` has that."""
    tests = []
    for field, least, greatest in conditions.ranges:
        if field in columns:
            low, high = _bound(least or 0), _bound(_LARGEST if greatest is None else greatest)
            tests.append((field, and_(columns[field] >= low, columns[field] <= high)))
    tests += [(field, columns[field] == value) for field, value in conditions.values if field in columns]
    if conditions.kinds is not None:
        tests.append(("kind", columns["kind"].in_(conditions.kinds)))
    return tests


def member_tests(transaction: Transaction, conditions: Conditions) -> list[ColumnElement[bool]]:
    """Return the tests of `inside`, `outside` and `class_ids`."""
    inside = [_class_ids_of(collection_id) for collection_id in conditions.inside]
    outside = [_class_ids_of(collection_id) for collection_id in conditions.outside]
    tests: list[ColumnElement[bool]] = []
    if conditions.class_ids is not None:
        tests.append(classes.c.id.in_(transaction.select_ids(conditions.class_ids)))
    if outside:  # NOT IN takes quadratic time in PostgreSQL once its list outgrows the working memory
        candidates = inside.pop() if inside else select(classes.alias().c.id)
        tests.append(classes.c.id.in_(except_(candidates, *outside)))
    return tests + [classes.c.id.in_(ids) for ids in inside]


def _bound(number: int) -> ColumnElement[int]:
    """Return a bound that fits in 64 bits and selects the same values, none of which is negative."""
    return literal(max(-1, min(number, _LARGEST)), BigInteger)


def _class_ids_of(collection_id: int) -> Select[Any]:
    return select(members.c.class_id).where(in_collection(collection_id))
