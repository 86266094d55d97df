"""Selects, sorts and groups the classes that meet some conditions, as far as the database can tell.

A class is settled if what is stored shows that it passes, and has the exact values by which it is to be
sorted or grouped. It is unsettled if it is neither settled nor ruled out: a value is not stored, or is too
large for the database's arithmetic. The caller decides on those.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import starmap
from typing import Any, NamedTuple, TypeAlias

from sqlalchemy import ColumnElement, FromClause, Select, and_, cast, func, null, select, true, union_all

from nlc2index.canon.keys import KEY_PREFIX
from nlc2index.index.results import GraphClass
from nlc2index.index.store.conditions import Conditions, field_tests, member_tests
from nlc2index.index.store.dialects.base import Transaction
from nlc2index.index.store.members import rows_at_once
from nlc2index.index.store.profiles import narrowing
from nlc2index.index.store.profiles.expressions import SqlColumns
from nlc2index.index.store.profiles.narrowing import Chosen, ProfileTest, Survey
from nlc2index.index.store.profiles.storage import Profiles, read_values
from nlc2index.index.store.profiles.values import EXACT_BELOW, Columns, columns_of
from nlc2index.index.store.schema import (
    COMPUTED_FIELDS,
    DIGITS_COLUMN,
    SHARED_COLUMNS,
    class_profiles,
    classes,
    profiles,
    totals,
)

_OF_CLASS: SqlColumns = {
    "key": classes.c.digest,
    **{name: classes.c[name] for name in SHARED_COLUMNS},
    "count": classes.c.member_count,
    "certificate": classes.c.certificate,
    "id": classes.c.id,
}
_OF_TOTALS: SqlColumns = {"vertices": totals.c.vertices, "kind": totals.c.kind}
_OF_PROFILE: SqlColumns = {name: profiles.c[name] for name in columns_of((*SHARED_COLUMNS, *COMPUTED_FIELDS))}
_WITH_PROFILE: SqlColumns = {**_OF_PROFILE, **_OF_CLASS}
_WITHOUT_PROFILE: SqlColumns = {name: cast(null(), column.type) for name, column in _OF_PROFILE.items()} | {
    **_OF_CLASS
}

_CLASSES_WITH_PROFILES = classes.outerjoin(
    class_profiles, class_profiles.c.class_id == classes.c.id
).outerjoin(profiles, profiles.c.id == class_profiles.c.profile_id)

BUILT_IN_FIELDS = ("key", *SHARED_COLUMNS, "count")
"""The fields that every class has stored. The value of "key" is a digest here."""

CLASS_COLUMNS = tuple(_OF_CLASS)
"""The columns that `graph_classes` needs, and the class's id."""

_SHARE_WORTH_A_SCAN = 4  # reading a quarter of the classes by their ids takes as long as reading all in order


class SortKey(NamedTuple):
    """A field to sort by, and the direction."""

    field: str
    descending: bool = False


class _Filter(NamedTuple):
    """The tests of one statement, and the fields that they or the order read."""

    tests: list[ColumnElement[bool]]
    fields: set[str]
    is_narrowed: bool
    """Whether a test leads straight to some classes, by their ids."""


_TestsOn: TypeAlias = Callable[[SqlColumns], list[ColumnElement[bool]]]


def graph_classes(found: Columns) -> Iterator[GraphClass]:
    """Yield the classes in some columns, without members."""
    keys = [KEY_PREFIX + digest.hex() for digest in found["key"]]
    others = (found[name] for name in ("certificate", *SHARED_COLUMNS, "count"))
    return starmap(GraphClass, zip(keys, *others, strict=True))


class Search:
    """The queries that go by the fields of classes."""

    def __init__(self, transaction: Transaction, stored: Profiles) -> None:
        self._transaction = transaction
        self._profiles = stored

    def by_id(self, class_id: int) -> GraphClass:
        """Return one class, without members."""
        rows = self._transaction.all(select(*_OF_CLASS.values()).where(classes.c.id == class_id))
        return next(graph_classes(read_values(CLASS_COLUMNS, rows)))

    def rows_at_once(self) -> int:
        """Return how many classes may be held at once."""
        return rows_at_once(self._transaction)

    def certificates_of(self, digest: bytes) -> list[str]:
        """Return the certificate of each class that has this digest."""
        return list(self._transaction.classes_with(["certificate"], digest)[0])

    def select(self, conditions: Conditions, order_fields: Sequence[str] = ()) -> Selection:
        """Return the classes that may meet the conditions, to be sorted or grouped by these fields."""
        return Selection(self._transaction, self._profiles.last_class_id(), conditions, order_fields)


class Selection:
    """The classes that the stored values do not rule out. Rows come as `Columns`, some at a time."""

    def __init__(
        self,
        transaction: Transaction,
        last_profiled: int,
        conditions: Conditions,
        order_fields: Sequence[str],
    ) -> None:
        self._transaction = transaction
        self._last_profiled = last_profiled
        self._conditions = conditions
        self._order_fields = [field for field in order_fields if field in COMPUTED_FIELDS]
        self._columns = _WITH_PROFILE if last_profiled else _WITHOUT_PROFILE
        self._tested_fields = {field for clause in conditions.clauses for field in clause.fields}
        # A profile does not know the count of its classes, which each ingest may change.
        self._profile_clauses = [clause for clause in conditions.clauses if "count" not in clause.fields]

    def settled(self, names: Sequence[str], sort: Sequence[SortKey], limit: int | None) -> Iterator[Columns]:
        """Yield the named columns of the settled classes, in order."""
        if self._order_fields and not self._last_profiled:
            return iter(())
        return self._stream(names, self._settled_filter(_limit_by_key(sort, limit)), sort, limit)

    def unsettled(self, names: Sequence[str], sort: Sequence[SortKey]) -> Iterator[Columns]:
        """Yield the named columns of the unsettled classes, sorted by some of `BUILT_IN_FIELDS`."""
        if not self._order_fields and all(clause.always_settles for clause in self._conditions.clauses):
            return iter(())
        chosen = _united(self._survey) if "count" in self._tested_fields else self._survey.unsettled
        narrowed = self._narrowing(chosen, self._unsettled_tests)
        return self._stream(names, self._filter(self._unsettled_tests, narrowed), sort)

    def both(self, names: Sequence[str], sort: Sequence[SortKey]) -> Iterator[Columns]:
        """Yield the settled and the unsettled classes together, as `unsettled` does."""
        narrowed = self._narrowing(_united(self._survey), self._possible_tests)
        return self._stream(names, self._filter(self._possible_tests, narrowed), sort)

    def count_settled(self) -> int:
        """Count the settled classes, if possible without reading them."""
        tested = self._conditions.flagged_fields | self._tested_fields
        by_profile_alone = tested <= _OF_PROFILE.keys() and not self._conditions.tests_members
        if not (self._last_profiled and by_profile_alone) or self._totals_suffice(()):
            return sum(class_count for _, class_count, _ in self.settled_groups(()))
        later = select(func.count()).where(classes.c.id > self._last_profiled)
        later_count = int(self._transaction.scalar(later.where(*self._settled_tests(_WITHOUT_PROFILE))))
        if self._survey.settled is None:
            return later_count + narrowing.count_classes(self._transaction, self._profile_tests())
        return later_count + self._survey.settled.class_count

    def settled_groups(self, fields: Sequence[str]) -> Iterator[tuple[tuple[Any, ...], int, int]]:
        """Yield each combination of the fields' values, in order, with its numbers of classes and graphs."""
        if self._order_fields and not self._last_profiled:
            return
        if self._totals_suffice(fields):
            by = [_OF_TOTALS[field] for field in fields]
            query = select(*by, func.sum(totals.c.class_count), func.sum(totals.c.graph_count))
            query = query.where(*(test for _, test in field_tests(self._conditions, _OF_TOTALS)))
        else:
            by = [self._columns[field] for field in fields]
            query = select(*by, func.count(), func.sum(classes.c.member_count))
            query = self._restricted(query, fields, self._settled_filter())
        for rows in self._transaction.stream(query.group_by(*by).order_by(*by)):
            found = read_values([*fields, "classes", "graphs"], rows)
            for *values, class_count, graph_count in zip(*found.values(), strict=True):
                if class_count:
                    yield tuple(values), int(class_count), int(graph_count)

    def _totals_suffice(self, fields: Sequence[str]) -> bool:
        """Tell whether the small table of totals can answer, so that no class need be read."""
        conditions = self._conditions
        has_fields = {*fields, *conditions.flagged_fields} <= _OF_TOTALS.keys()
        return has_fields and not conditions.clauses and not conditions.tests_members

    def _filter(self, tests_on: _TestsOn, narrowed: list[ColumnElement[bool]]) -> _Filter:
        return _Filter(
            [*tests_on(self._columns), *narrowed], {*self._tested_fields, *self._order_fields}, bool(narrowed)
        )

    def _settled_filter(self, limit_by_key: int | None = None) -> _Filter:
        narrowed = self._narrowing(self._survey.settled, self._settled_tests, limit_by_key)
        if narrowed and "count" not in self._tested_fields:
            # These classes have passed every clause, so their profiles need not be read again.
            return _Filter([*self._flag_tests(self._columns), *narrowed], set(self._order_fields), True)
        return self._filter(self._settled_tests, narrowed)

    def _flag_tests(self, columns: SqlColumns) -> list[ColumnElement[bool]]:
        return [test for _, test in field_tests(self._conditions, columns)]

    def _verdicts(self, columns: SqlColumns) -> list[ColumnElement[bool]]:
        return [clause.verdict(columns) for clause in self._conditions.clauses]

    def _has_values(self, columns: SqlColumns) -> list[ColumnElement[bool]]:
        """Return the tests that the columns hold the exact values to sort or group by."""
        return [
            columns[field] < EXACT_BELOW if field in DIGITS_COLUMN else columns[field].is_not(None)
            for field in self._order_fields
        ]

    def _is_settled(self, columns: SqlColumns) -> ColumnElement[bool]:
        return and_(true(), *self._verdicts(columns), *self._has_values(columns))

    def _settled_tests(self, columns: SqlColumns) -> list[ColumnElement[bool]]:
        # IS TRUE uses no index, which keeps the planner from undoing the narrowing.
        return [*self._flag_tests(columns), self._is_settled(columns).is_(True)]

    def _possible_tests(self, columns: SqlColumns) -> list[ColumnElement[bool]]:
        return [*self._flag_tests(columns), *(verdict.is_not(False) for verdict in self._verdicts(columns))]

    def _unsettled_tests(self, columns: SqlColumns) -> list[ColumnElement[bool]]:
        return [*self._possible_tests(columns), self._is_settled(columns).is_not(True)]

    def _profile_tests(self) -> list[ProfileTest]:
        tests = [ProfileTest(test, field) for field, test in field_tests(self._conditions, _OF_PROFILE)]
        return tests + [
            ProfileTest(clause.verdict(_OF_PROFILE), clause.indexed_field) for clause in self._profile_clauses
        ]

    @cached_property
    def _survey(self) -> Survey:
        tests = self._profile_tests()
        has_own_index = "key" in self._conditions.flagged_fields
        if not self._last_profiled or has_own_index or not (tests or self._order_fields):
            return Survey(None, None)
        self._transaction.expect_probes()
        return narrowing.survey(self._transaction, tests, self._has_values(_OF_PROFILE))

    def _narrowing(
        self,
        chosen: Chosen | None,
        tests_on: _TestsOn,
        limit_by_key: int | None = None,
    ) -> list[ColumnElement[bool]]:
        """Return a test that leads straight to the classes of some profiles, and to those that have none.

        It is left out where reading the classes in order is quicker.
        """
        if chosen is None or chosen.class_count * _SHARE_WORTH_A_SCAN > self._last_profiled:
            return []
        if limit_by_key is not None and limit_by_key * self._last_profiled < chosen.class_count**2:
            return []  # the index on digests meets enough of these classes sooner
        is_chosen = self._transaction.is_among(
            class_profiles.c.profile_id, self._transaction.select_ids(chosen.ids)
        )
        profiled = select(class_profiles.c.class_id).where(is_chosen)
        later = select(classes.c.id).where(classes.c.id > self._last_profiled, *tests_on(_WITHOUT_PROFILE))
        class_ids = union_all(profiled.correlate(None), later.correlate(None))
        return [self._transaction.is_among(classes.c.id, class_ids)]

    def _restricted(self, query: Select[Any], names: Sequence[str], wanted: _Filter) -> Select[Any]:
        """Return a query for the named columns with its tables and all of its tests."""
        needs_profiles = not {*names, *wanted.fields}.isdisjoint(COMPUTED_FIELDS)
        tables: FromClause = _CLASSES_WITH_PROFILES if needs_profiles and self._last_profiled else classes
        if "key" in self._conditions.flagged_fields:
            query = query.where(classes.c.id.in_(self._ids_with_key()))
        return query.select_from(tables).where(
            *wanted.tests, *member_tests(self._transaction, self._conditions)
        )

    def _ids_with_key(self) -> Sequence[int]:
        digest = next(value for field, value in self._conditions.values if field == "key")
        assert isinstance(digest, bytes)
        return self._transaction.classes_with(["id"], digest)[0]

    def _stream(
        self,
        names: Sequence[str],
        wanted: _Filter,
        sort: Sequence[SortKey],
        limit: int | None = None,
    ) -> Iterator[Columns]:
        column_names = columns_of(names)
        query = select(*(self._columns[name].label(name) for name in column_names))
        ordered = self._ordered(self._restricted(query, names, wanted), wanted, sort)
        for rows in self._transaction.stream(ordered.limit(limit), rows_at_once(self._transaction)):
            yield read_values(column_names, rows)

    def _ordered(self, query: Any, wanted: _Filter, sort: Sequence[SortKey]) -> Any:
        """Return a query in order. The index on digests gives the order of keys, unless few ids are read."""
        conditions, columns = self._conditions, self._columns
        reads_by_id = wanted.is_narrowed or conditions.tests_members or "key" in conditions.flagged_fields
        if [key.field for key in sort] == ["key"] and "key" in query.selected_columns and not reads_by_id:
            query = self._transaction.by_digest(query)
            columns = query.selected_columns
        return query.order_by(*(columns[field].desc() if down else columns[field] for field, down in sort))


def _limit_by_key(sort: Sequence[SortKey], limit: int | None) -> int | None:
    return limit if sort and sort[0].field == "key" else None


def _united(survey: Survey) -> Chosen | None:
    settled, unsettled = survey
    if settled is None or unsettled is None:
        return None
    return Chosen(settled.ids + unsettled.ids, settled.class_count + unsettled.class_count)
