"""Finds the classes of graphs and of keys."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import compress, count, repeat
from typing import NamedTuple, TypeVar

from nlc2index import engine
from nlc2index.canon.keys import DIGEST_SIZE, KEY_PREFIX
from nlc2index.core.batch import Batch
from nlc2index.engine.pipeline import in_order
from nlc2index.engine.results import Certified, Want
from nlc2index.engine.selection import select_results
from nlc2index.formats.records import Keys
from nlc2index.formats.report import Report
from nlc2index.index import ledger
from nlc2index.index.columns import gather, group
from nlc2index.index.database import Database
from nlc2index.index.members import Members, counts_within
from nlc2index.index.results import Match

_WANT = Want.CERTIFICATES | Want.DIGESTS
_MISSING = -1  # the row of a query that has no class

BULK = 100
"""The number of digests above which the database is told to expect many probes."""

Found = TypeVar("Found")


class _Classes(NamedTuple):
    """Candidates, as columns. An identity is a certificate or, for keys, the digits of one."""

    identities: Sequence[str]
    ids: Sequence[int]
    kinds: Sequence[str]
    counts: Sequence[int]
    members: Members


class Answers:
    """The matches for a run of queries, made as they are iterated over."""

    def __init__(self, keys: Sequence[str], identities: Sequence[str], classes: _Classes) -> None:
        self._keys = keys
        self._classes = classes
        self._rows = [*map(dict(zip(classes.identities, count())).get, identities, repeat(_MISSING))]

    @property
    def found(self) -> bytes:
        """A flag a query."""
        return bytes(map(_MISSING.__ne__, self._rows))

    def __iter__(self) -> Iterator[Match]:
        _, ids, kinds, counts, members = self._classes
        for key, row in zip(self._keys, self._rows, strict=True):
            yield (
                Match(False, key)
                if row == _MISSING
                else Match(True, key, counts[row], kinds[row], members.of(ids[row]))
            )


class _KeyAnswers(Answers):
    """Should two classes have one key, its answer has the members of both."""

    def __iter__(self) -> Iterator[Match]:
        _, ids, _, counts, members = self._classes
        for match in super().__iter__():
            if rows := self._shared.get(match.key):
                match.count = sum(counts[row] for row in rows)
                match.members = [member for row in rows for member in members.of(ids[row])][: members.limit]
            yield match

    @cached_property
    def _shared(self) -> dict[str, list[int]]:
        digests = self._classes.identities
        shared = [digest for digest, times in Counter(digests).items() if times > 1]
        return {
            KEY_PREFIX + one: [row for row, other in enumerate(digests) if other == one] for one in shared
        }


@dataclass
class Lookup:
    """A way to look up. A certificate comes as its graph, so one that is not canonical is found too."""

    database: Database
    collection: str | None = None
    members: int | None = None
    timeout: float | None = None
    graphs: bool = True
    """Whether the members' graphs are wanted."""

    def verify(self) -> None:
        """Raises at once what the first lookup would, since the input may be empty or slow."""
        self._classes("digest", b"")

    def answers(
        self,
        queries: Iterable[Batch | Keys],
        find: Callable[[Keys | Certified], Found],
        report: Report,
        jobs: int | None,
    ) -> Generator[tuple[Batch | Keys, Found], None, None]:
        """Each run of queries, less its bad records, with what `find` makes of it. Threads do both jobs."""
        work = partial(self._answer, find, report.skip_bad)
        with closing(in_order(work, queries, jobs or engine.available_cores())) as results:
            for asked, failures, good, answers in results:
                if good.positions:
                    yield good, answers
                if isinstance(asked, Batch):
                    report.failures(asked, failures)

    def match(self, query: Batch | Keys) -> Match:
        """The answer to a run of one query."""
        _, failures, _, answers = self._answer(self.find, False, query, None)
        if failures and isinstance(query, Batch):
            Report().failures(query, failures)
        (match,) = answers
        return match

    def find(self, asked: Keys | Certified) -> Answers:
        """The digest finds candidates, and the certificate decides."""
        if isinstance(asked, Keys):
            digits = [key.removeprefix(KEY_PREFIX) for key in asked.keys]
            return _KeyAnswers(asked.keys, digits, self._classes("digest", bytes.fromhex("".join(digits))))
        keys = [*map(KEY_PREFIX.__add__, asked.digests.hex(" ", DIGEST_SIZE).split())]
        return Answers(keys, asked.certificates.decode().split(), self._classes("certificate", asked.digests))

    def _answer(
        self,
        find: Callable[[Keys | Certified], Found],
        skip_bad: bool,
        asked: Batch | Keys,
        interrupted: Callable[[], bool] | None,
    ) -> tuple[Batch | Keys, Mapping[int, str], Batch | Keys, Found]:
        """The queries, their failures, those to be answered, and the answers."""
        if isinstance(asked, Keys):
            return asked, {}, asked, find(asked)
        certified = engine.current().certify(asked.text, asked.labels, _WANT, self.timeout, interrupted)
        good, failures = asked, certified.failures
        if failures:
            stop = asked.size if skip_bad else min(failures)
            flags = bytes(at < stop and at not in failures for at in range(asked.size))
            good, certified = select_results(asked, certified, flags)
        return asked, failures, good, find(certified)

    def _classes(self, identity: str, digests: bytes) -> _Classes:
        if len(digests) > DIGEST_SIZE:
            digests = gather(digests, DIGEST_SIZE, group(digests)[2])
        with self.database.reading() as transaction:
            if len(digests) > BULK * DIGEST_SIZE:
                transaction.expect_probes()
            identities, ids, kinds, counts = transaction.classes_with(
                (identity, "id", "kind", "member_count"), digests
            )
            collection_id = None
            if self.collection is not None:
                collection_id = ledger.known_collection(transaction, self.collection)
                held = counts_within(transaction, ids, collection_id)
                flags = [*map(held.__contains__, ids)]
                identities, ids, kinds = ([*compress(column, flags)] for column in (identities, ids, kinds))
                counts = [held[class_id] for class_id in ids]
            members = Members(transaction, ids, counts, self.members, collection_id, self.graphs)
        return _Classes(identities, ids, kinds, counts, members)
