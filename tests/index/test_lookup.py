import json
import random
import zipfile
from dataclasses import asdict
from pathlib import Path

import networkx as nx
import pytest

from nlc2index import DatabaseError, InputError, certificate, certificate_key
from nlc2index.index.results import Match
from nlc2index.index.store import classes
from tests.index.support import atlas, shuffled, text_of, write
from tests.support.cli import run

PATH, TRIANGLE, EMPTY = "Bg", "Bw", "B?"


def key(graph):
    return certificate_key(certificate(graph))


@pytest.fixture
def filled(index):
    index.ingest(write("a.g6", [PATH, f"{TRIANGLE} tri\x1bangle", "BW"]), "train")
    index.ingest(write("b.g6", [PATH] * 40), "test")
    return index


def test_by_graph_certificate_and_key(filled):
    match = filled.lookup(TRIANGLE)
    assert (match.found, match.count, match.kind) == (True, 1, "cograph")
    assert match.key == key(TRIANGLE)
    queries = [
        nx.cycle_graph("abc"),
        b"Bw\n",
        ":BcN",
        certificate(TRIANGLE),
        match.key,
        f" {match.key.upper()}\n",
    ]
    assert [filled.lookup(query) for query in queries] == [match] * 6
    assert list(filled.lookup_many([*queries, EMPTY])) == [match] * 6 + [Match(False, key(EMPTY))]
    assert not filled.lookup(key(EMPTY))


def test_a_certificate_that_is_not_canonical_is_found(filled):
    graph = nx.path_graph(4)
    filled.ingest(graph)
    for text in ("v1:G4[f]", "v1:G4[o]"):  # two numberings of the path, as if it were not NLC-2
        assert text != certificate(graph)
        assert filled.lookup(text) == filled.lookup(graph)
        assert run("lookup", stdin=text).status == 0


def test_in_bulk(index):
    index.ingest(atlas(7, 7)[::2])
    matches = list(index.lookup_many(shuffled(atlas(7, 7)) * 2))
    assert [match.found for match in matches] == [True, False] * 1044
    assert [match.members[0].position for match in matches[:1044:2]] == list(range(1, 523))
    assert list(index.lookup_many(match.key for match in matches)) == matches


def test_members_can_be_limited_and_narrowed(filled):
    def places(**how):
        match = filled.lookup(PATH, **how)
        return match.count, [(member.source, member.position) for member in match.members]

    assert places(members=0) == (42, [])
    assert places(members=3) == (42, [("a.g6", 1), ("a.g6", 3), ("b.g6", 1)])
    assert places(collection="train") == (2, [("a.g6", 1), ("a.g6", 3)])
    assert places(collection="train", members=1) == (2, [("a.g6", 1)])
    assert places(collection="test", members=1) == (40, [("b.g6", 1)])
    assert not filled.lookup(TRIANGLE, collection="test")
    with pytest.raises(DatabaseError, match="no collection is named 'tset'; the index has 'test', 'train'"):
        filled.lookup(PATH, collection="tset")


def test_bad_queries(filled):
    for query in ("k1-123", "v1:S(", "v9:v", "B", "", "Bw\nBw", "B\xe9", "B\ud800"):
        with pytest.raises(InputError):
            filled.lookup(query)
    with pytest.raises(InputError, match=":3: "):
        list(filled.lookup_many([PATH, key(PATH), "B"]))
    outcome = run("lookup", stdin=text_of([PATH, "B", PATH]))
    assert (outcome.status, len(outcome.lines)) == (2, 1) and "<stdin>:2: " in outcome.err


def test_the_command_prints_a_line_a_query(filled):
    outcome = run("lookup", stdin=text_of([PATH, key(TRIANGLE), EMPTY]))
    assert outcome.status == 1
    assert [line.split("\t") for line in outcome.lines] == [
        ["found", key(PATH), "42", "train:a.g6:1, train:a.g6:3, test:b.g6:1, and 39 more"],
        ["found", key(TRIANGLE), "1", "train:a.g6:2 (tri\\x1bangle)"],
        ["missing", key(EMPTY), "0"],
    ]
    assert run("lookup", "a.g6").status == 0


@pytest.mark.parametrize("shown", [0, 1, 2, 50])
@pytest.mark.parametrize("sizes", [(1, 1, 0), (40, 0, 1), (3, 40, 2)])
def test_each_line_lists_the_first_members_of_its_own_class(index, sizes, shown):
    graphs = (PATH, TRIANGLE, EMPTY)
    given = [graph for turn in range(40) for graph, size in zip(graphs, sizes, strict=True) if turn < size]
    index.ingest(write("g.g6", given), "c")
    expected = []
    for graph, size in zip(graphs, sizes, strict=True):
        places = [f"c:g.g6:{at}" for at, other in enumerate(given, 1) if other == graph][:shown]
        places += [f"and {size - shown} more"] if 0 < shown < size else []
        expected.append(
            f"found\t{key(graph)}\t{size}\t{', '.join(places)}" if size else f"missing\t{key(graph)}\t0"
        )
    for queries in (graphs, map(key, graphs)):
        assert run("lookup", "--members", shown, stdin=text_of(queries)).lines == expected


@pytest.mark.parametrize("collection", [None, "c"])
@pytest.mark.parametrize("as_keys", [False, True])
def test_lines_in_bulk_keep_the_order_of_the_queries(index, monkeypatch, collection, as_keys):
    monkeypatch.setattr(classes, "_DIGESTS_PER_QUERY", 7)
    graphs = atlas(6, 6)
    files = {("c", "é\t.g6"): graphs[::2] + graphs[::10] * 4, ("d", "b.g6"): graphs[::3]}
    seen = {graph: [] for graph in graphs}
    for (name, source), given in files.items():
        index.ingest(write(source, given), name)
        for position, graph in enumerate(given if collection in (None, name) else [], 1):
            seen[graph].append(f"{name}:{source}:{position}".replace("\t", "\\t"))
    asked = random.Random(1).choices(graphs, k=400)
    expected = []
    for graph in asked:
        count = len(seen[graph])
        places = ", ".join(seen[graph][:3] + [f"and {count - 3} more"] * (count > 3))
        expected.append(f"found\t{key(graph)}\t{count}\t{places}" if count else f"missing\t{key(graph)}\t0")
    queries = map(key, asked) if as_keys else shuffled(asked)
    outcome = run("lookup", *(["-c", collection] if collection else []), stdin=text_of(queries))
    assert outcome.lines == expected
    assert f"{sum(bool(seen[graph]) for graph in asked)} of 400 found" in outcome.err


def test_json_says_what_the_library_does(filled):
    filled.ingest(write('q"é\\.g6', ["D\\{"]), '"\n')
    queries = [PATH, TRIANGLE, EMPTY, "D\\{"]
    expected = [
        {**asdict(filled.lookup(query)), "source": "<stdin>", "position": position}
        for position, query in enumerate(queries, 1)
    ]
    assert run("lookup", "--json", stdin=text_of(queries)).json == json.loads(json.dumps(expected))


def test_as_a_filter(filled):
    lines = [f"{PATH} first", EMPTY, key(EMPTY), key(PATH), "A_ last"]
    assert run("lookup", "--found", stdin=text_of(lines))[:2] == (0, text_of([lines[0], lines[3]]))
    assert run("lookup", "--missing", write("q.g6", lines), "-o", "q.g6").status == 0
    assert Path("q.g6").read_text() == text_of([lines[1], lines[2], lines[4]])
    assert [row["position"] for row in run("lookup", "--missing", "--json", stdin=text_of(lines)).json] == [
        2,
        3,
        5,
    ]
    assert run("lookup", "--missing", "--collection", "test", "a.g6").lines == [f"{TRIANGLE} tri\x1bangle"]
    assert run("lookup", "--found", "--to", "sparse6", stdin=TRIANGLE).lines == [":BcN"]


def test_an_argument_may_be_a_record_a_certificate_or_a_key(index):
    index.ingest(["Bg", "&BP_"])
    certificate, key = run("cert", stdin="Bg\n").lines[0], index.lookup("&BP_").key
    outcome = run("lookup", "BW", certificate, write("a.g6", ["Bw"]), key, "&BP_", "--json")
    assert [answer["found"] for answer in outcome.json] == [True, True, False, True, True]
    assert run("lookup", "--missing", "Bw", "BW").lines == ["Bw"]
    assert "absent.g6" in run("lookup", "absent.g6").err


def test_the_missing_part_of_a_data_set_comes_back_as_that_data_set(index):
    files = {"A": "1,2 2,1 3,4 4,3 4,5 5,4", "graph_indicator": "1 1 2 2 2", "graph_labels": "7 8"}
    for part, rows in files.items():
        write(f"set/S_{part}.txt", rows.split())
    index.ingest(["A_"])
    assert run("lookup", "--missing", "set", "-o", "clean.zip").status == 0
    with zipfile.ZipFile("clean.zip") as archive:
        (targets,) = (name for name in archive.namelist() if name.endswith("_graph_labels.txt"))
        assert archive.read(targets).split() == [b"8"]
    assert run("lookup", "--missing", write("t.csv", ["graph6,y", "A_,7", "Bg,8"]), "-o", "u.csv").status == 0
    assert Path("u.csv").read_text() == "graph6,y\nBg,8\n"
