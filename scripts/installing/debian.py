"""Unpacks Debian's packages into a folder, to get a Python for another processor or from a newer release.

apt works on lists of its own here, so the system stays as it is, and root is not needed.
"""

import os
import re
from pathlib import Path

from scripts.installing.commands import run


class Archive:
    """The packages of one release of Debian, for one processor. `root` is where they are unpacked."""

    def __init__(self, folder: Path, release: str, architecture: str) -> None:
        self.root = folder / "root"
        self._folder = folder
        for name in ("lists/partial", "cache/archives/partial", "empty", "root"):
            (folder / name).mkdir(parents=True, exist_ok=True)
        (folder / "status").touch()
        keyring = "/usr/share/keyrings/debian-archive-keyring.gpg"
        (folder / "sources.list").write_text(f"deb [signed-by={keyring}] {self._mirror()} {release} main\n")
        settings = {
            "APT::Architecture": architecture,
            "APT::Architectures": architecture,
            "Debug::NoLocking": "true",
            "Dir::Cache": folder / "cache",
            "Dir::Etc::SourceList": folder / "sources.list",
            "Dir::Etc::SourceParts": folder / "empty",
            "Dir::State": folder,
            "Dir::State::status": folder / "status",
        }
        self._options = [f"--option={name}={value}" for name, value in settings.items()]
        self._apt("apt-get", "update", "--error-on=any")

    def pythons(self) -> list[str]:
        """Return the names of the release's Pythons, such as "python3.11", with the newest last."""
        listing = self._apt("apt-cache", "pkgnames", "python3.")
        names = re.findall(r"^python3\.\d+$", listing, re.MULTILINE)
        return sorted(names, key=lambda name: int(name.partition(".")[2]))

    def unpack(self, *packages: str) -> None:
        """Unpack these packages, and all that they depend on."""
        self._apt("apt-get", "install", "--yes", "--download-only", "--no-install-recommends", *packages)
        for package in (self._folder / "cache" / "archives").glob("*.deb"):
            run("dpkg-deb", "--extract", package, self.root, folder=self._folder)
            package.unlink()
        self._keep_links_inside()

    def _keep_links_inside(self) -> None:
        """Make absolute links lead to the unpacked files, and not to this system's."""
        for link in self.root.rglob("*"):
            if link.is_symlink() and (target := os.readlink(link)).startswith("/"):
                link.unlink()
                link.symlink_to(os.path.relpath(self.root / target.lstrip("/"), link.parent))

    def _mirror(self) -> str:
        """Return the address from which this system gets Debian."""
        query = ("apt-get", "indextargets", "--no-release-info", "--format", "$(REPO_URI)")
        addresses = run(*query, folder=self._folder).stdout.split()
        if mirrors := [address for address in addresses if address.endswith("/debian/")]:
            return mirrors[0]
        raise SystemExit("this needs a system whose apt has a mirror of Debian among its sources")

    def _apt(self, program: str, *arguments: str) -> str:
        return run(program, *self._options, *arguments, folder=self._folder).stdout
