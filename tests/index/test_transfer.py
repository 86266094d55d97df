import networkx as nx
import pytest

from nlc2index import DatabaseError, Index
from nlc2index.index.maintain import reindex
from tests.index.support import atlas, contents, shuffled, sizes, sql, text_of, write
from tests.support.cli import run

# `fill` mixes collections with and without labels on purpose.
pytestmark = pytest.mark.filterwarnings("ignore:collection .* was read with.* may not be recognised")


def fill(index, part):
    index.ingest(write(f"{part}.g6", shuffled(atlas(4, 6)[part * 50 : part * 50 + 100], part)), "all")
    graph = nx.path_graph("xyz"[: part + 1])
    nx.set_node_attributes(graph, "C", "atom")
    loop = nx.Graph([(0, 0)], name="loop")
    loop.nodes[0]["atom"] = ""
    index.ingest([graph, loop], f"own{part % 2}", label="atom")


def test_a_merge_equals_one_ingest_and_twice_changes_nothing(db, small_commits):
    with Index("whole.db") as whole:
        for part in range(3):
            fill(whole, part)
            with Index(f"{part}.db") as apart:
                fill(apart, part)
        expected = contents(whole)
    assert [row["new_classes"] for row in run("merge", "0.db", "1.db", "2.db", "--json").json] == [
        102,
        51,
        51,
    ]
    assert [row["graphs"] for row in run("merge", "2.db", "whole.db", db, "--json").json] == [0, 0, 0]
    assert "already ingested" in run("ingest", "1.g6", "--collection", "all").err
    with Index(db) as merged, Index("back.db") as back:
        back.merge(merged)
        assert contents(merged) == contents(back) == expected
        assert merged.check() == back.check() == []


@pytest.mark.parametrize("piped", [False, True])
def test_an_unfinished_source_is_completed_by_a_later_merge(index, piped):
    records = [*atlas(4, 4), "D?", *atlas(5, 5)]
    command = ("ingest", "--db", "part.db", "-" if piped else write("a.g6", records))
    assert run(*command, stdin=text_of(records)).status == 2
    assert index.merge("part.db").graphs == 11
    assert run(*command, "--skip-bad", stdin=text_of(records)).status == 0
    assert index.merge("part.db").graphs == 34
    assert sizes(index) == (45, 45) and index.stats().unfinished == []


def test_the_same_stream_in_two_indexes_counts_once(index):
    with Index("part.db") as part:
        for one in (index, part):
            one.ingest(atlas(4, 4))
        part.ingest(atlas(4, 4)[:5])
        assert index.merge(part).graphs == 5


def test_a_merge_names_a_missing_index_before_it_changes_anything():
    Index("part.db").close()
    outcome = run("merge", "part.db", "typo.db")
    assert outcome.status == 2 and "typo.db: there is no index" in outcome.err
    assert run("stats").status == 2


@pytest.mark.parametrize(
    "damage",
    ["DELETE FROM classes WHERE id = 3", "UPDATE classes SET kind = 'x'", "UPDATE members SET graph = NULL"],
)
def test_a_damaged_index_is_not_merged(index, damage):
    with Index("part.db") as part:
        fill(part, 0)
    sql("part.db", damage)
    with pytest.raises(DatabaseError, match=r"part\.db: .* nothing was merged"):
        index.merge("part.db")
    assert index.stats().collections == []


def test_reindex_moves_an_old_format_and_mends_classes(index, db):
    for part in range(2):
        fill(index, part)
    expected = contents(index)
    sql(db, "UPDATE classes SET certificate = 'v0:' || id, member_count = 7, edges = 0")
    sql(db, "DELETE FROM classes WHERE id = 2")
    sql(db, "UPDATE sources SET graph_count = 1")
    sql(db, "UPDATE index_info SET certificate_format = 0")
    for command in (["stats"], ["lookup"], ["ingest", "0.g6"], ["merge", db, "--db", "new.db"]):
        outcome = run(*command)
        assert outcome.status == 2 and "format 0; reindex moves it to format 1" in outcome.err
    assert run("reindex", "--json").json == [{"graphs": 204, "classes": 153}]
    assert contents(index) == expected and index.check() == []


def test_reindex_is_one_transaction(index, db, monkeypatch):
    fill(index, 0)
    expected, insert_members, seen = contents(index), reindex.insert_members, []

    def stopped_at_the_second(*arguments):
        seen.append(contents(index))
        if len(seen) == 2:
            raise KeyboardInterrupt
        return insert_members(*arguments)

    monkeypatch.setattr(reindex, "insert_members", stopped_at_the_second)
    assert run("reindex").status == 130
    assert [*seen, contents(index)] == [expected] * 3


@pytest.mark.parametrize("damage", ["graph = 'B'", "source_id = 99"])
def test_reindex_loses_no_member(index, db, damage):
    index.ingest(atlas(3, 3))
    sql(db, f"UPDATE members SET {damage} WHERE position = 2")
    with pytest.raises(DatabaseError, match="nothing was changed"):
        index.reindex()
    assert sql(db, "SELECT count(*) FROM members") == [(4,)]
