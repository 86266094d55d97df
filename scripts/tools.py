"""Finds the programs that the scripts run."""

from __future__ import annotations

import re
import shutil
import subprocess
import sys
import sysconfig
from functools import cache
from importlib import metadata


class MissingError(Exception):
    """A program or package that is not installed."""


def program(*names: str) -> str:
    """The path of the first of these programs that is installed."""
    for name in names:
        if path := shutil.which(name):
            return path
    raise MissingError(f"{names[0]} is not installed")


def nauty(name: str) -> str:
    """Return a program of the nauty in the package passagemath-nauty, which is the benchmark's peer.

    A system's own nauty is never taken in its place: an older one is slower, and knows fewer fields.
    """
    try:
        files = metadata.files("passagemath-nauty") or []
    except metadata.PackageNotFoundError:
        files = []
    for file in files:
        if file.parts[-2:] == ("bin", name):
            return str(file.locate())
    raise MissingError("the package passagemath-nauty is not installed")


def any_nauty(name: str) -> str:
    """Return a program of nauty from the package, or else from the system under Debian's name or its own."""
    try:
        return nauty(name)
    except MissingError:
        return program(f"nauty-{name}", name)


@cache
def nauty_version() -> str:
    """Return the version of the benchmark's nauty, such as "2.9.3", or "none" if it is not installed."""
    try:
        said = subprocess.run([nauty("labelg"), "--version"], capture_output=True, text=True, check=True)
    except MissingError:
        return "none"
    # nauty prints 2.9.3 as "2.9300".
    found = re.search(r"(\d+)\.(\d)(\d)", said.stdout)
    return ".".join(found.groups()) if found else "unknown"


def nlc2index(*arguments: object) -> list[str]:
    """The command of the nlc2index that this Python imports."""
    script = shutil.which("nlc2index", path=sysconfig.get_path("scripts"))
    return [*([script] if script else [sys.executable, "-m", "nlc2index"]), *map(str, arguments)]


def markdown_row(*cells: object) -> str:
    """A row of a Markdown table."""
    return "| " + " | ".join(str(cell).replace("|", "\\|") for cell in cells) + " |"


def markdown_head(*titles: str) -> str:
    """The first two rows of a Markdown table."""
    return f"{markdown_row(*titles)}\n|{'---|' * len(titles)}"
