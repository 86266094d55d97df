"""The kernel's help for the readers of text, which take many rows at once with it.

It has no Python twin. Without it the readers take each line by itself, which defines what a file means.
"""

from __future__ import annotations

from typing import Any

from nlc2index import engine


def kernel() -> Any:
    """Return the compiled module, or None if the Python engine is in use."""
    return getattr(engine.current(), "native", None)
