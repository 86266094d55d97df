"""The named graphs, against published facts and networkx's generators, and their recognition."""

import random
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pytest

import nlc2index
from nlc2index import InputError, certificate, parse_graph
from nlc2index.engine.catalogue.families import FAMILIES
from nlc2index.engine.catalogue.famous import FAMOUS
from nlc2index.engine.catalogue.spelling import recipe_of
from nlc2index.formats.codecs.graph6.tokens import is_graph
from nlc2index.formats.literals.text import NAMES_THAT_ARE_GRAPH6

ALL_NAMES = [name for names in FAMOUS for name in names.split(", ")]

# The vertices, the edges, the girth and the order of the automorphism group.
PUBLISHED = {
    "bidiakis": (12, 18, 4, 8),
    "biggs-smith": (102, 153, 9, 2448),
    "brinkmann": (21, 42, 5, 14),
    "clebsch": (16, 40, 4, 1920),
    "coxeter": (28, 42, 7, 336),
    "cuboctahedron": (12, 24, 3, 48),
    "durer": (12, 18, 3, 12),
    "dyck": (32, 48, 6, 192),
    "flower5": (20, 30, 5, 20),
    "folkman": (20, 40, 4, 3840),
    "foster": (90, 135, 10, 4320),
    "franklin": (12, 18, 4, 48),
    "goldner-harary": (11, 27, 3, 12),
    "golomb": (10, 18, 3, 6),
    "gray": (54, 81, 8, 1296),
    "harries": (70, 105, 10, 120),
    "herschel": (11, 18, 4, 12),
    "holt": (27, 54, 5, 54),
    "icosidodecahedron": (30, 60, 3, 120),
    "mcgee": (24, 36, 7, 32),
    "moser": (7, 11, 3, 8),
    "nauru": (24, 36, 6, 144),
    "robertson": (19, 38, 5, 24),
    "schlafli": (27, 216, 3, 51840),
    "shrikhande": (16, 48, 3, 192),
    "tietze": (12, 18, 3, 12),
    "truncated-octahedron": (24, 36, 4, 48),
    "tutte-12-cage": (126, 189, 12, 12096),
    "tutte-coxeter": (30, 45, 8, 1440),
    "wagner": (8, 12, 4, 16),
}

# The degrees and the triangles, which tell these apart from every other graph on as many vertices.
SMALL = {
    "claw": ("1113", 0),
    "paw": ("1223", 1),
    "gem": ("22334", 3),
    "butterfly": ("22224", 2),
    "cricket": ("11224", 1),
    "dart": ("12234", 2),
    "kite": ("12333", 2),
    "fork": ("11123", 0),
    "banner": ("12223", 0),
    "net": ("111333", 1),
    "sun": ("222444", 4),
    "fish": ("222224", 1),
    "antenna": ("122333", 1),
}

IN_NETWORKX = {
    "bull": nx.bull_graph(),
    "Chvatal": nx.chvatal_graph(),
    "cube": nx.cubical_graph(),
    "Desargues": nx.desargues_graph(),
    "diamond": nx.diamond_graph(),
    "dodecahedron": nx.dodecahedral_graph(),
    "domino": nx.grid_2d_graph(2, 3),
    "Frucht": nx.frucht_graph(),
    "Groetzsch": nx.mycielski_graph(4),
    "Heawood graph": nx.heawood_graph(),
    "house": nx.house_graph(),
    "house-X": nx.house_x_graph(),
    "icosahedron": nx.icosahedral_graph(),
    "Krackhardt-kite": nx.krackhardt_kite_graph(),
    "Moebius-Kantor": nx.moebius_kantor_graph(),
    "octahedron": nx.octahedral_graph(),
    "Pappus": nx.pappus_graph(),
    "Petersen": nx.petersen_graph(),
    "truncated-cube": nx.truncated_cube_graph(),
    "truncated-tetrahedron": nx.truncated_tetrahedron_graph(),
    "K1": nx.empty_graph(1),
    "K2": nx.path_graph(2),
    "K70": nx.complete_graph(70),
    "P3": nx.path_graph(3),
    "P300": nx.path_graph(300),
    "C99": nx.cycle_graph(99),
    "K1,9": nx.star_graph(9),
    "K2,3,7": nx.complete_multipartite_graph(7, 2, 3),
    "K6-e": nx.complete_multipartite_graph(1, 1, 1, 1, 2),
    "Turan(23,7)": nx.turan_graph(23, 7),
    "cocktail-party(8)": nx.turan_graph(16, 8),
    "W9": nx.wheel_graph(9),
    "Q6": nx.hypercube_graph(6),
    "prism(9)": nx.circular_ladder_graph(9),
    "antiprism(5)": nx.circulant_graph(10, [1, 2]),
    "Moebius-ladder(6)": nx.circulant_graph(12, [1, 6]),
    "ladder(7)": nx.ladder_graph(7),
    "friendship(4)": nx.windmill_graph(4, 3),
    "pan(6)": nx.Graph([*nx.cycle_graph(6).edges, (0, 6)]),
    "Mycielski(5)": nx.mycielski_graph(5),
    "Paley(13)": nx.Graph(nx.paley_graph(13)),
    "grid(4,6)": nx.grid_2d_graph(6, 4),
    "torus(4,5)": nx.grid_2d_graph(4, 5, periodic=True),
    "rook(3,5)": nx.line_graph(nx.complete_bipartite_graph(3, 5)),
    "Hamming(3,3)": nx.grid_graph([3, 3, 3], periodic=True),
    "Johnson(7,2)": nx.line_graph(nx.complete_graph(7)),
    "Kneser(7,2)": nx.complement(nx.line_graph(nx.complete_graph(7))),
    "S1,2,3": nx.Graph(["oa", "ob", "bc", "od", "de", "ef"]),
    "co-C7": nx.complement(nx.cycle_graph(7)),
    "co-gem": nx.disjoint_union(nx.path_graph(4), nx.empty_graph(1)),
    "2K2": nx.Graph(["ab", "cd"]),
    "5K1": nx.empty_graph(5),
    "2(Petersen)+C7+3K1": nx.disjoint_union_all(
        [nx.cycle_graph(7), *[nx.petersen_graph()] * 2, nx.empty_graph(3)]
    ),
}

pytestmark = pytest.mark.filterwarnings(r"ignore:W\d+ is read as")


def known_as(graphs):
    return nlc2index.measure(graphs, "known_as", label=[])["known_as"]


@pytest.mark.parametrize("name", PUBLISHED)
def test_a_famous_graph_has_its_published_numbers(name):
    found = nlc2index.invariants(name, "vertices", "edges", "girth", "automorphisms")
    assert tuple(found.values()) == PUBLISHED[name]


def test_the_small_graphs_have_their_degrees_and_triangles():
    for name, expected in SMALL.items():
        graph = parse_graph(name)
        degrees = "".join(sorted(str(degree) for _, degree in graph.degree))
        assert (degrees, sum(nx.triangles(graph).values()) // 3) == expected, name


def test_names_give_the_graphs_of_networkx_and_those_get_the_names():
    assert nlc2index.certificates(list(IN_NETWORKX)) == nlc2index.certificates(IN_NETWORKX.values(), label=[])
    assert known_as(list(IN_NETWORKX.values())) == list(IN_NETWORKX)


@pytest.mark.parametrize(
    ("name", "same"),
    [
        ("K_{3,3}", "utility graph"),
        ("the PETERSEN graph", "co-L(k5)"),
        ("Möbius–Kantor", "GP(8, 3)"),
        ("K₄-e", "diamond"),
        ("K3,3-e", "0-3 0-4 0-5 1-3 1-4 1-5 2-3 2-4"),
        ("P2 ∪ P3", "co-(co-(K2+P3))"),
        ("co-P3+K1", "K2+2K1"),
        ("K3[2K1]", "octahedron"),
        ("3-sun", "co-net"),
        ("grid3x2", "domino"),
        ("star3", "claw"),
        ("crown4", "Q3"),
        ("Johnson(5,3)", "L(K5)"),
        ("circulant(5,2)", "C5"),
    ],
)
def test_spellings_of_one_graph_agree(name, same):
    assert certificate(name) == certificate(same)


def test_every_recipe_builds_what_it_promises_and_its_usual_name_reads_back():
    rng = random.Random(1)
    names = [name.lower() for name in ALL_NAMES] + ["L(paw)", "C5[P3]", "co-(2P3+K1)"]
    for family in FAMILIES:
        tries = (tuple(rng.choices(range(1, 7), k=rng.randint(1, 3))) for _ in range(1000))
        allowed = [numbers for numbers in tries if _is_small_member(family.name(numbers))]
        assert allowed, family.usage
        names += map(family.name, list(dict.fromkeys(allowed))[:6])
    for name in names:
        recipe = recipe_of(name, 1000, 10**5)
        edges = list(recipe.edges())
        assert len(edges) == len({frozenset(edge) for edge in edges if edge[0] != edge[1]}) == recipe.m, name
        assert all(0 <= v < recipe.n for edge in edges for v in edge), name
    usual = {name: found for name, found in zip(names, known_as(names), strict=True) if found}
    assert {name.lower() for name in ALL_NAMES} <= usual.keys()
    assert nlc2index.certificates(usual.keys()) == nlc2index.certificates(usual.values())


def _is_small_member(name):
    try:
        return recipe_of(name, 130, 3000)
    except InputError:
        return False


@pytest.mark.usefixtures("current_engine")
def test_every_graph_on_up_to_five_vertices_has_a_name_that_reads_back():
    graphs = nx.graph_atlas_g()[1:53]
    assert nlc2index.certificates(known_as(graphs)) == nlc2index.certificates(graphs)


def test_other_graphs_have_no_name():
    others = [nx.gnm_random_graph(10, 15, seed=1), nx.random_regular_graph(3, 20, seed=1), nx.empty_graph(0)]
    others += [
        "0-1-2-0-0",
        "0->1->2->0",
        "v1:S(2vv[C])",
        "v1:P(vv[C])",
        "v1:P(ov)",
        "v1:P(vT(2v))",
        "v1:C{2e}(2v)",
    ]
    others.append(nx.disjoint_union(others[0], nx.empty_graph(1)))
    assert known_as(others) == [""] * len(others)


def test_a_name_that_is_valid_graph6_stays_that_and_gets_a_warning():
    spellings = {
        spelling
        for name in ALL_NAMES
        for word in name.split()[:1]
        for spelling in (word, word.upper(), word.title(), word.lower())
    }
    assert {f"{word}\n".encode() for word in spellings if is_graph(word)} == NAMES_THAT_ARE_GRAPH6
    with pytest.warns(UserWarning, match="valid graph6"):
        assert certificate("Heawood") == certificate(nx.from_graph6_bytes(b"Heawood"))
    assert certificate("heawood") == certificate(nx.heawood_graph())


def test_a_wheel_says_how_it_counts():
    with pytest.warns(UserWarning, match="wheel on 4 vertices"):
        assert certificate("W4") == certificate("K4")


@pytest.mark.parametrize(
    "name",
    [
        "K100000",
        "Q2000000",
        "Kneser(2000000,1000000)",
        "Hamming(99999,99999)",
        "co-100000K1",
        "K999[K999]",
        "9" * 150 + "K1",
        "Mycielski(999999)",
        "Turan(2000000,2000000)",
    ],
)
def test_a_huge_graph_is_refused_before_it_is_built(name):
    with pytest.raises(InputError, match="over the limit"):
        certificate(name)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("Petersn", "did you mean Petersen"),
        ("co-buterfly", "did you mean butterfly"),
        ("kneser", r"did you mean Kneser\(n,k\)"),
        ("X7", "names are like K5"),
        ("P4,C4", "one by one"),
        ("K3 3", "no graph named"),
        ("C2", "takes n ≥ 3"),
        ("P3,4", "takes n ≥ 1"),
        ("S3", "three legs"),
        ("Paley(9)", "prime"),
        ("P4-e", "-e goes only"),
    ],
)
def test_a_wrong_name_gets_advice(name, message):
    with pytest.raises(InputError, match=message):
        certificate(name)


def test_the_manual_lists_every_family_and_famous_graph():
    page = (Path(__file__).parents[2] / "docs/names.md").read_text(encoding="utf-8")
    assert [family.word for family in FAMILIES if f"`{family.word}" not in page] == []
    assert [names for names in FAMOUS if not any(f" {name}" in page for name in names.split(", "))] == []


def test_small_graphs_are_named_without_importing_networkx():
    script = """
import sys
from nlc2index.engine.catalogue.famous import FAMOUS
built = [recipe.neighbours() for recipe in FAMOUS.values() if recipe.n <= 32]
print(bool(built), "networkx" in sys.modules)
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert done.stdout.split() == ["True", "False"]
