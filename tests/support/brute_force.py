"""The definitions, tried on every subset. Nothing here uses decomposition theory. Sets are bitmasks."""

from functools import cache
from itertools import product

from nlc2index.core.graph import members


def proper_subsets(vertices):
    subset = (vertices - 1) & vertices
    while subset:
        yield subset
        subset = (subset - 1) & vertices


def everything(rows):
    return (1 << len(rows)) - 1


def is_cut(rows, ones, first, second, pairs):
    """Whether u of `first` is adjacent to v of `second` exactly when their labels are one of the pairs."""
    return all(
        bool(rows[u] >> v & 1) == ((2 - (ones >> u & 1), 2 - (ones >> v & 1)) in pairs)
        for u, v in product(members(first), members(second))
    )


def _is_product(rows, ones, first, second):
    """Whether some relation S gives the edges between the two sets."""
    for label in (ones, ~ones):
        seen = {rows[u] & second for u in members(first & label)}
        if len(seen) > 1 or not seen <= {0, second & ones, second & ~ones, second}:
            return False
    return True


def _builder(rows, relabelling):
    """Whether an induced subgraph with a given labelling is the value of an NLC-2 expression."""

    @cache
    def by_product(vertices, ones):
        return vertices.bit_count() <= 1 or any(
            _is_product(rows, ones, first, vertices ^ first)
            and can_build(first, ones & first)
            and can_build(vertices ^ first, ones & ~first)
            for first in proper_subsets(vertices)
            if first < vertices ^ first
        )

    @cache
    def can_build(vertices, ones):
        # A ρ that exchanges the labels can be pushed down to the leaves. One that merges them forgets them.
        if relabelling and ones in (0, vertices):
            return any(by_product(vertices, before) for before in (0, *proper_subsets(vertices)))
        return by_product(vertices, ones)

    return can_build


def is_nlc2(rows):
    return _builder(rows, relabelling=True)(everything(rows), 0)


def is_rho_free(rows, ones):
    return _builder(rows, relabelling=False)(everything(rows), ones)


def _views(rows, side):
    """The distinct neighbourhoods that the vertices of a side have in the rest."""
    return {rows[v] & ~side for v in members(side)}


def modules(rows):
    return {side for side in range(1, 1 << len(rows)) if len(_views(rows, side)) == 1}


def is_prime(rows):
    return len(rows) >= 4 and len(modules(rows)) == len(rows) + 1


def has_mono_coloured_module(rows, ones):
    return any(module.bit_count() > 1 and module & ones in (0, module) for module in modules(rows))


def _sides(rows):
    """Each bipartition, by its side without vertex 0."""
    return range(2, 1 << len(rows), 2)


def splits(rows):
    return {side for side in _sides(rows) if len(_views(rows, side) - {0}) <= 1}


def cosplits(rows):
    return {side for side in _sides(rows) if len(_views(rows, side) - {everything(rows) ^ side}) <= 1}


def bijoins(rows):
    return {
        side
        for side in _sides(rows)
        if len({min(view, everything(rows) ^ side ^ view) for view in _views(rows, side)}) == 1
    }


def strong(family):
    """The sets that overlap no other. It serves for bipartitions too, as all their sides avoid vertex 0."""
    return {one for one in family if all(one & other in (0, one, other) for other in family)}
