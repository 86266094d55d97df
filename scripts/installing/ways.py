"""Installs the last commit in each way that users do, and tries each install outside the checkout.

Each way gets a new environment. Each kernel must give the certificates of the golden file.
"""

import argparse
import tempfile
import time
from pathlib import Path

from scripts.installing import aarch64
from scripts.installing.commands import expect, needed
from scripts.installing.sources import Sources
from scripts.installing.trial import try_out


def from_wheel(sources: Sources, folder: Path) -> Path:
    """Install a wheel that was built from the sdist."""
    return sources.install(sources.wheel(folder), folder)


def from_sdist(sources: Sources, folder: Path) -> Path:
    """Install the sdist."""
    return sources.install(sources.sdist, folder, compiles=True)


def from_git(sources: Sources, folder: Path) -> Path:
    """Install from a git URL."""
    return sources.install(f"git+{sources.clone.as_uri()}", folder, compiles=True)


def without_compiler(sources: Sources, folder: Path) -> Path:
    """Install from a git URL, on a machine that has no compiler."""
    return sources.install(f"git+{sources.clone.as_uri()}", folder)


def with_clang(sources: Sources, folder: Path) -> Path:
    """Install a wheel whose portable module was built by Clang with libc++, which macOS uses too."""
    clang = needed("clang++-16", "clang++", package="clang-16 libc++-16-dev libc++abi-16-dev")
    one_module = "--config-settings=cmake.define.NLC2INDEX_VECTORS=portable"
    return sources.install(sources.wheel(folder, one_module, CXX=clang, CXXFLAGS="-stdlib=libc++"), folder)


WAYS = {
    "wheel": from_wheel,
    "sdist": from_sdist,
    "git": from_git,
    "no-compiler": without_compiler,
    "clang": with_clang,
    "aarch64": aarch64.install,
}


def check(ways: list[str], work: Path) -> None:
    """Install in each of these ways, in a folder of that name under `work`, and try each install."""
    sources, certificates = Sources(work), set()
    for way in ways:
        started, folder = time.monotonic(), work / way
        folder.mkdir()
        venv = WAYS[way](sources, folder)
        certificates.add(try_out(venv, folder, has_kernel=way != "no-compiler"))
        print(f"{way}: works ({time.monotonic() - started:.0f} s)", flush=True)
    expect("different sets of certificates", len(certificates), 1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", action="append", choices=WAYS, help="check this way alone; may be repeated")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="work in this new folder, and keep it")
    args = parser.parse_args()
    ways = list(dict.fromkeys(args.only or WAYS))
    if args.keep is None:
        with tempfile.TemporaryDirectory() as work:
            check(ways, Path(work))
    elif args.keep.exists():
        parser.error(f"{args.keep} already exists")
    else:
        args.keep.mkdir(parents=True)
        check(ways, args.keep.resolve())
