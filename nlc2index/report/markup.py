"""Builds HTML in which text stays text: whatever is not already `Markup` is escaped."""

from __future__ import annotations

from collections.abc import Iterable
from html import escape
from typing import TypeAlias

from nlc2index.proofs.names import printable


class Markup(str):
    """HTML that is safe to write as it stands."""

    __slots__ = ()


Content: TypeAlias = "str | int | Iterable[Content]"


def tag(name: str, *content: Content, **attributes: str) -> Markup:
    """Return an HTML element. CSS classes follow dots in `name`, as in "td.number"."""
    element, *classes = name.split(".")
    if classes:
        attributes["class"] = " ".join(classes)
    written = "".join(f' {attribute}="{_markup(value)}"' for attribute, value in attributes.items())
    return Markup(f"<{element}{written}>{_markup(content)}</{element}>")


def table(header: Iterable[Content], table_rows: Iterable[Iterable[Content]]) -> Markup:
    """Return a table that scrolls sideways if it must.

    Numbers are aligned to the right. A value that is already a `td` element is kept as it is.
    """
    listed = [list(row) for row in table_rows]
    numeric = {column for row in listed[:1] for column, value in enumerate(row) if isinstance(value, int)}

    def cells(element: str, row: Iterable[Content]) -> Iterable[Markup]:
        for column, value in enumerate(row):
            ready = isinstance(value, Markup) and value.startswith("<td")
            yield Markup(value) if ready else tag(element + ".number" * (column in numeric), value)

    body = tag("tbody", (tag("tr", cells("td", row)) for row in listed))
    return tag("div.scroll", tag("table", tag("thead", tag("tr", cells("th", header))), body))


def _markup(content: Content) -> str:
    if isinstance(content, Markup):
        return content
    if isinstance(content, str):
        return escape(printable(content))
    if isinstance(content, int):
        return f"{content:,}"
    return "".join(map(_markup, content))
