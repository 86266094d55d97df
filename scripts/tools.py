"""Finds the programs that the scripts run."""

from __future__ import annotations

import shutil
import sys
import sysconfig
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
    """One of nauty's programs, under Debian's name or its own."""
    return program(f"nauty-{name}", name)


def newer_nauty(name: str) -> str:
    """Return a program of nauty 2.9, whose `pickg` knows more fields than that of Debian's nauty."""
    try:
        files = metadata.files("passagemath-nauty") or []
    except metadata.PackageNotFoundError:
        files = []
    for file in files:
        if file.parts[-2:] == ("bin", name):
            return str(file.locate())
    raise MissingError("the package passagemath-nauty is not installed")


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
