"""TU data sets and graphs with an edge_index, which both list an edge as two pairs."""

import json

import pytest

from tests.formats.helpers import read, refusal

MOLECULES = {
    "A": "1, 2\n2, 1\n3, 4\n4, 3\n",
    "graph_indicator": "1\n1\n2\n2\n",
    "graph_labels": "1\n-1\n",
    "node_labels": "0\n1\n0\n1\n",
    "node_attributes": "0.5, 1\n0.5, 2\n0.5, 3\n0.5, 4\n",
    "edge_labels": "1\n1\n2\n2\n",
    "edge_attributes": "7, 8\n7, 8\n7, 8\n7, 8\n",
}


def data_set(path, parts):
    path.mkdir(exist_ok=True)
    for part, content in parts.items():
        (path / f"DS_{part}.txt").write_text(content)
    return path


def test_tu_edge_labels_count_when_asked(tmp_path):
    path = data_set(tmp_path, MOLECULES)
    plain = read(path)
    assert (plain.records, plain.summary) == (["A_", "A_"], [])
    assert "--edge-label auto" in plain.told[1]
    assert read(path, edge_label="auto").shapes == ["1-2[1]", "3-4[2]"]
    assert read(path, edge_label=["auto", "attributes"]).shapes == ["1-2[7,8|1]", "3-4[7,8|2]"]
    assert read(path, label=["auto", "attributes"]).column("labels")[0] == ["0.5,1|0", "0.5,2|1"]
    assert "--edge-label attributes" in refusal(path, edge_label="bond")


def test_a_bad_tu_part_stops_the_run_only_if_it_counts(tmp_path):
    path = data_set(tmp_path, MOLECULES | {"edge_labels": "1\n"})
    assert "1 lines for 4 edges" in refusal(path, edge_label="auto")
    assert "passed over" in read(path).told[-1]


@pytest.fixture(params=["tu", "json"])
def read_pairs(request, tmp_path):
    def read_as_given(pairs, **options):
        if request.param == "json":
            return read(json.dumps({"edge_index": list(zip(*pairs, strict=True)), "num_nodes": 3}), **options)
        rows = "".join(f"{u + 1}, {v + 1}\n" for u, v in pairs)
        return read(data_set(tmp_path, {"A": rows, "graph_indicator": "1\n" * 3}), **options)

    return read_as_given


def test_one_way_pairs_are_edges_with_a_warning_or_else_arcs(read_pairs):
    plain, directed = read_pairs([(0, 1), (1, 2)]), read_pairs([(0, 1), (1, 2)], directed=True)
    assert not plain.graphs[0].rich and len(plain.told) == 1 and "--directed" in plain.told[0]
    assert (sorted(directed.graphs[0].bundles), directed.told) == ([(0, 1), (1, 2)], [])


def test_a_pair_and_its_opposite_are_one_edge(read_pairs):
    once, twice = [(0, 1), (1, 0), (2, 2)], [(0, 1), (1, 0)] * 2
    for options in ({}, {"multigraph": True}, {"directed": True}):
        result = read_pairs(once, **options)
        assert (result.graphs[0].m, result.graphs[0].loop_count, result.told, result.summary) == (
            1,
            1,
            [],
            [],
        )
    assert read_pairs(twice).summary[0].startswith("1 repeated edge")
    assert read_pairs(twice, multigraph=True).graphs[0].m == 2


GRAPH = {
    "edge_index": [[0, 1], [1, 0]],
    "node_feat": [[6, 0], [8, 0], [1, 1]],
    "edge_attr": [[2], [2]],
    "y": [1],
}


def test_features_are_labels_on_request_and_the_rest_is_metadata():
    plain = read(json.dumps(GRAPH))
    assert (plain.shapes, plain.column("metadata"), len(plain.told)) == (["0-1 2"], [{"y": [1]}], 2)
    labelled = read(json.dumps(GRAPH), label="auto", edge_label="auto")
    assert (labelled.shapes, labelled.told) == (["0-1[[2]] 2"], [])
    assert labelled.column("labels") == [["[6, 0]", "[8, 0]", "[1, 1]"]]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"edge_index": [[0, 1], [1, 2], [2, 0]]}, "two rows of equal length"),
        ({"edge_index": [[0], [-1]]}, "not a node's number"),
        ({"edge_index": [[0], [3]]}, "has the node 3"),
        ({"num_nodes": 4}, "each of the 4 nodes"),
        ({"num_nodes": 10**9}, "over the limit"),
    ],
)
def test_an_edge_index_that_does_not_fit(change, cause):
    assert cause in refusal(json.dumps(GRAPH | change), label="auto")
