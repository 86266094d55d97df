"""What an ingest has been asked to do."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TypeAlias

from nlc2index.core.batch import Batch
from nlc2index.core.errors import InputError
from nlc2index.engine.results import Certified
from nlc2index.formats.io.sources import Source
from nlc2index.formats.options import ReadOptions
from nlc2index.formats.report import Report

Certifier: TypeAlias = Callable[[Source, ReadOptions, Report, int], Iterator[tuple[Batch, Certified]]]
"""A function that reads and certifies a whole file elsewhere, in order. Its last argument is a `Want`."""

IF_CHANGED = ("refuse", "replace", "add")
"""What may be done with a file that a collection holds in another version."""


@dataclass
class Request:
    """The arguments of `Index.ingest`, which describes them."""

    collection: str
    options: ReadOptions
    report: Report
    source: str | None = None
    if_changed: str = "refuse"
    nlc2_only: bool = False
    jobs: int | None = None
    timeout: float | None = None
    certifier: Certifier | None = None
    progress: Callable[[int], None] | None = None
    on_certified: Callable[[int], None] | None = None

    def __post_init__(self) -> None:
        check_collection_name(self.collection)
        if self.if_changed not in IF_CHANGED:
            raise InputError(f"if_changed is one of {', '.join(IF_CHANGED)}, not {self.if_changed!r}")


def check_collection_name(name: object) -> None:
    """Raise InputError unless a collection can have this name."""
    if not isinstance(name, str) or not name.strip():
        raise InputError("a collection needs a name that is not blank")
