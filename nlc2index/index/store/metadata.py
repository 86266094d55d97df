"""Reads the names and other metadata of members, for queries on classes."""

from __future__ import annotations

import json
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import Any

from sqlalchemy import Select, select

from nlc2index.core.errors import DatabaseError
from nlc2index.index.store.dialects.base import Transaction
from nlc2index.index.store.schema import details
from nlc2index.index.store.sources import select_source_ids

_REMEMBERED_TEXTS = 1024  # a data set's targets and splits repeat


class Metadata:
    """The queries on members' metadata. With a `collection_id`, only that collection's members count."""

    def __init__(self, transaction: Transaction) -> None:
        self._transaction = transaction

    def class_ids(self, passes: Callable[[Mapping[str, Any]], bool], collection_id: int | None) -> list[int]:
        """Return the ids of the classes that have a member whose metadata passes a test."""

        @lru_cache(_REMEMBERED_TEXTS)
        def text_passes(text: str) -> bool:
            return passes(_parsed(text))

        found: set[int] = set()
        for rows in self._transaction.stream(_select_metadata(collection_id)):
            found.update(class_id for class_id, text in rows if text_passes(text))
        return sorted(found)

    def names(self, class_ids: Sequence[int], collection_id: int | None) -> list[list[str]]:
        """Return the distinct names of each class's members, in the order of the members."""
        query = _select_metadata(collection_id).where(
            details.c.class_id.in_(self._transaction.select_ids(class_ids)),
            details.c.metadata.contains('"name"'),
        )
        names_of: defaultdict[int, dict[str, None]] = defaultdict(dict)
        for rows in self._transaction.stream(query.order_by(*details.primary_key)):
            for class_id, text in rows:
                if (name := _parsed(text).get("name")) not in (None, ""):
                    names_of[class_id][str(name)] = None
        return [list(names_of.get(class_id, ())) for class_id in class_ids]


def _select_metadata(collection_id: int | None) -> Select[Any]:
    query = select(details.c.class_id, details.c.metadata).where(details.c.metadata.is_not(None))
    if collection_id is None:
        return query
    # Adding 0 keeps the planner from trying each source, of perhaps thousands, in each class.
    return query.where((details.c.source_id + 0).in_(select_source_ids(collection_id)))


def _parsed(text: str) -> dict[str, Any]:
    try:
        if isinstance(metadata := json.loads(text), dict):
            return metadata
    except (TypeError, ValueError):
        pass
    raise DatabaseError("a member's metadata is damaged; check says more")
