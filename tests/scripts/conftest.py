"""What the tests of the scripts share."""

import pytest

from scripts.tools import nauty_version


@pytest.fixture
def benchmark_peer():
    """Skips the test without nauty 2.9. The benchmark never takes the system's own nauty in its place."""
    if nauty_version() == "none":
        pytest.skip("the package passagemath-nauty is not installed")
