"""The replies that are files: a whole search, and the pictures of one graph."""

from __future__ import annotations

import csv
import json
import re
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from typing import IO, Any, cast

from nlc2index import GraphClass, figure, write_graphs
from nlc2index.web.exchange import Part, Refusal
from nlc2index.web.pages.lookup import asked_certificate
from nlc2index.web.search import Search
from nlc2index.web.visit import MOST_VERTICES, Download, Visit, is_key, labels_in
from nlc2index.web.wording import shown

_FILES = {
    "graph6": ("g6", "text/plain"),
    "sparse6": ("s6", "text/plain"),
    "smiles": ("smi", "text/plain"),
    "certificate": ("txt", "text/plain"),
    "csv": ("csv", "text/csv; charset=utf-8"),
    "jsonl": ("jsonl", "application/x-ndjson"),
    "svg": ("svg", "image/svg+xml"),
    "tikz": ("tikz", "text/plain"),
    "tex": ("tex", "text/plain"),
}
"""The ending and the media type of each format."""

_SIGNED_NUMBER = re.compile(r"[-+](([0-9]+\.?[0-9]*|\.[0-9]+)(e[-+]?[0-9]+)?|inf|infinity)", re.IGNORECASE)

_USUAL_COLUMNS = ["key", "names", "vertices", "edges", "kind", "count", "graph6", "certificate"]
_MOST_ON_A_SHEET = 200
_TOO_LARGE = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 160 120" font-family="sans-serif" font-size="12">'
    '<text x="80" y="64" text-anchor="middle" fill="#566274">too large to draw</text></svg>'
)


def search(visit: Visit) -> Part:
    """Send every class of a search, as it is found."""
    asked, to = Search(visit), visit.value("to", "graph6")
    if to not in _FILES:
        raise Refusal(f"to is one of {', '.join(_FILES)}.")
    ending, media_type = _FILES[to]
    saved_as = f'attachment; filename="classes.{ending}"'
    file = Download(visit, {"content-type": media_type, "content-disposition": saved_as})

    def found(**wanted: Any) -> Iterator[GraphClass]:
        for each in visit.index.classes(sort=asked.sort or "key", **wanted, **asked.filters):
            file.write(b"")
            yield each

    if to == "csv":
        columns = ["key", "names", *asked.columns, "graph6"] if asked.columns else _USUAL_COLUMNS
        _write_csv(file, columns, found(fields=columns))
    elif to == "jsonl":
        for each in found(fields=asked.columns and ["key", *asked.columns]):
            file.write(json.dumps(each.as_json()).encode() + b"\n")
    elif to in ("graph6", "sparse6"):
        write_graphs((each.members[0].graph.encode() for each in found(members=1)), cast(IO[bytes], file), to)
    elif to == "certificate":
        for each in found():
            file.write(each.certificate.encode() + b"\n")
    elif to == "smiles":
        write_graphs((each.certificate.encode() for each in found()), cast(IO[bytes], file), to)
    else:
        file.write(_sheet(list(found(limit=_MOST_ON_A_SHEET + 1, fields=["names"])), to).encode())
    return file.rest()


def picture(visit: Visit, kind: str, ending: str) -> Part:
    """Draw the parameter `graph`. A key always stands for the same graph, so browsers may keep this."""
    key = visit.value("graph").strip()
    found = visit.class_at(key) if is_key(key) else None
    if found is not None and found.vertices > MOST_VERTICES:
        text, ending = _TOO_LARGE, "svg"
    else:
        certificate = found.certificate if found else asked_certificate(visit)
        text = figure(certificate, ending, graph_only=kind != "decomposition", numbered=kind == "numbered")
    headers = {
        "content-type": _FILES[ending][1],
        "cache-control": "private, max-age=86400",
        "content-security-policy": "default-src 'none'; style-src 'unsafe-inline'; img-src data:",
    }
    return Part(text.encode(errors="replace"), 200, headers)


def _sheet(classes: Sequence[GraphClass], to: str) -> str:
    if not 0 < len(classes) <= _MOST_ON_A_SHEET or max(each.vertices for each in classes) > MOST_VERTICES:
        raise Refusal(f"A contact sheet has from 1 to {_MOST_ON_A_SHEET} graphs, none of them huge.")
    graphs = [each.graph for each in classes]
    for graph, each in zip(graphs, classes, strict=True):
        graph.name = next(iter(each.fields["names"]), "")
    return figure(graphs, to, graph_only=True, **labels_in(graphs))


def _write_csv(file: Download, columns: Sequence[str], classes: Iterator[GraphClass]) -> None:
    class Sink:
        def write(self, line: str) -> None:
            file.write(line.encode(errors="replace"))

    writer = csv.writer(Sink(), lineterminator="\n")
    first = list(islice(classes, 1))
    header = list(first[0].fields if first else columns)
    writer.writerow(map(_cell, header))
    writer.writerows(map(_cell, map(each.as_json().get, header)) for each in chain(first, classes))


def _cell(value: object) -> object:
    """Return a value for CSV. An apostrophe keeps a spreadsheet from taking a text for a formula."""
    if isinstance(value, bool):
        return str(value).lower()
    if value is None or isinstance(value, int | float):
        return value
    text = "; ".join(map(str, value)) if isinstance(value, list) else str(value)
    text = text if text.isprintable() else shown(text, 10 * len(text))
    starts_as_formula = len(text) > 1 and text.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{text}" if starts_as_formula and not _SIGNED_NUMBER.fullmatch(text.strip()) else text
