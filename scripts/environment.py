"""Makes and refreshes the checkout's own virtual environment, `.venv`, with the standard library alone."""

import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

if sys.version_info < (3, 11):  # noqa: UP036 - this runs before pip can check it
    sys.exit("nlc2index needs Python 3.11 or later")

import tomllib

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"


def program(name: str, venv: Path = VENV) -> Path:
    """Where a virtual environment keeps a program."""
    return venv / ("Scripts" if os.name == "nt" else "bin") / name


def compiler() -> str | None:
    """Return the path of the C++ compiler, or None if this machine has none."""
    asked = os.environ.get("CXX", "").split()[:1]
    return next(filter(None, map(shutil.which, asked or ["c++", "g++", "clang++"])), None)


def prepare(*groups: str) -> None:
    """Installs the project, editable, and these extras or dependency groups. What is current is left."""
    _step("venv", sys.version, "making .venv", [sys.executable, "-m", "venv", "--clear", VENV])
    pip = [program("python"), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if os.environ.get("NLC2INDEX_REQUIRE_KERNEL") == "1" and not _has_kernel():
        (VENV / "project.stamp").unlink(missing_ok=True)  # An earlier install went on without the kernel.
    _step(
        "project",
        _build_inputs(),
        "building nlc2index (a minute or more)",
        [*pip, "--editable", ROOT],
    )
    # An editable install compiles no bytecode, and with PYTHONDONTWRITEBYTECODE no run would either.
    subprocess.run([program("python"), "-m", "compileall", "-q", ROOT / "nlc2index"], check=False)
    # Installed by name, since asking pip for the extra would compile the kernel again.
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    listed = {**settings["project"]["optional-dependencies"], **settings["dependency-groups"]}
    if requirements := [requirement for group in groups for requirement in listed[group]]:
        about = f"installing packages for: {', '.join(groups)}"
        _step("-".join(groups), repr(requirements), about, [*pip, *requirements])


def _has_kernel() -> bool:
    """Say whether the compiled kernel is installed in `.venv`."""
    return any(VENV.glob("[Ll]ib/**/site-packages/nlc2index/kernel/_portable.*"))


def _build_inputs() -> str:
    """What an editable install depends on: the compiler, the settings, the kernel and the modules' names."""
    digest = hashlib.sha256(repr(compiler()).encode())
    kernel = (path for path in (ROOT / "nlc2index" / "kernel").rglob("*") if path.is_file())
    for path in sorted([ROOT / "pyproject.toml", *kernel]):
        if "__pycache__" not in path.parts:
            digest.update(path.read_bytes())
    digest.update(repr(sorted((ROOT / "nlc2index").rglob("*.py"))).encode())
    return digest.hexdigest()


def _step(name: str, state: str, about: str, command: list[str | Path]) -> None:
    """Runs the command unless it last succeeded in the same state."""
    stamp = VENV / f"{name}.stamp"
    if stamp.exists() and stamp.read_text(encoding="utf-8") == f"{VENV} {state}":
        return
    print(f"{about} ...", file=sys.stderr, flush=True)
    try:
        status = subprocess.run(command, check=False).returncode
    except KeyboardInterrupt:
        sys.exit(130)
    if status:
        sys.exit(f"{about}: failed, for the reason above")
    stamp.write_text(f"{VENV} {state}", encoding="utf-8")


if __name__ == "__main__":
    prepare(*sys.argv[1:])
