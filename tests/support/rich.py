"""Seeded graphs with directions, edge labels and parallel edges, and bliss as their oracle."""

from itertools import combinations

import igraph

from nlc2index.core.graph import Graph, bundle_of

LABELS = [None, None, None, "a", "b", "", "C 1", "é"]


def random_bundle(rng, variety):
    return bundle_of(rng.choice(LABELS[:variety]) for _ in range(rng.choice([1, 1, 1, 2, 3][:variety])))


def random_links(rng, count):
    """Some links that are not empty. They may be plain, directed, labelled or parallel."""
    variety, directed = rng.choice([1, 1, 5, 8]), rng.random() < 0.6
    links = []
    for _ in range(count):
        forward = random_bundle(rng, variety)
        links.append(
            (forward, rng.choice([(), forward, random_bundle(rng, variety)]) if directed else forward)
        )
    return links


def _graph(n, links):
    bundles = {}
    for (u, v), (forward, backward) in links.items():
        bundles.update({pair: bundle for pair, bundle in [((u, v), forward), ((v, u), backward)] if bundle})
    return Graph.from_bundles(n, bundles)


def random_graph(n, rng):
    links, density = random_links(rng, rng.randint(1, 4)), rng.choice([1.5 / (n + 1), 3 / (n + 1), 0.5, 1])
    pairs = (pair[:: rng.choice([1, -1])] for pair in combinations(range(n), 2) if rng.random() < density)
    return _graph(n, {pair: rng.choice(links) for pair in pairs})


def uniform(n, rng):
    """A complete or a linear graph."""
    link = rng.choice([((), ()), *random_links(rng, 2)])
    return _graph(n, dict.fromkeys(combinations(range(n), 2), link))


def circulant(n, rng):
    steps = rng.sample(range(1, (n + 1) // 2), min(rng.randint(1, 3), max(n - 1, 0) // 2))
    links = random_links(rng, len(steps))
    return _graph(
        n, {(v, (v + step) % n): link for step, link in zip(steps, links, strict=True) for v in range(n)}
    )


def tree(n, rng):
    """A tree whose levels repeat, so that it has many automorphisms that are not twins."""
    width, links = rng.randint(1, 3), random_links(rng, 2)
    parent = [None, *(v // width if v < n // 2 else v - n // 2 for v in range(n - 1))]
    return _graph(n, {(parent[v], v): links[v > n // 2] for v in range(1, n)})


def substituted(n, rng):
    """A graph whose vertices are replaced by copies of a few smaller graphs, so that it has modules."""
    if n < 4:
        return rng.choice([random_graph, uniform])(n, rng)
    outer = rng.choice([random_graph, uniform, uniform, circulant])(rng.randint(2, min(n // 2, 9)), rng)
    choices = [rng.choice(FAMILIES)(rng.randint(1, n // outer.n), rng) for _ in range(rng.randint(1, 3))]
    modules, bundles, size = [], {}, 0
    for _ in range(outer.n):
        inner = rng.choice(choices)
        bundles.update({(size + u, size + v): bundle for (u, v), bundle in all_bundles(inner).items()})
        modules.append(range(size, size := size + inner.n))
    for (one, other), bundle in all_bundles(outer).items():
        bundles.update({(u, v): bundle for u in modules[one] for v in modules[other]})
    return Graph.from_bundles(size, bundles)


FAMILIES = [random_graph, random_graph, uniform, circulant, tree, substituted, substituted]


def mixed(n, rng):
    """A graph of at most n vertices from any family, perhaps with loops and vertex labels."""
    graph = rng.choice(FAMILIES)(n, rng)
    bundles = dict(all_bundles(graph))
    if rng.random() < 0.3:
        loops = random_bundle(rng, 8)
        bundles.update({(v, v): loops for v in range(0, graph.n, rng.randint(1, 4))})
    period = rng.randint(1, 4)
    labels = [LABELS[2 + v % period] for v in range(graph.n)] if rng.random() < 0.3 else None
    return Graph.from_bundles(graph.n, bundles, labels=labels)


def all_bundles(graph):
    pairs = ((u, v) for u in range(graph.n) for v in (*graph.neighbours[u], u))
    return {(u, v): graph.bundle(u, v) for u, v in pairs if graph.bundle(u, v)}


def shuffled(graph, rng):
    return graph.induced(rng.sample(range(graph.n), graph.n))


def content(graph):
    """What is equal exactly for equal graphs."""
    return graph.n, all_bundles(graph), list(graph.labels or [None] * graph.n)


def for_bliss(graph, colour_of):
    """A coloured digraph with a vertex in the middle of each bundle. `colour_of` numbers the colours."""
    bundles = all_bundles(graph)
    colours = [("vertex", label, graph.bundle(v, v)) for v, label in enumerate(content(graph)[2])]
    arcs = []
    for (u, v), bundle in bundles.items():
        if u != v:
            arcs += [(u, len(colours)), (len(colours), v)]
            colours.append(("bundle", bundle))
    numbers = [colour_of.setdefault(colour, len(colour_of)) for colour in colours]
    return igraph.Graph(len(colours), arcs, directed=True), numbers


def bliss_group_order(graph):
    digraph, colours = for_bliss(graph, {})
    return digraph.count_automorphisms(color=colours)


def bliss_isomorphic(one, other):
    colour_of = {}
    (first, first_colours), (second, second_colours) = for_bliss(one, colour_of), for_bliss(other, colour_of)
    return first.isomorphic_bliss(second, color1=first_colours, color2=second_colours)
