"""`cert --jobs 1` beside the canonical labelling of nauty, bliss and pynauty."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from scripts.bench import classes, inputs, report
from scripts.bench.bench import CUT_OFF, Bench, timed
from scripts.bench.peers import Bliss, Labelg, Peer, Plan
from scripts.bench.processes import run
from scripts.bench.report import Result, Row, Target
from scripts.tools import MissingError, nauty, nlc2index

_VARIANTS = ("labelg", "labelg -S", "labelg -t")
_SIZES = (32, 200, 2000)
_FAR_AHEAD = dict.fromkeys(("cograph", "threshold", "nlc2", "symmetric", "spider"), (0.33, 0.1, 0.02))
_HARD = (
    ("cfi", 400),
    ("cfi", 2000),
    ("paley", 401),
    ("latin-cyclic", 400),
    ("latin-random", 400),
    ("hypercube", 1024),
    ("grid", 10_000),
    ("tree", 100_000),
)
_BESIDE_TRACES = (("cfi", 2000), ("cfi", 10_000), ("grid", 10_000), ("tree", 100_000), ("latin-random", 400))
_ALLOWANCE = 0.1  # the least that a target allows us, as a share of the peer's least time: far above start-up


def enumerations(bench: Bench) -> Iterator[Row]:
    """`cert --jobs 1` over `labelg`, on enumerations."""
    peer = Labelg(bench, "labelg", ["labelg"], whole_pools=True)
    yield _row(bench, "tenth", 0.7, partial(inputs.tenth, bench), peer)
    for name, pool in inputs.enumerations(bench).items():
        yield _row(bench, name, 1.5, pool, peer)


def families(bench: Bench) -> Iterator[Row]:
    """`cert --jobs 1` over the best of `labelg`, `labelg -S` and `labelg -t`, on NLC expressions."""
    peer = Labelg(bench, "nauty", _VARIANTS)
    for family in inputs.EXPRESSION_FAMILIES:
        for n, bound in zip(_SIZES, _FAR_AHEAD.get(family, (1, 1, 1)), strict=True):
            yield _row(bench, f"{family}-{n}", bound, partial(inputs.pool, bench, family, n), peer)


def general(bench: Bench) -> Iterator[Row]:
    """`cert --jobs 1` over the best of `labelg`, `labelg -S` and `labelg -t`, on other graphs."""
    for family, n in (("gnp", 64), ("regular", 1000)):
        pool = partial(inputs.pool, bench, family, n)
        yield _row(bench, f"{family}-{n}", 2, pool, Labelg(bench, "nauty", _VARIANTS))
    for name, path in inputs.user_files(bench):
        yield _row(bench, name, 2, partial(Path, path), Labelg(bench, "nauty", _VARIANTS, whole_pools=True))


def hard(bench: Bench) -> Iterator[Row]:
    """`cert --jobs 1` over `bliss -can`, less its start-up for each graph, and over Traces (`labelg -t`)."""
    for family, n in _HARD:
        yield _row(bench, f"{family}-{n}", 3, partial(inputs.pool, bench, family, n, most=12), Bliss(bench))
    traces = Labelg(bench, "traces", ["labelg -t"])
    for family, n in _BESIDE_TRACES:
        pool = partial(inputs.pool, bench, family, n, most=12)
        yield _row(bench, f"traces-{family}-{n}", 1.5, pool, traces)


def library(bench: Bench) -> Iterator[Row]:
    """`certificates(graphs)` over pynauty, from networkx graphs, conversion included."""
    yield Row("networkx-10", Target(0.25), partial(_beside_pynauty, bench))


def _row(bench: Bench, name: str, bound: float, pool: Callable[[], Path], peer: Peer) -> Row:
    aim = bench.peer_seconds * max(1, _ALLOWANCE / bound)
    return Row(name, Target(bound), lambda: beside_peer(bench, pool(), peer, aim))


def plan_for(bench: Bench, pool: Path, peer: Peer, aim: float) -> Plan:
    """Calibrate the peer on a pool, or recall how that went."""
    return Plan(*bench.remembered(f"{pool.stem}-{peer.name}-{aim:g}", lambda: peer.plan(pool, aim)))


def beside_peer(bench: Bench, pool: Path, peer: Peer, aim: float) -> Result:
    plan = plan_for(bench, pool, peer, aim)
    bench.ready()
    graphs, output = inputs.lengthened(pool, plan.graphs, bench.scratch / "graphs"), bench.scratch / "ours"
    ours = partial(run, nlc2index("cert", "--jobs", 1, graphs), output, limit=3 * CUT_OFF)
    if plan.cpu is None or bench.reuse_peer:
        (our_time,), peer_time = bench.medians(ours), plan.cpu or CUT_OFF
        remark = ", when calibrated" if plan.cpu else ", cut off"
    else:
        our_time, peer_time = bench.medians(ours, partial(peer.run, plan, pool, graphs))
        remark = ""
        if peer_time < bench.peer_seconds:  # the machine was slower during the calibration
            return beside_peer(bench, pool, peer, 1.5 * aim)
    if not plan.classes:
        remark += ", classes not compared"
    same = plan.classes in (None, classes.fingerprint(classes.first_members_in(output)))
    if plan.graphs < 3 or not plan.classes:
        same &= _knows_a_copy(bench, pool)
    return Result(
        our_time / peer_time,
        report.graphs(plan.graphs),
        report.seconds(our_time),
        f"`{plan.peer}` {report.seconds(peer_time)}{remark}",
        None if same else classes.DIFFERENT,
        upper_bound=plan.cpu is None,
    )


def _knows_a_copy(bench: Bench, pool: Path) -> bool:
    """A check for where the peer got through too few graphs to meet a class twice."""
    graph = inputs.lengthened(pool, 1, bench.scratch / "graph").read_bytes()
    copy = inputs.output_of(bench, [nauty("ranlabg"), "-q", bench.scratch / "graph"])
    (bench.scratch / "pair").write_bytes(graph + copy)
    first, second = inputs.output_of(bench, nlc2index("cert", bench.scratch / "pair")).split()
    return first == second


def _beside_pynauty(bench: Bench) -> Result:
    import networkx as nx

    from nlc2index import certificates

    try:
        import pynauty  # type: ignore[import-untyped, import-not-found, unused-ignore]
    except ImportError:
        raise MissingError("pynauty is not installed") from None

    graphs = [
        nx.from_graph6_bytes(line) for line in inputs.members(bench, "gnp", 10, 20_000).read_bytes().split()
    ]

    def ours() -> list[str]:
        return list(certificates(graphs))

    def theirs() -> list[bytes]:
        adjacencies = ({v: list(around) for v, around in graph.adjacency()} for graph in graphs)
        return [pynauty.certificate(pynauty.Graph(len(each), adjacency_dict=each)) for each in adjacencies]

    same = classes.first_members(map(str.encode, ours())) == classes.first_members(theirs())
    calls = range(int(bench.peer_seconds / timed(theirs).wall) + 1)
    our_time, peer_time = bench.medians(
        lambda: timed(lambda: [len(ours()) for _ in calls]),
        lambda: timed(lambda: [len(theirs()) for _ in calls]),
    )
    return Result(
        our_time / peer_time,
        f"{report.graphs(len(graphs))}, {len(calls)} times",
        report.seconds(our_time),
        f"pynauty {report.seconds(peer_time)}",
        None if same else classes.DIFFERENT,
    )
