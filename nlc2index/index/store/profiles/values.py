"""Turns the values of fields into what the columns of `profiles` hold, and back without loss.

A column that may be infinite or very large holds doubles. A number that a double cannot hold exactly is
rounded there, and its digits stand in a second column.
"""

from __future__ import annotations

import math
import sys
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any, TypeAlias

from nlc2index.index.store.schema import DIGITS_COLUMN, UNBOUNDED_FIELDS

Columns: TypeAlias = dict[str, Sequence[Any]]
"""For each field or column, one value per class or profile. None is a value that is not known."""

EXACT_BELOW = 2**53
"""A double holds every whole number whose size is below this."""

_LARGEST_DOUBLE = int(sys.float_info.max)


def columns_of(fields: Iterable[str]) -> list[str]:
    """Return the names of the columns that hold these fields."""
    names = list(dict.fromkeys(fields))
    return names + [DIGITS_COLUMN[name] for name in names if name in DIGITS_COLUMN]


def encoded(values: Mapping[str, Sequence[Any]]) -> Columns:
    """Return the columns that hold these values."""
    columns = dict(values)
    for field, digits_column in DIGITS_COLUMN.items():
        if field in values:
            columns[field] = [_rounded(value) if _is_large(value) else value for value in values[field]]
            # Decimal has no limit on the number of digits, as str and int have.
            columns[digits_column] = [
                str(Decimal(value)) if _is_large(value) else None for value in values[field]
            ]
    return columns


def decoded(names: Sequence[str], rows: Sequence[Sequence[Any]]) -> Columns:
    """Return the values in rows of the named columns. Raise ValueError if a number is damaged."""
    columns: Columns = dict(zip(names, zip(*rows, strict=True) if rows else [()] * len(names), strict=True))
    try:
        for field in UNBOUNDED_FIELDS & columns.keys():
            columns[field] = [value if value in (None, math.inf) else int(value) for value in columns[field]]
        for field, digits_column in DIGITS_COLUMN.items():
            if any(digits := columns.pop(digits_column, ())):
                pairs = zip(columns[field], digits, strict=True)
                columns[field] = [int(Decimal(text)) if text else value for value, text in pairs]
    except (ArithmeticError, TypeError) as error:
        raise ValueError("not a whole number") from error
    return columns


def _is_large(value: int | None) -> bool:
    return value is not None and value >= EXACT_BELOW


def _rounded(value: int) -> float:
    return float(min(value, _LARGEST_DOUBLE))
