"""Prints notes and warnings on standard error."""

from __future__ import annotations

import sys

from nlc2index.cli.output.progress import Progress
from nlc2index.core.wording import safe


def note(message: str) -> None:
    """Print a line on standard error, above the progress bar if there is one."""
    if not sys.stderr:
        return
    line = safe(_without_passwords(message))
    try:
        with Progress.set_aside():
            print(line, file=sys.stderr)
    except OSError:
        sys.stderr = None  # nobody is listening, and the results still matter


def warn(message: str) -> None:
    """Print a warning on standard error."""
    note(f"nlc2index: warning: {message}")


def _without_passwords(message: str) -> str:
    """Mask the password in any database URL.

    A URL that was typed in the wrong place is quoted back in the error, as a file or a stray argument.
    """
    if "://" not in message and "password" not in message.lower():
        return message
    import re

    message = re.sub(r"(://[^:/\s]*:).*@", r"\1***@", message, flags=re.DOTALL)
    return re.sub(r"(password\s*=\s*)('[^']*'|[^\s&]+)", r"\1***", message, flags=re.IGNORECASE)
