"""Lists, counts and groups the classes that pass some filters."""

from __future__ import annotations

from collections.abc import Generator, Sequence
from typing import Any

from nlc2index.core.errors import InputError
from nlc2index.index.query.filters import Filters, conditions_of, field_named, sort_keys_of
from nlc2index.index.results import GraphClass
from nlc2index.index.store.database import Database
from nlc2index.index.store.members import MemberChoice


def find(
    database: Database, filters: Filters, sort: str | Sequence[str], limit: int | None, members: int | None
) -> Generator[GraphClass, None, None]:
    """Yield the classes that pass, from one snapshot. With `collection`, the members are the first one's."""
    sort_keys = sort_keys_of(sort)
    with database.reading() as store:
        conditions = conditions_of(store, filters)
        choice = MemberChoice(members, conditions.inside[0] if conditions.inside else None)
        for ids, counts, classes in store.search.classes(conditions, sort_keys, limit):
            member_lists = store.members.read(ids, counts, choice)
            for class_id, graph_class in zip(ids, classes, strict=True):
                graph_class.members = member_lists.of(class_id)
                yield graph_class


def count(database: Database, filters: Filters) -> int:
    """Count the classes that pass."""
    return sum(group["classes"] for group in groups(database, (), filters))


def groups(
    database: Database, names: Sequence[str], filters: Filters
) -> Generator[dict[str, Any], None, None]:
    """Yield each combination of the named fields' values, in order, with its classes and graphs."""
    if "key" in names:
        raise InputError("a key is one class, and makes no group")
    fields = [field_named(name) for name in names]
    with database.reading() as store:
        for values, class_count, graph_count in store.search.groups(conditions_of(store, filters), fields):
            yield {**dict(zip(names, values, strict=True)), "classes": class_count, "graphs": graph_count}
