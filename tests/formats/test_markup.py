"""GraphML, GML and node-link JSON, with networkx as the witness."""

import json

import networkx as nx
import pytest

from tests.formats.helpers import random_graphs, read, refusal, shape

WRITERS = {
    "graphml": lambda graph: "\n".join(nx.generate_graphml(graph)),
    "gml": lambda graph: "\n".join(nx.generate_gml(graph)),
    "json": lambda graph: json.dumps(nx.node_link_data(graph), indent=1),
}
written_by = pytest.mark.parametrize("write", WRITERS.values(), ids=WRITERS)


def graphml(body, keys="", edgedefault="undirected"):
    return f'<graphml>{keys}\n<graph edgedefault="{edgedefault}">\n{body}</graph></graphml>'


@written_by
@pytest.mark.parametrize("values", [["C", 'a "b" & <c>', "é✓", " x "], [0, 1, -7], [0.5, 1.0, 1e-20]])
def test_what_networkx_writes(write, values):
    for graph in random_graphs(15, loops=True):
        labels = [values[v % len(values)] if v != 2 else None for v in graph]
        nx.set_node_attributes(graph, {v: x for v, x in enumerate(labels) if x is not None}, "atom")
        graph.graph["name"] = "sample"
        result = read(write(graph), label="atom")
        assert result.shapes == [shape(graph)]
        assert result.column("labels") == [[None if x is None else str(x) for x in labels]]
        assert result.column("metadata") == [{"name": "sample"}]


@written_by
def test_ignored_attributes_are_told_and_a_missing_one_refused(write):
    graph = nx.Graph()
    graph.add_edge(0, 1, weight=2)
    graph.nodes[0]["atom"] = "C"
    result = read(write(graph))
    assert result.column("labels") == [None]
    assert len(result.told) == 2 and "weights" in result.told[0] and "'atom'" in result.told[1]
    assert "no node has that attribute" in refusal(write(graph), label="atoms")


@written_by
@pytest.mark.parametrize(
    ("kind", "expected"),
    [(nx.DiGraph, "0>1 1>0 1>2"), (nx.MultiGraph, "0-1 0-1 1-2 1-2"), (nx.MultiDiGraph, "0>1 1>0 1>2 1>2")],
)
def test_directions_and_parallel_edges_need_no_flag(write, kind, expected):
    content = write(kind([(0, 1), (1, 0), (1, 2), (1, 2)]))
    assert read(content).shapes == [expected]
    simplified = read(content, simplify=True)
    assert (simplified.records, simplified.summary) == (["Bg"], ["1 directed graph or multigraph simplified"])


@written_by
def test_several_attributes_count_at_once(write):
    graph = nx.Graph([(0, 1, {"bond": 2, "ring": "no"}), (1, 2, {"bond": 1}), (2, 3)])
    graph.nodes[0].update(atom="C", charge=1)
    assert read(write(graph), edge_label="bond").shapes == ["0-1[2] 1-2[1] 2-3"]
    result = read(write(graph), label=["charge", "atom"], edge_label=["ring", "bond"])
    assert (result.shapes, result.told) == (["0-1[2|no] 1-2[1|\\N] 2-3"], [])
    assert result.column("labels") == [["C|1", None, None, None]]
    assert "no edge has that attribute" in refusal(write(graph), edge_label=["bond", "order"])
    assert "'bond'" in read(write(graph), edge_label="auto").told[0]


ABC = '<node id="a"/><node id="b"/><node id="c"/>'
MIXED = '<edge source="a" target="b"/><edge source="b" target="c" directed="true"/>'


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (
            graphml(ABC + MIXED),
            "a>b b>a b>c",
        ),
        ("graph [ node [id 0] node [id 1] edge [source 1 target 0] directed 1 ]", "1>0"),
        (
            '{"graph": {"nodes": ["a", "b"], "edges": [{"source": "b", "target": "a"}]}}',
            "b>a",
        ),
        ('{"graphs": [{"nodes": {"a": {}, "b": {}}, "edges": [{"source": "b", "target": "a"}]}]}', "b>a"),
        ('{"graph": {"directed": false, "nodes": {"a": {}, "b": {}}, "edges": [["b", "a"]]}}', "a-b"),
        ('{"graph": {"nodes": {"a": {}}}}', "a"),
        ('{"graph": {"nodes": [0, 1], "links": [[1, 0]]}}', "0-1"),
    ],
)
def test_what_a_file_says_of_directions(content, expected):
    assert read(content).shapes == [expected]


def test_the_option_directed_applies_only_where_the_file_is_silent():
    assert read('{"nodes": [0, 1], "links": [[1, 0]]}', directed=True).shapes == ["1>0"]
    result = read('{"directed": false, "nodes": [0, 1], "links": [[1, 0]]}', directed=True)
    assert result.shapes == ["0-1"] and "--directed changes nothing" in result.told[0]


def test_gml_labels_that_are_only_names_get_a_warning():
    assert "only names" in read(WRITERS["gml"](nx.path_graph("abc")), label="auto").told[0]
    assert read('graph [ node [id 0 label "C"] node [id 1 label "O"] ]', label="auto").told == []


@written_by
def test_a_multigraph_without_parallel_edges_is_simple(write):
    assert read(write(nx.MultiGraph([(0, 1), (1, 2)]))).shapes == ["0-1 1-2"]


@written_by
def test_every_truncation_is_refused(write):
    content = write(nx.path_graph(2))
    for end in range(content.index("\n") + 1, len(content.rstrip())):
        assert refusal(content[:end]).startswith("f:")


@pytest.mark.parametrize(
    "content",
    [
        graphml('<edge source="0" target="1"/><node id="0"/><node id="1"><port name="p"/></node>'),
        graphml('<node id="0"><graph><node id="1"/></graph></node><edge source="0" target="1"/>'),
        graphml('<node id="0"/><node id="1"/><edge source="0" target="1" directed="false"/>', "", "directed"),
        '\n <?xml version="1.0"?><!DOCTYPE g SYSTEM "g.dtd"><g:GraphML xmlns:g="x"><g:Graph><g:Node ID="0"/>'
        '<g:Node ID="1"/><g:Edge Source="0" Target="1"/></g:Graph></g:GraphML>',
        'Creator "yFiles"\nVersion 2.2\ngraph\n[\nnode [id 0 graphics [x 1.5 id 9]] node [id 1]\n'
        "edge [source 0 target 1] ]",
        '# by hand\nGRAPH [ comment "two\nlines [" EDGE [SOURCE 0 TARGET "1"] NODE [ID 0] NODE [ID 1] ]',
        '{"nodes": [{"name": "b"}, {"name": "a"}], "links": [{"source": 0, "target": 1.0}]}',
        '{"nodes": [{"name": "0"}, {"name": "1"}], "links": [{"source": "0", "target": "1"}]}',
        '// by hand\n{"Nodes": [0, 1], "Edges": [[0, 1]]}',
        '{"multigraph": false, "nodes": [0, 1], "edges": [[0, 1], [1, 0]]}',
        '{"nodes": [{"id": 0}, {"id": 1}], "links": [{"source": {"id": 0}, "target": "1"}]}',
    ],
)
def test_dialects(content):
    assert read(content).shapes == ["0-1"]


def test_graphml_defaults_types_and_yed_labels():
    key = '<key id="k" for="node" attr.name="on" attr.type="boolean"><default>true</default></key>'
    nodes = '<node id="a"/><node id="b"><data key="k">0</data></node>'
    assert read(graphml(nodes, key), label="on").column("labels") == [["True", "False"]]
    key = '<key id="k" for="node" yfiles.type="nodegraphics"/>'
    node = '<node id="a"><data key="k">\n<y:Shape><y:NodeLabel>C</y:NodeLabel></y:Shape>\n</data></node>'
    assert read(graphml(node, key), label="auto").column("labels") == [["C"]]


def test_graphml_in_the_encoding_that_it_declares():
    content = '<?xml version="1.0" encoding="KOI8-R"?>\n' + graphml('<node id="жук"/>')
    result = read(content.encode("koi8-r"))
    assert (result.shapes, result.told) == (["жук"], [])


def test_gml_labels_may_repeat():
    content = 'graph [ node [id 7 label "1"] node [id 9 label "1"] node [id 8 label "&auml;&#228;"] ]'
    assert read(content, label="auto").column("labels") == [["1", "1", "ää"]]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (graphml('<node id="a"/>\n<node id="a"/>'), "f:4: the node 'a' is declared twice"),
        (graphml('<node id="a"/>\n<edge source="a" target="b"/>'), "f:4: an edge ends at 'b'"),
        (graphml("<node/>"), "f:3: a node has no id"),
        (graphml("<hyperedge/>"), "f:3: a graph with a hyperedge"),
        (graphml("<node>"), "f:3: bad XML: mismatched tag"),
        ("<gxl><graph/></gxl>", "f:1: this XML is not GraphML"),
        ("graph [\nnode [id 1 id 2] ]", "f:2: the 'id' of this node is not one value"),
        ("graph [\nnode [id 1]\nedge [source 1] ]", "f:3: an edge lacks"),
        ("graph [\nnode [id] ]", "f:2: the key 'id' has no value"),
        ("graph [ ]\nnode [id 1]", "f:2: this node is not directly inside a graph"),
        ('graph [\nname "x ]', "f:2: a string is never closed"),
        ('{"nodes": [0],\n"links": [[0, 1]]}', "f:1: an edge ends at '1'"),
        ('{"nodes": [0],\n"links": [,]}', "f:2: bad JSON"),
        ('{"nodes": [0], "adjacency": [[]]}', "f:1: this JSON is not a node-link graph"),
        ('{"nodes": [{"id": 1}, {}], "links": []}', 'f:1: some nodes have an "id"'),
    ],
)
def test_faults_have_their_line(content, message):
    assert refusal(content).startswith(message)


def test_json_of_many_graphs():
    one = '{"nodes": [0], "links": []}'
    assert read(f"[{one},\n{one}]").shapes == ["0", "0"]
    result = read(f"{one}\n{one[:-3]}\n{one}\n", skip_bad=True)
    assert result.column("positions") == result.column("lines") == [1, 3]
