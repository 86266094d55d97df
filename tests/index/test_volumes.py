"""SQLite's index on digests in several volumes, with and without their filters."""

import pytest

from nlc2index import Index, certificate, certificate_key
from nlc2index.index.store.dialects.sqlite import filters, volumes
from tests.index.support import atlas, contents, shuffled, sizes, sql

VOLUME = len(volumes.ids_of_volume(0))
GRAPHS = atlas(0, 6)


def key(graph):
    return certificate_key(certificate(graph))


@pytest.fixture
def always_filter(monkeypatch):
    """Makes every search use the filters, and every write bring them up to date."""
    monkeypatch.setattr(filters, "MANY_DIGESTS", 1)
    monkeypatch.setattr(filters, "_FILTER_SIZE", 256)  # small enough to let some strangers through
    monkeypatch.setattr(filters, "_IDS_AT_ONCE", VOLUME // 3)
    monkeypatch.setattr(filters, "_is_worth_adding", lambda *_: True)
    monkeypatch.setattr(filters, "_ADDITIONS_PER_STORE", 1)


def fill(index, graphs=GRAPHS):
    """Ingests the graphs, and moves their classes into three stretches that each span the end of a volume."""
    index.ingest(graphs)
    for table, column in (("classes", "id"), ("members", "class_id")):
        moved = f"({column} / 70 + 1) * {VOLUME} - 30 + {column} % 70"
        sql(index.name, f"UPDATE {table} SET {column} = {moved}")


@pytest.fixture
def spread():
    with Index("spread.db") as index:
        fill(index)
        assert sql("spread.db", f"SELECT count(DISTINCT id / {VOLUME}) FROM classes") == [(4,)]
        yield index


@pytest.mark.parametrize("filtered", [False, True])
def test_every_volume_is_searched(request, filtered):
    if filtered:
        request.getfixturevalue("always_filter")
    spread = request.getfixturevalue("spread")
    assert spread.ingest(shuffled(GRAPHS + atlas(7, 7)[:100]), "again").new_classes == 100
    assert sql("spread.db", "SELECT count(*) FROM digest_filters") == [(4 * filtered,)]
    asked = shuffled(GRAPHS + atlas(7, 7)[:200], 2)
    expected = [2] * len(GRAPHS) + [1] * 100 + [0] * 100
    assert [match.count for match in spread.lookup_many(asked)] == expected
    assert [spread.lookup(graph).count for graph in asked[::7]] == expected[::7]
    assert [spread.count(key=key(graph)) for graph in asked[::21]] == [min(n, 1) for n in expected[::21]]
    assert sizes(spread) == (2 * len(GRAPHS) + 100, len(GRAPHS) + 100)


def test_classes_come_in_the_order_of_their_keys(spread):
    keys = sorted(map(key, GRAPHS))
    assert [one.key for one in spread.classes(sort="key")] == keys
    assert [one.key for one in spread.classes(sort="-key", limit=5)] == keys[:-6:-1]
    assert [one.key for one in spread.classes(sort="key", vertices=5)] == sorted(map(key, atlas(5, 5)))


def test_plain_sql_finds_a_digest_by_the_index(spread):
    query = f"SELECT certificate FROM class_list WHERE digest = x'{key('Bw')[3:]}'"
    assert "USING INDEX classes_by_digest" in sql("spread.db", f"EXPLAIN QUERY PLAN {query}")[0][-1]
    assert len(sql("spread.db", query)) == 1


def test_an_id_that_is_used_again_is_not_hidden_by_an_old_filter(always_filter, monkeypatch):
    with Index() as index:
        index.ingest(atlas(4, 4), "kept")
        index.ingest(atlas(5, 5), "removed")
        index.ingest(atlas(5, 5)[:3], "removed")  # the filter now covers both collections
        index.remove("removed")
        for collection in ("a", "b"):
            index.ingest(atlas(6, 6)[:20], collection)
        assert sizes(index) == (11 + 40, 11 + 20)


def test_a_reader_notices_that_a_filter_in_its_memory_was_replaced(always_filter, spread):
    spread.ingest(GRAPHS[:5], "more")
    assert all(spread.lookup_many(GRAPHS))
    others = atlas(7, 7)[: len(GRAPHS)]
    with Index("spread.db") as writer:
        for collection in ("default", "more"):
            writer.remove(collection)
        fill(writer, others)
        writer.ingest(others[:5], "more")
    assert all(spread.lookup_many(others)) and not any(spread.lookup_many(GRAPHS))


def test_new_classes_that_cross_the_end_of_a_volume_are_found_again(always_filter):
    with Index("index.db") as index:
        index.ingest(GRAPHS[:1])
        sql("index.db", f"UPDATE classes SET id = {VOLUME - 50}")
        sql("index.db", f"UPDATE members SET class_id = {VOLUME - 50}")
        assert index.ingest(GRAPHS, "a").new_classes == len(GRAPHS) - 1
        assert sql("index.db", "SELECT volume, last_class_id FROM digest_filters") == [(0, VOLUME - 1)]
        assert index.ingest(GRAPHS, "b").new_classes == 0 and index.check() == []


def test_a_full_volume_gets_a_filter_and_a_small_index_none(monkeypatch):
    monkeypatch.setattr(filters, "MANY_DIGESTS", 1)
    monkeypatch.setattr(filters, "_FILTER_SIZE", 256)
    with Index("small.db") as small, Index("large.db") as large:
        small.ingest(GRAPHS, "a")
        fill(large)
        for index in (small, large):
            index.ingest(GRAPHS, "b")
    assert sql("small.db", "SELECT volume FROM digest_filters") == []
    assert sql("large.db", "SELECT volume FROM digest_filters") == [(0,), (1,), (2,)]


@pytest.mark.parametrize(("bits", "is_believed"), [("zeroblob(256)", True), ("x'00'", False), ("7", False)])
def test_a_damaged_filter_is_passed_over_or_found_by_check(always_filter, spread, bits, is_believed):
    spread.ingest(GRAPHS[:5], "more")
    expected = contents(spread)
    sql("spread.db", f"UPDATE digest_filters SET bits = {bits}, stamp = 1 WHERE volume = 1")
    if is_believed:
        assert "the filter of volume 1 hides some classes" in spread.check()[0]
        spread.reindex()
    assert all(spread.lookup_many(GRAPHS))
    assert spread.check() == [] and contents(spread) == expected
