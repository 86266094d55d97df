"""Turns attributes into labels. Labels are compared as text, so the text must keep the whole value."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from nlc2index.formats.options import AUTO


def attribute_names(option: str | Sequence[str] | None, own: str = "label") -> tuple[str, ...]:
    """Return the attributes that `label` or `edge_label` asks for. `own` is the one that `AUTO` stands for.

    They are sorted, so the order in which the user names them changes no certificate.
    """
    names = () if option is None else [option] if isinstance(option, str) else option
    return tuple(sorted({own if name == AUTO else name for name in names}))


def label_from(attributes: Mapping[str, Any], names: Sequence[str]) -> str | None:
    """Return the label that these attributes of a vertex or an edge give, or None if it has none of them."""
    return joined_label([label_text(attributes.get(name)) for name in names])


def joined_label(texts: Sequence[str | None]) -> str | None:
    """Join the texts of several attributes into one label, from which each could be read back."""
    if len(texts) == 1:
        return texts[0]
    if all(text is None for text in texts):
        return None
    escaped = (text and text.replace("\\", "\\\\").replace("|", "\\|") for text in texts)
    return "|".join("\\N" if text is None else text for text in escaped)


def label_text(value: object) -> str | None:
    """Return the text of one value. None is no label."""
    return None if value is None else str(value)
