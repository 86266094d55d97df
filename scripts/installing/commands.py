"""Runs the commands of a check, and stops the check when one fails."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from scripts import environment


def run(*command: str | Path, folder: Path, **variables: str) -> subprocess.CompletedProcess[str]:
    """Run a command, free of this shell's settings for Python and nlc2index. Exit if it fails."""
    kept = {name: value for name, value in os.environ.items() if not name.startswith(("NLC2INDEX", "PYTHON"))}
    done = subprocess.run(command, cwd=folder, env=kept | variables, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"failed: {' '.join(map(str, command))}\n{done.stdout}{done.stderr}")
    return done


def expect(what: str, found: object, wanted: object) -> None:
    """Exit if what was found is not what was wanted."""
    if found != wanted:
        sys.exit(f"{what}: expected {wanted!r}, found {found!r}")


def tools(group: str) -> Path:
    """Return a virtual environment, kept under `build`, that holds this dependency group."""
    venv = environment.ROOT / "build" / group
    environment.make_venv(venv)
    environment.install_groups(venv, group)
    return venv


def needed(*names: str, package: str) -> str:
    """Return the path of the first of these programs that is installed. Exit if none is."""
    for path in filter(None, map(shutil.which, names)):
        return path
    sys.exit(f"{names[0]} is not installed; on Debian: apt-get install {package}")


def write_script(path: Path, command: str) -> None:
    """Write a program that runs this shell command with its own arguments added."""
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f'#!/bin/sh\nexec {command} "$@"\n', encoding="utf-8")
    path.chmod(0o755)
