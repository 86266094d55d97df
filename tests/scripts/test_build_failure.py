"""A build that cannot compile the kernel still makes a wheel, and the install says what went wrong."""

import base64
import csv
import hashlib
import os
import re
import subprocess
import sys
import sysconfig
import zipfile
from pathlib import Path

import pytest

from scripts import environment

pytest.importorskip("scikit_build_core")

BUILD = "import sys, build_backend; build_backend.build_wheel(sys.argv[1])"
needs_compiler = pytest.mark.skipif(not environment.compiler(), reason="there is no C++ compiler")


def run(*arguments, folder, **variables):
    kept = {
        name: value for name, value in os.environ.items() if not name.startswith(("NLC2INDEX", "SKBUILD"))
    }
    kept["PATH"] = sysconfig.get_path("scripts") + os.pathsep + kept["PATH"]
    command = [sys.executable, *arguments]
    return subprocess.run(command, cwd=folder, env=kept | variables, capture_output=True, text=True)


def build(folder, **variables):
    backend = str(environment.ROOT / "scripts" / "backend")
    return run("-P", "-c", BUILD, folder, folder=environment.ROOT, PYTHONPATH=backend, **variables)


def unpack_and_check_record(wheel, folder):
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(folder)
        names = archive.namelist()
    (record,) = folder.glob("*.dist-info/RECORD")
    rows = list(csv.reader(record.read_text().splitlines()))
    assert sorted(name for name, _, _ in rows) == sorted(names)
    for name, digest, _ in filter(lambda row: row[1], rows):
        found = base64.urlsafe_b64encode(hashlib.sha256((folder / name).read_bytes()).digest())
        assert digest == "sha256=" + found.rstrip(b"=").decode()


@pytest.mark.parametrize(
    ("variables", "reason", "in_log"),
    [
        ({"CXX": "/absent/c++"}, "no C++ compiler was found", "/absent/c++"),
        pytest.param(
            {"CMAKE_ARGS": "-DPython_INCLUDE_DIR=/absent"},
            "Python's headers are missing",
            "Development.Module",
            marks=needs_compiler,
        ),
        pytest.param(
            {"CXXFLAGS": "-nostdinc++"}, "the compiler reported an error", "#include", marks=needs_compiler
        ),
    ],
)
def test_the_version_and_the_warning_give_the_reason_and_the_log(tmp_path, variables, reason, in_log):
    built = build(tmp_path, **variables)
    assert built.returncode == 0, built.stdout + built.stderr
    (wheel,) = tmp_path.glob("*.whl")
    unpack_and_check_record(wheel, installed := tmp_path / "installed")
    (installed / "a.g6").write_text("Bw\n")

    # Without site-packages, Python sees the unpacked wheel alone.
    version = run("-S", "-m", "nlc2index", "--version", folder=installed)
    certified = run("-S", "-m", "nlc2index", "cert", "a.g6", folder=installed)
    assert "engine: python" in version.stdout
    assert certified.stdout == "v1:S(3v)\n"
    for warning in (version.stderr, certified.stderr):
        assert len(warning.splitlines()) == 1
        assert f"because {reason}; see " in warning
        log = Path(re.search(r"see (.*\.log)", warning)[1]).read_text()
        assert in_log in log
        assert "apt-get install" in log


def test_a_build_that_succeeds_leaves_no_log(tmp_path):
    built = build(tmp_path, SKBUILD_WHEEL_CMAKE="false")  # With nothing to compile, it is quick.
    assert built.returncode == 0, built.stdout + built.stderr
    (wheel,) = tmp_path.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        names = archive.namelist()
    assert [name for name in names if name.endswith(".log")] == []
    data_files = {path.name for path in environment.ROOT.glob("nlc2index/**/*.sql")}
    assert data_files | {"py.typed"} <= {Path(name).name for name in names}


def test_a_required_kernel_makes_the_failure_an_error(tmp_path):
    built = build(tmp_path, CXX="/absent/c++", NLC2INDEX_REQUIRE_KERNEL="1")
    assert built.returncode != 0
    assert "/absent/c++" in built.stdout + built.stderr
    assert list(tmp_path.glob("*.whl")) == []
