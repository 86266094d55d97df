"""Issues the library's warnings so that they point at the caller's own line.

Python shows a warning once per line, and lets users filter by module. Both need the caller's line.
"""

from __future__ import annotations

import sys
import warnings
from _thread import get_ident
from collections.abc import Callable
from types import FrameType

_PASSED_OVER = ("nlc2index", "contextlib")


def warn_caller(message: str, category: type[Warning] = UserWarning) -> None:
    """Warn at the nearest line of the call stack that is outside this package."""
    _, depth = _callers_frame()
    warnings.warn(message, category, stacklevel=depth)


def warner() -> Callable[[str], None]:
    """Return a `warn_caller` that also serves our own threads, for which it notes the caller now."""
    frame, _ = _callers_frame()
    file, line, names, thread = frame.f_code.co_filename, frame.f_lineno, frame.f_globals, get_ident()

    def warn(message: str) -> None:
        if get_ident() == thread:
            warn_caller(message)
        else:
            registry = names.setdefault("__warningregistry__", {})
            warnings.warn_explicit(message, UserWarning, file, line, names.get("__name__", file), registry)

    return warn


def _callers_frame() -> tuple[FrameType, int]:
    """Return the nearest frame outside this package, and its depth as `warnings.warn` counts it."""
    frame, depth = sys._getframe(1), 1
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] in _PASSED_OVER:
        frame, depth = frame.f_back, depth + 1
    return frame, depth
