import random

import networkx as nx
import pytest

from nlc2index.core.errors import InputError
from nlc2index.core.graph import Graph
from nlc2index.formats.options import ReadOptions
from nlc2index.formats.ranges import split_ranges
from nlc2index.formats.reading import read_queries, read_text
from nlc2index.formats.records import Keys
from nlc2index.formats.report import Report
from tests.formats.helpers import certificate_of, random_graphs, read, refusal, shape
from tests.support import rich

KEY = "k1-0123456789abcdef01234567"


@pytest.mark.parametrize(
    "content",
    [
        "Bw\n:Fa@x^\nDQc\n",
        "Bw\n:Fa@x^\nDQc",
        ">>graph6<<Bw\n>>sparse6<<:Fa@x^\n>>graph6<<DQc\n",
        ">>graph6<<\nBw\n>>SPARSE6<< :Fa@x^\n>>graph6<<>>graph6<<DQc\n>>graph6<<",
        "\n# found on Monday\n  Bw\t\n\n:Fa@x^ \n\ufeffDQc\n\x1a",
        "Graphs\n>>graph6<<Bw\n:Fa@x^\nDQc\n",
        "Graphs for today\n>>graph6<<Bw\n:Fa@x^\nDQc\n",
    ],
)
def test_mixed_records_with_headers_anywhere(content):
    result = read(content)
    assert result.records == ["Bw", ":Fa@x^", "DQc"]
    assert result.column("positions") == [1, 2, 3]
    assert result.told == []


def test_examples_of_the_specification():
    assert read("DQc\n:Fa@x^\n").shapes == ["0-2 0-4 1-3 3-4", "0-1 0-2 1-2 3 4 5-6"]
    assert read("&DI?AO?\n", simplify=True).shapes == ["0-2 0-4 1-3 3-4"]


@pytest.mark.parametrize("end", ["\n", "\r\n", " \n"])
@pytest.mark.parametrize("header", ["", ">>graph6<<"])
def test_plain_records_pass_in_growing_batches_of_ranges(header, end):
    result = read(f"{header}DQc{end}" * 5000)
    assert all(isinstance(batch.lines, range) for batch in result.batches)
    assert result.column("lines") == result.column("positions") == list(range(1, 5001))
    assert result.batches[0].size < 100 < result.batches[-2].size


def test_sparse6_of_networkx_with_loops():
    graphs = [*random_graphs(150, most=9, loops=True), nx.Graph([(0, 0)])]
    content = b"".join(nx.to_sparse6_bytes(graph) for graph in graphs)
    assert content.endswith(b":@N\n")
    assert read(content).shapes == [shape(graph) for graph in graphs]


def test_a_whole_character_of_padding_passes_only_where_none_is_due():
    aligned = nx.to_sparse6_bytes(nx.path_graph(20), header=False).decode().strip()
    result = read(f"{aligned}~\n")
    assert result.shapes == [shape(nx.path_graph(20))]
    assert result.column("given") == [f"{aligned}~"]
    assert "padding" in refusal(f"{aligned}~~\n")
    assert "padding" in refusal(":Fa@x^~\n")


def test_incremental_sparse6_and_digraph6_agree_with_nauty(nauty):
    plain = nauty("geng", "-q", "6")
    incremental = nauty("copyg", "-q", "-i", stdin=plain)
    assert b"\n;" in incremental
    assert read(incremental).shapes == read(plain).shapes
    assert read(nauty("copyg", "-q", "-z", stdin=plain), simplify=True).shapes == read(plain).shapes


def test_an_incremental_record_builds_on_the_one_before():
    assert read("Bw\n;f\n;f\n").shapes == ["0-1 0-2 1-2", "0-2 1-2", "0-1 0-2 1-2"]
    assert "needs a good" in refusal(";f\n")
    result = read("Bw\nB!\n;f\nA_\n", skip_bad=True)
    assert result.records == ["Bw", "A_"]
    assert result.summary == ["skipped 2 bad records"]


@pytest.mark.parametrize("line", ["{graph} {name}", "{name} {graph}", "{graph}\t{name}", "{name},{graph}"])
def test_a_name_beside_the_record(line):
    named = {"G???F{": "a star", "Bw": "Bo", "DQc": "path 5"}
    lines = [line.format(graph=graph, name=name) for graph, name in named.items()]
    result = read("\n".join(lines))
    assert result.records == list(named)
    assert result.column("metadata") == [{"name": name} for name in named.values()]
    assert result.column("given") == lines


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("DQ", "needs 2 characters of edges, not 1"),
        ("DQcc", "needs 2 characters of edges, not 3"),
        ("DQd", "padding"),
        ("D!c", "byte 0x21 in column 2"),
        ("D? ?", "byte 0x20"),
        ("G???F{ G??CFw", "are graphs"),
        ("~?", "ends before"),
        ("a1:2/0>2", "arc record has a bad number, arc or label at column 5"),
        ("&A", "digraph6 record of 2 vertices needs 1"),
        ("v1:S(v", "column 7"),
        ("v2:v", "format 2"),
        (KEY, "a key names a class"),
        (KEY[:-1], "24 digits"),
    ],
)
def test_a_bad_record_is_named_after_the_good_ones(line, cause):
    content, seen = f"Bw\n\nA_\n{line}\nDQc\n", []
    with pytest.raises(InputError, match=cause) as caught:
        seen.extend(read_text(content, name="f"))
    assert (caught.value.source, caught.value.line) == ("f", 4)
    assert b"".join(batch.text for batch in seen) == b"Bw\nA_\n"

    result = read(content, skip_bad=True)
    assert (result.column("positions"), result.column("lines")) == ([1, 2, 4], [1, 3, 5])
    assert result.told == [f"skipped {caught.value}"]


@pytest.mark.parametrize("first", ["DQ", "not a graph", "Graphs of order 8", "D!c", "12"])
def test_a_bad_first_line_does_not_hide_the_format(first):
    result = read(f"{first}\nG???F{{\nBw\n", skip_bad=True)
    assert result.records == ["G???F{", "Bw"]
    assert result.told[0].startswith("skipped f:1: ")


def test_simplify_merges_parallel_edges():
    result = read(":Ab\n", simplify=True)
    assert result.shapes == ["0-1"]
    assert result.summary == ["1 directed graph or multigraph simplified"]


RICH = {"&AO": "0>1", "+AO": "1>0", ":Ab": "0-1 0-1", "a1:3/0-1[x]/2-2": "0-1[x] 2-2"}


@pytest.mark.parametrize("record", RICH)
def test_rich_records_pass_in_bulk_with_no_flag(record, tmp_path):
    result = read(f"{record}\n" * 500)
    assert (result.records, result.told, result.summary) == ([record] * 500, [], [])
    assert all(isinstance(batch.lines, range) for batch in result.batches)
    assert result.shapes[0] == read(f"{record} a name\n").shapes[0] == RICH[record]
    (path := tmp_path / "graphs").write_text(f"{record}\n" * 500)
    assert len(split_ranges(path, 200, ReadOptions())) > 3


@pytest.mark.parametrize("token", ["&AO", "+AO", "a1:2/0>1[x]/0>1", ">>digraph6<<&AO"])
def test_simplify_takes_every_rich_form(token):
    for line in (token, certificate_of(read(token).graphs[0])):
        result = read(f"{line}\n", simplify=True)
        assert (result.records, result.summary) == (["A_"], ["1 directed graph or multigraph simplified"])


def test_certificates_of_rich_graphs_are_read():
    rng = random.Random(1)
    for graph in (rich.mixed(9, rng) for _ in range(60)):
        (back,) = read(certificate_of(graph) + "\n").graphs
        assert rich.bliss_isomorphic(graph, back)


def test_a_short_rich_certificate_is_bounded_before_it_is_decoded():
    def clique(n, label):
        pair = certificate_of(Graph.from_arcs(2, edges=[(0, 1, label)]))
        return pair.replace("2v", f"{n}v") + "\n"

    assert read(clique(30, "x" * 1000)).graphs[0].m == 435
    assert "too many bytes" in refusal(clique(5000, "x"))
    assert "too many bytes" in refusal(clique(30, "x" * 1000), max_record_bytes=100_000)


@pytest.mark.parametrize("before", ["&BP_", "a1:3/0-1/0-1"])
def test_an_incremental_record_does_not_build_on_a_rich_graph(before):
    assert "cannot build on" in refusal(f"{before}\n;f\n")


def test_certificates_keep_their_labels_and_loops():
    result = read("v1:S(3v)\nv1:P(vo[x])\nv1:E\n")
    assert result.shapes == ["0-1 0-2 1-2", "0 1-1", ""]
    assert result.column("labels") == [None, [None, "x"], None]
    assert "not a certificate" in refusal("Bw\n", format="certificate")


def test_queries_may_mix_keys_and_graphs(tmp_path):
    (path := tmp_path / "queries").write_text(f"{KEY}\nBw\n{KEY.upper()}\n")
    first, graph, last = read_queries([path], ReadOptions())
    assert first == Keys([KEY], str(path), range(1, 2), [1])
    assert (graph.text, list(graph.positions)) == (b"Bw\n", [2])
    assert last == Keys([KEY], str(path), range(3, 4), [3])


@pytest.mark.parametrize("ending", ["\n", "\r\n"])
def test_long_runs_of_keys_keep_their_places(tmp_path, ending):
    keys = [f"k1-{number:024x}" for number in range(3000)]
    lines = [*keys[:40], "", "Bw", *keys[40:100], KEY[:-1], *keys[100:], f"{KEY}0"]
    (path := tmp_path / "queries").write_bytes(ending.join(lines).encode())
    told = []
    runs = read_queries([path], ReadOptions(skip_bad=True), Report(True, told.append))
    found = [
        each
        for run in runs
        if isinstance(run, Keys)
        for each in zip(run.keys, run.positions, run.lines, strict=True)
    ]
    places = [*range(1, 41), *range(42, 102), *range(103, 3003)]
    assert found == [(key, at, at + (at > 40)) for key, at in zip(keys, places, strict=True)]
    assert [message.split(":")[1] for message in told] == ["103", "3004"]


def test_each_key_of_a_run_is_refused_where_graphs_are_due():
    result = read(f"{KEY}\n" * 50 + "Bw\n", skip_bad=True)
    assert [message.split(":")[1] for message in result.told] == [str(line) for line in range(1, 51)]
    assert result.column("positions") == [51]
