"""Verifies an index: its storage, its references, its counts, and each member against its class."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterator
from itertools import chain, islice
from typing import Any

from sqlalchemy import Select, and_, distinct, exists, func, or_, select
from sqlalchemy.exc import DBAPIError

from nlc2index.canon.keys import DIGEST_SIZE
from nlc2index.engine.results import KINDS, Certified
from nlc2index.index.backend import Transaction
from nlc2index.index.columns import numbers
from nlc2index.index.counts import TRUE_TOTALS
from nlc2index.index.database import Database
from nlc2index.index.schema import classes, collections, details, members, sources, totals
from nlc2index.index.stored import CLASS_COLUMNS, Page, Recertifier, pages
from nlc2index.invariants.table import FACTS

MOST_PROBLEMS = 100

_MEMBER = "member {2} of source {1}, in class {0}"


def check(database: Database, jobs: int | None, progress: Callable[[int], None] | None) -> list[str]:
    """The first problems found, each as a sentence. None means that the index is sound."""
    problems: list[str] = []
    with database.reading() as transaction:
        found = chain(_storage(transaction), _rows(transaction), _totals(transaction))
        try:
            problems.extend(islice(chain(found, _graphs(transaction, jobs, progress)), MOST_PROBLEMS))
        except (DBAPIError, database.backend.driver_error) as error:
            if not database.backend.is_damage(cause := getattr(error, "orig", error)):
                raise
            problems.append(f"the index is too damaged for the check to go on ({cause})")
            transaction.driver.rollback()
    return problems


def _storage(transaction: Transaction) -> Iterator[str]:
    yield from (f"the file is damaged: {fault}" for fault in transaction.storage_faults())


def _rules() -> dict[str, Select[Any]]:
    """For each kind of problem, its wording and the query that finds it."""
    key = list(members.primary_key)
    size = select(func.count()).where(members.c.class_id == classes.c.id).scalar_subquery()
    filed = select(members.c.source_id, func.count().label("size")).group_by(members.c.source_id).subquery()
    held = (
        select(sources.c.collection_id, func.count(distinct(members.c.class_id)).label("size"))
        .join_from(members, sources, sources.c.id == members.c.source_id)
        .group_by(sources.c.collection_id)
        .subquery()
    )
    twin = classes.alias("twin")
    return {
        f"{_MEMBER}: that class does not exist": select(*key).where(
            ~exists().where(classes.c.id == members.c.class_id)
        ),
        f"{_MEMBER}: that source does not exist, or has no such position": select(*key)
        .outerjoin_from(members, sources, sources.c.id == members.c.source_id)
        .where(or_(sources.c.id.is_(None), ~members.c.position.between(1, sources.c.last_position))),
        "member {1} of source {0} is filed {2} times": select(*key[1:], func.count())
        .group_by(*key[1:])
        .having(func.count() > 1),
        f"{_MEMBER}: it has details, but does not exist": select(*details.primary_key).where(
            ~exists().where(*(details.c[part.name] == part for part in key))
        ),
        "source {0}: its collection does not exist": select(sources.c.id).where(
            ~exists().where(collections.c.id == sources.c.collection_id)
        ),
        "class {0}: its count is {1}, and it has {2} members": select(
            classes.c.id, classes.c.member_count, size
        ).where(or_(classes.c.member_count != size, classes.c.member_count < 1)),
        "classes {0} and {1} have the same certificate": select(classes.c.id, twin.c.id)
        .join_from(classes, twin, and_(twin.c.digest == classes.c.digest, twin.c.id > classes.c.id))
        .where(twin.c.certificate == classes.c.certificate, classes.c.digest.in_(_shared_digests())),
        "source {0} ({1}): its count is {2}, and it has {3} members": select(
            sources.c.id, sources.c.name, sources.c.graph_count, func.coalesce(filed.c.size, 0)
        )
        .outerjoin_from(sources, filed, filed.c.source_id == sources.c.id)
        .where(sources.c.graph_count != func.coalesce(filed.c.size, 0)),
        "collection {0}: its count is {1}, and it has {2} classes": select(
            collections.c.name, collections.c.class_count, func.coalesce(held.c.size, 0)
        )
        .outerjoin_from(collections, held, held.c.collection_id == collections.c.id)
        .where(collections.c.class_count != func.coalesce(held.c.size, 0)),
    }


def _shared_digests() -> Select[Any]:
    every = classes.alias("every")
    return select(every.c.digest).group_by(every.c.digest).having(func.count() > 1)


def _rows(transaction: Transaction) -> Iterator[str]:
    for wording, query in _rules().items():
        for row in transaction.all(query.limit(MOST_PROBLEMS)):
            yield wording.format(*row)


def _totals(transaction: Transaction) -> Iterator[str]:
    kept, true = (
        {row[:2]: row[2:] for row in transaction.all(query)} for query in (select(totals), TRUE_TOTALS)
    )
    for size in sorted(kept.keys() | true.keys(), key=str):
        if kept.get(size) != true.get(size):
            said, found = ("{} classes of {} graphs".format(*side.get(size, (0, 0))) for side in (kept, true))
            yield f"the totals for {size[0]} vertices and kind {size[1]} say {said}, and there are {found}"


def _graphs(
    transaction: Transaction, jobs: int | None, progress: Callable[[int], None] | None
) -> Iterator[str]:
    recertifier = Recertifier(transaction, jobs)
    for page in pages(transaction, with_classes=True):
        for part, _, certified in recertifier.certify(page):
            yield from _differences(page, part, certified)
        for column, kind in (("metadata", dict), ("names", list)):
            for row, text in zip(page.rows, getattr(page, column), strict=True):
                if text is not None and not _is_json(text, kind):
                    yield f"{_MEMBER.format(*row)}: the column {column} cannot be read"
        if progress:
            progress(len(page.rows))


def _differences(page: Page, part: slice, certified: Certified) -> Iterator[str]:
    """Where what a class says differs from what its member's graph gives."""
    digests, facts = certified.digests, numbers(certified.facts)
    true: dict[str, list[Any]] = {
        "certificate": certified.certificates.decode().split("\n")[:-1],
        "digest": [digests[at : at + DIGEST_SIZE] for at in range(0, len(digests), DIGEST_SIZE)],
        "kind": [(*KINDS, None)[code] for code in certified.kinds],
        **{fact: facts[place :: len(FACTS)].tolist() for place, fact in enumerate(FACTS)},
    }
    if all(list(page.of_class[name][part]) == true[name] for name in CLASS_COLUMNS):
        return
    for at, row in enumerate(page.rows[part]):
        wrong = [name for name in CLASS_COLUMNS if page.of_class[name][part.start + at] != true[name][at]]
        if at in certified.failures:
            yield f"{_MEMBER.format(*row)}: its graph or its labels cannot be read"
        elif wrong:
            yield f"{_MEMBER.format(*row)}: its graph does not give the class's {', '.join(wrong)}"


def _is_json(text: Any, kind: type) -> bool:
    try:
        return isinstance(json.loads(text), kind)
    except (TypeError, ValueError):
        return False
