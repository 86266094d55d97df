"""The single graphs that have a name. The small ones are named as in the literature on graph classes."""

from collections.abc import Sequence
from itertools import combinations, product

from nlc2index.engine.catalogue.families import flower, generalised_petersen, hamming, sun
from nlc2index.engine.catalogue.recipes import (
    Edges,
    Recipe,
    complete,
    cone,
    cycle,
    lcf,
    line_graph,
    multipartite,
    mycielskian,
    path,
    related,
    rotary,
    walks,
)


def _from_networkx(generator: str, n: int, m: int) -> Recipe:
    """Return a graph of networkx, which takes long to import and so waits until the edges are needed.

    Naming any graph of this size needs them, so graphs of small and common sizes are spelled out instead.
    """

    def edges() -> Edges:
        import networkx as nx

        return list(nx.convert_node_labels_to_integers(getattr(nx, generator)()).edges)

    return Recipe(n, m, edges)


def _clebsch() -> Edges:
    return related(range(16), lambda u, v: (u ^ v).bit_count() in (1, 4))


def _shrikhande() -> Edges:
    steps = {(0, 1), (0, 3), (1, 0), (3, 0), (1, 1), (3, 3)}
    points = list(product(range(4), repeat=2))
    return related(points, lambda u, v: ((u[0] - v[0]) % 4, (u[1] - v[1]) % 4) in steps)


def _schlaefli() -> Edges:
    """The 27 lines of a cubic surface are the pairs of 8 things but one: a switching of their line graph."""
    pairs: Sequence[set[int]] = [set(pair) for pair in combinations(range(8), 2)][1:]
    return related(pairs, lambda u, v: bool(u & v) != ((min(u) < 2) != (min(v) < 2)))


def _folkman() -> Edges:
    """Subdivide each edge of K5, and give each of its five vertices a twin."""
    pairs = enumerate(combinations(range(5), 2), 10)
    return ((middle, v + twin) for middle, ends in pairs for v in ends for twin in (0, 5))


def _holt() -> Edges:
    return (
        (9 * y + x, 9 * ((y + 1) % 3) + (4 * x + sign) % 9)
        for x, y, sign in product(range(9), range(3), (1, -1))
    )


_CAPS = ("051", "53", "162", "63", "270", "73", "081", "84", "192", "94", "2a0", "a4")
"""A further vertex on each face of the triangular bipyramid."""

SMALL = {
    "claw": multipartite(1, 3),
    "paw": walks("01203"),
    "diamond": walks("012302"),
    "bull": walks("30120", "14"),
    "house": walks("2013243"),
    "gem": cone(path(4)),
    "butterfly, bowtie, hourglass": walks("0120340"),
    "cricket": walks("301204"),
    "dart": walks("4012302"),
    "kite": walks("012302", "14"),
    "fork, chair": walks("0123", "14"),
    "banner": walks("012304"),
    "net": rotary(3, (0, 0, 1), (0, 1, 0)),
    "sun, Hajos": sun(3),
    "domino": walks("01234503"),
    "antenna": walks("2013243", "45"),
    "fish": walks("01203450"),
}
"""The graphs whose complements are known by the same name, after co-."""

FAMOUS = {
    **SMALL,
    "K1, singleton": complete(1),
    "K3, triangle": complete(3),
    "K4, tetrahedron, tetrahedral": complete(4),
    "C4, square": cycle(4),
    "C5, pentagon": cycle(5),
    "C6, hexagon": cycle(6),
    "K3,3, utility, Thomsen": multipartite(3, 3),
    "Q4, tesseract": hamming(4, 2),
    "house-X": walks("2013243", "03", "12"),
    "prism, triangular-prism": generalised_petersen(3, 1),
    "octahedron, octahedral": multipartite(2, 2, 2),
    "cube, cubical": hamming(3, 2),
    "dodecahedron, dodecahedral": generalised_petersen(10, 2),
    "icosahedron, icosahedral": walks("0123450670a49382715a687", "1b2", "3b4", "5b", "698", "9a"),
    "cuboctahedron, cuboctahedral": line_graph(hamming(3, 2)),
    "icosidodecahedron, icosidodecahedral": line_graph(generalised_petersen(10, 2)),
    "truncated-tetrahedron": lcf(4, 2, 6, -2),
    "truncated-cube": lcf(4, 2, 9, -2, 2, -9, -2),
    "truncated-octahedron": lcf(6, 3, -7, 7, -3),
    "Petersen": generalised_petersen(5, 2),
    "Duerer, Durer": generalised_petersen(6, 2),
    "Moebius-Kantor, Mobius-Kantor": generalised_petersen(8, 3),
    "Desargues": generalised_petersen(10, 3),
    "Nauru": generalised_petersen(12, 5),
    "Wagner": lcf(8, 4),
    "Bidiakis-cube, Bidiakis": lcf(4, 6, 4, -4),
    "Franklin": lcf(6, 5, -5),
    "Frucht": lcf(1, -5, -2, -4, 2, 5, -2, 2, 5, -2, -5, 4, 2),
    "Heawood graph": lcf(7, 5, -5),  # `Heawood` alone is graph6, and a name must read back as its graph.
    "Pappus": lcf(3, 5, 7, -7, 7, -7, -5),
    "Robertson": lcf(1, 8, 4, 7, 4, 8, 5, 7, 4, 7, 8, 4, 5, 7, 8, 4, 8, 4, 8, 4),
    "McGee": lcf(8, 12, 7, -7),
    "Tutte-Coxeter, Tutte-8-cage": lcf(5, -13, -9, 7, -7, 9, 13),
    "Dyck": lcf(8, 5, -5, 13, -13),
    "Gray": lcf(9, -25, 7, -7, 13, -13, 25),
    "Harries graph": lcf(5, -29, -19, -13, 13, 21, -27, 27, 33, -13, 13, 19, -21, -33, 29),
    "Foster": lcf(15, 17, -9, 37, -37, 9, -17),
    "Tutte-12-cage, Benson": lcf(
        7, 17, 27, -13, -59, -35, 35, -11, 13, -53, 53, -27, 21, 57, 11, -21, -57, 59, -17
    ),
    "Coxeter": rotary(7, (0, 1, 0), (0, 2, 0), (0, 3, 0), (1, 1, 1), (2, 2, 2), (3, 3, 3)),
    "Biggs-Smith": rotary(
        17, (0, 1, 0), (0, 2, 0), (0, 3, 0), (1, 4, 0), (1, 5, 0), (2, 2, 1), (3, 3, 4), (4, 4, 2), (5, 5, 8)
    ),
    "Brinkmann": rotary(7, (0, 0, 1), (0, 1, 0), (0, 1, 3), (1, 2, 0), (1, 2, 1), (2, 2, 2)),
    "Tietze": flower(3),
    "Groetzsch, Grotzsch": mycielskian(cycle(5)),
    "Moser-spindle, Moser": walks("0120", "132", "0450", "465", "36"),
    "Golomb": walks("01234561", "203", "405", "06", "17897", "38", "59"),
    "Herschel": walks("0314250", "0617280", "394", "95", "6a7", "a8"),
    "Goldner-Harary": walks("0120", "031", "32", "041", "42", *_CAPS),
    "Clebsch": Recipe(16, 40, _clebsch),
    "Shrikhande": Recipe(16, 48, _shrikhande),
    "Folkman": Recipe(20, 40, _folkman),
    "Holt, Doyle": Recipe(27, 54, _holt),
    "Schlaefli, Schlafli": Recipe(27, 216, _schlaefli),
    "Chvatal": walks("0123406284517390", "5a6b5", "78a9b7"),
    "Tutte": _from_networkx("tutte_graph", 46, 69),
    "Hoffman-Singleton": _from_networkx("hoffman_singleton_graph", 50, 175),
    "Krackhardt-kite, Krackhardt": walks("201305234163564", "576", "789"),
    "karate-club, karate, Zachary": _from_networkx("karate_club_graph", 34, 78),
}
"""Each key is the usual name and then the others, with a comma and a blank between them."""
