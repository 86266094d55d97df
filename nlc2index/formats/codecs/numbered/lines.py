"""What the formats of whole numbers share: their lines, and the labels that their numbers may give."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from nlc2index.core.errors import InputError
from nlc2index.core.wording import quoted
from nlc2index.formats.codecs.edges import ignoring_labels, natural, wants_own_labels
from nlc2index.formats.io.text import Text

_NUMBERS = re.compile(r"[0-9 \t]*")
_LONGEST_NUMBER = 20


def content_lines(text: Text, keep_empty: bool = False) -> Iterator[tuple[int, str]]:
    """Yield the number and the stripped text of each line that is not a comment."""
    for number, padded in text.lines():
        line = padded.strip().removesuffix("\x1a")
        if (line or keep_empty) and not line.startswith(("#", "%")):
            yield number, line


def numbers_of(line: str, place: int | None = None) -> list[int]:
    """Return the whole numbers of a line. Raise InputError, with `place` as its line, at any other word."""
    try:
        return [natural(word, "a whole number") for word in line.split()]
    except InputError as error:
        raise InputError(error.cause, line=place) from None


def has_only_numbers(line: str) -> bool:
    """Return whether `numbers_of` can read the line."""
    return bool(_NUMBERS.fullmatch(line)) and all(len(word) <= _LONGEST_NUMBER for word in line.split())


def next_line(lines: Iterator[tuple[int, str]], what: str, start: int) -> tuple[int, list[int]]:
    """Return the place and the numbers of the next line, which the line `start` has promised."""
    if (found := next(lines, None)) is None:
        raise InputError(f"the file ends before all the {what} that this line declares", line=start)
    return found[0], numbers_of(found[1], found[0])


def refuse_further_lines(lines: Iterator[tuple[int, str]], what: str) -> None:
    """Raise InputError if any line with content is left."""
    for number, line in lines:
        if line:
            raise InputError(
                f"{quoted(line)} stands after all the {what} that the file declares", line=number
            )


def vertex_labels(values: Sequence[str], what: str, text: Text) -> Sequence[str] | None:
    """Return the values as labels if the user asked for labels. Otherwise say that they are ignored."""
    if wants_own_labels(text.options, "this format") and values:
        return values
    if len(set(values)) > 1 and text.options.label is None:
        ignoring_labels(what, "--label auto", text.report)
    return None
