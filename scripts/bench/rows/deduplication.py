"""`dedup` beside nauty's `shortg`."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from itertools import compress
from pathlib import Path

from scripts.bench import classes, inputs, report
from scripts.bench.bench import Bench
from scripts.bench.processes import run
from scripts.bench.report import Result, Row, Target
from scripts.tools import nauty, nlc2index


def rows(bench: Bench) -> Iterator[Row]:
    """`dedup` over `shortg`, with `--jobs 1` (j1) and `--jobs 2` (j2)."""
    n = bench.order
    for name, jobs, bound, graphs in (
        ("tenth", 1, 0.3, partial(inputs.tenth, bench)),
        ("copies", 1, 0.3, partial(inputs.copies, bench)),
        ("tenth", 2, 0.2, partial(inputs.tenth, bench)),
        ("copies", 2, 0.2, partial(inputs.copies, bench)),
        (f"all-{n}", 2, 0.2, partial(inputs.all_graphs, bench, n)),
        (f"nlc2-{n}x2", 2, 0.5, partial(inputs.nlc2_copies, bench)),
    ):
        yield Row(f"{name}-j{jobs}", Target(bound), partial(beside_shortg, bench, graphs, jobs))


def beside_shortg(bench: Bench, make_input: Callable[[], Path], jobs: int = 2) -> Result:
    graphs, our_output, peer_output = make_input(), bench.scratch / "ours", bench.scratch / "theirs"
    expected = bench.remembered(f"{graphs.stem}-firsts", lambda: _firsts_by_labelg(bench, graphs))
    ours = partial(run, nlc2index("dedup", "--jobs", jobs, graphs), our_output)
    theirs = partial(run, [nauty("shortg"), "-q", f"-T{bench.scratch}", graphs, peer_output])
    if bench.reuse_peer:
        peer_time = bench.remembered(f"{graphs.stem}-shortg", lambda: theirs().cpu)
        (our_time,) = bench.medians(ours)
    else:
        our_time, peer_time = bench.medians(ours, theirs)
    found = inputs.count_lines(our_output)
    same = classes.file_fingerprint(our_output) == expected
    return Result(
        our_time / peer_time,
        f"{report.graphs(inputs.count_lines(graphs))}, {found:,} classes",
        report.seconds(our_time),
        f"`shortg` {report.seconds(peer_time)}{', when calibrated' * bench.reuse_peer}",
        None
        if same and (bench.reuse_peer or found == inputs.count_lines(peer_output))
        else classes.DIFFERENT,
    )


def _firsts_by_labelg(bench: Bench, graphs: Path) -> str:
    """The fingerprint of the first graph of each class, in input order."""
    run([nauty("labelg"), "-q", graphs], bench.scratch / "forms")
    is_first = (first == at for at, first in enumerate(classes.first_members_in(bench.scratch / "forms")))
    with graphs.open("rb") as lines:
        return classes.fingerprint(b"".join(compress(lines, is_first)))
