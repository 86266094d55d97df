"""The volumes of SQLite's index on digests, which keep the cost of an ingest from growing with the index.

Digests are random, so a large commit changes nearly every page of a plain index on them, however large that
has become. This index is sorted by volume first, and a volume is a range of class ids. New classes get the
next ids, so a commit changes only the last volume. The price is that a search must try each volume, and
`filters.py` spares repeated searches most of that.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from sqlalchemy import Select, text, union_all

from nlc2index.index.store.dialects.base import Transaction

_ID_BITS = 23  # as in the migration that made the index; a full volume takes about 200 MB
_VOLUME = f"classes.id >> {_ID_BITS}"
_MOST_TERMS = 400  # SQLite allows 500 in a compound query


def has_volumes(transaction: Transaction) -> bool:
    """Tell whether the index on digests is in volumes. That of an older schema is plain."""
    return transaction.revision >= "0004"


def last_class_id(transaction: Transaction) -> int:
    """Return the greatest id of a class, or 0 in an empty index."""
    return transaction.driver.execute("SELECT max(id) FROM main.classes").fetchone()[0] or 0


def volumes_up_to(last_id: int) -> range:
    """Return the volumes of an index whose greatest class id is this."""
    return range((last_id >> _ID_BITS) + 1)


def ids_of_volume(volume: int) -> range:
    """Return the ids that a volume has room for."""
    return range(volume << _ID_BITS, (volume + 1) << _ID_BITS)


def volume_test(transaction: Transaction, volumes: Sequence[int] | None) -> str:
    """Return the SQL that leads a search by digest into these volumes, or into all of them for None."""
    if not has_volumes(transaction):
        return "1"
    if volumes is None:
        volumes = volumes_up_to(last_class_id(transaction))
    return f"{_VOLUME} IN ({', '.join(map(str, volumes))})"


def split_by_volume(transaction: Transaction, query: Select[Any]) -> Any:
    """Return a query as the union of a query for each volume. SQLite puts that in order by merging them."""
    volumes = volumes_up_to(last_class_id(transaction))
    if not has_volumes(transaction) or len(volumes) > _MOST_TERMS:
        return query
    parts = [query.where(text(f"{_VOLUME} = {volume:d}")) for volume in volumes]
    return union_all(*parts) if len(parts) > 1 else parts[0]
