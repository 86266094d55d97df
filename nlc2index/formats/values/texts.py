"""Gives any value one faithful text, or refuses it.

A text is *faithful* if it holds the whole value, and is the same in every process and under any print
options. Where `str` gives such a text, that is the one, since released certificates contain it.
"""

from __future__ import annotations

import dataclasses
import re
import sys
from collections import Counter, OrderedDict, deque
from collections.abc import Iterable, Mapping, Set
from enum import Enum
from pathlib import PurePath
from types import SimpleNamespace
from typing import Any

from nlc2index.core.errors import InputError
from nlc2index.formats.values import arrays

_ADDRESS = re.compile(r" at 0x[0-9a-fA-F]+")
_ALWAYS_WHOLE = (str, bytes, bytearray, int, float, complex, Enum, PurePath, type(None))


def faithful_text(value: object) -> str:
    """Return the value's text. Raises InputError if it has no faithful one."""
    try:
        return _text(value, nested=False)
    except RecursionError:
        raise _refusal(value, "it contains itself, or is nested too deeply") from None
    except InputError:
        raise
    except ValueError as error:  # Python refuses to print an integer of thousands of digits.
        raise _refusal(value, str(error)) from None


def _text(value: Any, nested: bool = True) -> str:
    """Return the text that stands for `str`, or for `repr` if the value is `nested` in another."""
    if arrays.is_numpy_scalar(value):
        return arrays.scalar_text(value, nested) or _text(value.item(), nested)
    if isinstance(value, _ALWAYS_WHOLE):
        return repr(value) if nested else str(value)
    if (pandas := sys.modules.get("pandas")) and isinstance(value, pandas.Series):
        return f"Series({_text(list(value.items()))})"
    if arrays.is_array(value):
        return arrays.printed_whole(value, nested) or _text(arrays.as_lists(value))
    if container := _container_text(value):
        return container
    printed = repr(value) if nested else str(value)
    return _record_text(value, printed) or _checked(value, printed)


def _container_text(value: Any) -> str | None:
    """Return the text of a list, tuple, set or mapping, or None for anything else."""
    name = type(value).__name__
    kind: Any = type(value)
    printer = kind.__repr__ if kind.__str__ is object.__str__ else None  # A subclass may print more.
    if printer is list.__repr__:
        return f"[{_listed(value)}]"
    if printer is tuple.__repr__:
        return f"({_listed(value)}{',' if len(value) == 1 else ''})"
    if type(value) is deque:
        return f"deque([{_listed(value)}]{'' if value.maxlen is None else f', maxlen={value.maxlen}'})"
    if isinstance(value, Set):
        items = f"{{{_listed(sorted(value, key=_rank))}}}" if value else ""
        return items if items and type(value) is set else f"{name}({items})"
    if isinstance(value, OrderedDict):  # Its order is part of its value.
        return f"{name}({_text(list(value.items())) if value else ''})"
    if isinstance(value, Counter):
        commonest_first = sorted(sorted(value, key=_rank), key=lambda key: _rank(value[key]), reverse=True)
        return f"{name}({_entries(value, commonest_first) if value else ''})"
    if isinstance(value, Mapping):
        return _entries(value, sorted(value, key=_rank))
    return None


def _record_text(value: Any, printed: str) -> str | None:
    """Return the text of a named tuple, a data class or a namespace that prints in the standard way."""
    name = type(value).__name__
    if isinstance(value, tuple) and hasattr(value, "_fields"):
        shown = counted = list(value._fields)
    elif dataclasses.is_dataclass(value) and not isinstance(value, type):
        name = type(value).__qualname__
        shown = [field.name for field in dataclasses.fields(value) if field.repr]
        counted = [field.name for field in dataclasses.fields(value) if field.repr or field.compare]
    elif type(value) is SimpleNamespace:
        name, shown, counted = "namespace", list(vars(value)), sorted(vars(value))
    else:
        return None
    if printed != f"{name}({', '.join(f'{field}={getattr(value, field)!r}' for field in shown)})":
        return None
    return f"{name}({', '.join(f'{field}={_text(getattr(value, field))}' for field in counted)})"


def _checked(value: object, printed: str) -> str:
    """Return the text that an object of an unknown class gives itself, unless it is plainly unfaithful."""
    if _ADDRESS.search(printed):
        raise _refusal(value, "its text holds a memory address")
    if "..." in printed or hasattr(value, "is_directed") or hasattr(value, "to_numpy"):
        raise _refusal(value, "its text is abbreviated")
    return printed


def _listed(values: Iterable[object]) -> str:
    return ", ".join(repr(value) if type(value) in (int, float) else _text(value) for value in values)


def _entries(mapping: Mapping[Any, object], keys: Iterable[object]) -> str:
    return "{" + ", ".join(f"{_text(key)}: {_text(mapping[key])}" for key in keys) + "}"


def _rank(value: object) -> tuple[int, Any]:
    """Return the sort key of a set's item or a mapping's key: numbers, then strings, then other texts."""
    if isinstance(value, int | float) and value == value:
        return 0, value
    return (1, value) if isinstance(value, str) else (2, _text(value))


def _refusal(value: object, reason: str) -> InputError:
    advice = "convert it to text, numbers or a container of these"
    return InputError(f"a value of type {type(value).__name__} cannot be a label, since {reason}; {advice}")
