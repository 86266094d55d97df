"""Keep the first graph of each isomorphism class, as given and in input order.

It needs no index, and is exact: whole certificates are compared, not hashes.
"""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections import deque
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing
from typing import BinaryIO

from nlc2index.cli import options
from nlc2index.cli.inputs import Inputs, origins
from nlc2index.cli.output.graphs import chosen_format, write_graphs
from nlc2index.cli.output.writers import open_output, write_json, write_lines
from nlc2index.cli.parsing import UsageError
from nlc2index.core.batch import Batch
from nlc2index.core.wording import counted, safe
from nlc2index.engine.classification import Classified, classify, with_sizes
from nlc2index.engine.results import Want
from nlc2index.engine.selection import in_canonical_order, select_results

EXAMPLES = (
    "nlc2index dedup graphs.g6 -o distinct.g6",
    "nauty-geng -q 6 | nauty-deledgeg -q | nlc2index dedup --count",
    "nlc2index dedup --duplicates --classes train.g6 test.g6",
)


def configure(parser: ArgumentParser) -> None:
    add = parser.add_mutually_exclusive_group().add_argument
    add("-d", "--duplicates", action="store_true", help="keep only classes that occur more than once")
    add("-D", "--all-duplicates", action="store_true", help="keep every graph of those classes")
    add = parser.add_mutually_exclusive_group().add_argument
    add("--canonical", action="store_true", help="write each graph in canonical vertex order")
    add("--classes", action="store_true", help="print which inputs fell in each class, and no graphs")
    add("--count", action="store_true", help="print how many graphs would be written, and no graphs")
    options.add_to(parser, "as given")
    options.add_output(parser, "write to this file, whole or not at all; it may be the input")
    options.add_json(parser)
    options.add_nlc2_only(parser)
    options.add_engine(parser)
    options.add_scheduler(parser)
    options.add_input(parser)


def run(args: Namespace) -> int:
    if args.to and (args.classes or args.count or args.json):
        raise UsageError("--to writes graphs, so it does not go with --classes, --count or --json")
    with (
        Inputs(args) as inputs,
        open_output(args.output, verbatim=True) as out,
        closing(_classified(args, inputs)) as classified,
    ):
        tally = _Tally(inputs.blanks)
        stream = map(tally.add, classified)
        if args.classes:
            _write_classes(out, args, stream)
        elif args.count:
            count = sum(_kept(part, args).count(1) for part in stream)
            if args.json:
                write_json(out, [{"count": count, "graphs": tally.graphs, "classes": tally.classes}])
            else:
                write_lines(out, [str(count)])
        elif args.json:
            _write_objects(out, _chosen(stream, args))
        else:
            write_graphs(out, chosen_format(args), _chosen(stream, args), inputs.report)
        inputs.summarise(str(tally))
    return 0


class _Tally:
    def __init__(self, blanks: Iterable[int]) -> None:
        self.graphs = self.classes = 0
        self._blanks = blanks

    def add(self, part: Classified) -> Classified:
        self.graphs += part.batch.size - sum(map(part.certified.kinds.count, self._blanks))
        self.classes += part.first.count(1)
        return part

    def __str__(self) -> str:
        classes, duplicates = counted(self.classes, "class", "classes"), self.graphs - self.classes
        return f"{counted(self.graphs, 'graph')}: {classes}, {counted(duplicates, 'duplicate')}"


def _classified(args: Namespace, inputs: Inputs) -> Generator[Classified, None, None]:
    want = Want.CERTIFICATES | (Want.FORMS if args.canonical else 0)
    needs_sizes = args.duplicates or args.all_duplicates or args.classes
    if args.scheduler is None:
        stream = classify(inputs.certified(want))
        yield from with_sizes(stream) if needs_sizes else stream
        return
    from nlc2index.cluster import classification, connect

    with connect(args.scheduler, args.jobs) as client:
        reading = args.files, inputs.options, inputs.report
        parts = classification.classified(
            client, *reading, inputs.wanting(want), timeout=args.timeout, sizes=needs_sizes
        )
        with closing(parts):
            for part in parts:
                inputs.account(part.batch, part.certified)
                yield part


def _kept(part: Classified, args: Namespace) -> bytes:
    """A flag a graph, set if the graph is to be written."""
    if args.all_duplicates:
        return bytes([size > 1 for size in part.sizes])
    if args.duplicates:
        return bytes([first and size > 1 for first, size in zip(part.first, part.sizes, strict=True)])
    return part.first


def _chosen(stream: Iterable[Classified], args: Namespace) -> Iterator[tuple[Batch, bytes | None]]:
    for part in stream:
        flags = _kept(part, args)
        if not args.canonical:
            yield part.batch, flags
        elif 1 in flags:
            batch, certified = select_results(part.batch, part.certified, flags)
            yield in_canonical_order(batch, certified.forms), None


def _write_objects(out: BinaryIO, parts: Iterable[tuple[Batch, bytes | None]]) -> None:
    for whole, flags in parts:
        batch = whole if flags is None else whole.select(flags)
        labels = batch.labels or [None] * batch.size
        rows = zip(batch.text.decode().split(), labels, origins(batch), strict=True)
        write_json(out, ({"graph": graph, "labels": kept, **origin} for graph, kept, origin in rows))
        out.flush()


def _write_classes(out: BinaryIO, args: Namespace, stream: Iterable[Classified]) -> None:
    classes = enumerate(_members(stream, 2 if args.duplicates or args.all_duplicates else 1), 1)
    if args.json:
        write_json(out, ({"class": at, "count": len(members), "members": members} for at, members in classes))
        return
    sole = args.files[0] if len(args.files) == 1 else None

    def name(member: dict[str, object]) -> str:
        source, position = member["source"], member["position"]
        return str(position) if sole in (source, "-") else safe(f"{source}:{position}")

    write_lines(out, (f"{at}: {' '.join(map(name, members))}" for at, members in classes))


def _members(stream: Iterable[Classified], least: int) -> Iterator[list[dict[str, object]]]:
    """The members of each class of `least` or more, by first appearance. A class is let go once printed."""
    members_of: dict[int, list[dict[str, object]]] = {}
    waiting: deque[tuple[int, int]] = deque()
    for part in stream:
        for number, size, origin in zip(part.classes, part.sizes, origins(part.batch), strict=True):
            if size >= least:
                if number not in members_of:
                    waiting.append((number, size))
                members_of.setdefault(number, []).append(origin)
        while waiting and len(members_of[waiting[0][0]]) == waiting[0][1]:
            yield members_of.pop(waiting.popleft()[0])
