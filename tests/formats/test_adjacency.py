"""Adjacency lists, matrices and planar_code."""

import io
import struct

import networkx as nx
import pytest

from tests.formats.helpers import random_graphs, read, refusal, shape

EMPTY = "Acyclic: Yes\nNumber of Vertices: 0\n\n\n\n"
PATH = "1: 2\n2: 1 3\n3: 2\n4:\n\nAcyclic: Yes\nGirth: infinity\nNumber of Vertices: 4\n\n\n\n"


def test_house_of_graphs_lists_with_invariants():
    result = read(EMPTY + PATH + EMPTY + PATH)
    assert result.shapes == ["", "1-2 2-3 4"] * 2
    assert result.column("metadata")[1] == {"Acyclic": "Yes", "Girth": "infinity", "Number of Vertices": "4"}
    assert result.column("lines") == [1, 6, 17, 22]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("1: 2\n2: 1\n\n1:\n\n1: 1\n", ["1-2", "1", "1-1"]),
        ("Two edges\n1: 2\n2: 1\n\n3: 4\n4: 3\n", ["1-2 3-4"]),
        ("0: 1, 2\n1: 0\n2: 0\n0:\n", ["0-1 0-2", "0"]),
        ("ann: bob\nbob: ann eve\neve: bob\n", ["ann-bob bob-eve"]),
        ("0 1 0\n1 0 1\n0 1 0\n\n0 0\n0 0\n\n0\n", ["0-1 1-2", "0 1", "0"]),
        ("0 1\n1 0\n\n0 1 0\n1 0 0\n0 0 1\n", ["0-1", "0-1 2-2"]),
        ("3\n010\n100\n\n000\n", ["0-1 2"]),
        ("A matrix\n0;1;0\n1;0;1\n0;1;0\n", ["0-1 1-2"]),
        ("0.0e+00 1.0e+00 0.0\n1.0 0.0 0.0\n0.0 0.0 0.0\n", ["0-1 2"]),
        ("0 1\n1 0\n\nAcyclic: Yes\nNumber of Vertices: 2\n\n0 0\n0 0\n", ["0-1", "0 1"]),
        (",a,b,c\na,0,1,1\nb,1,0,0\nc,1,0,0\n", ["a-b a-c"]),
        ("\t0\t1\t2\n0\t0\t1\t1\n1\t1\t0\t0\n2\t1\t0\t0\n", ["0-1 0-2"]),
        ("a b c\na 0 1 1\nb 1 0 0\nc 1 0 0\n", ["a-b a-c"]),
        ("name;A;B\n;;\na;0;1\nb;1;0\n", ["A-B"]),
        ("0 0.5 0\n0.5 0 1\n0 1 0\n", ["0-1 1-2"]),
    ],
)
def test_layouts(content, expected):
    assert read(content).shapes == expected


@pytest.mark.parametrize("flags", [["-l0"], ["-a"], ["-A"]])
def test_what_showg_prints(nauty, flags):
    plain = nauty("geng", "-q", "5")
    assert read(nauty("showg", *flags, stdin=plain)).shapes == read(plain).shapes


def test_what_networkx_writes():
    for graph in random_graphs(30, loops=True):
        nx.write_adjlist(graph, out := io.BytesIO())
        assert read(out.getvalue()).shapes == [shape(graph)]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("1: 2\n2:\n3:\n", "1>2 3"),
        ("1: 2 2\n2: 1 1\n3:\n", "1-2 1-2 3"),
        ("0 1 0\n0 0 0\n0 0 0\n", "0>1 2"),
        ("0 2 0\n2 0 0\n0 0 0\n", "0-1 0-1 2"),
    ],
)
def test_directions_and_parallel_edges_need_no_flag(content, expected):
    assert read(content).shapes == [expected]
    simplified = read(content, simplify=True)
    assert (simplified.records, simplified.summary) == (["B_"], ["1 directed graph or multigraph simplified"])


def test_the_digraphs_and_the_wrapped_rows_that_showg_prints(nauty):
    digraphs = nauty("directg", "-q", stdin=nauty("geng", "-q", "4"))
    for graphs in (digraphs, nauty("genspecialg", "-q", "-k60", "-k28")):
        assert read(nauty("showg", stdin=graphs)).shapes == read(graphs).shapes
    assert read(nauty("showg", "-A", stdin=digraphs)).shapes == read(digraphs).shapes
    assert "no semicolon" in refusal("1: 2\n2: 1\n1\n")


def test_the_triangles_of_gentourng_are_no_matrices(nauty):
    assert "digraph6 with -z" in refusal(nauty("gentourng", "-q", "6"))


def test_one_triangle_alone_gets_a_warning():
    assert "--simplify" in read("1: 2 3\n2: 3\n3:\n").told[0]
    assert read("1: 2\n2: 3\n3: 1\n").told == []


def test_the_numbers_in_a_matrix_are_counts_or_weights():
    assert read("0 2 0\n2 0 1\n0 1 0\n", edge_label="auto").shapes == ["0-1[2] 1-2[1]"]
    weighted = read("0 2 0\n2 0 0.5\n0 0.5 0\n")
    assert weighted.shapes == ["0-1 1-2"] and "--edge-label auto" in weighted.told[0]
    for count in (10**7, 10**30):
        assert "--edge-label auto" in refusal(f"0 {count} 0\n{count} 0 0\n0 0 0\n")


def test_lists_without_colons_leave_directions_open():
    assert read("a b b\n", format="adjlist", directed=True, multigraph=True).shapes == ["a>b a>b"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("1: 2 3\n2: 1\n", "f:1: the neighbour '3' has no row"),
        ("1: 2\n2: 1\n2: 1\n", "f:3: vertex '2' has a second row"),
        ("1: 2\n2: 1\nwhat now\n", "f:3: 'what now' is neither"),
        ("1: 2\n2: 1\n\nNumber of Vertices: 3\n", "f:1: the graph has rows for 2 vertices, not 3"),
        ("0 1 1\n1 0\n1 0 0\n", "f:2: the row has 2 entries"),
        ("0 1 1\n1 0 0\n", "f:1: the matrix has 2 rows and 3 columns"),
        (",a,b,c\nb,1,0,0\na,0,1,1\nc,1,0,0\n", "f:2: the row of 'b' is not in the place"),
        (",a,b,c,note\na,0,1,1,x\nb,1,0,0,y\nc,1,0,0,z\n", "f:"),
    ],
)
def test_bad_rows(content, message):
    assert refusal(content).startswith(message)


def test_reading_resumes_after_a_bad_block():
    result = read("0 1 1\n1 0\n1 0 0\n\n0 1\n1 0\n", skip_bad=True)
    assert (result.shapes, result.column("positions")) == (["0-1"], [2])


def planar_code(graph, order=None):
    entries = [len(graph), *(entry for v in graph for entry in (*(u + 1 for u in graph[v]), 0))]
    return bytes(entries) if order is None else b"\0" + struct.pack(f"{order}{len(entries)}H", *entries)


def from_one(graph):
    return shape(nx.convert_node_labels_to_integers(graph, first_label=1))


def test_planar_code_of_bytes():
    graphs = [nx.wheel_graph(10), nx.empty_graph(2), nx.cycle_graph(62), nx.star_graph(61)]
    body = b"".join(map(planar_code, graphs))
    expected = [from_one(graph) for graph in graphs]
    assert read((b">>planar_code<<" + body) * 2).shapes == expected * 2
    assert "--format planar_code" in refusal(body)
    assert read(body, format="planar_code").shapes == expected


@pytest.mark.parametrize("n", [3, 256, 257, 300, 515, 770])
@pytest.mark.parametrize(("mark", "order"), [(b" le", "<"), (b" be", ">"), (b"", "<"), (b"", ">")])
def test_planar_code_of_shorts(n, mark, order):
    graph = nx.cycle_graph(n)
    assert read(b">>planar_code%s<<" % mark + planar_code(graph, order) * 2).shapes == [from_one(graph)] * 2


@pytest.mark.parametrize("graph", ["-p770", "-e256", "-p1025", "-p66000"])
def test_the_wide_forms_that_planarg_writes(nauty, graph):
    plain = nauty("genspecialg", "-q", graph, "-c3")
    found = read(nauty("planarg", "-pq", stdin=plain)).graphs
    assert [(g.n, *g.edges()) for g in found] == [(g.n, *g.edges()) for g in read(plain).graphs]


def test_planar_code_with_parallel_edges_and_a_loop():
    assert read(b">>planar_code<<" + bytes([2, 2, 2, 0, 1, 2, 2, 1, 0])).shapes == ["1-2 1-2 2-2"]


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        ([3, 2, 0, 1], "the planar_code is cut short"),
        ([2, 3, 0, 1, 0], "the neighbour 3 is outside"),
        ([2, 2, 0, 0], "vertex 1 has the neighbour 2, but not"),
    ],
)
def test_bad_planar_code(code, cause):
    assert refusal(b">>planar_code<<\1\0" + bytes(code)).startswith(f"f: graph 2: {cause}")
