"""Small helpers that put numbers and users' text into messages."""

from __future__ import annotations

_QUOTED_LENGTH = 40


def safe(text: str) -> str:
    """Spell out as an escape each character that a terminal might obey or hide."""
    if text.isprintable():
        return text
    return "".join(character if character.isprintable() else ascii(character)[1:-1] for character in text)


def quoted(value: object) -> str:
    """Quote a piece of the input for a message: cut short, and with control characters escaped."""
    text = str(value)
    return repr(text[:_QUOTED_LENGTH]) + ("..." if len(text) > _QUOTED_LENGTH else "")


def counted(count: int, noun: str, plural: str | None = None) -> str:
    """Join a number and its noun, as in "1 graph" and "1,044 graphs"."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"
