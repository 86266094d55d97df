"""`info`, `decode` and `lookup` of certificates, each beside the quickest command on the same graphs."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import networkx as nx

from scripts.bench import inputs, report
from scripts.bench.bench import Bench
from scripts.bench.processes import Command, run
from scripts.bench.report import Result, Row, Target
from scripts.tools import nauty, nlc2index

_GRAPHS = 100_000
_CHECKED = 50  # About so many descriptions are checked against networkx.
_LARGER = (("gnp", 20), ("nlc2", 40), ("tree", 40), ("gnp", 64))


def rows(bench: Bench) -> Iterator[Row]:
    """`info --json` and `decode` over `cert`, and `lookup` of certificates over `lookup` of their graphs."""
    sources = {"": partial(_small_graphs, bench)}
    for family, n in _LARGER:
        sources[f"-{family}-{n}"] = partial(_larger_graphs, bench, family, n)
    for suffix, graphs in sources.items():
        yield Row(f"info{suffix}", Target(4), partial(_info, bench, graphs))
        yield Row(f"decode{suffix}", Target(2), partial(_decode, bench, graphs))
        yield Row(f"lookup{suffix}", Target(1.5), partial(_lookup, bench, graphs))


def _small_graphs(bench: Bench) -> Path:
    """Return graphs that are spread evenly over the tenth."""

    def make() -> bytes:
        lines = inputs.tenth(bench).read_bytes().splitlines(keepends=True)
        return b"".join(lines[:: max(1, len(lines) // _GRAPHS)][:_GRAPHS])

    return bench.file(f"some-{bench.order}.g6", make)


def _larger_graphs(bench: Bench, family: str, n: int) -> Path:
    count = inputs.count_lines(_small_graphs(bench))
    return inputs.lengthened(inputs.pool(bench, family, n), count, bench.scratch / "graphs.g6")


def _info(bench: Bench, make_input: Callable[[], Path]) -> Result:
    graphs = make_input()
    result = _compared(bench, graphs, nlc2index("info", "--json", graphs), "cert", nlc2index("cert", graphs))
    objects = list(map(json.loads, (bench.scratch / "ours").read_bytes().splitlines()))
    if [each["certificate"] for each in objects] != (bench.scratch / "theirs").read_text().split():
        return result._replace(fault="the certificates differ from those of `cert`")
    sample = list(zip(graphs.read_bytes().split(), objects, strict=True))[:: len(objects) // _CHECKED + 1]
    if not all(_describes(bench, record, fields) for record, fields in sample):
        return result._replace(fault="a size or the number of orbits is wrong")
    return result


def _describes(bench: Bench, record: bytes, fields: dict[str, list[object]]) -> bool:
    """Check the sizes by networkx, and the number of orbits by nauty's `pickg`."""
    graph = nx.from_sparse6_bytes(record) if record.startswith(b":") else nx.from_graph6_bytes(record)
    (bench.scratch / "graph").write_bytes(record + b"\n")
    picked = inputs.output_of(
        bench, [nauty("pickg"), "-q", f"-o{len(fields['orbits'])}", bench.scratch / "graph"]
    )
    sizes: tuple[object, ...] = (fields["vertices"], fields["edges"])
    return bool(picked) and sizes == (len(graph), graph.number_of_edges())


def _decode(bench: Bench, make_input: Callable[[], Path]) -> Result:
    graphs = make_input()
    ours = nlc2index("decode", _certificates(bench, graphs))
    result = _compared(bench, graphs, ours, "cert", nlc2index("cert", graphs))
    if _forms(bench, bench.scratch / "ours") != _forms(bench, graphs):
        return result._replace(fault="by `labelg`, a decoded graph is not the one that was certified")
    return result


def _forms(bench: Bench, graphs: Path) -> bytes:
    return inputs.output_of(bench, [nauty("labelg"), "-q", "-g", graphs])


def _lookup(bench: Bench, make_input: Callable[[], Path]) -> Result:
    graphs, index = make_input(), bench.scratch / "index.db"
    certificates = _certificates(bench, graphs)
    run(nlc2index("ingest", "--db", index, graphs))
    ours, theirs = (nlc2index("lookup", "--db", index, queries) for queries in (certificates, graphs))
    result = _compared(bench, graphs, ours, "lookup", theirs)  # A query that is missing fails the command.
    if (bench.scratch / "ours").read_bytes() != (bench.scratch / "theirs").read_bytes():
        return result._replace(fault="the answers differ from those for the graphs")
    return result


def _certificates(bench: Bench, graphs: Path) -> Path:
    run(nlc2index("cert", graphs), bench.scratch / "certificates")
    return bench.scratch / "certificates"


def _compared(bench: Bench, graphs: Path, ours: Command, peer_name: str, theirs: Command) -> Result:
    """Time two commands, whose outputs stay in the scratch files "ours" and "theirs"."""
    our_time, peer_time = bench.medians(
        partial(run, ours, bench.scratch / "ours"), partial(run, theirs, bench.scratch / "theirs")
    )
    return Result(
        our_time / peer_time,
        report.graphs(inputs.count_lines(graphs)),
        report.seconds(our_time),
        f"`{peer_name}` of the graphs {report.seconds(peer_time)}",
    )
