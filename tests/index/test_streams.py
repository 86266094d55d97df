import threading

import networkx as nx
import pytest

from nlc2index import DatabaseError, Index
from nlc2index.core.batch import Batch
from nlc2index.formats.options import ReadOptions
from nlc2index.formats.report import Report
from nlc2index.index.ingest import writer
from nlc2index.index.ingest.pipeline import ingest
from nlc2index.index.ingest.request import Request
from nlc2index.index.ingest.streams import Checksum
from tests.index.support import atlas, sizes, text_of, wait_until
from tests.support.cli import run

pytestmark = pytest.mark.filterwarnings("ignore:.*already ingested")

RECORDS = list(atlas(5, 5))


def batch(first, records):
    return Batch(text_of(records).encode(), "<graphs>", range(first, first + len(records)))


def pipe(records, *flags):
    return run("ingest", "--json", *flags, stdin=text_of(records))


def test_the_same_stream_again_changes_nothing(index):
    assert pipe(RECORDS).json[0]["graphs"] == 34
    again = pipe(RECORDS)
    assert again.json[0]["graphs"] == 0 and "<stdin>: already ingested" in again.err
    assert pipe(RECORDS, "--source", "second run").json[0]["duplicates"] == 34
    assert sizes(index) == (68, 34)


def test_a_stream_goes_on_from_a_bad_record_or_an_early_end(index):
    assert pipe([*RECORDS[:10], "D?"]).status == 2
    assert pipe(RECORDS[:20]).json[0]["graphs"] == 10
    assert pipe(RECORDS).json[0]["already_filed"] == 20
    assert sizes(index) == (34, 34)
    assert (index.stats().collections[0].sources, index.stats().unfinished) == (1, [])


def test_streams_that_only_start_alike_are_different(index):
    pipe(RECORDS[:10])
    assert pipe(RECORDS[:9] + RECORDS[10:]).json[0]["graphs"] == 33
    assert pipe(RECORDS[:5]).json[0]["graphs"] == 5
    assert pipe(RECORDS[:12]).json[0]["graphs"] == 2
    assert sizes(index) == (12 + 33 + 5, 34)


def test_names_and_labels_tell_streams_apart(index):
    for attributes in ({}, {"name": "a"}, {"name": "b"}, {"name": "a"}):
        index.ingest([nx.Graph([(0, 1)], **attributes)])
    assert sizes(index) == (3, 1)


def test_an_empty_stream_makes_an_empty_collection(index):
    assert [pipe([]).status for _ in range(2)] == [0, 0]
    assert [(one.name, one.graphs, one.sources) for one in index.stats().collections] == [("default", 0, 1)]


def test_a_checksum_does_not_depend_on_batches():
    whole = Checksum().plus(batch(1, RECORDS))
    assert str(whole) == str(Checksum().plus(batch(1, RECORDS[:7])).plus(batch(8, RECORDS[7:])))
    assert str(whole) != str(Checksum().plus(batch(1, RECORDS[:7])).plus(batch(9, RECORDS[7:])))


def with_a_pause(index, before, meanwhile, after):
    """Ingests a stream, and calls `meanwhile` when its first part has been committed."""
    committed = threading.Event()

    def batches():
        yield batch(1, before)
        assert committed.wait(60)
        meanwhile()
        yield batch(len(before) + 1, after)

    request = Request(
        "default", ReadOptions(), Report(tell=print), jobs=1, progress=lambda _: committed.set()
    )
    ingest(index._database, [batches()], request)


def test_a_slow_stream_is_committed_as_it_comes(index, monkeypatch):
    monkeypatch.setattr(writer, "PATIENCE", 0.01)
    with_a_pause(index, RECORDS[:3], lambda: wait_until(lambda: RECORDS[0] in index), RECORDS[3:])
    assert sizes(index) == (34, 34)


@pytest.mark.parametrize(("theirs", "graphs"), [(RECORDS, 34), (RECORDS[:10] + RECORDS[30:], 34 + 14)])
def test_another_writer_takes_up_a_stream_that_is_still_running(index, db, small_commits, theirs, graphs):
    with Index(db) as other:
        with_a_pause(index, RECORDS[:10], lambda: other.ingest(theirs), RECORDS[10:])
    assert sizes(index) == (graphs, 34)
    assert index.stats().unfinished == []


def test_a_collection_removed_in_mid_ingest_is_an_error(index, small_commits):
    with pytest.raises(DatabaseError, match="removed or replaced by another writer"):
        with_a_pause(index, RECORDS[:10], lambda: index.remove("default"), RECORDS[10:])
    assert sizes(index) == (0, 0)
