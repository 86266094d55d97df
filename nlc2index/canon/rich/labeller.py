"""The labeller for prime quotients that have directions, or more than two bundles.

A few rounds of refinement order most quotients completely. What they leave open becomes a simple coloured
graph, the port graph, which the general labeller orders. docs/labeller.md defines the result.
"""

from __future__ import annotations

from collections.abc import Sequence

from nlc2index.canon import labeller
from nlc2index.canon.grammar.rich_spelling import numbered_bundles
from nlc2index.canon.labeller import Labelled
from nlc2index.canon.labeller.tree import discrete_leaf, ranks
from nlc2index.core.graph import Graph
from nlc2index.core.polling import Poll

MOST_ROUNDS = 8
"""A long path would need n/2 rounds. The general labeller refines it in less time."""

NumberedLink = tuple[int, int]
"""The numbers, in the quotient's palette, of the bundle to a neighbour and of the bundle back."""

Links = Sequence[Sequence[tuple[int, NumberedLink]]]
"""The neighbours of each vertex, each with the link to it."""

_DIRECT_LINK = (1, 1)
_MASK = 2**32 - 1


def label_rich(quotient: Graph, colours: Sequence[int], *, symmetry: bool, poll: Poll) -> Labelled:
    """Return the canonical order of a connected, coloured, rich graph. Colours ascend in it."""
    number_of = numbered_bundles(quotient)
    links = [
        [(u, (number_of[quotient.bundle(v, u)], number_of[quotient.bundle(u, v)])) for u in around]
        for v, around in enumerate(quotient.neighbours)
    ]
    cell_of = _refined(links, ranks(colours), poll)
    if len(set(cell_of)) == quotient.n:
        return discrete_leaf(cell_of)
    kept, port_graph, port_colours = _port_graph(links, cell_of)
    inner = labeller.label(port_graph, port_colours, symmetry=symmetry, poll=poll)
    position_of = {kept[index]: position for position, index in enumerate(inner.vertex_at[: len(kept)])}
    vertex_at = sorted(range(quotient.n), key=lambda v: (cell_of[v], position_of.get(v, 0)))
    orbit_of = list(range(quotient.n))
    for v, least in zip(kept, inner.orbit_of, strict=False):
        orbit_of[v] = kept[least]
    generators = [{kept[u]: kept[v] for u, v in moves.items() if u < len(kept)} for moves in inner.generators]
    return Labelled(vertex_at, orbit_of, inner.factors, generators)


def scramble(number: int) -> int:
    """Return an odd number of 32 bits that looks random. It is part of the certificate format."""
    number = (number + 1) * 0x9E3779B1 & _MASK
    number = (number ^ number >> 15) * 0x85EBCA6B & _MASK
    return number ^ number >> 13 | 1


def _refined(links: Links, cell_of: list[int], poll: Poll) -> list[int]:
    """Split the cells by a sum over each vertex's links. A cell is named by the position where it starts."""
    link_weight = {link: scramble(scramble(link[0]) + link[1]) for around in links for _, link in around}
    for _ in range(MOST_ROUNDS):
        poll()
        cell_weight = [scramble(cell) for cell in cell_of]
        sums = (sum(link_weight[link] * cell_weight[u] for u, link in around) & _MASK for around in links)
        finer = ranks([cell << 32 | total for cell, total in zip(cell_of, sums, strict=True)])
        if finer == cell_of:
            break
        cell_of = finer
    return cell_of


def _port_graph(links: Links, cell_of: Sequence[int]) -> tuple[list[int], Graph, list[int]]:
    """Return the vertices that the port graph keeps, the graph, and its colours. The ports follow them.

    Only a pair of neighbours with an end in a cell of several vertices can decide anything more. Each end
    of such a pair gets a port for its link, and the pair becomes an edge between the two ports.
    """
    size_of = [0] * len(links)
    for cell in cell_of:
        size_of[cell] += 1
    is_open = [size_of[cell] > 1 for cell in cell_of]
    pairs = [(v, u, link) for v, around in enumerate(links) for u, link in around if is_open[v] or is_open[u]]
    kept = sorted({v for v, _, _ in pairs})
    ports = sorted({(v, link) for v, _, link in pairs if link != _DIRECT_LINK})
    # A direct link needs no port: the vertex itself stands in for it.
    index_of = {port: index for index, port in enumerate([*((v, _DIRECT_LINK) for v in kept), *ports])}
    edges = [(index_of[v, link], index_of[v, _DIRECT_LINK]) for v, link in ports]
    edges += [(index_of[v, (out, back)], index_of[u, (back, out)]) for v, u, (out, back) in pairs]
    keys = [(link != _DIRECT_LINK, cell_of[v], link) for v, link in index_of]
    colour_of = {key: colour for colour, key in enumerate(sorted(set(keys)))}
    return kept, Graph(len(index_of), edges), [colour_of[key] for key in keys]
