"""Cross-compiles the kernel for 64-bit ARM, and installs it for Debian's ARM Python, which qemu runs."""

import platform
import shlex
from pathlib import Path

from scripts.environment import program
from scripts.installing.commands import needed, run, tools, write_script
from scripts.installing.debian import Archive
from scripts.installing.sources import Sources


def install(sources: Sources, folder: Path) -> Path:
    """Return a folder that has `python` and `nlc2index` where a virtual environment has them."""
    compiler = needed("aarch64-linux-gnu-g++", package="g++-aarch64-linux-gnu")
    qemu = needed("qemu-aarch64", package="qemu-user")
    archive = Archive(folder / "debian", platform.freedesktop_os_release()["VERSION_CODENAME"], "arm64")
    name = archive.pythons()[0]
    archive.unpack(name, f"lib{name}-dev", "libstdc++6")

    venv = folder / "venv"
    python, packages = program("python", venv), venv / "packages"
    # With -0, Python takes the script for itself, and so starts other Pythons through qemu too.
    emulated = shlex.join(map(str, [qemu, "-L", archive.root, "-0", python, archive.root / "usr/bin" / name]))
    places = f"PYTHONHOME={shlex.quote(str(archive.root / 'usr'))} PYTHONPATH={shlex.quote(str(packages))}"
    write_script(python, f"env {places} {emulated}")
    write_script(program("nlc2index", venv), f"{shlex.quote(str(python))} -m nlc2index")

    without_kernel = sources.wheel(folder, "--config-settings=wheel.cmake=false")
    for_arm = ("--platform=manylinux2014_aarch64", f"--python-version={name.removeprefix('python')}")
    options = (*for_arm, "--only-binary=:all:", "--no-compile", "--target", packages)
    sources.pip("install", *options, without_kernel, folder=folder)
    _build_kernel(sources, folder, compiler, archive.root / "usr" / "include" / name, python, packages)
    return venv


def _build_kernel(
    sources: Sources, folder: Path, compiler: str, headers: Path, python: Path, packages: Path
) -> None:
    builders = tools("cross")
    cmake, build = program("cmake", builders), folder / "build"
    nanobind = run(program("python", builders), "-m", "nanobind", "--cmake_dir", folder=folder).stdout.strip()
    settings = {
        "CMAKE_BUILD_TYPE": "Release",
        "CMAKE_CROSSCOMPILING_EMULATOR": "env",  # The script `python` brings its own emulator.
        "CMAKE_CXX_COMPILER": compiler,
        "CMAKE_CXX_FLAGS": f"-idirafter {shlex.quote(str(headers.parent))}",  # for Debian's pyconfig.h
        "CMAKE_MAKE_PROGRAM": program("ninja", builders),
        "CMAKE_SYSTEM_NAME": "Linux",
        "CMAKE_SYSTEM_PROCESSOR": "aarch64",
        "Python_EXECUTABLE": python,
        "Python_INCLUDE_DIR": headers,
        "nanobind_DIR": nanobind,
    }
    defines = [f"-D{name}={value}" for name, value in settings.items()]
    run(cmake, "-S", sources.clone / "nlc2index" / "kernel", "-B", build, "-GNinja", *defines, folder=folder)
    run(cmake, "--build", build, folder=folder)
    run(cmake, "--install", build, "--prefix", packages, folder=folder)
