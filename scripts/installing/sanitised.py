"""Runs Python with a kernel that was built with the address and undefined-behaviour sanitisers."""

import os
from pathlib import Path
from typing import NoReturn

from scripts import environment
from scripts.environment import ROOT, program
from scripts.installing.commands import needed, run


def run_python(*arguments: str | Path) -> NoReturn:
    """Become a Python with these arguments, in `build/sanitised`, where the checkout is first installed."""
    compiler = needed("g++", package="g++")
    vectors = "avx2" if "avx2" in Path("/proc/cpuinfo").read_text().split() else "portable"
    venv = ROOT / "build" / "sanitised"
    os.environ.update(CXX=compiler, NLC2INDEX_REQUIRE_KERNEL="1")
    settings = (
        "install.strip=false",
        "cmake.define.NLC2INDEX_SANITIZE=ON",
        f"cmake.define.NLC2INDEX_VECTORS={vectors}",
    )
    environment.make_venv(venv)
    environment.install_project(venv, *(f"--config-settings={setting}" for setting in settings))
    environment.install_groups(venv, "chem", "formats")

    # Python is not built with the sanitisers, so their library has to be loaded before it starts.
    libraries = (
        run(compiler, f"-print-file-name={name}", folder=ROOT) for name in ("libasan.so", "libstdc++.so")
    )
    variables = {
        "LD_PRELOAD": " ".join(library.stdout.strip() for library in libraries),
        "ASAN_OPTIONS": "detect_leaks=0",  # Python does not free everything at exit.
        "UBSAN_OPTIONS": "halt_on_error=1:print_stacktrace=1",
        "PYTHONMALLOC": "malloc",  # Python's own allocator would hide a read past the end of a small object.
        "NLC2INDEX_ENGINE": "kernel",
        "NLC2INDEX_VECTORS": vectors,
    }
    python = program("python", venv)
    os.execve(python, [python, *arguments], os.environ | variables)
