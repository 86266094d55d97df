import pytest

from tests.formats.helpers import read, refusal


@pytest.mark.parametrize(
    "content",
    [
        "c a path ? and a vertex\np edge 4 2\ne 1 2\ne 2 3\n",
        "P COL 4 2\nC done\nE 1 2\n\n  E\t2  3 \n",
        "A title\np max 4 2\ne 1 2\ne 3 2\n",
        "p edge 4 4\ne 1 2\ne 2 1\ne 2 3\ne 3 2\n",
        "p edge 4 2\ne 1 2\ne 2 1\ne 2 3\n",
        "p edge 4 2\nd 2 L2\nv 0.5 0.5\ne 1 2 7\ne 2 3 9\n",
        "p tw 4 2\nc PACE\n1 2\n2 3\n",
        "p ocr 2 2 2\n1 2\n2 3\n",
    ],
)
def test_isolated_vertices_count(content):
    assert read(content).shapes == ["1-2 2-3 4"]


def test_many_graphs_with_loops_and_repeats():
    result = read("p edge 2 3\ne 1 2\ne 2 1\ne 2 2\np edge 0 0\np edge 1 0\n")
    assert result.shapes == ["1-2 2-2", "", "1"]
    assert result.column("lines") == [1, 5, 6]
    assert result.summary == ["1 repeated edge counted once; --multigraph counts repeats"]


def test_labels_count_only_when_asked():
    content = "p edge 3 0\nn 1 5\nn 3 Red\n" * 2
    ignored = read(content)
    assert ignored.column("labels") == [None, None]
    assert len(ignored.told) == 1 and "--label auto" in ignored.told[0]
    assert read(content, label="auto").column("labels") == [["5", None, "Red"]] * 2
    assert "--label auto" in refusal(content, label="colour")


def test_a_count_of_both_ends_passes_with_a_notice():
    result = read("p edge 31 60\n" + "".join(f"e {v} {v + 1}\n" for v in range(1, 31)))
    assert result.graphs[0].m == 30 and "from both ends" in result.told[0]


def test_arcs_and_their_weights():
    content = "p sp 2 3\na 1 2 5\na 2 1 5\na 2 1 7\n"
    assert read(content).shapes == ["1>2 2>1 2>1"]
    assert read(content, edge_label="auto").shapes == ["1>2[5] 2>1[5] 2>1[7]"]
    assert read(content, simplify=True).records == ["A_"]


def test_edges_become_arcs_or_parallel_on_request():
    content = "p edge 2 2\ne 2 1\ne 2 1\n"
    assert read(content, directed=True).shapes == ["2>1"]
    assert read(content, multigraph=True).shapes == ["1-2 1-2"]


def test_colours_on_some_vertices_get_a_warning():
    assert "bliss" in read("p edge 2 0\nn 1 5\n", label="auto").told[0]
    assert read("p edge 1 0\nn 1 5\n", label="auto").told == []


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("p edge 3 3\ne 1 2\n", "f:1: the `p` line declares 3 edges, but 1 are listed"),
        ("p edge 3 1\ne 1 2\ne 2 3\n", "f:1: the `p` line declares 1 edges, but 2 are listed"),
        ("p edge 3 2\ne 1 2\n", "f:1: the `p` line declares 2 edges, but 1 are listed"),
        ("p edge 3 1\ne 0 2\n", "f:2: vertex 0 is outside the range 1 to 3"),
        ("p edge 3 1\ne 1 4\n", "f:2: vertex 4 is outside"),
        ("p edge 3 1\ne 1 x\n", "f:2: 'x' is not a vertex number"),
        ("p edge 3 1\ne 1\n", "f:2: 'e 1' lacks an end"),
        ("p edge 3 1\nq 1 2\n", "f:2: 'q 1 2' is not a line of DIMACS"),
        ("p edge 3 1\ne 1 2\noops\n", "f:3: 'oops' is not a line"),
        ("p edge 3\n", "f:1: a `p` line needs"),
        ("p cnf 3 1\n1 -2 0\n", "f:1: `p cnf` starts a formula"),
        ("e 1 2\ne 2 3\n", "f:1: 'e 1 2' comes before any line `p edge"),
    ],
)
def test_a_bad_graph_is_skipped_whole(content, message):
    assert refusal(content).startswith(message)
    result = read(content + "p edge 2 1\ne 1 2\n", skip_bad=True)
    assert (result.shapes, result.column("positions")) == (["1-2"], [2])
