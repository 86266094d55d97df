"""A merge of SQLite files copies rows directly, and must give what the plain way gives."""

import random

import networkx as nx
import pytest

from nlc2index import DatabaseError, Index
from nlc2index.index.maintain import merge
from nlc2index.index.store.dialects.sqlite import attached, filters
from tests.index.support import atlas, contents, shuffled, sql


def fill_at_random(index, rng):
    """Gives an index several collections, details, a long graph, and gaps in its ids."""
    for step in range(5):
        graphs = shuffled(rng.choices(atlas(0, 6), k=rng.randrange(1, 90)), step)
        index.ingest(graphs, rng.choice(["a", "b", "c"]) if step != 1 else "gone")
    index.remove("gone")
    index.ingest([nx.Graph([("x", "y")], name=str(rng.random())), nx.path_graph(600)], rng.choice("ad"))


def refuse(*_):
    raise attached.UnfitError


@pytest.mark.parametrize("seed", range(6))
def test_both_ways_agree(seed, monkeypatch):
    rng = random.Random(seed)
    monkeypatch.setattr(attached, "IDS_PER_PART", rng.choice([7, 1000]))
    if seed % 2:
        monkeypatch.setattr(filters, "MANY_DIGESTS", 1)
        monkeypatch.setattr(filters, "_FILTER_SIZE", 256)
        monkeypatch.setattr(filters, "_is_worth_adding", lambda *_: True)
        monkeypatch.setattr(filters, "_ADDITIONS_PER_STORE", 1)
    with Index("quick.db") as quick, Index("plain.db") as plain:
        for part in range(3):
            with Index(f"{part}.db") as other:
                fill_at_random(other, rng)
                with monkeypatch.context() as patch:
                    patch.setattr(merge._Merger, "insert_missing", refuse)
                    done = quick.merge(other)
                with monkeypatch.context() as patch:
                    patch.setattr(merge._Merger, "copy_whole", refuse)
                    assert plain.merge(other) == done
        assert contents(quick) == contents(plain) and quick.check() == []
    assert sql("quick.db", "SELECT * FROM sources") == sql("plain.db", "SELECT * FROM sources")


def test_an_index_that_changes_meanwhile_is_merged_in_one_state(monkeypatch):
    copy_whole = merge.copy_whole
    with Index("other.db") as other, Index() as index:
        other.ingest(atlas(4, 4), "a")

        def after_a_change(*arguments):
            other.remove("a")
            other.ingest(atlas(5, 5)[:11], "a")
            return copy_whole(*arguments)

        monkeypatch.setattr(merge, "copy_whole", after_a_change)
        index.merge(other)
        assert all(index.lookup_many(atlas(5, 5)[:11])) and index.check() == []


@pytest.mark.parametrize(
    "damage",
    [
        "UPDATE classes SET digest = x'00'",
        "UPDATE classes SET edges = 'x'",
        "UPDATE classes SET kind = 'x' WHERE id = 11",
        "UPDATE members SET source_id = 9",
        "UPDATE members SET position = 'x' WHERE class_id = 1",
        "UPDATE members SET graph = NULL WHERE class_id = 11",
    ],
)
def test_damage_is_not_copied(damage):
    with Index("other.db") as other, Index() as index:
        other.ingest(atlas(4, 4))
        sql("other.db", damage)
        with pytest.raises(DatabaseError, match=r"other\.db: .* nothing was merged"):
            index.merge(other)
        assert index.stats().collections == []


@pytest.mark.parametrize("damage", ["classes SET member_count = 2", "totals SET class_count = 1"])
def test_wrong_counts_are_not_copied(damage):
    with Index("other.db") as other, Index() as index:
        other.ingest(atlas(4, 4))
        sql("other.db", f"UPDATE {damage}")
        assert index.merge(other).graphs == 11 and index.check() == []
