"""A graph's decompositions, checked and wrapped for the library. Loops and vertex labels play no part."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from typing import TypeVar

from nlc2index.core.errors import InputError, NotNlc2Error
from nlc2index.core.graph import Graph, mask_of
from nlc2index.decomposition.bipartitive import bijoin_decomposition, split_decomposition
from nlc2index.decomposition.modular import modular_decomposition
from nlc2index.decomposition.public.rich import require_simple
from nlc2index.decomposition.public.views import (
    BipartitiveDecomposition,
    ModularDecomposition,
    Painter,
    RhoFreeDecomposition,
)
from nlc2index.decomposition.rho_free import rho_free_decomposition_with_modules
from nlc2index.decomposition.search import all_of, components_of
from nlc2index.decomposition.trees import Branches

Name = TypeVar("Name", bound=Hashable)


def modular_tree(
    graph: Graph, branches: Branches | None = None, *, painter: Painter | None = None
) -> ModularDecomposition:
    """Return the modular decomposition tree.

    A graph that is not simple needs its `branches`, since a later layer decomposes such graphs.
    """
    if branches is None:
        require_simple(graph, "the paper's modular decomposition")
        branches = modular_decomposition(graph.rows)
    return ModularDecomposition("modular", graph, branches, painter)


def split_tree(graph: Graph, *, painter: Painter | None = None) -> BipartitiveDecomposition:
    """Return the split decomposition tree. Raise InputError if the graph is not connected."""
    require_simple(graph, "the split decomposition")
    count = len(components_of(graph.rows, all_of(graph.rows)))
    if count > 1:
        raise InputError(
            f"only a connected graph has a split decomposition, and this one has {count} components"
        )
    return BipartitiveDecomposition("split", graph, split_decomposition(graph.rows), painter)


def bijoin_tree(graph: Graph, *, painter: Painter | None = None) -> BipartitiveDecomposition:
    """Return the bi-join decomposition tree."""
    require_simple(graph, "the bi-join decomposition")
    return BipartitiveDecomposition("bi-join", graph, bijoin_decomposition(graph.rows), painter)


def rho_free_tree(
    graph: Graph, labelling: Mapping[Name, int], *, painter: Painter | None = None
) -> RhoFreeDecomposition:
    """The canonical ρ-free tree under a labelling, which maps the name of each vertex to 1 or 2.

    Raises InputError for any other labelling, and NotNlc2Error if there is no tree.
    """
    require_simple(graph, "a ρ-free tree")
    if not isinstance(labelling, Mapping):
        raise InputError(f"a labelling maps each vertex to 1 or 2, and a {type(labelling).__name__} does not")
    label_of: dict[Hashable, int] = dict(labelling.items())
    for name in graph.names:
        if name not in label_of:
            raise InputError(f"the labelling has no label for vertex {name!r}")
        if label_of[name] not in (1, 2):
            raise InputError(f"vertex {name!r} has the label {label_of[name]!r}, which is neither 1 nor 2")
    ones = mask_of(v for v, name in enumerate(graph.names) if label_of[name] == 1)
    tree = rho_free_decomposition_with_modules(graph.rows, ones)
    if tree is None:
        raise NotNlc2Error("the graph is not NLC-2 ρ-free under this labelling")
    return RhoFreeDecomposition("rho-free", graph, tree, painter, ones)
