"""Finds the settings with which an index's collections were read, and where they differ."""

from __future__ import annotations

import json
from collections.abc import Collection
from itertools import product

from nlc2index.index.settings import (
    ANY_LABELS,
    UNLABELLED,
    Reading,
    Settings,
    flags_for,
    mismatches,
    mismatches_among,
)
from nlc2index.index.store.interface import Store
from nlc2index.index.store.sources import StoredSettings, storable


class KnownReadings:
    """Remembers an index's readings until its sources change, so that one lookup need not go through them."""

    def __init__(self) -> None:
        self._remembered: tuple[object, list[tuple[str, Reading]]] | None = None

    def mismatches_with(self, store: Store, query: Settings, collection: str | None) -> list[str]:
        """Return the warnings for a query that was not found in the index, or in one collection."""
        stamp, remembered = store.sources.stamp(), self._remembered
        if remembered is None or remembered[0] != stamp:
            remembered = self._remembered = stamp, _readings_by_collection(store)
        asked = Reading("the query", query)
        held = _select(remembered[1], () if collection is None else [collection])
        return mismatches((reading, asked) for reading in held if reading.settings != query)[:1]


def mismatches_between(store: Store, collections: Collection[str] = ()) -> list[str]:
    """Return the warnings for these collections, or for all of them if none is named."""
    return mismatches_among(_select(_readings_by_collection(store), collections))


def mismatches_of_ingest(store: Store, collection: str, used: Collection[Settings]) -> list[str]:
    """Return the warning for an ingest that has just added graphs with these settings, if it needs one."""
    added = [Reading(f"the input for {storable(collection)}", settings) for settings in used]
    return mismatches(product(_select(_readings_by_collection(store), ()), added))[:1]


def _select(readings: list[tuple[str, Reading]], collections: Collection[str]) -> list[Reading]:
    names = set(map(storable, collections))
    return [reading for name, reading in readings if not names or name in names]


def _readings_by_collection(store: Store) -> list[tuple[str, Reading]]:
    return [
        (stored.collection, Reading(f"collection {stored.collection}", _settings_of(stored)))
        for stored in store.sources.stored_settings()
    ]


def _settings_of(stored: StoredSettings) -> Settings:
    """Return a source's settings. Release 1.0 recorded only the options of files, and nothing for streams."""
    if stored.settings is not None:
        return Settings.from_json(stored.settings)
    if stored.is_stream:
        label = {True: ANY_LABELS, False: UNLABELLED, None: None}[stored.has_labels]
        return Settings(label, simplify=None)
    try:
        options = dict(json.loads(stored.options))
    except (TypeError, ValueError):
        return Settings(None, simplify=None)
    label = flags_for("--label", options.get("label")) or (ANY_LABELS if stored.has_labels else UNLABELLED)
    return Settings(
        UNLABELLED if stored.has_labels is False else label, simplify=bool(options.get("simplify"))
    )
