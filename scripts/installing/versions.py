"""Runs the tests on the lowest versions that pyproject.toml allows, or on the newest Python.

Each gets an environment under `build`, which is kept for the next run. Other arguments go to pytest.
"""

import argparse
import os
import subprocess
import sys
from pathlib import Path

from scripts import environment
from scripts.environment import EXTRAS, ROOT, program, requirements
from scripts.installing.commands import run, tools
from scripts.installing.debian import Archive

# The parts of the C library that old wheels ask for by name. They must all come from one release.
_C_LIBRARIES = ("libdl.so.2", "libpthread.so.0", "librt.so.1", "libutil.so.1", "libstdc++.so.6")


def newest_python() -> Path:
    """Return the newest Python of Debian's unstable release, unpacked with the libraries that it needs."""
    folder = ROOT / "build" / "debian-unstable"
    link = folder / "python"
    if not link.exists():
        architecture = run("dpkg", "--print-architecture", folder=ROOT).stdout.strip()
        archive = Archive(folder, "unstable", architecture)
        name = archive.pythons()[-1]
        archive.unpack(name, f"lib{name}-dev", "libstdc++6")
        python = archive.root / "usr" / "bin" / name
        _bind_to_libraries(python, archive.root)
        _complete_headers(archive.root / "usr" / "include", name)
        link.symlink_to(python)
    return link.resolve()


def _bind_to_libraries(python: Path, root: Path) -> None:
    """Make a program use the loader and the libraries under `root`, which are newer than this system's."""
    patchelf = program("patchelf", tools("versions"))
    (loader,) = root.glob("usr/lib/*-linux-gnu/ld-linux*")
    run(patchelf, "--set-interpreter", loader, python, folder=root)
    run(patchelf, "--force-rpath", "--set-rpath", loader.parent, python, folder=root)
    for library in _C_LIBRARIES:
        run(patchelf, "--add-needed", library, python, folder=root)


def _complete_headers(include: Path, name: str) -> None:
    """Put the real pyconfig.h in place of Debian's, which looks for it among the system's headers."""
    (real,) = include.glob(f"*-linux-gnu/{name}/pyconfig.h")
    (include / name / "pyconfig.h").write_bytes(real.read_bytes())


def install_lowest(venv: Path) -> None:
    """Install the lowest allowed version of each package that pyproject.toml names."""
    packages = requirements("build", "run", *EXTRAS)
    command = [*_uv_install(venv), "--resolution=lowest-direct", *packages]
    environment.step(venv, "packages", repr(packages), "installing the lowest versions", command)


def install_newest(venv: Path) -> None:
    """Install each package that has a wheel for this Python. The tests of the others skip."""
    run(*_uv_install(venv), *requirements("build", "run"), folder=ROOT)
    for package in requirements(*EXTRAS):
        if subprocess.run([*_uv_install(venv), package], capture_output=True).returncode:
            print(f"left out, as it cannot be installed from wheels: {package}", flush=True)


def _uv_install(venv: Path) -> list[str | Path]:
    uv = program("uv", tools("versions"))
    return [uv, "pip", "install", "--python", venv, "--only-binary=:all:"]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("versions", choices=("lowest", "newest"))
    parser.add_argument("--python", help="default: this one for lowest, and Debian's newest for newest")
    args, for_pytest = parser.parse_known_args()
    is_lowest = args.versions == "lowest"
    venv = ROOT / "build" / args.versions
    os.environ["NLC2INDEX_REQUIRE_KERNEL"] = "1"
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # Each process of the tests would compile its imports.
    python = args.python or (sys.executable if is_lowest else newest_python())
    environment.make_venv(venv, python, "--without-pip")  # An unpacked Python does not find its own pip.
    run(*_uv_install(venv), "pip", folder=ROOT)
    (install_lowest if is_lowest else install_newest)(venv)
    # Without isolation, the build tools are the versions just installed. One module shows that they work.
    os.environ["PATH"] = f"{program('python', venv).parent}{os.pathsep}{os.environ['PATH']}"
    one_module = "--config-settings=cmake.define.NLC2INDEX_VECTORS=portable"
    environment.install_project(venv, "--no-build-isolation", "--no-deps", one_module)
    return subprocess.run([program("python", venv), "-m", "pytest", *for_pytest], cwd=ROOT).returncode
