"""The graph commands on directions, edge labels and parallel edges, and on graphs given as arguments."""

import itertools

import networkx as nx
import pytest

from nlc2index.core import arc_records
from tests.support.cli import run

CYCLE, REVERSED_CYCLE, CHAIN = "a1:3/0>1/1>2/2>0", "a1:3/1>0/2>1/0>2", "a1:3/0>1/1>2/0>2"


def all_digraphs(n):
    arcs = [(u, v, None) for u, v in itertools.permutations(range(n), 2)]
    choices = itertools.product((0, 1), repeat=len(arcs))
    return b"".join(arc_records.write(n, itertools.compress(arcs, chosen)) + b"\n" for chosen in choices)


def test_there_are_sixteen_digraphs_on_three_vertices():
    digraphs = all_digraphs(3)
    certificates = run("cert", stdin=digraphs).lines
    assert len(set(certificates)) == 16
    ids = run("dedup", "--class-ids", stdin=digraphs).lines
    assert ids == [str(certificates.index(text)) for text in certificates]
    forms = run("cert", "--canonical", "--to", "digraph6", stdin=digraphs).out
    assert len(set(forms.split())) == 16
    assert run("decode", "--to", "digraph6", stdin="\n".join(certificates)).out == forms


def test_decode_keeps_edge_labels_and_parallel_edges():
    certificates = run("cert", "a1:3/0>1[x]/1-2[y]", "a1:2/0-1/0-1").out
    assert run("cert", stdin=run("decode", stdin=certificates).out).out == certificates


def test_iso_heeds_directions():
    assert run("iso", CYCLE, CHAIN).status == 1
    assert run("iso", CYCLE, CHAIN, "--simplify").status == 0
    image_of = dict(run("iso", CYCLE, REVERSED_CYCLE, "--json").json[0]["mapping"])
    assert {(image_of[v], image_of[(v + 1) % 3]) for v in range(3)} == {(1, 0), (2, 1), (0, 2)}


def test_info_counts_arcs_and_loops():
    (facts,) = run("info", "--json", "a1:2/0>1/0>1/1>0/1>1/1>1").json
    assert (facts["directed"], facts["arcs"], facts["loops"], facts["kind"]) == (True, 3, 2, "other")
    assert {"directed       yes", "arcs           3"} <= set(run("info", CYCLE).lines)


def test_info_gives_generators():
    assert run("info", "--generators", "Bg").lines[-1] == "generators     (0 2)"
    assert run("info", "--generators", CHAIN).lines[-1] == "generators     none"
    assert run("info", "--generators", "--json", "Bg").json[0]["generators"] == [{"0": 2, "1": 1, "2": 0}]


def test_info_gives_chosen_fields():
    (fields,) = run("info", "Bg", "--json", "--fields", "girth,diameter", "--fields", "bipartite").json
    assert list(fields.items())[:3] == [("girth", "inf"), ("diameter", 2), ("bipartite", True)]
    assert run("info", "Bg", "--fields", "planar").lines[1:] == ["planar         yes"]
    mistyped = run("info", "Bg", "--fields", "grith")
    assert (mistyped.status, "girth" in mistyped.err) == (2, True)


def test_recognize_says_why_a_digraph_has_no_witness():
    assert run("recognize", CYCLE).lines == ["other"]
    (answer,) = run("recognize", "--witness", "--json", CYCLE).json
    assert (answer["expression"], answer["obstruction"], "digraph" in answer["reason"]) == (None, None, True)


def test_show_takes_a_digraph():
    assert "linear" in run("show", CHAIN).out


def test_repeated_labels_all_count(tmp_path):
    for name, a in (("one", "x"), ("two", "y")):
        G = nx.Graph()
        G.add_node(0, a=a, b="same")
        nx.write_graphml(G, tmp_path / f"{name}.graphml")
    assert run("dedup", "--count", tmp_path, "--label", "b", "--label", "b").lines == ["1"]
    assert run("dedup", "--count", tmp_path, "--label", "a", "--label", "b").lines == ["2"]


def test_one_number_in_two_spellings_gets_a_warning():
    graph = '{"edge_index": [[0, 1], [1, 2]], "edge_attr": [1, 1.0], "num_nodes": 3}'
    outcome = run("cert", "--directed", "--edge-label", "auto", stdin=graph)
    assert "'1' and '1.0' both occur" in outcome.err


def test_arguments_may_be_graphs_certificates_keys_and_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "Bw").write_text("Bg\n")
    run("ingest", "Bw", "--db", "x.db")
    certificate, key = run("cert", "Bg").lines[0], run("cert", "--key", "Bg").lines[0]
    found = run("cert", "--json", "--db", "x.db", "BW", "Bw", certificate, key).json
    assert {each["certificate"] for each in found} == {certificate}
    assert [each["position"] for each in found] == [1, 1, 3, 4]
    assert run("iso", key, "Bo", "--db", "x.db").status == 0
    assert "no class with the key" in run("info", "k1-" + "0" * 24, "--db", "x.db").err
    assert "no such file" in run("cert", "missing.g6").err
    assert "no file named Graphs" in run("cert", "Graphs").err


@pytest.mark.parametrize("jobs", [1, 2])
def test_class_ids_keep_a_line_for_each_skipped_record(jobs):
    outcome = run("dedup", "--class-ids", "--skip-bad", "-j", jobs, stdin="Bw\nDQ\nBg\nBW\nBw\nDQ\n")
    assert outcome.lines == ["0", "-1", "2", "2", "0", "-1"]


def test_class_ids_run_on_through_files_unless_they_are_in_doubt(tmp_path):
    good, bad = tmp_path / "good.g6", tmp_path / "bad.g6"
    good.write_text("Bw\nBg\n")
    bad.write_text("Bg\nDQ\n")
    assert run("dedup", "--class-ids", good, good).lines == ["0", "1", "0", "1"]
    assert [each["index"] for each in run("dedup", "--class-ids", "--json", good, good).json] == [0, 1, 2, 3]
    outcome = run("dedup", "--class-ids", "--skip-bad", bad, good)
    assert (outcome.status, outcome.out) == (2, "")


def test_decode_warns_of_a_digraph_only_if_graph6_was_asked_for(tmp_path):
    assert run("decode", "v1:T(3v)") == (0, "&BX?\n", "")
    assert run("decode", "v1:T(3v)", "-o", tmp_path / "plain") == (0, "", "")
    for flags in (["--to", "graph6"], ["-o", tmp_path / "graphs.g6"]):
        assert "graph6 cannot hold directions" in run("decode", "v1:T(3v)", *flags).err
