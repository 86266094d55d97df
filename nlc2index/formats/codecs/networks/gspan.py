"""gSpan's text: `t # 0` starts a graph, `v 0 LABEL` is a vertex and `e 0 1 LABEL` an edge.

No library reads this but the mining programs themselves.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from nlc2index.core.errors import InputError
from nlc2index.core.wording import quoted
from nlc2index.formats.codecs.markup.attributed import OWN_LABEL, AttributedGraph
from nlc2index.formats.io.text import Text
from nlc2index.formats.records import Item

_START = re.compile(r"t\s+#\s*([^\s,]+),?\s*(.*)", re.IGNORECASE)
_SUPPORT = re.compile(r"(?:\*|support:)\s*([0-9]{1,18})", re.IGNORECASE)
_END_OF_FILE = "-1"
_OCCURRENCES = ("x", "x:", "where:")  # Miners list below a pattern the graphs that hold it.


def read(text: Text) -> Iterator[Item]:
    """Yield one record for each graph. What follows its name is its `support`, or else its `target`."""
    graph = None
    for number, line in text.lines():
        line = line.strip(" \t\xa0\x1a")
        if not line.strip("-").strip() or line.startswith(("#", "%")):
            continue
        if start := _START.match(line):
            if graph is not None:
                yield graph.finish()
            graph = None if start[1] == _END_OF_FILE else _started(start[1], start[2], text, number)
        elif graph is None:
            raise InputError(f"{quoted(line)} belongs to no graph; a line `t # 0` starts one", line=number)
        else:
            try:
                _add_line(graph, line, number)
            except InputError as error:
                raise InputError(error.cause, line=number) from None
    if graph is not None:
        yield graph.finish()


def _started(name: str, rest: str, text: Text, line: int) -> AttributedGraph:
    graph = AttributedGraph(text.options, text.report, line, "gspan")
    graph.merges_repeats = not text.options.multigraph
    graph.metadata = {"name": name}
    if support := _SUPPORT.fullmatch(rest):
        graph.metadata["support"] = int(support[1])
    elif rest:
        graph.metadata["target"] = int(rest) if re.fullmatch("-?[0-9]{1,18}", rest) else rest
    return graph


def _add_line(graph: AttributedGraph, line: str, number: int) -> None:
    kind, *words = line.split()
    if kind.lower() == "v" and words:
        graph.add_node(words[0], _label(words[1:]), number)
    elif kind.lower() == "e" and len(words) >= 2:
        graph.add_edge(words[0], words[1], _label(words[2:]), number)
    elif support := _SUPPORT.fullmatch(line):
        graph.metadata["support"] = int(support[1])
    elif kind in _OCCURRENCES:
        graph.metadata["occurrences"] = " ".join(words)
    else:
        graph.fail(f"{quoted(line)} is not a line of gSpan, such as `v 0 1` or `e 0 1 1`", number)


def _label(words: Sequence[str]) -> dict[str, object]:
    return {OWN_LABEL: " ".join(words)} if words else {}
