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
    """`dedup --jobs 2` over `shortg`."""
    for name, graphs in inputs.enumerations(bench).items():
        yield Row(name, Target(0.5), partial(beside_shortg, bench, graphs))


def beside_shortg(bench: Bench, make_input: Callable[[], Path]) -> Result:
    graphs, our_output, peer_output = make_input(), bench.scratch / "ours", bench.scratch / "theirs"
    expected = bench.remembered(f"{graphs.stem}-firsts", lambda: _firsts_by_labelg(bench, graphs))
    ours = partial(run, nlc2index("dedup", "--jobs", 2, graphs), our_output)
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
