"""The last commit, as a clone and as an sdist, and the means to build and install it."""

import sys
from functools import cached_property
from pathlib import Path

from scripts.environment import ROOT, program
from scripts.installing.commands import run, tools


class Sources:
    """The last commit of the checkout. Whatever is made from it goes under the folder `work`."""

    def __init__(self, work: Path) -> None:
        self.clone = work / "clone"
        self._work = work
        self._python = program("python", tools("packaging"))
        run("git", "clone", "--quiet", ROOT, self.clone, folder=work)

    @cached_property
    def sdist(self) -> Path:
        """The source distribution."""
        run(self._python, "-m", "build", "--sdist", "--outdir", self._work, self.clone, folder=self._work)
        (sdist,) = self._work.glob("*.tar.gz")
        return sdist

    def pip(self, *arguments: str | Path, folder: Path, **variables: str) -> None:
        """Run pip in a folder. It keeps the wheels that it builds, so each folder has its own cache."""
        run(
            self._python,
            "-m",
            "pip",
            *arguments,
            folder=folder,
            PIP_CACHE_DIR=str(folder / "cache"),
            **variables,
        )

    def wheel(self, folder: Path, *options: str, **variables: str) -> Path:
        """Build a wheel from the sdist, in a folder, with these options of pip's and these variables."""
        variables["NLC2INDEX_REQUIRE_KERNEL"] = "1"
        self.pip("wheel", "--no-deps", *options, self.sdist, folder=folder, **variables)
        (wheel,) = folder.glob("*.whl")
        return wheel

    def install(self, source: str | Path, folder: Path, compiles: bool = False) -> Path:
        """Install in a new environment in a folder, and return that. Only `compiles` gives it a compiler."""
        venv, absent = folder / "venv", str(folder / "absent")
        variables = {"NLC2INDEX_REQUIRE_KERNEL": "1"} if compiles else {"CC": absent, "CXX": absent}
        run(sys.executable, "-m", "venv", "--without-pip", venv, folder=folder)
        self.pip("--python", venv, "install", "--no-compile", source, folder=folder, **variables)
        return venv
