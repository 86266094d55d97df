"""Arc records, which hold any graph on one line. They serve where none of nauty's formats does.

`a1:3/0-1[single]/1>2/1>2` has three vertices, a labelled edge and two parallel arcs. docs/formats.md gives
the grammar. The kernel's twin is `codec/arc_record.cpp`, which gives the same cause for each bad record.
"""

from collections.abc import Iterable, Iterator
from io import BytesIO
from typing import NamedTuple

from nlc2index.core.errors import InputError
from nlc2index.core.graph import Arc, Graph
from nlc2index.core.labels import bracketed, label_of, text_order

PREFIX = b"a1:"

_NUMBER = r"(0|[1-9][0-9]{0,9})"
_ITEM = rf"{_NUMBER}([->]){_NUMBER}(?:\[([A-Za-z0-9_.%-]*)\])?"
_BROKEN_ESCAPE = r"%(?![0-9A-F]{2})"


class Item(NamedTuple):
    """One arc or edge of a record."""

    arc: Arc
    directed: bool


def write(n: int, arcs: Iterable[Arc] = (), edges: Iterable[Arc] = ()) -> bytes:
    """Return the record of these arcs and edges, in the order given. No graph is built on the way."""
    record = BytesIO()
    record.write(PREFIX + str(n).encode())
    record.writelines(f"/{u}>{v}{bracketed(label)}".encode() for u, v, label in arcs)
    record.writelines(f"/{u}-{v}{bracketed(label)}".encode() for u, v, label in edges)
    return record.getvalue()


def encode(graph: Graph) -> bytes:
    """Return the record of a graph, with its items sorted so that equal graphs give equal records."""
    items = sorted(graph.connections(), key=lambda arc: (arc[0], arc[1], text_order(bracketed(arc[2]))))
    return write(graph.n, arcs=items) if graph.directed else write(graph.n, edges=items)


def decode(record: bytes) -> Graph:
    """Return the graph of a record."""
    items = list(items_of(record))
    arcs = (item.arc for item in items if item.directed)
    edges = (item.arc for item in items if not item.directed)
    return Graph.from_arcs(order_of(record), arcs, edges)


def order_of(record: bytes) -> int:
    """Return the number of vertices that a record declares."""
    import re

    if not (size := re.match(f"{_NUMBER}(?=/|\\Z)", record[len(PREFIX) :][:12].decode("latin-1"))):
        raise _invalid(len(PREFIX))
    return int(size[1])


def items_of(record: bytes) -> Iterator[Item]:
    """Yield the arcs and edges of a record. Raises InputError at the first that is not valid."""
    import re

    n = order_of(record)
    head, *texts = record.decode("latin-1").split("/")
    match_item, offset = re.compile(_ITEM).fullmatch, len(head)
    for text in texts:
        found = match_item(text)
        if not found or max(int(found[1]), int(found[3])) >= n:
            raise _invalid(offset)
        if "%" in text and re.search(_BROKEN_ESCAPE, text):
            raise _invalid(offset)
        try:
            label = None if found[4] is None else label_of(found[4])
        except InputError:
            raise _invalid(offset) from None
        yield Item((int(found[1]), int(found[3]), label), directed=found[2] == ">")
        offset += len(text) + 1


def _invalid(offset: int) -> InputError:
    return InputError(f"arc record has a bad number, arc or label at column {offset + 1}")
