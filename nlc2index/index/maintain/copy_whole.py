"""The quick way of a merge, for two SQLite files where every member of the other index is new to ours.

It gives the result of the plain way in `merge.py`, and leaves to that whatever looks damaged.
"""

from __future__ import annotations

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from nlc2index.index.maintain.loads import Progress
from nlc2index.index.results import Ingested
from nlc2index.index.store.dialects.sqlite.attached import Attached, KnownClass, Move, Part, UnfitError
from nlc2index.index.store.interface import Store


def copy_whole(
    ours: Store,
    theirs: Store,
    our_collection_id: Mapping[int, int],
    our_source_id: Mapping[int, int],
    progress: Progress,
) -> Ingested:
    """Copy every member of their index into ours, given our ids for their collections and their sources.

    Raises UnfitError if that cannot be done in this way. The transaction must then be undone.
    """
    with ours.attach(theirs) as attached:
        attached.pair_sources(our_source_id)
        copier = _Copier(ours, attached, our_collection_id)
        for part in attached.parts():
            copier.copy(part)
            if progress:
                progress(part.member_count)
        copier.raise_totals(theirs)
    return copier.done


class _Copier:
    """Copies parts, and counts the classes that both indexes have, since these add nothing to a total."""

    def __init__(self, ours: Store, attached: Attached, our_collection_id: Mapping[int, int]) -> None:
        self.done = Ingested()
        self._ours = ours
        self._attached = attached
        self._our_collection_id = our_collection_id
        self._shared_by_size_and_kind: Counter[tuple[int, str]] = Counter()
        self._shared_by_collection: Counter[int] = Counter()

    def copy(self, part: Part) -> None:
        first_new_id = self._ours.classes.next_id()
        known = self._attached.known_classes(part) if first_new_id > 1 else []
        self._attached.plan(list(_moves(part.ids, known, first_new_id)))
        self._count_shared(known)
        self._ours.classes.raise_counts((one.our_id, one.their_member_count) for one in known)
        new_count = len(part.ids) - len(known)
        self._attached.copy(part, first_new_id, new_count)
        self.done.add(part.member_count, new_count)

    def raise_totals(self, theirs: Store) -> None:
        totals, shared = theirs.totals.by_size(), self._shared_by_size_and_kind
        said = sum(total.graph_count for total in totals), sum(total.class_count for total in totals)
        if said != (self.done.graphs, self.done.new_classes + shared.total()):
            raise UnfitError
        for total in totals:
            gain = total.class_count - shared[total.vertices, total.kind]
            self._ours.totals.add(total._replace(class_count=gain))
        for their_id, class_count in theirs.totals.class_counts().items():
            gain = class_count - self._shared_by_collection[their_id]
            self._ours.totals.add_to_collection(self._our_collection_id[their_id], gain)

    def _count_shared(self, known: Sequence[KnownClass]) -> None:
        """Count the known classes. This must come before their members are copied."""
        if not all(isinstance(one.their_member_count, int) for one in known):
            raise UnfitError
        self._shared_by_size_and_kind.update((one.vertices, one.kind) for one in known)
        for their_id, class_ids in self._attached.known_ids_by_collection().items():
            if their_id not in self._our_collection_id:
                raise UnfitError
            outside = self._ours.classes.count_outside(self._our_collection_id[their_id], class_ids)
            self._shared_by_collection[their_id] += len(class_ids) - outside


def _moves(their_ids: Sequence[int], known: Sequence[KnownClass], first_new_id: int) -> Iterator[Move]:
    """Yield a move for each known class, and one for each stretch of new classes with consecutive ids."""
    for one in known:
        yield Move(one.their_id, one.their_id, one.our_id - one.their_id, is_new=False)
    known_ids = {one.their_id for one in known}
    new_ids = [their_id for their_id in their_ids if their_id not in known_ids] if known else their_ids
    start = 0
    while start < len(new_ids):
        end = _end_of_stretch(new_ids, start)
        yield Move(new_ids[start], new_ids[end - 1], first_new_id + start - new_ids[start], is_new=True)
        start = end


def _end_of_stretch(ids: Sequence[int], start: int) -> int:
    """Return the first place after `start` at which these sorted ids skip a number, or else their length."""
    return bisect_right(range(len(ids)), ids[start] - start, start, key=lambda place: ids[place] - place)
