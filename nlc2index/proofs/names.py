"""Vertex names as text that is safe in a terminal and reads back as the same names."""

from __future__ import annotations

import ast
import math
import numbers
import re
import warnings
from collections.abc import Hashable, Sequence

from nlc2index.core.wording import safe

QUOTED_PATTERN = r"""(?:'(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*")"""
_WORD = r"[A-Za-z_][A-Za-z0-9_]*"
_INTEGER = r"-?[0-9]+"


NAME_PATTERN = rf"""{_INTEGER}|{_WORD}|{QUOTED_PATTERN}|<(?:[^<>'"]|{QUOTED_PATTERN})*>"""
"""An integer, a word, quoted text, or any other Python literal between angle brackets."""

_IS_WORD = re.compile(_WORD).fullmatch
_IS_INTEGER = re.compile(_INTEGER).fullmatch


def written_names(names: Sequence[Hashable], *, ascii: bool = False) -> list[str]:
    """Return a text for each name, such that distinct names get distinct texts.

    Text, numbers, bytes, None, and tuples and frozen sets of these read back as equal names. Any other
    object is written as its `str`, with a number added if another name has that text.
    """
    taken = {name for name in names if isinstance(name, str)}
    clashes = 1
    texts = []
    for name in names:
        text = _written(name)
        if text is None:
            stand_in = str(name)
            while stand_in in taken:
                clashes += 1
                stand_in = f"{name}#{clashes}"
            taken.add(stand_in)
            text = repr(stand_in)
        texts.append(to_ascii(text) if ascii else text)
    return texts


def to_ascii(literal: str) -> str:
    """Return the same Python literal, with an escape for each character beyond ASCII."""
    return literal.encode("ascii", "backslashreplace").decode("ascii")


def read_name(text: str) -> Hashable:
    """Return the name that a match of `NAME_PATTERN` stands for. Raise ValueError if it is not a literal."""
    if _IS_INTEGER(text):
        return int(text)
    if _IS_WORD(text):
        return text
    try:
        with warnings.catch_warnings(action="error"):
            return _value(ast.parse(text[1:-1].strip() if text[0] == "<" else text, mode="eval").body)
    except (SyntaxError, RecursionError, MemoryError, TypeError) as error:
        raise ValueError(text) from error


def json_name(name: Hashable) -> int | str:
    """Return a name for JSON: an integer as itself, and any other name as text."""
    return int(name) if isinstance(name, numbers.Integral) else str(name)


def printable(text: str, limit: int | None = None) -> str:
    """Return text for people to read, with control characters escaped and cut to `limit` characters."""
    text = safe(text)
    return text if limit is None or len(text) <= limit else text[: limit - 1] + "…"


def _written(name: Hashable) -> str | None:
    """Return the text of a name, or None if no Python literal stands for it."""
    if isinstance(name, str) and _IS_WORD(name):
        return str.__str__(name)
    literal = _literal(name)
    if literal is None or isinstance(name, str) or _IS_INTEGER(literal):
        return literal
    return f"<{literal}>"


def _literal(name: object) -> str | None:
    if name is None or isinstance(name, bool):
        return repr(name)
    if isinstance(name, str):
        return str.__repr__(name)
    if isinstance(name, bytes):
        return repr(bytes(name))
    if isinstance(name, numbers.Integral):
        return str(int(name))
    if isinstance(name, float):
        return repr(float(name)) if math.isfinite(name) else None
    if not isinstance(name, tuple | frozenset):
        return None
    items = [literal for item in name if (literal := _literal(item)) is not None]
    if len(items) < len(name):
        return None
    if isinstance(name, frozenset):
        return "{" + ",".join(sorted(items)) + "}"
    return "(" + ",".join(items) + (",)" if len(items) == 1 else ")")


def _value(node: ast.expr) -> Hashable:
    """Evaluate a literal as `ast.literal_eval` does, except that braces make a frozen set."""
    if isinstance(node, ast.Tuple):
        return tuple(map(_value, node.elts))
    if isinstance(node, ast.Set):
        return frozenset(map(_value, node.elts))
    if isinstance(node, ast.Dict) and not node.keys:
        return frozenset()
    value: Hashable = ast.literal_eval(node)
    hash(value)  # A list or a dict cannot be a name, and raises TypeError here.
    return value
