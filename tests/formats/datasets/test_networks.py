"""DOT, Matrix Market, Pajek, GEXF and gSpan."""

import io
import random

import networkx as nx
import pytest

from tests.formats.helpers import read, refusal


def links(graph):
    """The graph under its own names, such as "a>b b-c:x d": arcs, edges with labels, lone vertices."""
    names, mark = graph.names, ">" if graph.directed else "-"
    found = [
        f"{names[u]}{'-' if u == v else mark}{names[v]}" + ("" if label is None else f":{label}")
        for u, v, label in graph.connections()
    ]
    found += [str(names[v]) for v in range(graph.n) if not graph.degrees[v] and v not in graph.loops]
    return " ".join(sorted(found))


def all_links(content, **options):
    return [links(graph) for graph in read(content, **options).graphs]


def gexf(body, graph=""):
    return f'<?xml version="1.0"?>\n<!-- <x> -->\n<gexf>\n<graph {graph}>\n{body}\n</graph></gexf>'


def mtx(kind, body):
    return f"%%MatrixMarket matrix {kind}\n% name: sample\n{body}\n"


NODES = '<nodes><node id="a"/><node id="b"/></nodes>'


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("graph { a -- b -- c; d }", "a-b b-c d"),
        ("/* one\n two */ DiGraph G\n{\na->b // c -> d\n# e\nb->b}", "a>b b-b"),
        ('graph "http://a/*" + "b" /* c */ { a }', "a"),
        ("graph {1--2 -1.5--.5 é--2}", "-1.5-.5 1-2 2-é"),
        ("graph { a -- b; b -- a }", "a-b a-b"),
        ("strict graph { a -- b; b -- a }", "a-b"),
        ("graph { a -- b [key=0]; b -- a [key=0]; a -- b [key=1] }", "a-b a-b"),
        ("digraph { {a b} -> {c; d -> e} }", "a>c a>d a>e b>c b>d b>e d>e"),
        ("digraph { subgraph s {a {b}} c -> subgraph s {} }", "c>a c>b"),
        ("digraph { a, b -> c:port:n; rankdir = LR; node [shape=box] }", "a>c b>c"),
        ('graph { "a" + "b" -- ab -- "a\\\nb" -- "node" -- "x\\"}" }', 'ab-ab ab-ab ab-node node-x"}'),
        ("graph { a [label=<<b>\n-- ] }</b>>] <a> -- b }", "a-b"),
        (mtx("coordinate pattern symmetric", "4 4 3\n2 1\n3 2\n3 3"), "1-2 2-3 3-3 4"),
        (mtx("coordinate real general", "3 3 3\n1 2 .5\n3 2 1D0\n1 3 0"), "1>2 3>2"),
        (mtx("coordinate integer general", "2 2 2\n1 2 4\n2 1 5"), "1-2"),
        (mtx("array integer general", "2 2\n0\n1\n0\n0"), "2>1"),
        (mtx("array real symmetric", "3 3\n0\n1\n0\n0\n1\n1"), "1-2 2-3 3-3"),
        (mtx("array real skew-symmetric", "3 3\n1\n0\n2"), "1-2 2-3"),
        ("% c\n*Vertices 3\n*Edges\n1 2\n1 2", "1-2 1-2 3"),
        ('*vertices 3\n1 "a b" 0.1 0.2 box\n2 c\n*Arcs\n1 2 3\n*Edges\n2 3', "3>c a b>c c>3"),
        ("*Vertices 3\n1 x\n2 x\n*Arcslist\n1 2 3\n*Arcs\n2 3", "1>2 1>3 2>3"),
        ("*Vertices 2\n*Matrix\n0 1\n0 0", "1>2"),
        ("*Vertices 3 1\n*Matrix\n1 1", "1-2 1-3"),
        ("*Network n\n*Vertices 2\n*Edgeslist\n1 2\n*Partition p\n*Vertices 2\n1\n2", "1-2"),
        (gexf(NODES + '<edge source="a" target="b"/>' * 2), "a-b a-b"),
        (gexf(NODES + '<edge source="b" target="a"/>', 'defaultedgetype="directed"'), "b>a"),
        (gexf(NODES + '<edge source="b" target="a" type="mutual"/>', 'defaultedgetype="directed"'), "a-b"),
        (gexf('<node id="a"><nodes><node id="b"/></nodes></node><edge source="a" target="a"/>'), "a-a b"),
        ("t # 0\nv 0 C\nv 1 O\nv 2 C\ne 0 1 1\ne 1 0 1\nt # -1", "0-1 2"),
    ],
)
def test_a_file_is_told_by_its_content_and_read(content, expected):
    assert all_links(content) == [expected]


@pytest.mark.parametrize(
    ("content", "option", "expected"),
    [
        ("graph { a--b; edge [w=1] {edge [w=2] b--c} c--d; a--d [w=3] }", "w", "a-b a-d:3 b-c:2 c-d:1"),
        ("strict graph { a -- b [label=x]; b -- a [label=y] }", "auto", "a-b:y"),
        (mtx("coordinate real symmetric", "2 2 1\n2 1 2.50e0"), "auto", "1-2:2.5"),
        (mtx("coordinate integer skew-symmetric", "2 2 1\n2 1 3"), "weight", "1>2:-3 2>1:3"),
        (mtx("coordinate complex hermitian", "2 2 1\n2 1 1 2"), "auto", "1>2:(1-2j) 2>1:(1+2j)"),
        (mtx("coordinate complex hermitian", "2 2 1\n2 1 1 0"), "auto", "1-2:(1+0j)"),
        ("*Vertices 3\n*Edges\n1 2\n2 3 2 c Red", "auto", "1-2:1.0 2-3:2.0"),
        ('*Vertices 2\n*Edges :1 "likes"\n1 2\n*Edges\n2: 1 2', "relation", "1-2:1 1-2:2"),
        (
            gexf(NODES + '<edge source="a" target="b"/><edge source="a" target="b" weight="2"/>'),
            "weight",
            "a-b:1.0 a-b:2.0",
        ),
        ("t # 0\nv 0 C\nv 1 O\ne 0 1 2\n", "auto", "0-1:2"),
    ],
)
def test_edge_labels_count_when_asked_for(content, option, expected):
    assert all_links(content, edge_label=option) == [expected]
    assert not read(content).graphs[0].has_edge_labels


@pytest.mark.parametrize(
    ("content", "option", "expected"),
    [
        (
            'graph { a; node [label=x] a b {node [label="\\N"] c} d [label=y] }',
            "auto",
            [None, "x", None, "y"],
        ),
        ("*Vertices 2\n1 a 0 0 box ic Red\n2 b", "ic", ["Red", None]),
        ("*Vertices 3 2", "mode", ["1", "1", "2"]),
        (
            gexf(
                '<attributes class="node"><attribute id="0" title="k" type="integer"><default>7</default>'
                '</attribute></attributes><node id="a"/><node id="b"><attvalue for="0" value="08"/></node>'
            ),
            "k",
            ["7", "8"],
        ),
        ("t # 0\nv 0 C\nv 1 O\n", "auto", ["C", "O"]),
    ],
)
def test_vertex_labels_count_when_asked_for(content, option, expected):
    assert read(content, label=option).graphs[0].labels == expected
    assert read(content).graphs[0].labels is None
    assert "--label" in read(content).told[0]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("graph one { year = 1; {rank=same} }\n\ndigraph {}", [{"name": "one", "year": "1"}, None]),
        (mtx("array real general", "1 1\n0") * 2, [{"name": "sample"}] * 2),
        ("*Network one\n*Vertices 1\n*Vertices 2\n", [{"name": "one"}, None]),
        ("<gexf><meta><creator>me</creator></meta><graph/></gexf>", [{"creator": "me"}]),
        ("t # 4 * 9\nv 0 1\nt # 5 -1\n", [{"name": "4", "support": 9}, {"name": "5", "target": -1}]),
    ],
)
def test_each_graph_has_its_metadata(content, expected):
    assert read(content).column("metadata") == expected


@pytest.mark.parametrize(
    "content",
    [
        "digraph { 1 -> 2; 1 -> 2 }",
        mtx("coordinate pattern general", "2 2 1\n1 2"),
        "*Vertices 2\n*Arcs\n1 2",
        gexf(NODES + '<edge source="a" target="b" type="directed"/>'),
    ],
)
def test_simplify_forgets_directions(content):
    result = read(content, simplify=True)
    assert result.records == ["A_"]
    assert result.summary == ["1 directed graph or multigraph simplified"]


def test_flags_settle_what_gspan_and_a_matrix_leave_open():
    text = "t # 0\nv 0 1\nv 1 1\ne 1 0 1\ne 1 0 1\n"
    assert all_links(text, directed=True) == ["1>0"]
    assert all_links(text, multigraph=True) == ["0-1 0-1"]
    assert all_links(mtx("coordinate pattern general", "2 2 2\n1 2\n1 2"), multigraph=True) == ["1>2 1>2"]


@pytest.mark.parametrize(
    ("content", "start"),
    [
        ("graph {\na -> b }", "f:2: DOT needs `--`"),
        ("graph {\na -- b\n", "f:2: DOT needs `}`"),
        ('graph {\n"a\n-- b }', "f:2: a quoted string is never closed"),
        ("graph {\nx-1 -- b }", "f:2: DOT does not allow '-1"),
        ("graph {\n1a }", "f:2: DOT does not allow '1a"),
        ("graph {}\nmore", "f:2: DOT needs `graph`"),
        (mtx("coordinate pattern general", "2 3 0"), "f:3: the matrix is 2 by 3"),
        (mtx("coordinate pattern general", "2 2 2\n1 2"), "f:1: the matrix is cut short"),
        (mtx("coordinate pattern general", "2 2 1\n1 2\n2 1"), "f:5: the matrix has more entries"),
        (mtx("coordinate pattern general", "2 2 1\n0 1"), "f:4: the index 0 is outside"),
        (mtx("coordinate real general", "2 2 1\n1 2"), "f:4: an entry of this matrix has 3 numbers"),
        (mtx("coordinate real odd", "2 2 0"), "f:1: 'matrix coordinate real odd' is no kind"),
        ("*Vertices 2\n*Edges\n1 3", "f:3: vertex 3 is outside"),
        ("*Vertices 4\n*Edges\n1 2 3 4", "f:3: an edge has two ends and one weight"),
        ("*Vertices 2\n*Events\n", "f:2: '*events' is no section"),
        ("*Vertices 2\n*Matrix\n0 1", "f:1: the matrix has 2 of its 4"),
        (gexf('<edge source="a" target="b"/>'), "f:5: an edge ends at 'a'"),
        (gexf(NODES, 'defaultedgetype="both"'), "f:4: defaultedgetype is 'both'"),
        ('<!DOCTYPE gexf [\n<!ENTITY a "b">]>\n<gexf/>', "f:1: XML entities"),
        (gexf(NODES)[:-10], "f:6: "),
        ("t # 0\nv 0 1\ne 0 1 1", "f:3: an edge ends at '1'"),
        ("t # 0\nv 0 1\nq 0", "f:3: 'q 0' is not a line of gSpan"),
    ],
)
def test_an_error_has_its_line_and_cause(content, start):
    assert refusal(content).startswith(start)


@pytest.mark.parametrize(
    ("content", "limit"),
    [
        ("graph { a b c d }", "max_vertices"),
        ("graph { {a b} -- {c d} }", "max_edges"),
        ("graph {{{{}}}}", "max_depth"),
        (mtx("array real general", "99999999999 99999999999"), "max_vertices"),
        (mtx("array real general", "2 2\n1\n1\n1\n1"), "max_edges"),
        ("*Vertices 99999999999", "max_vertices"),
        (gexf(NODES), "max_depth"),
        ("t # 0\nv 0 1\nv 1 1\nv 2 1\nv 3 1", "max_vertices"),
    ],
)
def test_the_limits_hold(content, limit):
    assert f"--{limit.replace('_', '-')} raises it" in refusal(content, **{limit: 3})


def test_endless_dot_is_refused():
    assert "too deep" in refusal("graph " + "{" * 5000, max_depth=10**6)
    assert "--max-record-bytes" in refusal('graph { "' + "\n" * 100, max_record_bytes=1000)


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize("write", [nx.write_gexf, nx.write_pajek])
def test_what_networkx_writes_is_read_back(write, kind):
    rng = random.Random(0)
    for _ in range(10):
        graph = kind()
        graph.add_nodes_from(names := [f"v {v}" for v in range(rng.randint(1, 6))])
        graph.add_weighted_edges_from((*rng.choices(names, k=2), rng.randint(1, 3) / 2) for _ in range(8))
        write(graph, file := io.BytesIO())
        (found,) = read(file.getvalue(), edge_label="weight").graphs
        arcs = [
            (found.names[u], found.names[v], float(w)) for (u, v), ws in found.bundles.items() for w in ws
        ]
        expected = list(graph.edges(data="weight"))
        expected += [(v, u, w) for u, v, w in expected if u != v and not graph.is_directed()]
        assert (list(found.names), sorted(arcs)) == (names, sorted(expected))
