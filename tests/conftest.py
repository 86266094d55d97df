import os
import shutil
import signal
import subprocess

import pytest

from nlc2index import engine
from nlc2index.core.errors import SetupError


@pytest.fixture(scope="session")
def nauty():
    """Runs one of nauty's programs and returns its output, as in nauty("geng", "-q", "5")."""

    def run(program, *arguments, stdin=b""):
        path = shutil.which(f"nauty-{program}") or shutil.which(program)
        if path is None:
            pytest.skip("nauty is not installed")
        return subprocess.run([path, *arguments], input=stdin, capture_output=True, check=True).stdout

    return run


@pytest.fixture(scope="session")
def kernel():
    """The kernel engine, which may be missing unless the environment asks for it."""
    try:
        return engine.load("kernel")
    except SetupError as error:
        if (
            os.environ.get("NLC2INDEX_ENGINE") == "kernel"
            or os.environ.get("NLC2INDEX_REQUIRE_KERNEL") == "1"
        ):
            raise
        pytest.skip(str(error))


@pytest.fixture(scope="session", autouse=True)
def _heed_ctrl_c():
    """A shell has its background jobs ignore Ctrl-C, and their children would inherit that."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)
