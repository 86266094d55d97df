"""Verifies the stored fields, by computing each stored value again."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import closing
from functools import partial
from itertools import compress

from nlc2index.engine.measuring import measure
from nlc2index.index.measuring import Interrupted, Part, indices_by_key, on_threads, read_parts
from nlc2index.index.store.interface import Store
from nlc2index.index.store.profiles.storage import DamagedValueError


def field_problems(store: Store, jobs: int | None) -> Iterator[str]:
    """Yield a sentence for each class that has a wrong stored value."""
    fields = store.profiles.stored_fields()
    last_id, end = 0, store.profiles.last_class_id() if fields else 0
    while last_id < end:
        ids = store.profiles.next_ids(last_id)
        last_id = ids[-1]
        try:
            parts = read_parts(store, store.profiles.of_classes(ids, fields), jobs)
        except DamagedValueError as error:
            yield f"classes {ids[0]} to {last_id}: {error}"
            continue
        with closing(on_threads(partial(_wrong_values, fields), parts, jobs)) as results:
            for problems in results:
                yield from problems


def _wrong_values(fields: Sequence[str], part: Part, interrupted: Interrupted) -> list[str]:
    """Return the problems of one part. Only stored values are computed: others may be out of reach."""
    problems = []
    is_stored = zip(*([value is not None for value in part.values[field]] for field in fields), strict=True)
    for flags, indices in indices_by_key(is_stored).items():
        if not (names := list(compress(fields, flags))):
            continue
        alike = part.at(indices)
        stored_rows = zip(*(alike.values[name] for name in names), strict=True)
        true_rows = measure(alike.text, alike.labels, names, None, interrupted).rows
        for class_id, stored, true in zip(alike.values["id"], stored_rows, true_rows, strict=True):
            if stored != true:
                wrong = [name for name, ours, right in zip(names, stored, true, strict=True) if ours != right]
                problems.append(
                    f"class {class_id}: its graph does not give the stored {', '.join(wrong)};"
                    " compute --again mends that"
                )
    return problems
