"""Checks the filters and field names that a user gives, and turns them into the store's conditions."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias, TypedDict

from nlc2index.canon.keys import parse_key, whole_key
from nlc2index.core.errors import InputError
from nlc2index.engine.results import KINDS
from nlc2index.index.store.interface import Store
from nlc2index.index.store.search import FIELDS, Conditions, SortKey
from nlc2index.invariants.table import FACT_TABLE

Bounds: TypeAlias = int | tuple[int | None, int | None] | range
"""One number, or the least and the greatest, either of which may be None."""


class Filters(TypedDict, total=False):
    """The filters as type checkers see them. `FILTER_NAMES` is what counts at run time. None asks nothing."""

    vertices: Bounds | None
    edges: Bounds | None
    min_degree: Bounds | None
    """One number here means "at least", and in `max_degree` "at most"."""
    max_degree: Bounds | None
    min_count: int | None
    """The least number of members, in all collections."""
    max_count: int | None
    connected: bool | None
    prime: bool | None
    kind: str | Sequence[str] | None
    """The class has one of these kinds. They do not overlap, so all NLC-2 classes are ("cograph", "nlc2")."""
    collection: str | Sequence[str] | None
    """The class is in each of these collections."""
    without: str | Sequence[str] | None
    """The class is in none of these collections."""
    key: str | None


_RANGE_FILTERS = {
    **{fact.name: (fact.name, fact.one_number) for fact in FACT_TABLE if fact.type is int},
    "min_count": ("count", "at least"),
    "max_count": ("count", "at most"),
}
"""For each filter that takes a range: the field that it tests, and what a single number means."""

_TRUTH_FILTERS = tuple(fact.name for fact in FACT_TABLE if fact.type is bool)

FILTER_NAMES = (*_RANGE_FILTERS, *_TRUTH_FILTERS, "kind", "collection", "without", "key")


def conditions_of(store: Store, filters: Mapping[str, Any]) -> Conditions:
    """Return the conditions that the filters stand for, or raise at the first filter that is wrong."""
    if unknown := filters.keys() - FILTER_NAMES:
        raise TypeError(f"no filter is named {min(unknown)!r}; the filters are {', '.join(FILTER_NAMES)}")
    given = {name: value for name, value in filters.items() if value is not None}
    ranges = [_range(name, given[name]) for name in _RANGE_FILTERS if name in given]
    values: list[tuple[str, object]] = [(name, bool(given[name])) for name in _TRUTH_FILTERS if name in given]
    kinds = _kinds(given["kind"]) if "kind" in given else None
    if "key" in given:
        values.append(("key", _digest(given["key"])))
    inside = [store.collections.require(name) for name in as_list(given.get("collection"))]
    outside = [store.collections.require(name) for name in as_list(given.get("without"))]
    return Conditions(ranges, values, kinds, inside, outside)


def sort_keys_of(sort: str | Sequence[str]) -> list[SortKey]:
    """Return the order that field names give, where "-" before a name descends. The key breaks ties."""
    names = as_list(sort.split(",") if isinstance(sort, str) else sort)
    keys = [SortKey(field_named(name.removeprefix("-")), name.startswith("-")) for name in names]
    return keys if any(key.field == "key" for key in keys) else [*keys, SortKey("key")]


def field_named(name: str) -> str:
    """Return the field that a user's spelling stands for."""
    field = name.strip().replace("-", "_")
    if field not in FIELDS:
        raise InputError(f"a class has no field {name!r}; the fields are {', '.join(FIELDS)}")
    return field


def as_list(names: str | Sequence[str] | None) -> list[str]:
    """Return no name, one name or several as a list."""
    if names is None:
        return []
    return [names] if isinstance(names, str) else list(names)


def _range(name: str, bounds: Any) -> tuple[str, int | None, int | None]:
    """Return the field that a filter tests, with its least and its greatest value."""
    field, one_number = _RANGE_FILTERS[name]
    if isinstance(bounds, int):
        least = None if one_number == "at most" else bounds
        greatest = None if one_number == "at least" else bounds
        return field, least, greatest
    if isinstance(bounds, range) and bounds.step == 1:
        return field, bounds.start, bounds.stop - 1
    is_pair = isinstance(bounds, tuple | list) and len(bounds) == 2
    if not (is_pair and all(isinstance(end, int | None) for end in bounds)):
        raise InputError(f"{name} takes a number or a pair (least, greatest), not {bounds!r}")
    return field, bounds[0], bounds[1]


def _kinds(names: str | Sequence[str]) -> list[str]:
    kinds = as_list(names)
    if unknown := set(kinds) - set(KINDS):
        raise InputError(f"there is no kind {min(unknown)!r}; the kinds are {', '.join(KINDS)}")
    return kinds


def _digest(text: str) -> bytes:
    if (key := whole_key(text)) is None:
        raise InputError(f"{text!r} is no key")
    return parse_key(key)
