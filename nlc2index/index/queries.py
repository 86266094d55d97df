"""Filters, sorts, counts and groups classes."""

from __future__ import annotations

from collections.abc import Generator, Sequence
from typing import Any, TypeAlias, TypedDict

from sqlalchemy import BigInteger, ColumnElement, Select, except_, func, literal, select

from nlc2index.canon.keys import KEY_PREFIX, whole_key
from nlc2index.core.errors import InputError
from nlc2index.engine.results import KINDS
from nlc2index.index import ledger, schema
from nlc2index.index.backend import Transaction
from nlc2index.index.counts import held_by
from nlc2index.index.database import Database
from nlc2index.index.members import Members
from nlc2index.index.results import GraphClass
from nlc2index.index.schema import classes, totals
from nlc2index.index.stored import page_size
from nlc2index.invariants.table import FACTS

Bounds: TypeAlias = int | tuple[int | None, int | None] | range
"""One number, or the least and the greatest, either of which may be None."""


class Filters(TypedDict, total=False):
    """What a class must be like. None asks nothing."""

    vertices: Bounds | None
    edges: Bounds | None
    min_degree: Bounds | None
    """One number here means "at least", and in `max_degree` "at most"."""
    max_degree: Bounds | None
    min_count: int | None
    """Of members, in all collections."""
    max_count: int | None
    connected: bool | None
    prime: bool | None
    kind: str | Sequence[str] | None
    """One of these. The kinds do not overlap, so all NLC-2 classes are ("cograph", "nlc2")."""
    collection: str | Sequence[str] | None
    """In each of these."""
    without: str | Sequence[str] | None
    """In none of these collections."""
    key: str | None


_FIELDS: dict[str, ColumnElement[Any]] = {
    "key": classes.c.digest,
    "kind": classes.c.kind,
    **{fact: classes.c[fact] for fact in FACTS},
    "count": classes.c.member_count,
}
_RANGES = ("vertices", "edges", "min_degree", "max_degree", "min_count", "max_count")
_LARGEST = 2**63 - 1

CLASS_ROW = select(
    classes.c.id,
    classes.c.digest,
    classes.c.certificate,
    classes.c.kind,
    *classes.c[FACTS],
    classes.c.member_count,
)


def graph_class(row: Any) -> GraphClass:
    """The class in a row of `CLASS_ROW`."""
    return GraphClass(KEY_PREFIX + row[1].hex(), *row[2:])


def find(
    database: Database, filters: Filters, sort: str | Sequence[str], limit: int | None, members: int | None
) -> Generator[GraphClass, None, None]:
    """The classes that pass, from one snapshot. Their members are those in the first `collection`, if any."""
    fields = _listed(sort.split(",") if isinstance(sort, str) else sort)
    order = [_field(name[1:]).desc() if name.startswith("-") else _field(name) for name in fields]
    if not {"key", "-key"} & set(fields):
        order.append(classes.c.digest)
    with database.reading() as transaction:
        query = CLASS_ROW.where(*_tests(transaction, filters)).order_by(*order).limit(limit)
        inside = _listed(filters.get("collection"))
        collection_id = ledger.known_collection(transaction, inside[0]) if inside else None
        for rows in transaction.stream(query, page_size(transaction)):
            ids, counts = [row[0] for row in rows], [row[-1] for row in rows]
            listed = Members(transaction, ids, counts, members, collection_id)
            for row in rows:
                found = graph_class(row)
                found.members = listed.of(row[0])
                yield found


def count(database: Database, filters: Filters) -> int:
    """The number of classes that pass."""
    return sum(group["classes"] for group in groups(database, (), filters))


def groups(
    database: Database, fields: Sequence[str], filters: Filters
) -> Generator[dict[str, Any], None, None]:
    """For each combination of these fields' values, in order, the classes that pass and their members."""
    if "key" in fields:
        raise InputError("a key is one class, and makes no group")
    asked = {*fields, *(name for name, value in filters.items() if value is not None)}
    with database.reading() as transaction:
        if asked <= {"vertices", "kind"}:
            by: list[ColumnElement[Any]] = [totals.c[name] for name in fields]
            query = select(*by, func.sum(totals.c.class_count), func.sum(totals.c.graph_count))
            query = query.where(*_tests(transaction, filters, dict(totals.c.items())))
        else:
            by = [_field(name) for name in fields]
            query = select(*by, func.count(), func.sum(classes.c.member_count)).where(
                *_tests(transaction, filters)
            )
        for rows in transaction.stream(query.group_by(*by).order_by(*by)):
            for *values, size, graphs in rows:
                yield {
                    **dict(zip(fields, values, strict=True)),
                    "classes": int(size or 0),
                    "graphs": int(graphs or 0),
                }


def _field(name: str) -> ColumnElement[Any]:
    try:
        return _FIELDS[name.strip().replace("-", "_")]
    except KeyError:
        raise InputError(f"a class has no field {name!r}; the fields are {', '.join(_FIELDS)}") from None


def _listed(value: str | Sequence[str] | None) -> list[str]:
    return [] if value is None else [value] if isinstance(value, str) else list(value)


def _tests(
    transaction: Transaction, filters: Any, fields: dict[str, Any] = _FIELDS
) -> list[ColumnElement[bool]]:
    if unknown := filters.keys() - Filters.__annotations__.keys():
        raise TypeError(
            f"no filter is named {min(unknown)!r}; the filters are {', '.join(Filters.__annotations__)}"
        )
    given = {name: value for name, value in filters.items() if value is not None}
    tests = [test for name in _RANGES if name in given for test in _bounded(fields, name, given[name])]
    tests += [fields[name] == bool(given[name]) for name in ("connected", "prime") if name in given]
    if "kind" in given:
        if unknown := set(kinds := _listed(given["kind"])) - set(KINDS):
            raise InputError(f"there is no kind {min(unknown)!r}; the kinds are {', '.join(KINDS)}")
        tests.append(fields["kind"].in_(kinds))
    if "key" in given:
        if not whole_key(given["key"]):
            raise InputError(f"{given['key']!r} is no key")
        tests.append(classes.c.digest == bytes.fromhex(given["key"][len(KEY_PREFIX) :]))
    inside = [_classes_of(transaction, name) for name in _listed(given.get("collection"))]
    outside = [_classes_of(transaction, name) for name in _listed(given.get("without"))]
    if outside:  # NOT IN takes quadratic time in PostgreSQL once its list outgrows the working memory
        tests.append(
            classes.c.id.in_(except_(inside.pop() if inside else select(classes.alias().c.id), *outside))
        )
    return tests + [classes.c.id.in_(ids) for ids in inside]


def _bounded(fields: dict[str, Any], name: str, bounds: Any) -> list[ColumnElement[bool]]:
    column = fields["count" if name.endswith("count") else name]
    if isinstance(bounds, range) and bounds.step == 1:
        bounds = (bounds.start, bounds.stop - 1)
    pair = bounds
    if isinstance(bounds, int):
        pair = (None if name.startswith("max") else bounds, None if name.startswith("min") else bounds)
    if not (
        isinstance(pair, tuple | list) and len(pair) == 2 and all(isinstance(end, int | None) for end in pair)
    ):
        raise InputError(f"{name} takes a number or a pair (least, greatest), not {bounds!r}")
    low, high = (end if end is None else literal(max(-1, min(end, _LARGEST)), BigInteger) for end in pair)
    return [*([] if low is None else [column >= low]), *([] if high is None else [column <= high])]


def _classes_of(transaction: Transaction, collection: str) -> Select[Any]:
    held = held_by(ledger.known_collection(transaction, collection))
    return select(schema.members.c.class_id).where(held)
