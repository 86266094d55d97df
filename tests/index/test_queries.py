import csv
import json
from collections import Counter
from pathlib import Path

import networkx as nx
import pytest

from nlc2index import InputError, certificate, read_graphs
from nlc2index.index.query.filters import FILTER_NAMES, Filters
from nlc2index.index.results import Comparison, Removed
from tests.index.support import atlas, shuffled, sizes, sql, write
from tests.support.cli import run

A, B = atlas(3, 5), shuffled(atlas(5, 6) + atlas(5, 5)[:4])


@pytest.fixture
def filled(index):
    index.ingest(write("a.g6", A), "a")
    index.ingest(write("b.g6", B), "b")
    return index


def test_filters(filled):
    everything = list(filled.classes(members=None))
    assert [one.key for one in everything] == sorted(one.key for one in everything)

    def held(one):
        return {member.collection for member in one.members}

    for flags, test in {
        "--vertices 4:5": lambda one: one.vertices in (4, 5),
        "--vertices 6 --edges :3": lambda one: one.vertices == 6 and one.edges <= 3,
        "--edges 9:99999999999": lambda one: one.edges >= 9,
        "--min-degree 2 --max-degree 3": lambda one: one.min_degree >= 2 and one.max_degree <= 3,
        "--min-degree 1:1": lambda one: one.min_degree == 1,
        "--kind cograph,other --no-connected": lambda one: one.kind != "nlc2" and not one.connected,
        "--kind nlc2 --vertices :5": lambda one: one.kind == "nlc2" and one.vertices <= 5,
        "--prime": lambda one: one.prime,
        "--min-count 2 --max-count 2": lambda one: one.count == 2,
        "--collection a": lambda one: "a" in held(one),
        "--collection a --collection b": lambda one: held(one) == {"a", "b"},
        "--without a": lambda one: held(one) == {"b"},
        "--collection a --without b": lambda one: held(one) == {"a"},
        f"--key {everything[7].key}": lambda one: one is everything[7],
    }.items():
        expected = [one.key for one in everything if test(one)]
        assert 0 < len(expected) < len(everything)
        assert [row["key"] for row in run("classes", "--json", *flags.split()).json] == expected, flags
        assert run("classes", "--count", *flags.split()).lines == [str(len(expected))], flags


def test_sorting_and_grouping(filled):
    everything = list(filled.classes())
    expected = sorted(everything, key=lambda one: (-one.count, one.edges, one.key))[:9]
    assert list(filled.classes(sort=["-count", "edges"], limit=9)) == expected
    flags = ("--sort", "count,-edges", "--reverse", "--limit", "9", "--json")
    assert [row["key"] for row in run("classes", *flags).json] == [one.key for one in expected]
    for fields in (["vertices", "kind"], ["connected", "count"]):
        values = [tuple(getattr(one, field) for field in fields) for one in everything]
        graphs = Counter(
            value for value, one in zip(values, everything, strict=True) for _ in range(one.count)
        )
        expected = [(*value, size, graphs[value]) for value, size in sorted(Counter(values).items())]
        rows = run("classes", "--group-by", ",".join(fields), "--json").json
        assert [tuple(row.values()) for row in rows] == expected
    assert filled.count(vertices=range(3, 5)) == 15 and filled.count(vertices=9) == 0


def test_output_formats(filled):
    query = ("classes", "--vertices", "5")
    listed = run(*query, "--json", "--members", "1").json
    assert [row["key"] for row in csv.DictReader(run(*query, "--to", "csv").lines)] == [
        row["key"] for row in listed
    ]
    assert [line.split()[0] for line in run(*query).lines[1:]] == [row["key"] for row in listed]
    assert run(*query, "--to", "graph6").lines == [row["members"][0]["graph"] for row in listed]
    assert set(run(*query, "--to", "graph6", "--collection", "b").lines) <= set(B)
    assert run(*query, "-o", "out.s6").status == 0 and Path("out.s6").read_text().startswith(":")
    assert [certificate(graph) for graph in read_graphs("out.s6")] == [row["certificate"] for row in listed]
    forms = [run(*query, "--to", "graph6", "--canonical", "--collection", name).out for name in "ab"]
    assert forms[0] == forms[1]


def test_labels_are_exported_or_their_loss_is_told(index):
    graph = nx.path_graph(3)
    nx.set_node_attributes(graph, "C", "label")
    index.ingest(graph, label="label")
    assert "cannot hold these vertex labels" in run("classes", "--to", "graph6").err
    assert run("lookup", "--label", "auto", stdin=run("classes", "--to", "graphml").out).status == 0


def test_mistakes_are_named(filled):
    for flags, words in {
        "--vertices 5:4": "range",
        "--vertices five": "range",
        "--sort colour": "no field 'colour'",
        "--kind tree": "no kind 'tree'",
        "--collection c": "no collection is named 'c'",
        "--key 123": "no key",
        "--count --to graph6": "no graph to write",
        "--json --to csv": "does not go with",
    }.items():
        outcome = run("classes", *flags.split())
        assert (outcome.status, outcome.out) == (2, "") and words in outcome.err
    with pytest.raises(TypeError, match="no filter is named 'order'"):
        filled.count(order=5)
    with pytest.raises(InputError, match="vertices takes a number or a pair"):
        filled.count(vertices="5")


def test_stats(filled):
    (stats,) = run("stats", "--json").json
    assert (stats["graphs"], stats["classes"], stats["nlc2_classes"]) == (49 + 194, 205, 205)
    assert stats["sizes"][2] == {
        "vertices": 5,
        "graphs": 72,
        "classes": 34,
        "nlc2_classes": 34,
        "cographs": 24,
    }
    assert stats["collections"][1] == {"name": "b", "graphs": 194, "classes": 190, "sources": 1}
    assert run("stats").lines[0] == "243 graphs in 205 classes, 205 of them NLC-2"


def test_compare(filled):
    assert filled.compare("a", "b") == Comparison(34, 15, 156, 34, 38)
    assert filled.compare("b", "b") == Comparison(190, 0, 0, 194, 194)
    assert run("compare", "b", "a", "--json").json[0]["a_graphs_in_b"] == 38
    assert run("compare", "a", "b").lines[1] == "only in a: 15 classes"
    for part, expected in {"both": atlas(5, 5), "only-a": atlas(3, 4), "only-b": B[34:190]}.items():
        assert sorted(run("compare", "a", "b", "--show", part).lines) == sorted(expected)
    filled.ingest(atlas(4, 5), "c")
    assert filled.overlaps() == {("a", "b"): 34, ("a", "c"): 45, ("b", "c"): 34}


def test_compare_of_two_files_says_to_ingest_them(filled):
    files = write("train.g6", ["Bw"]), write("test.g6", ["Bg"])
    for db in ([], ["--db", "none.db"]):
        outcome = run("compare", *files, *db)
        assert outcome.status == 2 and "first ingest each file" in outcome.err
    assert "first ingest" not in run("compare", "a", "c").err


def test_remove_keeps_the_classes_that_others_hold(filled):
    assert filled.remove("a") == Removed(graphs=49, classes=15)
    assert sizes(filled) == (194, 190)
    assert run("remove", "a").status == 2
    assert run("ingest", "a.g6", "--collection", "a", "--json").json[0]["new_classes"] == 15
    assert run("remove", "b", "--json").json == [{"collection": "b", "graphs": 194, "classes": 156}]
    assert sizes(filled) == (49, 49)


def test_disagreements(index):
    rows = ["Bw,1,x", "Bw,1,x", "Bg,1,x", "BW,2,x", "Bo,2,x", "A_,3,y", "A_,4,y"]
    index.ingest(write("a.csv", ["graph6,target,split", *rows]))
    (found,) = index.disagreements(limit=1)
    assert (found.field, found.values, found.members, found.classes) == ("target", 4, 7, 2)
    assert [(one.certificate, values) for one, values in found.examples] == [
        (certificate("Bg"), {"2": 2, "1": 1})
    ]


def test_the_views_serve_plain_sql(filled, db):
    filled.ingest(["Bw"], "c")
    filled.ingest(write("named.g6", ["Bw triangle"]), "c", format="graph6")
    key = filled.lookup("Bw").key
    assert sql(db, f"SELECT vertices, edges, member_count FROM class_list WHERE key = '{key}'") == [(3, 3, 3)]
    ((metadata,),) = sql(db, f"SELECT metadata FROM member_list WHERE key = '{key}' AND source = 'named.g6'")
    assert json.loads(metadata) == {"name": "triangle"}


def test_the_typed_filters_are_those_that_the_table_of_facts_gives():
    assert set(Filters.__annotations__) == set(FILTER_NAMES)
