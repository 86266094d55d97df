"""Reading edge lists, DIMACS, TU sets and tables, beside the same graphs as sparse6 or graph6."""

from __future__ import annotations

import gzip
import random
import sqlite3
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from functools import cache, partial
from itertools import islice
from pathlib import Path

from nlc2index.core import graph6
from nlc2index.core.graph import Graph
from scripts.bench import classes, inputs, report
from scripts.bench.bench import Bench
from scripts.bench.processes import run
from scripts.bench.report import Result, Row, Target
from scripts.bench.rows.indexing import afresh
from scripts.tools import nlc2index

Edges = Sequence[tuple[int, int]]

_VERTICES, _EDGES = 100_000, 500_000
_NAMED_GRAPHS = 200_000

_EDGE_FILES: dict[str, tuple[str, str]] = {
    "edges": ("", "{u} {v}\n"),
    "edges-gzip": ("", "{u} {v}\n"),
    "edges-snap": ("# Undirected graph\r\n# FromNodeId\tToNodeId\r\n", "{u}7\t{v}7\r\n"),
    "edges-csv": ("source,target,weight\n", "{u},{v},0.25\n"),
    "edges-words": ("", "user_{u} user_{v}\n"),
    "edges-networkx": ("", "{u} {v} {{}}\n"),
    "edges-both-ways": ("", "{u} {v}\n{v} {u}\n"),
    "dimacs": (f"p edge {_VERTICES} {_EDGES}\n", "e {u} {v}\n"),
}
"""The top of each file, and the form of its rows."""

_DATA_SETS = {"molecules": (20_000, 15, 40, 0.1), "dense": (1_000, 40, 110, 12.0)}
"""The number of graphs, their least and greatest order, and the edges per vertex beyond those of a tree."""


def rows(bench: Bench) -> Iterator[Row]:
    """`cert` of one large graph over that of its sparse6, and `ingest` of many over that of their graph6."""
    for name in _EDGE_FILES:
        yield Row(name, Target(2), partial(_beside_sparse6, bench, name))
    yield Row("named-csv", Target(3), partial(_beside_graph6, bench, partial(_named_csv, bench)))
    for name in _DATA_SETS:
        yield Row(f"tu-{name}", Target(3), partial(_beside_graph6, bench, partial(_tu_set, bench, name)))
    yield Row("csv-of-edges", Target(3), partial(_beside_graph6, bench, partial(_csv_of_edges, bench)))


def _beside_sparse6(bench: Bench, name: str) -> Result:
    sparse6 = bench.file("reading/large.s6", lambda: _records([(_VERTICES, _large_graph())]))
    listed = bench.file(f"reading/{name}.txt", partial(_edge_file, name))
    ours, theirs = bench.scratch / "ours", bench.scratch / "theirs"
    times = bench.medians(
        partial(run, nlc2index("cert", listed), ours), partial(run, nlc2index("cert", sparse6), theirs)
    )
    return _result(times, f"{_EDGES:,} edges", "sparse6", ours.read_bytes() == theirs.read_bytes())


def _beside_graph6(bench: Bench, make_inputs: Callable[[], tuple[Path, Path]]) -> Result:
    source, records = make_inputs()
    ours, theirs = bench.scratch / "ours.db", bench.scratch / "theirs.db"
    times = bench.medians(
        partial(afresh, ours, nlc2index("ingest", "--db", ours, source)),
        partial(afresh, theirs, nlc2index("ingest", "--db", theirs, records)),
    )
    same = _certificates(ours) == _certificates(theirs)
    return _result(times, report.graphs(inputs.count_lines(records)), "graph6", same)


def _result(times: Sequence[float], size: str, other: str, same: bool) -> Result:
    beside = f"{other} {report.seconds(times[1])}"
    fault = None if same else classes.DIFFERENT
    return Result(times[0] / times[1], size, report.seconds(times[0]), beside, fault)


def _certificates(db: Path) -> list[tuple[str]]:
    """Return the certificate of each member of an index, in the order of the input."""
    query = "SELECT certificate FROM members JOIN classes ON classes.id = class_id ORDER BY position"
    with closing(sqlite3.connect(db)) as connection:
        return connection.execute(query).fetchall()


def _connected_graph(rng: random.Random, n: int, m: int) -> Edges:
    """Return the edges of a long thin tree and further random ones, up to m in all, in random order."""
    edges = {(rng.randrange(max(v - 3, 0), v), v) for v in range(1, n)}
    while len(edges) < m:
        u, v = sorted(rng.sample(range(n), 2))
        edges.add((u, v))
    return rng.sample(sorted(edges), m)


@cache
def _large_graph() -> Edges:
    return _connected_graph(random.Random(1), _VERTICES, _EDGES)


@cache
def _data_set(name: str) -> list[tuple[int, Edges]]:
    count, least, greatest, density = _DATA_SETS[name]
    rng = random.Random(1)
    orders = [rng.randint(least, greatest) for _ in range(count)]
    return [(n, sorted(_connected_graph(rng, n, n - 1 + int(density * n)))) for n in orders]


def _records(graphs: Iterable[tuple[int, Edges]]) -> bytes:
    return b"".join(graph6.encode(Graph(n, edges)) + b"\n" for n, edges in graphs)


def _edge_file(name: str) -> bytes:
    top, row = _EDGE_FILES[name]
    text = (top + "".join(row.format(u=u + 1, v=v + 1) for u, v in _large_graph())).encode()
    return gzip.compress(text, 6) if name.endswith("gzip") else text


def _named_csv(bench: Bench) -> tuple[Path, Path]:
    def some_graphs() -> bytes:
        with inputs.tenth(bench).open("rb") as lines:
            return b"".join(islice(lines, 0, 6 * _NAMED_GRAPHS, 6))

    def table() -> bytes:
        named = enumerate(records.read_bytes().split())
        return b"graph6,name\n" + b"".join(b"%b,graph %d\n" % (record, index) for index, record in named)

    records = bench.file(f"reading/small-{bench.order}.g6", some_graphs)
    return bench.file(f"reading/named-{bench.order}.csv", table), records


def _data_set_as_graph6(bench: Bench, name: str) -> Path:
    return bench.file(f"reading/{name}.g6", lambda: _records(_data_set(name)))


def _tu_set(bench: Bench, name: str) -> tuple[Path, Path]:
    """Return a folder with a target for each graph. Molecules also have labels, which do not count."""
    parts = ["A", "graph_indicator", "graph_labels"] + ["node_labels", "edge_labels"] * (name == "molecules")
    files = [bench.file(f"reading/{name}/DS_{part}.txt", partial(_tu_part, name, part)) for part in parts]
    return files[0].parent, _data_set_as_graph6(bench, name)


def _tu_part(name: str, part: str) -> bytes:
    lines: list[object] = []
    first = 1
    for number, (n, edges) in enumerate(_data_set(name), 1):
        if part == "A":
            lines += (f"{first + u}, {first + v}" for u, v in sorted([*edges, *((v, u) for u, v in edges)]))
        elif part == "graph_indicator":
            lines += [number] * n
        else:
            count = {"graph_labels": 1, "node_labels": n, "edge_labels": 2 * len(edges)}[part]
            lines += ((number + index) % 5 for index in range(count))
        first += n
    return "".join(f"{line}\n" for line in lines).encode()


def _csv_of_edges(bench: Bench) -> tuple[Path, Path]:
    def table() -> bytes:
        graphs = enumerate(_data_set("molecules"))
        lines = (f"g{number},{u},{v}\n" for number, (_, edges) in graphs for u, v in edges)
        return ("graph_id,source,target\n" + "".join(lines)).encode()

    return bench.file("reading/molecules.csv", table), _data_set_as_graph6(bench, "molecules")
