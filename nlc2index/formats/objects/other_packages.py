"""The listings of igraph's and rustworkx's graphs. In both, the vertices' indices are their names."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from nlc2index.formats.objects.listing import ColumnsOfRows, Listing


def listing_of_igraph(source: Any) -> Listing:
    """Return the listing of an `igraph.Graph`."""
    return Listing(
        range(source.vcount()),
        source.get_edgelist(),
        source.is_directed(),
        {name: source.vs[name] for name in source.vertex_attributes()},
        {name: source.es[name] for name in source.edge_attributes()},
        {name: source[name] for name in source.attributes()},
    )


def listing_of_rustworkx(source: Any) -> Listing:
    """Return the listing of a `PyGraph` or a `PyDiGraph`, whose indices may have gaps."""
    names = list(source.node_indices())
    number = {name: v for v, name in enumerate(names)}
    edges = list(source.weighted_edge_list())
    return Listing(
        names,
        [(number[u], number[v]) for u, v, _ in edges],
        hasattr(source, "in_degree"),
        _payload_columns(source[name] for name in names),
        _payload_columns(payload for _, _, payload in edges),
        source.attrs if isinstance(source.attrs, Mapping) else None,
    )


def _payload_columns(payloads: Iterable[Any]) -> ColumnsOfRows:
    """Return a dictionary's items as attributes, and any other payload as the attribute "label"."""
    rows = (payload if isinstance(payload, Mapping) else {"label": payload} for payload in payloads)
    return ColumnsOfRows([{name: value for name, value in row.items() if value is not None} for row in rows])
