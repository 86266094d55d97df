"""One graph on each line, as its pairs of numbers: `0 1  1 2`, `0-1 1-2` or `(0, 1), (1, 2)`."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from nlc2index.core.errors import InputError
from nlc2index.core.wording import quoted
from nlc2index.formats.codecs.edge_lists.named_graphs import NamedGraph
from nlc2index.formats.codecs.numbered.lines import content_lines
from nlc2index.formats.io.text import Text
from nlc2index.formats.records import Item

_PAIR = re.compile(r"(?<![0-9])([0-9]++)( ?-{0,2}> ?|--?|, ?| )([0-9]++)")
_BETWEEN_PAIRS = re.compile(r"[\s,;()\[\]{}]*")
_MOST_ROWS_OF_TWO = 4


def read(text: Text) -> Iterator[Item]:
    """Yield the graph of each line."""
    for number, line in content_lines(text):
        graph = NamedGraph(text, number)
        try:
            if not _BETWEEN_PAIRS.fullmatch(_PAIR.sub("", line)):
                raise InputError(f"{quoted(line)} is not a list of pairs of numbers")
            for u, joint, v in _PAIR.findall(line):
                graph.add(u, v, directed=text.options.directed or ">" in joint)
            yield graph.record()._replace(given=line, format="edgelines")
        except InputError as error:
            yield InputError(error.cause, line=number)


def matches(lines: Sequence[str]) -> bool:
    """Return whether each line is a graph. Raise InputError if the lines may as well be parts of one."""
    pairs_by_line = [_set_off_pairs(line) for line in lines]
    counts = set(map(len, pairs_by_line))
    if not lines or 0 in counts or counts == {1}:
        return False
    if counts == {2} and (len(lines) > _MOST_ROWS_OF_TWO or pairs_by_line[0][0][1] == " "):
        return False  # These are names such as 3-4, or an edge and two values.
    pairs = [pair for pairs in pairs_by_line for pair in pairs]
    lines_share_edges = 4 * len(set(pairs)) <= 3 * len(pairs)
    if max(counts) > 2 and (len(lines) == 1 or lines_share_edges):
        return True
    raise InputError(
        "each line has several pairs, so it may be a graph of its own; --format edgelines reads it so", line=1
    )


def _set_off_pairs(line: str) -> list[tuple[str, str, str]]:
    """Return the pairs of a line that has nothing else, if its punctuation shows which numbers pair up."""
    between = _PAIR.split(line)[::4]
    pairs = _PAIR.findall(line)
    joints = {joint for _, joint, _ in pairs}
    if len(joints) != 1 or not joints.isdisjoint(between[1:-1]):
        return []
    return pairs if _BETWEEN_PAIRS.fullmatch("".join(between)) else []
