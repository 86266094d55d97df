"""Edges, names and rich graphs in pictures and in the terminal."""

import random
from itertools import combinations, pairwise
from xml.etree import ElementTree

import networkx as nx
import pytest

from nlc2index.canon.grammar.decoding import decode
from nlc2index.core.graph import Graph
from nlc2index.drawing.composition import picture
from nlc2index.drawing.panels.bundles import bundle_colours
from nlc2index.drawing.panels.graph_panel import graph_panel
from nlc2index.drawing.panels.indented_panel import indented_panel
from nlc2index.drawing.panels.matrix_panel import matrix_panel
from nlc2index.drawing.scene import KIND_PAINTS, Box, Disc, Lines, Raster, Text
from nlc2index.drawing.svg import svg_element
from nlc2index.drawing.terminal import tree_lines
from nlc2index.proofs.outline import outline_of
from scripts import families
from tests.support import rich
from tests.support.small_graphs import from_networkx


def of_type(scene, kind):
    return [shape for shape in scene.shapes if isinstance(shape, kind)]


def paths_of(scene):
    return [path for lines in of_type(scene, Lines) for path in lines.paths]


def distance(point, start, end):
    along = min(1, max(0, ((point - start) / (end - start)).real))
    return abs(start + along * (end - start) - point)


@pytest.mark.parametrize(
    "graph",
    [
        *(from_networkx(nx.gnm_random_graph(30, m, seed=m)) for m in (45, 60, 120)),
        *(families.graph(family, 30) for family in ("nlc2", "nlc3", "spider")),
        from_networkx(nx.karate_club_graph()),
    ],
)
def test_no_line_touches_a_vertex_at_which_it_does_not_end(graph):
    scene = graph_panel(outline_of(graph), 450).scene
    named = {text.at for text in of_type(scene, Text)}
    radius = min(disc.radius for disc in of_type(scene, Disc))
    vertices = [disc.centre for disc in of_type(scene, Disc) if disc.radius == radius]
    assert len(vertices) == len(named) == graph.n
    for path in paths_of(scene):
        for centre in vertices:
            if min(abs(centre - path[0]), abs(centre - path[-1])) > 1e-6:
                assert min(distance(centre, *step) for step in pairwise(path)) > radius


def test_every_character_of_les_miserables_is_named_in_both_panels():
    graph = from_networkx(nx.les_miserables_graph())
    tree = outline_of(graph)
    texts = [text.text for text in of_type(picture(tree), Text)]
    assert all(texts.count(tree.caption(v, 12)) >= 2 for v in range(graph.n))


@pytest.mark.parametrize("family", ["cograph", "nlc2", "tree"])
def test_indented_rows_hold_each_vertex_in_order_and_do_not_collide(family):
    tree = outline_of(families.graph(family, 60))
    scene = indented_panel(tree, tree.root, 400)
    names = [int(text.text) for text in of_type(scene, Text) if text.text.isdigit() and not text.bold]
    assert names == list(tree.vertex_at)
    glyphs = [box for box in of_type(scene, Box) if box.paint in KIND_PAINTS.values()]
    for one, other in combinations(glyphs, 2):
        apart = one.centre - other.centre
        assert abs(apart.real) > (one.width + other.width) / 2 or abs(apart.imag) > one.height


def test_arrows_and_captions_are_the_arcs():
    arcs = [(0, 1, None), (1, 2, "x"), (2, 1, "y"), (2, 3, None), (2, 3, None), (3, 0, None)]
    graph = Graph.from_arcs(5, arcs, [(3, 4, "z")], names="abcde")
    scene = graph_panel(outline_of(graph), 300).scene
    name_at = {text.at: text.text for text in of_type(scene, Text) if text.text in "abcde"}

    def nearest(point):
        return name_at[min(name_at, key=lambda centre: abs(centre - point))]

    heads = [nearest(path[1]) for path in paths_of(scene) if len(path) == 3]
    assert sorted(heads) == list("abbcd")
    lines = {nearest(path[0]) + nearest(path[-1]): path for path in paths_of(scene) if len(path) != 3}
    assert set(lines) == {"ab", "bc", "cb", "cd", "da", "de"}
    line_of = {
        text.text: min(
            lines, key=lambda ends: min(distance(text.at, *step) for step in pairwise(lines[ends]))
        )
        for text in of_type(scene, Text)
        if text.at not in name_at
    }
    assert line_of == {"x": "bc", "y": "cb", "×2": "cd", "z": "de"}


@pytest.mark.parametrize("seed", range(8))
def test_the_matrix_has_each_bundle_in_its_colour(seed):
    tree = outline_of(rich.random_graph(25, random.Random(seed)))
    graph = tree.graph.induced(tree.vertex_at)
    inked = [
        ((u, v), raster.colour)
        for raster in of_type(matrix_panel(tree, 200)[0], Raster)
        for u, row in enumerate(raster.rows)
        for v, shade in enumerate(row)
        if shade
    ]
    colour_of = bundle_colours(tree.graph)
    assert sorted(inked) == sorted((pair, colour_of[arcs]) for pair, arcs in rich.all_bundles(graph).items())


def test_rich_graphs_are_drawn_within_a_page():
    rng = random.Random(5)
    for n in [*range(1, 20), 40, 70]:
        scene = picture(outline_of(rich.mixed(n, rng)))
        assert scene.width < 1400 and scene.height < 1100
        for shape in of_type(scene, Disc | Box):
            assert 0 < shape.centre.real < scene.width and 0 < shape.centre.imag < scene.height


def test_edge_labels_stay_text():
    tree = outline_of(Graph.from_arcs(2, [(0, 1, "<b>&\x1b"), (0, 0, "\n$x$")]))
    svg = ElementTree.fromstring(svg_element(picture(tree), ""))
    assert {"<b>&\\x1b", "\\n$x$"} <= {element.text for element in svg.iterfind(".//{*}text")}
    assert list(tree_lines(tree)) == ["linear: arc '<b>&\\x1b' forwards", "└─ 0 (loop '\\n$x$'), 1"]


@pytest.mark.parametrize(
    ("graph", "summary", "title"),
    [
        (decode("v1:T(3v)"), "digraph, 3 vertices, 3 arcs", "linear: arc forwards"),
        (decode("v1:T{2e}{e}(2v)"), "digraph, 2 vertices, 3 arcs", "linear: 2 arcs forwards, arc back"),
        (decode("v1:C{ee[a]}(2v)"), "multigraph, 2 vertices, 2 edges", "complete: edge + edge 'a'"),
        (
            decode("v1:R{}{e[a]}Nx8(2x2(ab))"),
            "graph with edge labels, 4 vertices, 3 edges",
            "prime: edge 'a' if joined, else no edge",
        ),
        (
            Graph.from_arcs(3, [(0, 1, None), (1, 2, None), (2, 0, None)]),
            "digraph, 3 vertices, 3 arcs",
            "prime, directed: arc",
        ),
        (
            Graph.from_arcs(7, edges=[(v, v + 1, str(v)) for v in range(6)]),
            "graph with edge labels, 7 vertices, 6 edges",
            "prime, undirected: edge '0', edge '1', edge '2', edge '3' and 2 more",
        ),
    ],
)
def test_each_rich_node_is_named_with_its_bundles(graph, summary, title):
    tree = outline_of(graph)
    assert (tree.summary, next(tree_lines(tree))) == (summary, title)
