"""`merge` and `reindex`: each files stored members anew, in one transaction."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from typing import Any, NamedTuple

from sqlalchemy import Row, delete, func, select, update

from nlc2index.canon.keys import DIGEST_SIZE, FORMAT
from nlc2index.engine.results import KINDS
from nlc2index.formats.report import Report
from nlc2index.index import ledger, writer
from nlc2index.index.backend import Transaction
from nlc2index.index.columns import Rows, joined, numbers, packed, rows_of
from nlc2index.index.counts import held_by
from nlc2index.index.database import Database
from nlc2index.index.filing import file_rows
from nlc2index.index.results import Ingested
from nlc2index.index.schema import classes, collections, details, index_info, members, sources, totals
from nlc2index.index.stored import Page, Recertifier, lines_of, pages
from nlc2index.invariants.table import FACTS

Progress = Callable[[int], None] | None


class _Route(NamedTuple):
    """A source's id in the target, and the position after which the target lacks its members."""

    id: int
    after: int
    graph_count: int
    """The members that the target has already."""


def merge(database: Database, other: Database, report: Report, progress: Progress) -> Ingested:
    """Adds what another index has beyond this one, source by source."""
    done = Ingested()
    with database.writing() as target, other.reading() as origin:
        for collection in origin.all(select(collections).order_by("id")):
            offered = origin.all(
                select(sources).where(sources.c.collection_id == collection.id).order_by("id")
            )
            with database.blamed():
                collection_id = ledger.ensure_collection(target, collection.name)
                routes = {
                    row.id: route for row in offered if (route := _route(target, collection_id, row, report))
                }
            held = held_by(collection.id)
            parts = _copied(other, pages(origin, held, with_classes=True), routes) if routes else ()
            gains: Counter[int] = Counter()
            for source_ids, rows in _chunks(parts, progress):
                gains.update(numbers(source_ids))
                with database.blamed():
                    done.add(rows.size, file_rows(target, collection_id, source_ids, rows))
            for row in offered:
                if (
                    row.id in routes
                    and not routes[row.id].after
                    and gains[routes[row.id].id] != row.graph_count
                ):
                    raise other.error(
                        "its members do not match its counts, so nothing was merged; check says more"
                    )
            with database.blamed():
                for route in routes.values():
                    ledger.set_source(target, route.id, graph_count=route.graph_count + gains[route.id])
            done.already_filed += sum(row.graph_count for row in offered) - gains.total()
    return done


def _route(target: Transaction, collection_id: int, row: Row[Any], report: Report) -> _Route | None:
    """Enters a source in the target's ledger. None if the target has all of it."""
    entry = ledger.Entry(row.name, row.origin, row.fingerprint, row.options)
    alike = ledger.sources_with(target, collection_id, fingerprint=row.fingerprint)
    ours = next((mine for mine in alike if _same_source(mine, row)), None)
    if ours is None:
        if ledger.sources_with(target, collection_id, origin=row.origin):
            report.notice(f"{row.name}: the two indexes have different versions of this file; both are kept")
        ours = ledger.add_source(target, collection_id, entry)
    elif (ours.last_position, ours.finished) >= (row.last_position, row.finished):
        return None
    progress = {name: getattr(row, name) for name in ("checksum", "last_position", "finished", "skipped")}
    ledger.set_source(target, ours.id, **progress)
    return _Route(ours.id, ours.last_position, ours.graph_count)


def _same_source(ours: Row[Any], theirs: Row[Any]) -> bool:
    """For two rows that have one fingerprint."""
    if ours.options != theirs.options:
        return False
    return bool(
        ours.origin == theirs.origin or (ours.name == theirs.name and ours.checksum == theirs.checksum)
    )


def _copied(
    other: Database, stored: Iterable[Page], routes: dict[int, _Route]
) -> Iterator[tuple[bytes, Rows]]:
    """The wanted members of each page, with their sources' new ids. Their certificates are taken on trust."""
    code_of = {kind: code for code, kind in enumerate(KINDS)}
    for whole in stored:
        try:
            if not (
                wanted := [row for row in whole.rows if row[1] in routes and row[2] > routes[row[1]].after]
            ):
                continue
            page = whole if len(wanted) == len(whole.rows) else Page(wanted)
            rows = Rows(
                lines_of(page.graphs),
                packed(page.positions),
                bytes(map(code_of.__getitem__, page.of_class["kind"])),
                lines_of(page.of_class["certificate"]),
                b"".join(page.of_class["digest"]),
                packed(chain.from_iterable(zip(*map(page.of_class.__getitem__, FACTS), strict=True))),
                page.details,
            )
            if len(rows.digests) != rows.size * DIGEST_SIZE:
                raise ValueError
        except (KeyError, TypeError, ValueError):
            raise other.error("a row is damaged, so nothing was merged; check says more") from None
        yield packed(routes[source_id].id for source_id in page.source_ids), rows


def reindex(database: Database, jobs: int | None, progress: Progress) -> Ingested:
    """Makes every class again from the stored graphs. A second connection reads them as they were before."""
    done = Ingested()
    with database.writing(any_format=True) as target, database.reading(any_format=True) as before:
        stored = before.scalar(select(func.count()).select_from(members))
        recertifier = Recertifier(before, jobs)
        for table in (details, members, classes, totals):
            target.run(delete(table))
        target.run(update(collections).values(class_count=0))
        target.run(update(index_info).values(certificate_format=FORMAT))
        for collection in before.all(select(collections).order_by("id")):
            held = pages(before, held_by(collection.id), with_classes=False)
            for source_ids, rows in _chunks(_recertified(database, recertifier, held), progress):
                done.add(rows.size, file_rows(target, collection.id, source_ids, rows))
        if done.graphs != stored:
            raise database.error(
                "some members belong to no collection, so nothing was changed; check says more"
            )
        target.run(update(sources).values(graph_count=0))
        for source_id, size in before.all(
            select(members.c.source_id, func.count()).group_by(members.c.source_id)
        ):
            ledger.set_source(target, source_id, graph_count=size)
    return done


def _recertified(
    database: Database, recertifier: Recertifier, stored: Iterable[Page]
) -> Iterator[tuple[bytes, Rows]]:
    for page in stored:
        extras = page.details
        for part, batch, certified in recertifier.certify(page):
            if certified.failures:
                raise database.error("a stored graph cannot be read, so nothing was changed; check names it")
            rows = rows_of(batch._replace(labels=None), certified)
            yield packed(page.source_ids[part]), rows._replace(details=extras and extras[part])


def _chunks(parts: Iterable[tuple[bytes, Rows]], progress: Progress) -> Iterator[tuple[bytes, Rows]]:
    """The parts joined into as many rows as are best filed at once."""
    source_ids: list[bytes] = []
    waiting: list[Rows] = []
    weight = 0
    for ids, rows in parts:
        source_ids.append(ids)
        waiting.append(rows)
        if progress:
            progress(rows.size)
        if (weight := weight + rows.weight) >= writer.FULL:
            chunk = b"".join(source_ids), joined(waiting)
            source_ids, waiting, weight = [], [], 0
            yield chunk
    if waiting:
        yield b"".join(source_ids), joined(waiting)
