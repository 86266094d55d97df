"""The inputs, each made once and kept in the cache."""

from __future__ import annotations

import hashlib
import re
import shlex
from collections.abc import Callable, Iterator
from functools import partial
from itertools import cycle, islice
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from scripts import families
from scripts.bench.bench import Bench
from scripts.bench.processes import Command, run
from scripts.tools import nauty, nlc2index

EXPRESSION_FAMILIES = ("cograph", "threshold", "nlc2", "symmetric", "spider", "wide", "deep", "half", "nlc3")
"""The families that an outside generator is asked for."""

_SEED = 1
_POOL_VERTICES = 40_000  # in all: over a thousand small graphs, too many for a processor to learn
_GRAPH6_LINES = re.compile(rb"(?::?[?-~]+\n)+")


def output_of(bench: Bench, command: Command) -> bytes:
    run(command, bench.scratch / "output")
    return (bench.scratch / "output").read_bytes()


def count_lines(path: Path) -> int:
    with path.open("rb") as file:
        return sum(block.count(b"\n") for block in iter(lambda: file.read(1 << 20), b""))


def all_graphs(bench: Bench, n: int) -> Path:
    return bench.file(f"all-{n}.g6", lambda: output_of(bench, [nauty("geng"), "-q", str(n)]))


def tenth(bench: Bench) -> Path:
    """Return a file with every tenth graph of the largest order. No two of them are isomorphic."""

    def make() -> bytes:
        return as_table(all_graphs(bench, bench.order).read_bytes())[::10].tobytes()

    return bench.file(f"all-{bench.order}-tenth.g6", make)


def copies(bench: Bench) -> Path:
    """Return a file with four shuffled copies of every graph of the second largest order."""
    n = bench.order - 1
    return _shuffled_copies(bench, f"all-{n}", 4, lambda: all_graphs(bench, n).read_bytes())


def nlc2_copies(bench: Bench) -> Path:
    """Return a file with two shuffled copies of every NLC-2 graph of the largest order."""

    def originals() -> bytes:
        return output_of(bench, nlc2index("dedup", "--nlc2-only", all_graphs(bench, bench.order)))

    return _shuffled_copies(bench, f"nlc2-{bench.order}", 2, originals)


def queries(bench: Bench, files: list[Path], count: int) -> Path:
    """Return a file with shuffled copies of graphs that are drawn at random, as many from each file."""

    def make() -> bytes:
        rng = np.random.default_rng(count)
        drawn = [rng.choice(as_table(file.read_bytes()), count // len(files)) for file in files]
        return mixed(families.shuffled(np.concatenate(drawn).tobytes()))

    return bench.file(f"queries-{files[0].stem}-{count}.g6", make)


def enumerations(bench: Bench) -> dict[str, Callable[[], Path]]:
    """Return the makers of the three whole enumerations, by name."""
    n = bench.order
    return {
        f"all-{n}": partial(all_graphs, bench, n),
        f"all-{n - 1}x4": partial(copies, bench),
        f"nlc2-{n}x2": partial(nlc2_copies, bench),
    }


def members(bench: Bench, family: str, n: int, count: int) -> Path:
    """Graphs of a family, from the outside generator if it is given and has the family."""
    if bench.generator and family in EXPRESSION_FAMILIES:
        command = [*shlex.split(bench.generator), family, str(n), str(count), str(_SEED)]
        name = f"{family}-{n}-{count}-{_tag(bench.generator.encode())}.g6"
        return bench.file(name, lambda: output_of(bench, command))
    return bench.file(f"{family}-{n}-{count}.g6", lambda: families.lines(family, n, count, _SEED))


def pool(bench: Bench, family: str, n: int, most: int = _POOL_VERTICES) -> Path:
    """Members in threes: two graphs, then a shuffled copy of the first."""
    source = members(bench, family, n, 2 * max(1, min(most // 3, _POOL_VERTICES // (2 * n))))

    def make() -> bytes:
        lines = source.read_bytes().splitlines(keepends=True)
        copies = families.shuffled(b"".join(lines[::2]), _SEED).splitlines(keepends=True)
        return b"".join(map(b"".join, zip(lines[::2], lines[1::2], copies, strict=True)))

    return bench.file(f"{source.stem}-pool.g6", make)


def lengthened(source: Path, count: int, path: Path) -> Path:
    """Writes `count` lines to `path`, going round and round the source."""
    text = source.read_bytes()
    rounds, rest = divmod(count, text.count(b"\n"))
    with path.open("wb") as file, source.open("rb") as lines:
        file.writelines(islice(cycle([text]), rounds))
        file.writelines(islice(lines, rest))
    return path


def user_files(bench: Bench) -> Iterator[tuple[str, Path]]:
    """The given files that hold only graph6 or sparse6, with headers and line ends mended for nauty."""
    for given in bench.files:
        for path in sorted(filter(Path.is_file, given.iterdir())) if given.is_dir() else [given]:
            lines = re.sub(rb">>(graph|sparse)6<<", b"", path.read_bytes()).split()
            text = b"\n".join(lines) + b"\n"
            if _GRAPH6_LINES.fullmatch(text):
                yield path.name, bench.file(f"file-{_tag(text)}.g6", partial(bytes, text))


def as_table(text: bytes) -> NDArray[np.uint8]:
    """Lines of one length, a row each."""
    return np.frombuffer(text, np.uint8).reshape(-1, text.index(b"\n") + 1)


def mixed(text: bytes) -> bytes:
    return np.random.default_rng(_SEED).permutation(as_table(text)).tobytes()


def _shuffled_copies(bench: Bench, name: str, times: int, originals: Callable[[], bytes]) -> Path:
    return bench.file(f"{name}x{times}.g6", lambda: mixed(families.shuffled(originals() * times)))


def _tag(content: bytes) -> str:
    return hashlib.blake2b(content, digest_size=4).hexdigest()
