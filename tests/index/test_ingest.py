import json
import os
import random
from collections import Counter
from pathlib import Path

import networkx as nx
import pytest

from nlc2index import Index, InputError, TimeLimitError, certificate, engine
from nlc2index.core.errors import Cause, Code
from nlc2index.formats.reading import read_batches
from nlc2index.index.results import Ingested, Member
from scripts import families
from tests.index.support import atlas, contents, shuffled, sizes, sql, text_of, write
from tests.support.cli import run


def test_classes_and_facts_agree_with_networkx(index):
    records = atlas()
    done = index.ingest([write("a.g6", records), write("b.g6", shuffled(records))])
    assert done == Ingested(graphs=418, new_classes=209, duplicates=209)
    assert sizes(index) == (418, 209)
    for found in index.classes(members=None):
        first, second = found.members
        assert (first.source, second.source, first.position) == ("a.g6", "b.g6", second.position)
        assert first.graph == records[first.position - 1]
        graph = nx.from_graph6_bytes(second.graph.encode())
        degrees = [degree for _, degree in graph.degree] or [0]
        assert (found.vertices, found.edges, found.count) == (len(graph), graph.size(), 2)
        assert (found.min_degree, found.max_degree) == (min(degrees), max(degrees))
        assert found.connected is bool(len(graph) and nx.is_connected(graph))
    assert [index.count(vertices=n, prime=True) for n in range(3, 7)] == [0, 1, 4, 26]
    assert [index.count(vertices=n, kind="cograph") for n in range(3, 7)] == [4, 10, 24, 66]


def test_any_history_keeps_every_count_right(index):
    rng, held = random.Random(5), {}
    for step in range(14):
        name = rng.choice("abc")
        if name in held and rng.random() < 0.25:
            index.remove(name)
            del held[name]
        else:
            drawn = rng.choices(atlas(3, 5), k=rng.randrange(1, 40))
            index.ingest(write(f"{step}.g6", shuffled(drawn, step)), name)
            held.setdefault(name, []).extend(drawn)
        listed = {one.name: (one.graphs, one.classes) for one in index.stats().collections}
        assert listed == {name: (len(drawn), len(set(drawn))) for name, drawn in held.items()}
    everything = Counter(record for drawn in held.values() for record in drawn)
    assert {record: index.lookup(record).count for record in everything} == everything
    assert sizes(index) == (everything.total(), len(everything))


def test_more_rows_than_one_statement_holds(index, monkeypatch):
    records = [record for seed in range(3) for record in shuffled(atlas(7, 7), seed)]
    assert index.ingest(write("a.g6", records), "a").new_classes == 1044
    assert index.ingest(write("b.g6", atlas(6, 7)), "a").new_classes == 156
    assert sizes(index) == (3 * 1044 + 1200, 1200)


def test_members_keep_names_labels_loops_and_metadata(index):
    graph = nx.Graph([("x", "y"), ("y", "y"), ("y", 3)], name="tab\t'\"\\ \0 \ud800 é", target=1)
    nx.set_node_attributes(graph, {"x": "C", "y": "O"}, "atom")
    index.ingest(graph, "it's; --", label="atom", source="mine")
    (member,) = index.lookup(graph, label="atom").members
    stored = nx.from_sparse6_bytes(member.graph.encode())
    assert sorted(stored.edges) == [(0, 1), (1, 1), (1, 2)]
    assert member == Member("it's; --", "mine", 1, member.graph, ["C", "O", None], ["x", "y", 3], graph.graph)
    with pytest.warns(UserWarning, match="was read with --label atom"):
        assert not index.lookup(graph, label=[])
    assert sizes(index) == (1, 1)


def test_a_file_name_need_not_be_unicode(index):
    index.ingest(write(os.fsdecode(b"caf\xe9.g6"), ["Bw"]), os.fsdecode(b"\xff"))
    assert index.lookup("Bw", collection=os.fsdecode(b"\xff")).members[0].source == "caf\\udce9.g6"


def test_a_certificate_of_megabytes(index):
    rng = random.Random(1)
    graph, other = nx.path_graph(200), nx.path_graph(200)
    nx.set_node_attributes(graph, {v: rng.randbytes(5500).hex() for v in graph}, "label")
    nx.set_node_attributes(other, {**dict(graph.nodes(data="label")), 77: "x"}, "label")
    assert len(certificate(graph, label="label")) > 2_000_000
    index.ingest([graph, other, nx.relabel_nodes(graph, lambda v: -v)], label="label")
    assert [member.position for member in index.lookup(graph, label="label").members] == [1, 3]
    assert sizes(index) == (3, 2)


def test_a_long_graph_is_kept_beside_short_ones(index, db):
    (long,) = (record.decode() for record in families.records("cograph", 150))
    index.ingest(["Bw", long, "Bg"])
    assert index.lookup(long).members[0].graph == long
    assert sql(db, "SELECT graph FROM member_list ORDER BY position") == [("Bw",), (long,), ("Bg",)]
    assert sizes(index) == (3, 3)


def test_two_certificates_with_one_key_stay_two_classes(index, db, monkeypatch):
    chosen, certify = engine.current(), engine.current().certify

    def colliding(*arguments, **named):
        certified = certify(*arguments, **named)
        return certified._replace(digests=bytes(len(certified.digests)))

    monkeypatch.setattr(chosen, "certify", colliding)
    records = atlas(4, 4)
    index.ingest(records[:5] * 2, "a")
    assert index.ingest(shuffled(records[:10]), "b").new_classes == 5
    assert [match.count for match in index.lookup_many(records)] == [3] * 5 + [1] * 5 + [0]
    assert index.lookup("k1-" + "0" * 24).count == 20
    assert run("lookup", stdin="k1-" + "0" * 24).out.endswith(", and 17 more\n")
    lines = run("lookup", stdin="\n".join(records)).lines
    assert [line.split("\t")[2] for line in lines] == ["3"] * 5 + ["1"] * 5 + ["0"]
    assert index.count(key="k1-" + "0" * 24) == 10
    with Index("copy.db") as copy:
        copy.merge(index)
        copy.reindex()
        assert sizes(copy) == sizes(index) == (20, 10)


def test_a_finished_file_again_changes_nothing_and_says_so(index):
    write("a.g6", atlas(4, 4))
    assert run("ingest", "a.g6", "./a.g6").out.startswith(
        "11 graphs read into default: 11 new classes, 0 dup"
    )
    before = contents(index)
    for name in ("a.g6", os.path.abspath("a.g6")):
        again = run("ingest", "--json", name)
        assert (again.status, again.json[0]["graphs"], again.json[0]["already_filed"]) == (0, 0, 11)
        assert "already ingested into default, so nothing changed" in again.err
    assert contents(index) == before
    assert run("ingest", "a.g6", "--collection", "other", "--json").json[0]["duplicates"] == 11


def test_a_copy_under_another_name_is_another_source(index):
    with pytest.warns(UserWarning, match="b.g6: has the same content as a.g6"):
        index.ingest([write("a.g6", atlas(4, 4)), write("b.g6", atlas(4, 4))])
    assert sizes(index) == (22, 11)


@pytest.mark.parametrize(("choice", "expected"), [("replace", (34, 34)), ("add", (45, 45))])
def test_a_changed_file_is_noticed(index, choice, expected):
    index.ingest(write("a.g6", atlas(4, 4)))
    write("a.g6", atlas(5, 5))
    refused = run("ingest", "a.g6")
    assert refused.status == 2 and "a.g6: the file has changed" in refused.err
    assert sizes(index) == (11, 11)
    for _ in range(2):
        assert run("ingest", "a.g6", "--if-changed", choice).status == 0
        assert sizes(index) == expected


def test_a_change_of_options_or_of_folder_is_noticed(index, monkeypatch):
    index.ingest(write("a.g6", ["Bw"]))
    with pytest.raises(InputError, match="read with other options"):
        index.ingest("a.g6", nlc2_only=True)
    write("elsewhere/a.g6", ["Bg"])
    monkeypatch.chdir("elsewhere")
    with pytest.raises(InputError, match="a different file of this name"):
        index.ingest("a.g6")


@pytest.mark.parametrize("remedy", ["", "--if-changed=add", "--skip-bad"])
def test_a_bad_record_stops_the_run_and_the_job_can_be_finished(index, remedy):
    records = list(atlas(5, 5))
    write("a.g6", [*records[:20], "D?", *records[20:]])
    for _ in range(2):
        stopped = run("ingest", "a.g6")
        assert stopped.status == 2 and "a.g6:21: " in stopped.err
        assert sizes(index) == (20, 20)
    assert "the ingest of a.g6 into default is not finished" in run("stats").err
    if remedy != "--skip-bad":
        write("a.g6", records)
    assert run("ingest", "a.g6", *remedy.split()).status == 0
    assert sizes(index) == (34, 34)
    assert index.lookup(records[-1]).members[0].position == 34 + (remedy == "--skip-bad")
    assert index.stats().unfinished == []


def test_a_graph_out_of_time_is_never_filed(index, monkeypatch):
    chosen, certify = engine.current(), engine.current().certify

    timed_out = Cause("no result within the timeout", Code.TIMEOUT)

    def slow_on_triangles(text, *rest, **named):
        certified = certify(text.replace(b"Bw\n", b"!\n"), *rest, **named)
        return certified._replace(failures=dict.fromkeys(certified.failures, timed_out))

    write("a.g6", ["B?", "Bw", "Bg"])
    with monkeypatch.context() as patch:
        patch.setattr(chosen, "certify", slow_on_triangles)
        with pytest.raises(TimeLimitError, match=r"a\.g6:2"):
            index.ingest("a.g6")
        assert sizes(index) == (1, 1)
        assert run("ingest", "a.g6", "--skip-bad", "--json").json[0]["skipped"] == 1
    assert sizes(index) == (2, 2) and "Bw" not in index
    assert "--if-changed replace retries its bad records (1)" in run("ingest", "a.g6").err
    assert run("ingest", "a.g6", "--if-changed", "replace").status == 0
    assert sizes(index) == (3, 3)


def test_nlc2_only_passes_over_the_rest(index):
    outcome = run("ingest", "--nlc2-only", "--json", write("a.g6", atlas(7, 7)))
    stats = index.stats()
    assert stats.classes == stats.nlc2_classes == 1044 - outcome.json[0]["passed_over"] < 1044
    assert f"passed over {1044 - stats.classes} graphs" in outcome.err
    assert nx.cycle_graph(7) not in index and nx.path_graph(7) in index


def test_a_file_that_changes_while_it_is_read_is_not_finished(index):
    def meddling(source, options, report, want):
        yield from engine.certify_all(read_batches([source], options, report), want)
        write("a.g6", atlas(5, 5))

    with pytest.raises(InputError, match="changed while it was being read"):
        index.ingest(write("a.g6", atlas(4, 4)), certifier=meddling)
    with pytest.warns(UserWarning, match=r"unfinished ingest of a changed file \(11\)"):
        index.ingest("a.g6")
    assert sizes(index) == (34, 34)


def test_a_folder_with_the_index_in_it():
    write("a.g6", ["Bw"])
    write("empty.g6", [])
    Path("b.json").write_text(json.dumps({"nodes": [{"id": "p"}], "links": []}))
    assert run("ingest", "a.g6", "--db", "index.db").status == 0
    outcome = run("ingest", ".", "--db", "index.db")
    assert outcome.status == 0 and "index.db: left out" in outcome.err
    with Index("index.db") as index:
        assert sizes(index) == (2, 2)


def test_a_mistake_in_the_command_creates_no_index():
    assert run("ingest", "absent.g6").status == 2
    assert run("ingest", "--collection", " ", stdin=text_of(["Bw"])).status == 2
    assert os.listdir() == []


def test_bad_graphs_from_memory(index):
    graphs = ["Bw", "&B", "B", nx.path_graph("abc")]
    with pytest.raises(InputError, match=r"<graphs>:2: digraph6"):
        index.ingest(graphs)
    with pytest.warns(UserWarning, match="skipped|already ingested"):
        assert index.ingest(graphs, skip_bad=True) == Ingested(1, 1, already_filed=1, skipped=2)
    (member,) = index.lookup(nx.DiGraph([(0, 1), (1, 2)]), simplify=True).members
    assert (member.position, member.names) == (4, ["a", "b", "c"])


def test_many_files_share_a_transaction(index):
    for place, record in enumerate(atlas(5, 5)):
        write(f"folder/{place:02}.g6", [record])
    commits = []
    index.ingest("folder", progress=commits.append)
    assert sum(commits) == 34 > len(commits)
    assert index.lookup(atlas(5, 5)[7]).members[0].source == "folder/07.g6"
    assert sizes(index) == (34, 34)
    assert run("ingest", "folder").err.count("already ingested") == 11
