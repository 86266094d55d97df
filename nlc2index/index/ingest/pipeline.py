"""The steps that take a graph from its input to its row.

1. `plan.py` finds the records that the collection still lacks, and starts to read them.
2. `_certify`, below, has the engine certify them.
3. `segments.py` cuts the results into segments of new members.
4. `writer.py` queues the segments, and starts a commit on its own thread when enough of them wait.
5. `commit.py` opens a transaction, and records in the ledger how far each source has come.
6. `insert.py` finds or adds each graph's class, and has the store add the members.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import closing

from nlc2index import engine
from nlc2index.core.batch import Batch
from nlc2index.engine.interface import Certify
from nlc2index.engine.results import Certified, Want
from nlc2index.formats.io.sources import Source
from nlc2index.index.ingest.commit import Committer
from nlc2index.index.ingest.plan import Plan, Planner
from nlc2index.index.ingest.request import Request
from nlc2index.index.ingest.segments import Segmenter, held_back
from nlc2index.index.ingest.writer import Writer
from nlc2index.index.new_members import WANT
from nlc2index.index.query.readings import mismatches_of_ingest
from nlc2index.index.results import Ingested
from nlc2index.index.store.database import Database


def ingest(database: Database, inputs: Iterable[Source | Iterator[Batch]], request: Request) -> Ingested:
    """Add each input to a collection. An input is a source to read, or batches of graphs from memory."""
    skipped_before = request.report.skipped
    planner, segmenter, committer = (
        Planner(database, request),
        Segmenter(request),
        Committer(database, request),
    )
    certify = engine.current().certify_with_memo()
    with Writer(committer.commit) as writer:
        for plan in planner.plans(inputs):
            results = _certify(plan, request, certify, writer.busy)
            with closing(segmenter.segments(plan, results)) as segments:
                for segment in (
                    held_back(plan, segments, request.report) if plan.replaces_graphs else segments
                ):
                    writer.put(segment, segment.weight)
    done = committer.done
    done.already_filed += planner.already_ingested
    done.passed_over = segmenter.passed_over
    done.skipped = request.report.skipped - skipped_before
    if done.graphs:
        with database.reading() as store:
            messages = mismatches_of_ingest(store, request.collection, segmenter.settings_used)
        for message in messages:
            request.report.notice(message)
    return done


def _certify(
    plan: Plan, request: Request, certify: Certify, writer_busy: Callable[[], bool]
) -> Iterator[tuple[Batch, Certified]]:
    """Return the batches of a plan with their results, from the engine or from the request's certifier."""
    want = WANT | Want.NLC2_ONLY if request.nlc2_only else WANT
    if request.certifier and plan.file:
        return request.certifier(plan.file.source, request.options, request.report, want)
    jobs = 1 if plan.file and plan.file.is_tiny else request.jobs
    return engine.certify_all(
        plan.batches, want, jobs=jobs, timeout=request.timeout, crowded=writer_busy, certify=certify
    )
