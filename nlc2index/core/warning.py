"""Issues the library's warnings so that they point at the caller's own line."""

from __future__ import annotations

import sys
import warnings
from types import FrameType

_PASSED_OVER = ("nlc2index", "contextlib")


def warn_caller(message: str, category: type[Warning] = UserWarning) -> None:
    """Warn at the nearest line of the call stack that is outside this package.

    Python shows a warning once per line, and lets users filter by module. Both need the caller's line.
    """
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame and frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] in _PASSED_OVER:
        level += 1
        frame = frame.f_back
    warnings.warn(message, category, stacklevel=level)
