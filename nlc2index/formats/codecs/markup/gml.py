"""GML, as Himsolt's report defines it: lists of keys with numbers, strings or lists as values.

networkx's reader does not serve: it recurses, refuses text outside ASCII and holds one graph a file.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from html.entities import name2codepoint
from typing import NamedTuple

from nlc2index.core.errors import Code, InputError
from nlc2index.core.graph import Graph
from nlc2index.core.wording import quoted
from nlc2index.formats.codecs.edges import edges_and_loops
from nlc2index.formats.codecs.markup.attributed import (
    OWN_LABEL,
    AttributedGraph,
    check_depth,
    label_attribute,
    real,
)
from nlc2index.formats.io.text import Text
from nlc2index.formats.records import Item

_TOKEN = re.compile(r'#.*|"[^"]*"?|[\[\]]|[^\s\[\]"]+')
_KEY = re.compile(r"[^\W\d][\w.-]*")
_INTEGER = re.compile(r"[+-]?[0-9]{1,100}")
_REAL = re.compile(r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[Ee][+-]?[0-9]+)?")
_ENTITY = re.compile(r"&(?:#([0-9]{1,7})|#[xX]([0-9a-fA-F]{1,6})|(\w{1,20}));")
_TO_ESCAPE = re.compile('[^ -~]|[&"]')
_KEYWORDS = ("graph", "node", "edge", "id", "source", "target", "directed", "multigraph", "name", OWN_LABEL)
_MOST_KEYS = 10_000
_COST_OF_A_LINE = 256  # Each line of a string counts this much extra, so endless short lines hit the limit.


class _List(NamedTuple):
    key: str
    line: int
    values: dict[str, object]


def read(text: Text) -> Iterator[Item]:
    """Yield one graph for each `graph` list at the top."""
    opened: list[_List] = []
    graph: AttributedGraph | None = None
    label = label_attribute(text.options)
    for line, key, token in _pairs(text):
        if graph is not None and len(opened) == 2:
            _check_single(graph, opened[1], key, token, label, line)
        if token == "[":
            opened.append(_List(key, line, {}))
            check_depth(len(opened), text.options, line)
            if key == "graph" and len(opened) == 1:
                graph = AttributedGraph(text.options, text.report, line)
            elif key in ("node", "edge") and len(opened) != 2:
                raise InputError(f"this {key} is not directly inside a graph", line=line)
        elif token != "]":
            if opened and len(opened[-1].values) < _MOST_KEYS:
                opened[-1].values[key] = _value(token)
        elif not opened:
            raise InputError("a `]` closes no list", line=line)
        elif (closed := opened.pop()) and graph is not None:
            if not opened:
                yield _finished(graph, closed)
                graph = None
            elif len(opened) == 1:
                _add(graph, closed)
    if opened:
        raise InputError(f"the list {quoted(opened[-1].key)} is never closed", line=opened[-1].line)


def holds_labels(labels: Sequence[str | None]) -> bool:
    """Return True, since GML can hold any text as a label."""
    return True


def write(graph: Graph, number: int, metadata: Mapping[str, object]) -> Iterator[str]:
    """Yield the lines of one graph.

    Ids must be numbers, so names of another kind go in the attribute `name`.
    """
    yield "graph ["
    if "name" in metadata:
        yield f"  name {_string(metadata['name'])}"
    for v, label in enumerate(graph.labels or [None] * graph.n):
        name = "" if isinstance(graph.names[v], int) else f" name {_string(graph.names[v])}"
        yield f"  node [ id {v}{name}{'' if label is None else f' {OWN_LABEL} {_string(label)}'} ]"
    yield from (f"  edge [ source {u} target {v} ]" for u, v in edges_and_loops(graph))
    yield "]"


def _string(value: object) -> str:
    return '"' + _TO_ESCAPE.sub(lambda match: f"&#{ord(match[0])};", str(value)) + '"'


def _check_single(
    graph: AttributedGraph, owner: _List, key: str, token: str, label: str | None, line: int
) -> None:
    """Store a key's value. A repeated key gets a list, which can be neither a vertex nor a label."""
    needed = {"node": ("id", label), "edge": ("source", "target")}.get(owner.key, ())
    if key in needed and (token == "[" or key in owner.values):
        graph.fail(f"the {quoted(key)} of this {owner.key} is not one value", line)


def _add(graph: AttributedGraph, part: _List) -> None:
    values = part.values
    if part.key == "node":
        if "id" not in values:
            graph.fail("a node has no id", part.line)
        graph.add_node(values.get("id"), values, part.line)
    elif part.key == "edge":
        if "source" not in values or "target" not in values:
            graph.fail("an edge lacks its source or its target", part.line)
        if _is_set(values.get("directed")):
            graph.direct("an edge has `directed 1`", part.line)
        weighted = bool(values.keys() - {"source", "target", "id", "key", "directed"})
        graph.add_edge(values.get("source"), values.get("target"), weighted, part.line)


def _finished(graph: AttributedGraph, whole: _List) -> Item:
    if _is_set(whole.values.pop("directed", None)):
        graph.direct("it has `directed 1`", whole.line)
    whole.values.pop("multigraph", None)
    graph.metadata = whole.values
    return graph.finish()


def _is_set(flag: object) -> bool:
    return str(flag).lower() not in ("none", "0", "false")


def _value(token: str) -> object:
    if token.startswith('"'):
        return _ENTITY.sub(_character, token[1:-1])
    if _INTEGER.fullmatch(token):
        return int(token)
    return real(token) if _REAL.fullmatch(token) else token


def _character(entity: re.Match[str]) -> str:
    decimal, hexadecimal, name = entity.groups()
    code = name2codepoint.get(name, -1) if name else int(decimal) if decimal else int(hexadecimal, 16)
    return chr(code) if 0 <= code <= 0x10FFFF else entity[0]


def _pairs(text: Text) -> Iterator[tuple[int, str, str]]:
    """Yield each key with its line and the token that follows it. A `]` has no key."""
    tokens = _tokens(text)
    for line, key in tokens:
        if key == "]":
            yield line, "", key
            continue
        if not _KEY.fullmatch(key):
            raise InputError(f"{quoted(key)} stands where GML needs a key", line=line)
        _, token = next(tokens, (line, "]"))
        if token == "]":
            raise InputError(f"the key {quoted(key)} has no value", line=line)
        yield line, key.lower() if key.lower() in _KEYWORDS else key, token


def _tokens(text: Text) -> Iterator[tuple[int, str]]:
    lines, limit = text.lines(), text.options.max_record_bytes
    for number, line in lines:
        at = 0
        while match := _TOKEN.search(line, at):
            start, token, at = number, match[0], match.end()
            if token[0] == '"' and (len(token) == 1 or token[-1] != '"'):
                pieces, size = [token], 0
                for following in lines:
                    number, line = following
                    at = line.find('"') + 1
                    pieces.append(line[: at or None].strip())
                    if at:
                        break
                    if (size := size + len(line) + _COST_OF_A_LINE) > limit:
                        raise InputError(
                            f"a string has too many bytes, over the limit of {limit}",
                            line=start,
                            code=Code.TOO_MANY_BYTES,
                        )
                else:
                    raise InputError("a string is never closed", line=start)
                token = " ".join(pieces)
            if token[0] not in "#\x1a":
                yield start, token
